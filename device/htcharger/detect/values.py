"""Reads a column of numbers or clock times, as any country writes them."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from htcharger.errors import UserError

DECIMAL_MARKS = {"point": ".", "comma": ","}
_DAY_S = 86_400
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
# Any date may stand before the time, and a zone or a year after it, as in C's ctime.
_CLOCK = re.compile(
    rf"(?:(?:[\d./年月日-]{{6,11}}|(?=[^:]*{_MONTH})[a-z\d ,./-]{{5,30}}?|\d{{4}}),?[ T_-]+)?"
    r"(?P<before>[上下]午)? ?(?P<first>\d{1,6}):(?P<second>[0-5]?\d)(?::(?P<third>[0-5]?\d))?"
    r"(?:[.,:](?P<fraction>\d{1,9}))? ?(?P<after>[AP]M)?(?: ?[A-Z]{1,5})?(?: ?[-+]\d\d:?\d\d)?"
    r"(?: \d{4})?",
    re.IGNORECASE,
)
_UNIT = r"[^\W\d]{1,3}(?: DC)?"
_NUMBER = re.compile(rf"[-+]?[.,]?\d[\d.,:'/ T+eE-]*(?:{_UNIT})?")
_ROUGH_NUMBER = re.compile(rf"([-+]?\d*[.,]?\d+(?:[eE][-+]?\d\d?)?) ?(?:{_UNIT})?")
_UNIT_SUFFIX = re.compile(r"(.*\d) ?([^\W\d]+)(?: DC)?")


def is_value(text: str) -> bool:
    """Whether a cell holds a number, with or without its unit, or a date or time."""
    return len(text) < 60 and bool(_NUMBER.fullmatch(text) or _CLOCK.fullmatch(text))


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
    suffix = column[0].text[first.start(2) :]
    bare = [Text(line, text.removesuffix(suffix).rstrip()) for line, text in column]
    return bare, first[2].casefold()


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


def rough_numbers(cells: Sequence[str]) -> list[float]:
    """Those cells that are numbers, whatever their unit: enough to tell what a column holds."""
    found = map(_ROUGH_NUMBER.fullmatch, cells)
    return [float(match[1].replace(",", ".")) for match in found if match]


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
    first, second, third, fraction = match.group("first", "second", "third", "fraction")
    half_day = match["before"] or match["after"]
    part = float(f"0.{fraction or 0}")
    hours = int(first) % 12 + 12 * (half_day.upper() in ("PM", "下午")) if half_day else int(first)
    if third:
        return hours * 3600 + int(second) * 60 + int(third) + part
    if fraction or unit in ("m:ss", "min"):
        return int(first) * 60 + int(second) + part
    if half_day or match.start("first") or unit in ("h:mm", "h"):
        return hours * 3600 + int(second) * 60
    raise value.refusal("a clear time", "Say which it is with --time-unit h:mm or m:ss.")
