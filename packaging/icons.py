"""The program's icon, in the forms that packages need."""

import struct
import sys
from pathlib import Path

from PySide6.QtCore import QBuffer, QSize
from PySide6.QtGui import QImageReader, QImageWriter

_SVG = Path(__file__).parent / "linux/chargemon.svg"
_ICO_SIZES_PX = (16, 24, 32, 48, 64, 256)
_ICO_HEADER, _ICO_ENTRY = struct.Struct("<2xHH"), struct.Struct("<BB2xHHII")


def icon_png(size_px: int) -> bytes:
    reader = QImageReader(str(_SVG))
    reader.setScaledSize(QSize(size_px, size_px))
    png = QBuffer()
    if not QImageWriter(png, b"png").write(reader.read()):
        sys.exit(f"Cannot draw the icon: {reader.errorString()}.")
    return bytes(png.data().data())


def write_ico(folder: Path) -> Path:
    """A Windows icon is a table of pictures, and then the pictures. Qt writes only one size."""
    table, pictures = _ICO_HEADER.pack(1, len(_ICO_SIZES_PX)), b""
    start = _ICO_HEADER.size + _ICO_ENTRY.size * len(_ICO_SIZES_PX)
    for size_px in _ICO_SIZES_PX:
        png, side = icon_png(size_px), size_px % 256
        table += _ICO_ENTRY.pack(side, side, 1, 32, len(png), start + len(pictures))
        pictures += png
    path = folder / "chargemon.ico"
    path.write_bytes(table + pictures)
    return path
