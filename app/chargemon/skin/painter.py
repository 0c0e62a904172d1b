"""Paints a skin's frames, on a widget or into an image."""

import math
from collections.abc import Iterable

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from chargemon.skin import shapes
from chargemon.skin.digits import digit_outlines
from chargemon.skin.frame import Frame, Look, argb, compose, is_static
from chargemon.skin.lettering import Layout, Typesetter
from chargemon.skin.model import Element, Skin
from chargemon.skin.pictures import Pictures, blank_image
from chargemon.skin.scene import Scene

FOCUS_RING_REACH = 3
"""How far outside an element's box its focus ring ends."""
_FOCUS_RING_WIDTH = 2
_IMAGE_OF_TYPE_SIZE, _IMAGE_GAP_OF_TYPE_SIZE = 1.2, 0.45


class SkinPainter:
    def __init__(self, skin: Skin, *, system_fallback: bool = True) -> None:
        """Without `system_fallback`, a character that the skin's fonts lack is drawn as a box."""
        self.skin = skin
        self._typesetter = Typesetter(skin.files, system_fallback)
        self._pictures = Pictures(skin.files)
        self._backdrop: QImage | None = None
        self._backdrop_scale = 0.0
        # A static element joins the backdrop unless it must cover one that changes.
        self._in_backdrop: list[int] = []
        self._in_front: dict[int, QRectF] = {}
        for index, element in enumerate(skin.elements):
            box = QRectF(*element.box)
            if is_static(element) and not any(map(box.intersects, self._in_front.values())):
                self._in_backdrop.append(index)
            else:
                self._in_front[index] = box

    def size_at(self, scale: float) -> QSize:
        return QSize(math.ceil(self.skin.width * scale), math.ceil(self.skin.height * scale))

    def render(self, frame: Frame, scale: float = 1.0) -> QImage:
        image = blank_image(self.size_at(scale))
        with QPainter(image) as painter:
            painter.scale(scale, scale)
            self.paint(painter, frame)
        return image

    def paint(self, painter: QPainter, frame: Frame, area: QRectF | None = None) -> None:
        """Paint in the skin's coordinates. Elements outside `area` are skipped."""
        scale = painter.deviceTransform().m11()
        if self._backdrop is None or scale != self._backdrop_scale:
            self._backdrop = self._render_only(self._in_backdrop, frame, scale)
            self._backdrop_scale = scale
        size = self._backdrop.size()
        painter.drawImage(QRectF(0, 0, size.width() / scale, size.height() / scale), self._backdrop)
        for index, box in self._in_front.items():
            if area is None or area.intersects(shapes.inset(box, -1)):
                self.paint_element(painter, self.skin.elements[index], frame[index])

    def silhouette(self, scale: float) -> QImage:
        """An image that is opaque wherever the window has something to show in some scene."""
        frame = compose(self.skin, Scene())
        image = blank_image(self.size_at(scale))
        with QPainter(image) as painter:
            painter.scale(scale, scale)
            for element, look in zip(self.skin.elements, frame, strict=True):
                conditional = element.values.get("when") or element.values.get("unless")
                if (element.type == "box" and look and not conditional) or (element.type == "image" and is_static(element)):
                    self.paint_element(painter, element, look)
                else:
                    shape = shapes.rounded(QRectF(*element.box), element.values.get("radius", 0))
                    painter.fillPath(shape, Qt.GlobalColor.black)
        return image

    def paint_element(self, painter: QPainter, element: Element, look: Look | None) -> None:
        if look is None:
            return
        box = QRectF(*element.box)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        # Nothing may stray from its box, or repainting that box would leave some behind.
        painter.setClipRect(shapes.inset(box, -1), Qt.ClipOperation.IntersectClip)
        match element.type:
            case "box":
                shapes.paint_box(painter, box, look)
            case "gauge":
                shapes.paint_gauge(painter, box, look)
            case "lamp":
                shapes.paint_lamp(painter, box, look)
            case "image":
                self._pictures.paint(painter, box, look["image"], look["color"])
            case "digits":
                lit, unlit = digit_outlines(look, box)
                painter.fillPath(unlit, QColor.fromRgba(look["off_color"]))
                painter.fillPath(lit, QColor.fromRgba(look["color"]))
            case "text":
                self._paint_text(painter, look, self.lay_out(element, look), box, look["align"])
            case "button":
                self._paint_button(painter, element, look)
        painter.restore()

    def paint_focus_ring(self, painter: QPainter, box: QRectF, radius: float) -> None:
        window = QRectF(0, 0, self.skin.width, self.skin.height)
        around = shapes.inset(box, -FOCUS_RING_REACH) & window
        ring = shapes.outline(around, radius + FOCUS_RING_REACH, _FOCUS_RING_WIDTH)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillPath(ring, QColor.fromRgba(argb(self.skin.colors["focus"])))

    def lay_out(self, element: Element, look: Look) -> Layout:
        """The text of a text element or a button, fitted to the room that it has."""
        room = QRectF(*element.box).adjusted(_room_for_image(look), 0, 0, 0)
        return self._typesetter.lay_out(look, room)

    def _render_only(self, indexes: Iterable[int], frame: Frame, scale: float) -> QImage:
        image = blank_image(self.size_at(scale))
        with QPainter(image) as painter:
            painter.scale(scale, scale)
            for index in indexes:
                self.paint_element(painter, self.skin.elements[index], frame[index])
        return image

    def _paint_text(
        self, painter: QPainter, look: Look, layout: Layout, box: QRectF, align: str
    ) -> None:
        glyphs = self._typesetter.outline(layout, box, align)
        painter.fillPath(glyphs, QColor.fromRgba(look["color"]))

    def _paint_button(self, painter: QPainter, element: Element, look: Look) -> None:
        box = image_box = QRectF(*element.box)
        shapes.paint_box(painter, box, look)
        if side := _image_side(look):
            image_box = QRectF(0, 0, side, side)
            image_box.moveCenter(box.center())
        if look["text"]:
            layout = self.lay_out(element, look)
            room = box.adjusted(_room_for_image(look), 0, 0, 0)
            self._paint_text(painter, look, layout, room, "center")
            image_box = QRectF(image_box)
            image_box.moveLeft(round(box.left() + max(room.width() - layout.width, 0) / 2))
        if look["image"]:
            self._pictures.paint(painter, image_box, look["image"], look["color"])


def _image_side(look: Look) -> float:
    """0 for a button's image that fills its box."""
    return look["image_size"] or (round(look["size"] * _IMAGE_OF_TYPE_SIZE) if look["text"] else 0)


def _room_for_image(look: Look) -> float:
    return _image_side(look) + look["size"] * _IMAGE_GAP_OF_TYPE_SIZE if look.get("image") else 0.0
