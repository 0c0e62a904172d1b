"""Reads a column of numbers or clock times, as any country writes them."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from htcharger.errors import UserError

DECIMAL_MARKS = {"point": ".", "comma": ","}
_DAY_S = 86_400
_CLOCK = re.compile(
    r"(?:[\d./-]{6,10},?[ T]+)?(\d{1,6}):([0-5]?\d)(?::([0-5]?\d))?(?:[.,:](\d{1,9}))? ?([AP]M)?",
    re.IGNORECASE,
)
_UNIT_SUFFIX = re.compile(r"(.*\d) ?([A-Za-z]+)")


class Text(NamedTuple):
    """One value as it was written."""

    line: int
    text: str

    def refusal(self, what: str, advice: str = "Correct or delete that line.") -> UserError:
        return UserError(f"line {self.line}: {self.text[:40]!r} is not {what}. {advice}")


def split_unit(column: Sequence[Text]) -> tuple[Sequence[Text], str | None]:
    """Take off a unit that follows every value, as in "1.38 V"."""
    first = _UNIT_SUFFIX.fullmatch(column[0].text[:60])
    if first is None:
        return column, None
    unit = first[2]
    return [Text(line, text.removesuffix(unit).rstrip()) for line, text in column], unit.casefold()


def number_readings(column: Sequence[Text], marks: str, what: str) -> dict[str, list[float]]:
    """The column's values under each decimal mark that fits all of it. "1,234" fits both."""
    readings, misfits = {}, []
    for mark in marks:
        group = "," if mark == "." else "."
        whole = rf"[1-9]\d{{0,2}}(?:[{group} ']\d{{3}}){{1,5}}|\d{{1,18}}"
        number = re.compile(rf"[-+]?(?=.?\d)(?:{whole})?(?:[{mark}]\d*)?(?:[eE][-+]?\d{{1,2}})?")
        if misfit := next((each for each in column if not number.fullmatch(each.text)), None):
            misfits.append(misfit)
        else:
            plain = str.maketrans(mark, ".", f"{group} '")
            readings[mark] = [float(each.text.translate(plain)) for each in column]
    if not readings:
        raise max(misfits).refusal(what)
    return readings


def clock_seconds(column: Sequence[Text], unit: str | None) -> list[float]:
    """Read h:mm:ss, with or without a date. A time of day may pass midnight."""
    if re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d", column[0].text):
        try:
            return [_iso_seconds(each.text) for each in column]
        except ValueError:
            pass  # The general form below takes more spellings, or names the line at fault.
    seconds: list[float] = []
    days_s = 0
    for each in column:
        value = _clock_value(each, unit)
        if seconds and value + days_s < seconds[-1] - _DAY_S / 2:
            days_s += _DAY_S
        seconds.append(value + days_s)
    return seconds


def _iso_seconds(text: str) -> float:
    moment = datetime.fromisoformat(text)
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _clock_value(value: Text, unit: str | None) -> float:
    match = _CLOCK.fullmatch(value.text)
    if match is None:
        raise value.refusal("a time like the others")
    first, second, third, fraction, half_day = match.groups()
    part = float(f"0.{fraction or 0}")
    hours = int(first) % 12 + 12 * (half_day.upper() == "PM") if half_day else int(first)
    if third:
        return hours * 3600 + int(second) * 60 + int(third) + part
    if fraction or unit in ("m:ss", "min"):
        return int(first) * 60 + int(second) + part
    if half_day or match.start(1) or unit in ("h:mm", "h"):
        return hours * 3600 + int(second) * 60
    raise value.refusal("a clear time", "Say which it is with --time-unit h:mm or m:ss.")
