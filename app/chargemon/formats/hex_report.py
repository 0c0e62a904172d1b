"""Reads a report written in hex, as people and their tools write it."""

import re

from htcharger.errors import UserError
from htcharger.protocol.report import REPORT_SIZE

_EXAMPLE = "16448573093c0000"


def parse_hex_report(text: str) -> bytes:
    """Accepts 16448573..., "16 44 85 ...", 16:44:85:..., [0x16, 0x44, ...] and \\x16\\x44..."""
    shown = repr(text if len(text) <= 60 else f"{text[:60]}...")
    groups = re.split(r"(?:[\s:;,\-]|\b0x|\\x)+", text.lower().strip().strip("[](){}\"'"))
    groups = [group for group in groups if group]
    if stray := re.search(r"[^0-9a-f]", "".join(groups)):
        raise UserError(f"{shown} is not hex: it has {stray[0]!r}. A report looks like {_EXAMPLE}.")
    if len(groups) == REPORT_SIZE and all(len(group) <= 2 for group in groups):
        return bytes(int(group, 16) for group in groups)
    digits = "".join(groups)
    if len(digits) != 2 * REPORT_SIZE:
        raise UserError(
            f"{shown} has {len(digits)} hex digits. "
            f"A report has {2 * REPORT_SIZE} ({REPORT_SIZE} bytes), like {_EXAMPLE}."
        )
    if any(len(group) % 2 for group in groups):
        raise UserError(f"{shown} splits a byte. Write two hex digits for each, like {_EXAMPLE}.")
    return bytes.fromhex(digits)
