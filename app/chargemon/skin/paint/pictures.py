"""Paints a skin's images, icons and sprite sheets. Each is rendered once for its size.

resvg draws a skin's SVG files. Qt draws our own icons, because it is already loaded.
"""

import math
import re
from collections.abc import Callable, Mapping
from functools import cache, lru_cache, partial
from typing import NamedTuple

from PySide6.QtCore import QByteArray, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter

from chargemon.skin.format import icons, limits
from chargemon.skin.format.assets import read_bitmap
from chargemon.skin.paint.fonts import default_font_file
from chargemon.skin.paint.frame import Look
from chargemon.skin.paint.lettering import ALIGNMENT
from htcharger.errors import UserError

_KEPT_RENDERINGS = 48
_KEEP_SHAPE = Qt.AspectRatioMode.KeepAspectRatio

_SCRATCH_OF_PICTURE, _LEAST_SCRATCH_MB = 8, 16
_SIZE = rb'<[^ >]+ width="([^"]+)" height="([^"]+)"'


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


def natural_size(vetted: bytes) -> tuple[float, float] | None:
    """None for an SVG that states neither a size nor a view box."""
    size = re.match(_SIZE, vetted)
    return (float(size[1]), float(size[2])) if size else None


def _resized(vetted: bytes, size: QSize) -> bytes:
    """resvg's own scaling goes through a size in whole pixels, which distorts a small view box."""
    if not (stated := re.match(_SIZE, vetted)):
        return vetted
    sides = b'%d" height="%d' % (size.width(), size.height())
    return vetted[: stated.start(1)] + sides + vetted[stated.end(2) :]


def draw_with_resvg(vetted: bytes, size: QSize) -> QImage:
    """Fill `size`. Raises UserError if nothing can be drawn."""
    import resvg_py

    try:
        png = resvg_py.svg_to_bytes(
            _resized(vetted, size).decode(),
            width=None if natural_size(vetted) else size.width(),
            height=None if natural_size(vetted) else size.height(),
            dpi=96,
            skip_system_fonts=True,
            font_files=[str(default_font_file())] if b"text" in vetted else None,
            font_family="Inter",
            serif_family="Inter",  # resvg's fallback for a missing family
        )
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        raise UserError(str(error)) from None
    return QImage.fromData(png).convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)


def draw_with_qt(svg: bytes, size: QSize) -> QImage:
    """For icons, and to compare with old screenshots. Qt leaves out masks, clips and blends."""
    from PySide6.QtSvg import QSvgRenderer

    renderer = QSvgRenderer()
    renderer.setAnimationEnabled(False)
    renderer.load(QByteArray(svg))
    renderer.setAspectRatioMode(Qt.AspectRatioMode.KeepAspectRatio)
    image = blank_image(size)
    # Qt draws each effect through an image as large as the SVG asks for, up to this limit.
    usual_mb = QImageReader.allocationLimit()
    scratch_mb = _LEAST_SCRATCH_MB + _SCRATCH_OF_PICTURE * image.sizeInBytes() // limits.MEGABYTE
    QImageReader.setAllocationLimit(min(scratch_mb, usual_mb))
    with QPainter(image) as painter:
        renderer.render(painter)
    QImageReader.setAllocationLimit(usual_mb)
    return image


class SpriteLine(NamedTuple):
    sheet: Picture
    cells: list[tuple[int, QRectF]]
    """Each cell's number in the sheet, and its place."""
    width: float
    missing: str
    """The characters that the sheet lacks. Like a space, each leaves a gap."""


def set_sprites(pictures: Pictures, box: QRectF, look: Look) -> SpriteLine:
    characters, rows = look["characters"], look["rows"]
    columns = max(math.ceil(len(characters) / rows), 1)
    size = pictures.size_of(look["image"])
    cell_width = box.height() * (size.width() / columns) / (size.height() / rows)
    cells, missing, x = [], "", 0.0
    for character in look["text"]:
        advance = cell_width / 2 if character in look["narrow"] else cell_width
        if known := [form for form in (character, character.swapcase()) if form in characters]:
            place = QRectF(x + (advance - cell_width) / 2, 0, cell_width, box.height())
            cells.append((characters.index(known[0]), place))
        elif not character.isspace():
            missing += character
        x += advance + look["spacing"]
    width = x - look["spacing"]
    left = box.left() + math.floor((box.width() - width) * ALIGNMENT[look["align"]])
    placed = [(cell, place.translated(left, box.top())) for cell, place in cells]
    sheet = Picture(look["image"], look["color"], look["pixelated"], columns, rows)
    return SpriteLine(sheet, placed, width, missing)
