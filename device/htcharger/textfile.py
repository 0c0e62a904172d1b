"""Reads text files as editors and spreadsheets really save them."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from htcharger.errors import UserError

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TOML_HINTS = (
    (r"[\xa0\u2000-\u200b\u202f\u3000]", "Retype its spaces: one is not a plain space."),
    (r"(?a)^\[\w+(\.\w+)*\]\s*(#|$)", "This heading stands twice. Move its keys under the first."),
    (r"=\s*[\d.]+\s*(px|pt|%|mAh|V)\s*(#|$)", "Write the number alone, with no unit."),
    (r"=\s*-?\d+,\d", "Write decimals with a point."),
    (r"[“”‘’„]", 'Use straight quotes (").'),
    (r"=\s*(?!true|false)(?i:true|false|yes|no|on|off)\s*$", "Write true or false, in lower case."),
    (r'=\s*"[^"]*\\', "Inside double quotes, write / or \\\\ for a backslash."),
    (r"=\s*(#|[^\s\"'\[{]*[A-Za-z])", 'Put text in "quotes".'),
)


def sniff_encoding(start: bytes) -> str:
    """Name the Unicode encoding of a file that begins with these bytes."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if len(start) >= 2 and (start[0] == 0) != (start[1] == 0):
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return "utf-8-sig"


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


def parse_toml(text: str, name: str) -> dict[str, Any]:
    """Parse TOML. An error quotes the line and, for the common slips, gives the fix."""
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise UserError(f"{name}: brackets are nested too deeply.") from None
    except ValueError as error:
        message = f"{name}: {error}."
        if position := re.search(r"at line (\d+)", str(error)):
            line = text.split("\n")[int(position[1]) - 1].strip(" \t")[:120]
            hint = next((hint for slip, hint in _TOML_HINTS if re.search(slip, line)), "")
            message += f" {hint}".rstrip() + f"\n    {line}"
        raise UserError(message) from None
