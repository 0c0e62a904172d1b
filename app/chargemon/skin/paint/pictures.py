"""Paints a skin's PNG and SVG files and the icons, each rendered once for its size."""

from collections.abc import Mapping
from functools import lru_cache

from PySide6.QtCore import QByteArray, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter

from chargemon.skin.format import icons, limits

_KEPT_RENDERINGS = 48
_SCRATCH_OF_PICTURE, _LEAST_SCRATCH_MB = 8, 16


def blank_image(size: QSize) -> QImage:
    image = QImage(size, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    return image


class Pictures:
    def __init__(self, files: Mapping[str, bytes]) -> None:
        # Not a bound method, so that the renderings go as soon as this object does.
        self._rendered = lru_cache(_KEPT_RENDERINGS)(
            lambda name, *options: _render(name, files.get(name) or icons.icon_svg(name), *options)
        )

    def paint(self, painter: QPainter, box: QRectF, name: str, color: int) -> None:
        target = painter.deviceTransform().mapRect(box)
        width, height = (
            min(max(round(side), 1), limits.IMAGE_SIDE_PX)
            for side in (target.width(), target.height())
        )
        image = self._rendered(name, width, height, color & 0xFFFFFF)
        place = QRectF(
            0, 0, box.width() * image.width() / width, box.height() * image.height() / height
        )
        place.moveCenter(box.center())
        painter.save()
        if name.startswith(icons.PREFIX):
            painter.setOpacity((color >> 24) / 255)
        painter.drawImage(place, image)
        painter.restore()

    def paint_outline(self, painter: QPainter, box: QRectF, name: str) -> None:
        """Cover what the picture covers. Which icon will show is not known, so cover its box."""
        if name.startswith(icons.PREFIX):
            painter.fillRect(box, Qt.GlobalColor.black)
        else:
            self.paint(painter, box, name, 0)


def _render(name: str, data: bytes, width: int, height: int, rgb: int) -> QImage:
    keep_shape = Qt.AspectRatioMode.KeepAspectRatio
    if name.endswith(".png"):
        smooth = Qt.TransformationMode.SmoothTransformation
        return QImage.fromData(data).scaled(width, height, keep_shape, smooth)
    from PySide6.QtSvg import QSvgRenderer

    renderer = QSvgRenderer()
    renderer.setAnimationEnabled(False)
    renderer.load(QByteArray(data.replace(b"currentColor", f"#{rgb:06x}".encode())))
    renderer.setAspectRatioMode(keep_shape)
    image = blank_image(QSize(width, height))
    # Qt draws each effect through an image as large as the SVG asks for, up to this limit.
    usual_mb = QImageReader.allocationLimit()
    scratch_mb = _LEAST_SCRATCH_MB + _SCRATCH_OF_PICTURE * image.sizeInBytes() // limits.MEGABYTE
    QImageReader.setAllocationLimit(min(scratch_mb, usual_mb))
    with QPainter(image) as painter:
        renderer.render(painter)
    QImageReader.setAllocationLimit(usual_mb)
    return image
