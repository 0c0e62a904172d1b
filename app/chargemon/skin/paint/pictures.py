"""Paints a skin's image files and the icons, each rendered once for its size."""

import math
from collections.abc import Callable, Mapping
from functools import cache, lru_cache, partial
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter

from chargemon.skin.format import icons, limits
from chargemon.skin.format.assets import read_bitmap
from chargemon.skin.paint.vector import draw_with_qt, draw_with_resvg, natural_size
from htcharger.errors import UserError

_KEPT_RENDERINGS = 48
_KEEP_SHAPE = Qt.AspectRatioMode.KeepAspectRatio


class Picture(NamedTuple):
    """A file or an icon, which may be a sheet of equal cells."""

    name: str
    color: int = 0
    pixelated: bool = False
    columns: int = 1
    rows: int = 1


def blank_image(size: QSize) -> QImage:
    image = QImage(size, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    return image


class Pictures:
    def __init__(self, files: Mapping[str, bytes], *, svg_by_qt: bool = False) -> None:
        # Not bound methods, so that the renderings go as soon as this object does.
        self._rendered = lru_cache(_KEPT_RENDERINGS)(partial(_render, files, svg_by_qt))
        self._colorless = {name for name, data in files.items() if b"currentColor" not in data}
        self._snapped = {name for name in files if name.endswith(".svg") and not svg_by_qt}
        self.size_of: Callable[[str], QSizeF] = cache(partial(_size_of, files))

    def strip(self, picture: Picture, frames: int, box: QRectF) -> Picture:
        """Frames stand side by side or one under another: whichever is nearer the box's shape."""
        if frames == 1:
            return picture
        size = self.size_of(picture.name)
        is_across = size.width() * box.height() >= size.height() * box.width()
        return picture._replace(columns=frames) if is_across else picture._replace(rows=frames)

    def paint(self, painter: QPainter, box: QRectF, picture: Picture, cell: int = 0) -> None:
        to_device = painter.deviceTransform()
        scale = math.hypot(to_device.m11(), to_device.m12())
        # Turning resamples a picture, which blurs it less if it has pixels to spare.
        is_resampled = to_device.isRotating() and not picture.pixelated
        # However many cells there are, together they stay within the limit for one image.
        area = box.width() * box.height() * picture.columns * picture.rows
        density = min(scale * (2 if is_resampled else 1), math.sqrt(limits.IMAGE_PIXELS / area))
        width, height = (
            min(max(round(side * density), 1), limits.IMAGE_SIDE_PX)
            for side in (box.width(), box.height())
        )
        rgb = 0 if picture.name in self._colorless else picture.color & 0xFFFFFF
        image = self._rendered(picture._replace(color=rgb), width, height)[cell]
        place = QRectF(
            0, 0, box.width() * image.width() / width, box.height() * image.height() / height
        )
        place.moveCenter(box.center())
        is_full_size = density == scale and max(width, height) < limits.IMAGE_SIDE_PX
        if picture.name in self._snapped and is_full_size and not to_device.isRotating():
            # Stretched by a part of a pixel, it would lose or repeat a whole row.
            corner = to_device.mapRect(place).topLeft().toPoint()
            place = to_device.inverted()[0].mapRect(QRectF(corner, image.size()))
        painter.save()
        if picture.name.startswith(icons.PREFIX):
            painter.setOpacity(painter.opacity() * (picture.color >> 24) / 255)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, is_resampled)
        if picture.pixelated:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.drawImage(place, image)
        painter.restore()

    def paint_outline(self, painter: QPainter, box: QRectF, picture: Picture) -> None:
        """Cover what the picture covers. Which icon will show is not known, so cover its box."""
        if picture.name.startswith(icons.PREFIX):
            painter.fillRect(box, Qt.GlobalColor.black)
        else:
            for cell in range(picture.columns * picture.rows):
                self.paint(painter, box, picture, cell)


def _size_of(files: Mapping[str, bytes], name: str) -> QSizeF:
    if name.endswith(".svg") or name not in files:
        return QSizeF(*(natural_size(files.get(name, b"")) or (1, 1)))
    return QSizeF(read_bitmap(files[name]).size())


def _render(
    files: Mapping[str, bytes], svg_by_qt: bool, picture: Picture, width: int, height: int
) -> list[QImage]:
    """Each cell, as large as fits. They are scaled apart, so that none bleeds into the next."""
    name, room, count = picture.name, QSize(width, height), picture.columns * picture.rows
    if name in files and not name.endswith(".svg"):
        modes = Qt.TransformationMode
        mode = modes.FastTransformation if picture.pixelated else modes.SmoothTransformation
        cells = _cut(read_bitmap(files[name]), picture)
        return [cell.scaled(room, _KEEP_SHAPE, mode) for cell in cells]
    svg = files.get(name) or icons.icon_svg(name)
    svg = svg.replace(b"currentColor", f"#{picture.color:06x}".encode())
    if svg_by_qt or name not in files:
        return [draw_with_qt(svg, room)] * count
    shape = _size_of(files, name) if natural_size(svg) else QSizeF(room)
    cell = QSizeF(shape.width() / picture.columns, shape.height() / picture.rows)
    size = cell.scaled(QSizeF(room), _KEEP_SHAPE).toSize().expandedTo(QSize(1, 1))
    whole = QSize(size.width() * picture.columns, size.height() * picture.rows)
    try:
        return _cut(draw_with_resvg(svg, whole), picture)
    except UserError:
        return _cut(blank_image(whole), picture)  # the checker gives the reason


def _cut(sheet: QImage, picture: Picture) -> list[QImage]:
    width, height = max(sheet.width() // picture.columns, 1), max(sheet.height() // picture.rows, 1)
    return [
        sheet.copy(column * width, row * height, width, height)
        for row in range(picture.rows)
        for column in range(picture.columns)
    ]
