"""Draws SVG: a skin's files with resvg, and our own icons with Qt, which is loaded already."""

import re

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter

from chargemon.skin.format import limits
from chargemon.skin.paint.typeface import default_font_file
from htcharger.errors import UserError

_SCRATCH_OF_PICTURE, _LEAST_SCRATCH_MB = 8, 16
_SIZE = rb'<[^ >]+ width="([^"]+)" height="([^"]+)"'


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
            serif_family="Inter",  # which stands in for any family that is missing
        )
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        raise UserError(str(error)) from None
    return QImage.fromData(png).convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)


def draw_with_qt(svg: bytes, size: QSize) -> QImage:
    """Qt leaves out masks, clips, blends and more. Release 1 drew every SVG so."""
    from PySide6.QtSvg import QSvgRenderer

    renderer = QSvgRenderer()
    renderer.setAnimationEnabled(False)
    renderer.load(QByteArray(svg))
    renderer.setAspectRatioMode(Qt.AspectRatioMode.KeepAspectRatio)
    image = QImage(size, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    # Qt draws each effect through an image as large as the SVG asks for, up to this limit.
    usual_mb = QImageReader.allocationLimit()
    scratch_mb = _LEAST_SCRATCH_MB + _SCRATCH_OF_PICTURE * image.sizeInBytes() // limits.MEGABYTE
    QImageReader.setAllocationLimit(min(scratch_mb, usual_mb))
    with QPainter(image) as painter:
        renderer.render(painter)
    QImageReader.setAllocationLimit(usual_mb)
    return image
