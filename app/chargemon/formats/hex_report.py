"""Reads the bytes in one piece of text, as people and programming languages write them."""

import re
import warnings

from htcharger.errors import UserError
from htcharger.protocol.report import REPORT_SIZE

BASES = ("hex", "decimal")
_EXAMPLE = "16448573093c0000"
_BYTES_LITERAL = re.compile(r"""\bb('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")""")
_SEPARATOR = re.compile(r"""(?:[\s:;,'"\-]|\b0x|\\x)+""")
_HEXLIFIED = re.compile(rb"(?:[0-9a-fA-F]{2}[ :]?){%d,}" % REPORT_SIZE)
_BRACKETED = re.compile(r"\[([^\[\]]*)\]|<Buffer ([^>]*)>")


def parse_hex_report(text: str) -> bytes:
    """Exactly one report, in any spelling that `parse_bytes` takes."""
    first, *others = split_reports(parse_bytes(text), text)
    if others:
        raise UserError(f"{_shown(text)} has {len(others) + 1} reports. Give one, like {_EXAMPLE}.")
    return first


def parse_bytes(text: str, base: str | None = None) -> bytes:
    """Accepts 16448573..., 16:44:85:..., [0x16, 0x44, ...], [22, 68, ...] and b'\\x16D...'.

    With no `base`, numbers that could be hex or decimal are refused.
    """
    if literals := _BYTES_LITERAL.findall(text):
        return b"".join(map(_evaluate, literals))
    lists = ["".join(found) for found in _BRACKETED.findall(text)]
    inner = ",".join(lists) or text.strip().strip("[](){}\"'")
    if re.search(r"(?<![\w-])-\d", inner):
        return _signed_bytes(inner, text)
    groups = [group for group in _SEPARATOR.split(inner.lower()) if group]
    if stray := re.search(r"[^0-9a-f]", "".join(groups)):
        raise UserError(
            f"{_shown(text)} is not hex: it has {stray[0]!r}. A report looks like {_EXAMPLE}."
        )
    if (base or _base_of(text, groups)) == "decimal":
        if not all(group.isdecimal() and len(group) <= 3 and int(group) <= 255 for group in groups):
            raise UserError(f"{_shown(text)} is not bytes in decimal, from 0 to 255.")
        return bytes(map(int, groups))
    if all(len(group) <= 2 for group in groups):
        return bytes(int(group, 16) for group in groups)
    if any(len(group) % 2 for group in groups):
        raise UserError(
            f"{_shown(text)} splits a byte. Write two hex digits for each, like {_EXAMPLE}."
        )
    return bytes.fromhex("".join(groups))


def split_reports(data: bytes, text: str) -> list[bytes]:
    """One or more reports, each of which may have a report ID of 0 before it."""
    step = REPORT_SIZE + 1
    is_plain = data and len(data) % REPORT_SIZE == 0
    has_ids = data and len(data) % step == 0 and not any(data[::step])
    if is_plain and has_ids and any(data):
        raise UserError(f"{_shown(text)} may or may not have report IDs. Give one report per line.")
    if is_plain:
        return [data[at : at + REPORT_SIZE] for at in range(0, len(data), REPORT_SIZE)]
    if has_ids:
        return [data[at + 1 : at + step] for at in range(0, len(data), step)]
    raise UserError(
        f"{_shown(text)} has {2 * len(data)} hex digits ({len(data)} bytes). "
        f"A report has {2 * REPORT_SIZE} ({REPORT_SIZE} bytes), like {_EXAMPLE}."
    )


def _base_of(text: str, groups: list[str]) -> str:
    """Tools pad a hex byte to two digits and a decimal one not at all."""
    could_be_decimal = all(re.fullmatch(r"0|[1-9]\d{0,2}", group) for group in groups)
    if not could_be_decimal or re.search(r"(?i)0x|\\x|<Buffer", text):
        return "hex"
    is_printed_list = "," in text and text.rstrip().endswith(("]", ")", "}"))
    if is_printed_list or any(len(group) == 3 for group in groups):
        return "decimal"
    if len({len(group) for group in groups}) <= 1:
        return "hex"
    raise UserError(
        f"{_shown(text)} could be hex or decimal. Run decode with --base hex or --base decimal."
    )


def _evaluate(quoted: str) -> bytes:
    import ast  # slow to import, and seldom needed

    try:
        with warnings.catch_warnings(action="ignore"):  # of an escape that Python does not know
            data: bytes = ast.literal_eval(f"b{quoted}")
    except (SyntaxError, ValueError):
        raise UserError(f"b{_shown(quoted[1:-1])} is not bytes as Python prints them.") from None
    # binascii.hexlify returns its digits as bytes. As a report they would be two bad cells.
    return bytes.fromhex(data.decode().replace(":", "")) if _HEXLIFIED.fullmatch(data) else data


def _signed_bytes(inner: str, text: str) -> bytes:
    """As Java and `od -td1` print them."""
    numbers = inner.replace(",", " ").split()
    if not all(re.fullmatch(r"-?[0-9]{1,3}", each) and -128 <= int(each) < 128 for each in numbers):
        raise UserError(f"{_shown(text)} has a minus, but is not bytes from -128 to 127.")
    return bytes(int(each) % 256 for each in numbers)


def _shown(text: str) -> str:
    return repr(text if len(text) <= 60 else f"{text[:60]}...")
