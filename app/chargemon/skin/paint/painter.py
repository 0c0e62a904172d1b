"""Paints a skin's frames, on a widget or into an image."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QRegion

from chargemon.skin.format.driven import possible_values
from chargemon.skin.format.model import Box, Element, Skin
from chargemon.skin.paint import motion, shapes
from chargemon.skin.paint.digits import digit_outlines
from chargemon.skin.paint.frame import Frame, Look, argb, compose, is_static
from chargemon.skin.paint.lettering import Layout, Typesetter
from chargemon.skin.paint.pictures import Picture, Pictures, SpriteLine, blank_image, set_sprites
from chargemon.skin.paint.shapes import paint_curve
from chargemon.skin.scene import Scene

FOCUS_RING_REACH = 3
"""How far outside an element's box its focus ring ends."""
_FOCUS_RING_WIDTH = 2
_IMAGE_OF_TYPE_SIZE, _IMAGE_GAP_OF_TYPE_SIZE = 1.2, 0.45


class Ring(NamedTuple):
    """The keyboard's focus, around a box with these rounded corners."""

    box: Box
    radius: float

    @classmethod
    def around(cls, button: Element) -> "Ring":
        return cls(button.box, button.values["radius"])


class SkinPainter:
    def __init__(
        self, skin: Skin, *, system_fallback: bool = True, svg_by_qt: bool = False
    ) -> None:
        """Without `system_fallback`, a character that the skin's fonts lack is drawn as a box."""
        self.skin = skin
        self._typesetter = Typesetter(skin.files, system_fallback)
        self._pictures = Pictures(skin.files, svg_by_qt=svg_by_qt)
        self._backdrop: QImage | None = None
        self._backdrop_scale = 0.0
        # A static element joins the backdrop unless it must cover one that changes.
        self._in_backdrop: list[int] = []
        in_front: dict[int, QRectF] = {}
        for index, element in enumerate(skin.elements):
            box = motion.reach(element)
            if is_static(element) and not any(map(box.intersects, in_front.values())):
                self._in_backdrop.append(index)
            else:
                in_front[index] = box
        self._in_front = {i: shapes.inset(box, -2).toAlignedRect() for i, box in in_front.items()}

    def size_at(self, scale: float) -> QSize:
        return QSize(math.ceil(self.skin.width * scale), math.ceil(self.skin.height * scale))

    def render(self, frame: Frame, scale: float = 1.0, ring: Ring | None = None) -> QImage:
        with self._canvas(scale) as (image, painter):
            self.paint(painter, frame, ring)
        return image

    def paint(
        self, painter: QPainter, frame: Frame, ring: Ring | None, area: QRegion | None = None
    ) -> None:
        """Paint in the skin's coordinates. Elements outside `area` are skipped."""
        scale = painter.deviceTransform().m11()
        if self._backdrop is None or scale != self._backdrop_scale:
            with self._canvas(scale) as (backdrop, backdrop_painter):
                for index in self._in_backdrop:
                    self.paint_element(backdrop_painter, self.skin.elements[index], frame[index])
            self._backdrop, self._backdrop_scale = backdrop, scale
        size = self._backdrop.size()
        painter.drawImage(QRectF(0, 0, size.width() / scale, size.height() / scale), self._backdrop)
        for index, box in self._in_front.items():
            if frame[index] and (area is None or area.intersects(box)):
                self.paint_element(painter, self.skin.elements[index], frame[index])
        if ring:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillPath(
                self.ring_outline(ring), QColor.fromRgba(argb(self.skin.colors["focus"]))
            )

    def silhouette(self, scale: float) -> QImage:
        """An image that is opaque wherever the window has something to show in some scene."""
        frame = compose(self.skin, Scene())
        with self._canvas(scale) as (image, painter):
            for element, look in zip(self.skin.elements, frame, strict=True):
                if element.type in ("box", "image") and is_static(element):
                    self.paint_element(painter, element, look)
                elif motion.can_move(element):
                    painter.fillRect(motion.reach(element), Qt.GlobalColor.black)
                elif element.type == "image":
                    self._paint_every_image(painter, element)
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
        if look.get("opacity", 100) < 100:
            painter.setOpacity(look["opacity"] / 100)
        if motion.can_move(element) or look["mirror"] != "none":
            painter.setTransform(motion.placement(element, look), combine=True)
        if look.get("reveal", 100) < 100:
            painter.setClipRect(motion.revealed(box, look), Qt.ClipOperation.IntersectClip)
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
                self._pictures.paint(painter, box, self._picture(box, look), look["frame"] - 1)
            case "sprites":
                line = self.sprite_line(element, look)
                for cell, place in line.cells:
                    self._pictures.paint(painter, place, line.sheet, cell)
            case "curve":
                paint_curve(painter, box, look)
            case "digits":
                lit, unlit = digit_outlines(look, box)
                painter.fillPath(unlit, QColor.fromRgba(look["off_color"]))
                painter.fillPath(lit, QColor.fromRgba(look["color"]))
            case "button":
                shapes.paint_box(painter, box, look)
                if look["image"]:
                    place = self.button_image_box(element, look)
                    self._pictures.paint(painter, place, self._picture(place, look))
        if element.type in ("text", "button") and look["text"]:
            painter.fillPath(self.text_outline(element, look), QColor.fromRgba(look["color"]))
        painter.restore()

    def ring_outline(self, ring: Ring) -> QPainterPath:
        window = QRectF(0, 0, self.skin.width, self.skin.height)
        around = shapes.inset(QRectF(*ring.box), -FOCUS_RING_REACH) & window
        return shapes.outline(around, ring.radius + FOCUS_RING_REACH, _FOCUS_RING_WIDTH)

    def lay_out(self, element: Element, look: Look) -> Layout:
        """The text of a text element or a button, fitted to the room that it has."""
        room = QRectF(*element.box)
        if look.get("image"):
            room.adjust(_image_side(look) + look["size"] * _IMAGE_GAP_OF_TYPE_SIZE, 0, 0, 0)
        return self._typesetter.lay_out(look, room)

    def text_outline(self, element: Element, look: Look) -> QPainterPath:
        return self.lay_out(element, look).outline(look.get("align", "center"))

    def ink_box(self, element: Element, look: Look) -> QRectF:
        """Where its text is on the window."""
        if element.type not in ("text", "button"):
            return motion.bounds(element, look)
        ink = self.text_outline(element, look).boundingRect()
        return motion.placement(element, look).mapRect(ink)

    def sprite_line(self, element: Element, look: Look) -> SpriteLine:
        return set_sprites(self._pictures, QRectF(*element.box), look)

    def button_image_box(self, button: Element, look: Look) -> QRectF:
        box = QRectF(*button.box)
        if not (side := _image_side(look)):
            return box
        place = QRectF(0, 0, side, side)
        place.moveCenter(box.center())
        if look["text"]:
            layout = self.lay_out(button, look)
            place.moveLeft(round(box.left() + max(layout.box.width() - layout.width, 0) / 2))
        return place

    def _paint_every_image(self, painter: QPainter, element: Element) -> None:
        box = QRectF(*element.box)
        for reflection in motion.reflections(element):
            painter.save()
            painter.setTransform(reflection, combine=True)
            for name in possible_values(element.values["image"]):
                picture = self._picture(box, {**element.values, "image": name, "color": 0})
                self._pictures.paint_outline(painter, box, picture)
            painter.restore()

    def _picture(self, box: QRectF, look: Look) -> Picture:
        whole = Picture(look["image"], look["color"], look["pixelated"])
        return self._pictures.strip(whole, look.get("frames", 1), box)

    @contextmanager
    def _canvas(self, scale: float) -> Iterator[tuple[QImage, QPainter]]:
        image = blank_image(self.size_at(scale))
        with QPainter(image) as painter:
            painter.scale(scale, scale)
            yield image, painter


def _image_side(look: Look) -> float:
    """0 for a button's image that fills its box."""
    return look["image_size"] or (round(look["size"] * _IMAGE_OF_TYPE_SIZE) if look["text"] else 0)
