"""Reads the images and fonts that a skin names, and checks them before Qt decodes them."""

import struct
from collections.abc import Sequence
from typing import TYPE_CHECKING

from chargemon.installation import require_full
from chargemon.skin.format import limits
from chargemon.skin.format.package import LFS_ADVICE, Package, file_key, is_clutter, is_lfs_pointer
from htcharger.errors import UserError, suggest

if TYPE_CHECKING:
    from PySide6.QtGui import QImage

_PNG_SIGNATURE, _JPEG_SIGNATURE = b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff"
_FONT_SIGNATURES = (b"\0\1\0\0", b"OTTO", b"true")
_SUFFIXES = {"image": (".png", ".jpg", ".jpeg", ".svg"), "font": (".ttf", ".otf")}


class Assets:
    def __init__(self, packages: Sequence[Package]) -> None:
        """A skin's own package comes first, then those of the skins that it extends."""
        self._packages = packages
        self._refusals: dict[str, UserError] = {}
        self._bytes = 0
        self._pixels = 0
        self.files: dict[str, bytes] = {}

    def use(self, path: str, purpose: str) -> str:
        """Add a file to `files`, and return its key there."""
        key = file_key(path)
        if not key.endswith(_SUFFIXES[purpose]):
            kinds = " or ".join(_SUFFIXES[purpose])
            raise UserError(f'"{path}" is not valid. Name a {kinds} file in the skin\'s folder.')
        if is_clutter(key):
            raise UserError(f'"{path}" is a hidden file, which would not be packed. Rename it.')
        if key not in self.files and key not in self._refusals:
            try:
                self.files[key] = self._vet(key, self._fetch(key))
            except UserError as error:
                self._refusals[key] = UserError(f'"{path}": {error}')
        if key in self._refusals:
            raise self._refusals[key]
        return key

    def _fetch(self, key: str) -> bytes:
        if len(self.files) + 1 >= limits.FILES:
            raise UserError(f"the skin uses more than the limit of {limits.FILES} files.")
        too_large = UserError(f"the skin is over the limit of {limits.UNPACKED_BYTES:,} bytes.")
        if self._bytes > limits.UNPACKED_BYTES:
            raise too_large
        for package in self._packages:
            if (data := package.read(key)) is not None:
                self._bytes += len(data)
                if self._bytes > limits.UNPACKED_BYTES:
                    raise too_large
                return data
        similar = [name for name in self._packages[0].neighbours(key) if name[-4:] == key[-4:]]
        hint = suggest(key, similar) if similar else "Put it in the skin's folder."
        raise UserError(f"the file is missing. {hint}")

    def _vet(self, key: str, data: bytes) -> bytes:
        if is_lfs_pointer(data):
            raise UserError(f"it {LFS_ADVICE}.")
        if key.endswith(".svg"):
            from chargemon.skin.format.svg import vet_svg  # with expat, which few skins need

            return vet_svg(data, self._vet_bitmap)
        if key.endswith(_SUFFIXES["image"]):
            self._vet_bitmap(data)
        else:
            _vet_font(data)
        return data

    def _vet_bitmap(self, data: bytes) -> str:
        if data.startswith(_JPEG_SIGNATURE):
            kind, (width, height) = "jpeg", _jpeg_size(data)
        elif data.startswith(_PNG_SIGNATURE) and len(data) >= 24 and data[12:16] == b"IHDR":
            kind, (width, height) = "png", struct.unpack_from(">II", data, 16)
        else:
            raise UserError("it is not a PNG or JPEG image. Export it again as one of those.")
        if max(width, height) > limits.IMAGE_SIDE_PX:
            raise UserError(
                f"at {width} × {height} pixels it is over the limit of "
                f"{limits.IMAGE_SIDE_PX} a side. Scale it down."
            )
        self._pixels += width * height
        if self._pixels > limits.IMAGE_PIXELS:
            raise UserError(
                f"the skin's images are over the limit of {limits.IMAGE_PIXELS:,} pixels "
                "in all. Scale them down."
            )
        if read_bitmap(data).isNull():
            raise UserError("the image is damaged. Export it again.")
        return kind


def read_bitmap(data: bytes) -> "QImage":
    """Decode a PNG or JPEG, and rotate it as its EXIF data says."""
    require_full()
    from PySide6.QtCore import QBuffer
    from PySide6.QtGui import QImageReader

    buffer = QBuffer()
    buffer.setData(data)
    reader = QImageReader(buffer)
    reader.setAutoTransform(True)
    return reader.read()


def _jpeg_size(data: bytes) -> tuple[int, int]:
    """Read the size from the header, without decoding the image."""
    require_full()
    from PySide6.QtCore import QBuffer
    from PySide6.QtGui import QImageReader

    buffer = QBuffer()
    buffer.setData(data)
    size = QImageReader(buffer, b"jpeg").size()
    return size.width(), size.height()


def _vet_font(data: bytes) -> None:
    if not data.startswith(_FONT_SIGNATURES):
        raise UserError("it is not a TrueType or OpenType font.")
    table_count = int.from_bytes(data[4:6])
    directory = data[12 : 12 + 16 * table_count]
    if (
        not table_count
        or len(directory) < 16 * table_count
        or any(start + size > len(data) for start, size in struct.iter_unpack(">8xII", directory))
    ):
        raise UserError("the font is damaged. Copy it in again.")
