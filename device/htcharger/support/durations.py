"""Spans of time as people write them, "90s" or "1h30m", and as clocks show them."""

import re
from unicodedata import normalize

from htcharger.errors import UserError
from htcharger.support.tables import shown

_UNIT_MS = {"d": 86_400_000, "h": 3_600_000, "m": 60_000, "s": 1000, "ms": 1}
_LONGEST_DAYS = 366
_NUMBER = r"(\d{1,12}(?:\.\d{1,12})?|\.\d{1,12})"
_SPELLINGS = ("d|days?", "h|hrs?|hours?", "m|mins?|minutes?", "s|secs?|seconds?", "ms")
_TIME = re.compile("".join(rf"(?:{_NUMBER} ?(?:{unit}) ?)?" for unit in _SPELLINGS))


def parse_time(value: object) -> float:
    """Return the seconds that a text such as "1h30m" stands for."""
    text = " ".join(normalize("NFKC", value).lower().split()) if isinstance(value, str) else ""
    if text == "0" or (value == 0 and not isinstance(value, bool)):
        return 0.0  # the one time that needs no unit
    parts = _TIME.fullmatch(text) if text else None
    if not parts:
        hint = " Write decimals with a point." if "," in text else ""
        raise UserError(
            f'{shown(value)} is not a time. Give its unit, as in "90s", "5m" or "1h30m".{hint}'
        )
    counts = zip(parts.groups("0"), _UNIT_MS.values(), strict=True)
    total_ms = sum(float(count) * unit_ms for count, unit_ms in counts)
    if total_ms > _LONGEST_DAYS * _UNIT_MS["d"]:
        raise UserError(f"{shown(value)} is over the limit of {_LONGEST_DAYS} days.")
    return round(total_ms / 1000, 6)


def format_time(t_s: float) -> str:
    """Write a time as a scenario would, to the millisecond."""
    parts, rest_ms = [], round(t_s * 1000)
    for unit in "dhm":
        count, rest_ms = divmod(rest_ms, _UNIT_MS[unit])
        parts.append(f"{count}{unit}" if count else "")
    text = "".join(parts)
    return f"{text}{rest_ms / 1000:g}s" if rest_ms or not text else text


def clock_time(t_s: float, decimals: int = 0) -> str:
    """Write a time as a stopwatch shows it: "1:30:00"."""
    seconds, fraction = divmod(round(t_s * 10**decimals), 10**decimals)
    text = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{text}.{fraction:0{decimals}}" if decimals else text


def hours_and_minutes(t_s: float) -> str:
    """Write a time to the nearest minute: "1:30"."""
    return clock_time(round(t_s / 60) * 60).removesuffix(":00")
