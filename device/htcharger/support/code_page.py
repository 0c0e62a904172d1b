"""Decodes a TOML file that may have been saved in a code page, which the file does not name.

Its syntax is ASCII, so only comments and text can be in doubt. A comment does no harm. Text is
too short to tell its code page by, so it is read in that of Windows, or else as Western, with a
warning.
"""

import codecs
import locale
import re
import sys
from functools import cache
from typing import NamedTuple

from htcharger.errors import UserError
from htcharger.support.terminal import tell
from htcharger.support.textfile import decode_text, is_unicode, sniff_encoding

UNREADABLE = "\ufffd"
_WESTERN = "cp1252"
_BEFORE_COMMENT = re.compile(rb"""(?:[^#"']|"(?:[^"\\]|\\.)*"|'[^']*'|["'].*)*""")
# In Big5 and Shift JIS, the second half of a character may be a backslash.
_FOREIGN_LETTER = re.compile(rb"[\x80-\xff][\\\x80-\xff]?")
_tell_once = cache(tell)


class SavedToml(NamedTuple):
    text: str
    warning: str | None = None
    """Given if more than comments was in a code page."""
    unreadable_lines: tuple[int, ...] = ()
    """Their text has `UNREADABLE` in place of its letters. The first line is 1."""


def decode_toml(data: bytes, name: str) -> SavedToml:
    """Each piece is judged alone, since an editor may have added it to a file in UTF-8."""
    if is_unicode(data) or sniff_encoding(data) != "utf-8-sig":
        return SavedToml(decode_text(data, name))
    lines: list[str] = []
    guessed: list[int] = []
    unreadable: list[int] = []
    for number, line in enumerate(data.removeprefix(codecs.BOM_UTF8).splitlines(), start=1):
        code = _BEFORE_COMMENT.findall(line)[0]
        lines.append((text := _decode(code)) + _decode(line[len(code) :]))
        if text.encode() != code:
            (unreadable if UNREADABLE in text else guessed).append(number)
    text = "\n".join([*lines, ""]).replace("\x1a\n", "\n")
    if not (doubtful := unreadable or guessed):
        return SavedToml(text)
    fate = "is left out" if unreadable else f"was read as Windows-{_code_page()[2:]}"
    warning = f"{name}: line {doubtful[0]} is not Unicode, so its text {fate}. Save it as UTF-8."
    return SavedToml(text, warning, tuple(unreadable))


def decode_whole_toml(data: bytes, name: str) -> str:
    """For a file that is of no use with some of its text left out."""
    saved = decode_toml(data, name)
    if saved.unreadable_lines:
        line = saved.unreadable_lines[0]
        raise UserError(f"{name}: line {line} is not Unicode text. Save it as UTF-8.")
    if saved.warning:
        _tell_once(saved.warning)
    return saved.text


def _code_page() -> str:
    own = locale.getencoding() if sys.platform == "win32" else _WESTERN
    return own if own.startswith("cp") else _WESTERN


def _decode(piece: bytes) -> str:
    for encoding in ("utf-8", _code_page()):
        try:
            text = piece.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding != _WESTERN or _may_be_western(text):
            return text
    return _FOREIGN_LETTER.sub(UNREADABLE.encode(), piece).decode()


def _may_be_western(text: str) -> bool:
    """Accents are scattered among plain letters. Other scripts come out as dense runs of them."""
    if re.search(r"[\xa1-\xde]\\", text):  # a sign or a capital, then a backslash
        return False
    is_accent = [not char.isascii() and char not in "“”„‘’«»\xa0" for char in text]
    return all(sum(is_accent[at : at + 5]) < 4 for at in range(len(text)))
