"""Reads the names in a zip. Windows writes them in its own code page, and does not say which."""

import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from typing import Any

from chargemon.skin.format.package import fold_name, is_notice, path_parts

_UTF8_NAME = 0x800
_DEEPEST_SKIN = 8
# Simplified and traditional Chinese, Japanese, Korean, western and central European, Cyrillic.
_CODE_PAGES = ("gb18030", "cp950", "big5hkscs", "cp932", "cp949", "cp850", "cp852", "cp866")


def is_ambiguous(entry: zipfile.ZipInfo) -> bool:
    return not (entry.flag_bits & _UTF8_NAME or entry.orig_filename.isascii())


def names_of(entries: Sequence[zipfile.ZipInfo], manifest: dict[str, Any]) -> list[str]:
    """Each entry's name, in the code page that gives the most of the files that the skin names."""
    expected = {_folded(text) for text in _texts_in(manifest) if not text.isascii()}
    readings = [[_usual_name(entry) for entry in entries]]
    for code_page in _CODE_PAGES:
        with suppress(UnicodeError):
            readings.append([_name_in(entry, code_page) for entry in entries])
    return max(readings, key=lambda names: _fit(names, expected))


def _usual_name(entry: zipfile.ZipInfo) -> str:
    """macOS and Info-ZIP write names in UTF-8 without saying so."""
    try:
        return _name_in(entry, "utf-8")
    except UnicodeError:
        return entry.filename


def _name_in(entry: zipfile.ZipInfo, encoding: str) -> str:
    # In `filename`, Windows has made a slash of each backslash, which may be half a character.
    if is_ambiguous(entry):
        return entry.orig_filename.encode("cp437").decode(encoding)
    return entry.filename


def _fit(names: Sequence[str], expected: Collection[str]) -> tuple[int, int, int]:
    """Failing a name that the skin gives, a notice's decides, and then that no two are alike."""
    keys = {_folded(name) for name in names}
    return sum(_is_among(key, expected) for key in keys), sum(map(is_notice, keys)), len(keys)


def _is_among(key: str, paths: Collection[str]) -> bool:
    """The skin may be in a folder of the zip."""
    return any(key.split("/", depth)[-1] in paths for depth in range(_DEEPEST_SKIN + 1))


def _folded(path: str) -> str:
    return fold_name("/".join(path_parts(path)))


def _texts_in(table: dict[str, Any]) -> Iterator[str]:
    values: list[Any] = [table]
    while values:
        value = values.pop()
        if isinstance(value, str):
            yield value
        elif isinstance(value, dict | list):
            values += value.values() if isinstance(value, dict) else value
