"""Turns a log's bytes into text, or says what kind of file it is instead."""

import re
from pathlib import Path

from htcharger.detect.columns import KNOWN_WORDS
from htcharger.errors import UserError
from htcharger.support.textfile import decode_text, is_unicode, read_bytes, sniff_encoding

MAX_BYTES = 20_000_000
_HEAD_BYTES = 65_536
_PROGRAMS = {".osd": "DataExplorer", ".lov": "LogView"}
_PROGRAM_MARKS = {b"DataExplorer version": ".osd", b"OpenSerialData version": ".osd"}
_CONTAINER_MARKS = (b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0", b"SQLite format", b"%PDF")
_CONTROL = re.compile("[\0-\x08\x0e-\x1a]")
_MOST_CONTROL_SHARE = 0.05
# UTF-8 is among them because a serial line's noise may leave a stray byte in it.
_CODE_PAGES = ("utf-8", "cp1252", "gb18030", "cp950", "cp932", "cp949", "cp1251", "cp1250")


def read_log_text(path: Path) -> str:
    """Letters that cannot be decoded for certain become U+FFFD."""
    if (suffix := path.suffix.lower()) in _PROGRAMS and path.is_file():
        raise _export_from(path, _PROGRAMS[suffix])
    data = read_bytes(path, MAX_BYTES)
    _refuse_binary(path, data[:_HEAD_BYTES])
    fallback = None if is_unicode(data) else _code_page(data[:_HEAD_BYTES])
    # A logger that loses its power leaves NULs on its card.
    return decode_text(data, str(path), fallback=fallback).replace("\0", "")


def _refuse_binary(path: Path, head: bytes) -> None:
    for mark, suffix in _PROGRAM_MARKS.items():
        if mark in head[:40] and head.startswith(b"\0"):
            raise _export_from(path, _PROGRAMS[suffix])
    text = head.decode(sniff_encoding(head), errors="replace").rstrip("\0")
    has_controls = len(_CONTROL.findall(text)) > _MOST_CONTROL_SHARE * len(text)
    if has_controls or head.startswith(_CONTAINER_MARKS):
        raise UserError(f"{path} is not a text file. Export the log as CSV from its program.")


def _export_from(path: Path, program: str) -> UserError:
    return UserError(f"{path} is in {program}'s own format. Open it there, and export it as CSV.")


def _code_page(head: bytes) -> str:
    """The one in which the log names a column. A header is too short to guess by statistics."""
    words = [word for word in KNOWN_WORDS if len(word) > 1 and not word.isascii()]
    for code_page in _CODE_PAGES:
        text = head.decode(code_page, errors="replace").casefold()
        if any(word in text for word in words):
            return code_page
    return "ascii"
