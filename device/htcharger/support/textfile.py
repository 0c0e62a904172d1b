"""Reads text files as editors and spreadsheets really save them."""

import codecs
from pathlib import Path

from htcharger.errors import UserError

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def sniff_encoding(start: bytes) -> str:
    """Name the Unicode encoding of a file that begins with these bytes."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if len(start) >= 2 and (start[0] == 0) != (start[1] == 0):
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def is_unicode(data: bytes) -> bool:
    try:
        data.decode(sniff_encoding(data))
    except UnicodeDecodeError:
        return False
    return True


def decode_text(data: bytes, name: str, *, fallback: str | None = None) -> str:
    """Decode a file's bytes to text with plain newlines.

    `fallback` is a code page for files whose meaning lies in their ASCII characters alone.
    """
    encoding = sniff_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if fallback is None or encoding != "utf-8-sig":
            line = data.count(b"\n", 0, error.start) + 1
            raise UserError(f"{name}: line {line} is not Unicode text. Save it as UTF-8.") from None
        text = data.decode(fallback, errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").removesuffix("\x1a")


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """Read a whole file, refusing one over the limit without reading the rest."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}.") from error
    if len(data) > max_bytes:
        raise UserError(f"{path} is over the limit of {max_bytes:,} bytes.")
    return data


def read_text(path: Path, max_bytes: int, *, fallback: str | None = None) -> str:
    return decode_text(read_bytes(path, max_bytes), str(path), fallback=fallback)
