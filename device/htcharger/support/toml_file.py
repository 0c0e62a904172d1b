"""The syntax and the `format` key of every TOML file that we read. `tables` checks the rest."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from typing import Any

from htcharger.errors import UserError
from htcharger.support.tables import check_whole_number, respell_keys

# tomllib's time and memory grow with the square of a dotted key's length.
_MOST_KEY_PARTS = 32
_LONG_KEY = re.compile(
    rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{_MOST_KEY_PARTS}}}"""
)
_TOML_HINTS = (
    (r"[\xa0\u2000-\u200b\u202f\u3000]", "Retype its spaces: one is not a plain space."),
    (
        r"(?a)^\[\w+(\.\w+)*\]\s*(#|$)",
        "This heading appears twice. Rename it, or move its keys under the first.",
    ),
    (r"^```", "Delete this line, and any like it. It is Markdown, not TOML."),
    (r"=\s*[\d.]+\s*(px|pt|%|mAh|V)\s*(#|$)", "Write the number alone, with no unit."),
    (r"=\s*-?\d+,\d", "Write decimals with a point."),
    (r"[“”‘’„]", 'Use straight quotes (").'),
    (r"=\s*(?!true|false)(?i:true|false|yes|no|on|off)\s*$", "Write true or false, in lower case."),
    (r'=\s*"[^"]*\\', "Inside double quotes, write / or \\\\ for a backslash."),
    (r"=\s*(#|[^\s\"'\[{]*[A-Za-z])", 'Put text in "quotes".'),
)


class NewerFormatError(UserError):
    """The file may be sound, but a later release wrote it."""


def parse_toml(text: str, name: str, hints: Sequence[tuple[str, str]] = ()) -> dict[str, Any]:
    """Parse TOML. An error quotes the line and, for common mistakes, gives the fix.

    `hints` are for this kind of file. Each is a pattern for the wrong line, and its fix.
    """
    if long_key := _LONG_KEY.search(text):
        number = text.count("\n", 0, long_key.start()) + 1
        raise UserError(f"{name}: a key on line {number} has over {_MOST_KEY_PARTS} parts.")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise UserError(f"{name}: brackets are nested too deeply.") from None
    except ValueError as error:
        message = f"{name}: {error}."
        if position := re.search(r"at line (\d+)", str(error)):
            line = text.split("\n")[int(position[1]) - 1].strip(" \t")[:120]
            fixes = (fix for pattern, fix in (*hints, *_TOML_HINTS) if re.search(pattern, line))
            hint = next(fixes, "")
            message += f" {hint}".rstrip() + f"\n    {line}"
        raise UserError(message) from None


def check_format(table: Mapping[str, Any], newest: int, *, required: bool = False) -> None:
    """Call this before looking at any other key, since a newer format may have unknown ones."""
    remedy = f"Write format = {newest} at the top."
    written = respell_keys(table, ["format"]).get("format", None if required else newest)
    if written is None:
        raise UserError(f"it is missing. {remedy}")
    try:
        version = check_whole_number(written)
    except UserError as error:
        raise UserError(f"{error} {remedy}") from None
    if version > newest:
        raise NewerFormatError(
            f"{version} is newer than format {newest}. Upgrade chargemon to read it."
        )
    if version < 1:
        raise UserError(f"there is no format {version}. {remedy}")
