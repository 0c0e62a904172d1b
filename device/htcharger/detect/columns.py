"""Finds a log's columns and their units from its header, or else from their values."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from statistics import fmean, median, quantiles
from typing import NamedTuple

from htcharger.detect.pack import CELL_VOLTS
from htcharger.detect.table import Row
from htcharger.detect.values import Text, clock_seconds, is_value, rough_numbers
from htcharger.errors import UserError, suggest

_RISING_SHARE = 0.9  # of the steps in a column of times
_MOST_LITHIUM_VOLTS = 4.4
# A voltage moves by at least this share, and its quartiles differ by at most this factor.
_LEAST_SWING, _MOST_SPREAD = 0.004, 1.8
# It also moves by this many times its noise, when it is cut into this many stretches.
_SWING_IN_NOISES, _STRETCHES = 4, 20


class Quantity(NamedTuple):
    what: str
    flag: str
    names: Collection[str]
    units: Mapping[str, str]
    """From each spelling to the name that the command line uses."""


def _spellings(**by_unit: str) -> dict[str, str]:
    return {word: unit for unit, words in by_unit.items() for word in words.split()}


TIME = Quantity(
    "time",
    "--time-column",
    {"t", "time", "elapsed", "timestamp", "duration", "runtime", "datetime", "zeit", "laufzeit"}
    | {"dauer", "temps", "durée", "tiempo", "tempo", "tijd", "czas", "время"}
    | {"时间", "時間", "时刻", "時刻", "시간"},
    _spellings(
        s="s sec secs second seconds sek sekunden secondes segundos сек 秒 秒钟 秒鐘 초",
        ms="ms msec millis milliseconds мс 毫秒",
        min="min mins minute minutes minuten minutos minuti мин 分 分钟 分鐘 분",
        h="h hr hrs hour hours std stunden heures horas ч 时 時 小时 小時",
        d="d day days 天",
    )
    | {"h:mm": "h:mm", "hh:mm": "h:mm", "m:ss": "m:ss", "mm:ss": "m:ss", "min:s": "m:ss"},
)
VOLTS = Quantity(
    "voltage",
    "--volts-column",
    {"u", "voltage", "vbat", "vbatt", "ubat", "vcell", "spannung", "akkuspannung", "tension"}
    | {"tensión", "tensione", "voltaje", "spanning", "napięcie", "напряжение"}
    | {"电压", "電壓", "電圧", "전압"},
    _spellings(V="v volt volts vdc в 伏 伏特", mV="mv millivolt millivolts мв 毫伏"),
)
CURRENT = Quantity(
    "current",
    "",
    {"i", "current", "ibat", "strom", "ladestrom", "courant", "corriente", "corrente", "stroom"}
    | {"prąd", "ток", "电流", "電流", "전류"},
    _spellings(A="a amp amps ampere amperes 安 安培", mA="ma milliamps 毫安"),
)
SLOT = Quantity("slot", "--slot", {"slot"}, {})
KNOWN_WORDS = {word for each in (TIME, VOLTS, CURRENT) for word in (*each.names, *each.units)}
_MOST_LISTED = 24
_OTHER_WORDS = {"mah", "ah", "mwh", "wh", "capacity", "power", "temp", "temperature", "index"}
# Chinese has no spaces, so its words are found within a name, the longest first.
_CHINESE = re.compile(
    "|".join(sorted((w for w in KNOWN_WORDS if "一" <= w[0] <= "鿿"), key=len, reverse=True))
)


class Column(NamedTuple):
    position: int
    unit: str | None
    is_guess: bool = False


def find_column(
    header: list[str],
    rows: Sequence[Row],
    quantity: Quantity,
    chosen: str | None,
    by_values: Callable[[Sequence[int]], list[int]],
) -> Column:
    """`by_values` says which of some positions hold values that suit the quantity."""
    width = max(len(header), _width(rows))
    if chosen is not None:
        named = found = [_chosen_position(header, width, chosen, quantity)]
    else:
        named = named_columns(header, quantity)
        unnamed = [at for at in range(width) if not _names_another(header[at : at + 1], quantity)]
        found = by_values(named)
        # A name is trusted even if its values are odd, except that "T" may be a temperature.
        if not found and all(
            _words(header[at])[0] == "t" and not _unit(header, at, quantity) for at in named
        ):
            found = by_values(unnamed)
        found = found or named or ([0] if quantity is TIME and width == 2 else [])
    if len(found) != 1:
        raise UserError(
            f"cannot tell which column is the {quantity.what}. "
            f"Give its name or number with {quantity.flag}:{listing(header, rows, found)}"
        )
    return Column(found[0], _unit(header, found[0], quantity), is_guess=found != named)


def label(header: list[str], rows: Sequence[Row], position: int) -> str:
    """A column's number, with its name or else its first value."""
    name = (header[position] if position < len(header) else "") or rows[0].cell(position)
    return f"{position + 1} {name[:30]!r}"


def listing(header: list[str], rows: Sequence[Row], positions: Sequence[int] = ()) -> str:
    """A line for each of these columns, or for all, with the range of its values."""
    lines = []
    for at in (positions or range(max(len(header), _width(rows))))[:_MOST_LISTED]:
        name = f" {header[at][:30]!r}" if header[at : at + 1] not in ([], [""]) else ""
        if numbers := rough_numbers([row.cell(at) for row in rows]):
            values = f"{min(numbers):.10g} to {max(numbers):.10g}"
        else:
            values = f"{rows[0].cell(at)[:30]!r} to {rows[-1].cell(at)[:30]!r}"
        lines.append(f"\n  column {at + 1}{name}: {values}")
    return "".join(lines)


def named_columns(header: list[str], quantity: Quantity) -> list[int]:
    """The positions that match best. "Voltage [V]" beats "Input voltage [V]"."""
    scores = []
    for words in map(_words, header):
        known = [word for word in words if word in quantity.names or word in quantity.units]
        is_named = any(word in quantity.names for word in words)
        has_unit = any(word in quantity.units for word in words)
        scores.append((bool(known) and known == words, is_named, has_unit))
    best = max(scores, default=())
    return [position for position, score in enumerate(scores) if any(score) and score == best]


def _unit(header: list[str], position: int, quantity: Quantity) -> str | None:
    words = _words(header[position]) if position < len(header) else []
    return next((quantity.units[word] for word in reversed(words) if word in quantity.units), None)


def _names_another(names: list[str], quantity: Quantity) -> bool:
    others = [each for each in (TIME, VOLTS, CURRENT, SLOT) if each is not quantity]
    return any(
        word in _OTHER_WORDS or any(word in each.names or word in each.units for each in others)
        for name in names
        for word in _words(name)
        if len(word) > 1 or word != name.casefold()  # a lone letter may be any label
    )


def _width(rows: Sequence[Row]) -> int:
    return max(index + 1 for row in rows[:10] for index, cell in enumerate(row.cells) if cell)


def _words(name: str) -> list[str]:
    name = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name)  # CellVoltage
    name = _CHINESE.sub(r" \g<0> ", name)
    return re.findall(r"[^\W\d_]+(?::[a-z]+)*|\d+", name.casefold())


def _chosen_position(header: list[str], width: int, chosen: str, quantity: Quantity) -> int:
    if re.fullmatch(r"[0-9]{1,4}", chosen):
        if not 1 <= int(chosen) <= width:
            raise UserError(f"has {width} columns, so {quantity.flag} cannot be {chosen}.")
        return int(chosen) - 1
    wanted = _words(chosen)
    exact = [position for position, name in enumerate(header) if _words(name) == wanted]
    begun = [index for index, name in enumerate(header) if _words(name)[: len(wanted)] == wanted]
    if len(found := exact or begun) == 1:
        return found[0]
    advice = suggest(chosen, header) if header and not found else "Give its number."
    raise UserError(f'{quantity.flag} "{chosen}" does not name one column. {advice}')


def time_columns(rows: Sequence[Row], every: int, positions: Sequence[int]) -> list[int]:
    """Prefer a clock time to a steady count, and any other steady count to the row number.

    `rows` are one in `every` of the log's.
    """
    clocks, steps = [], {}
    for at in positions:
        rises = _rises(rows, at)
        if not _are_mostly_up(rises, len(rows)):
            continue
        if any(":" in row.cell(at) for row in rows[:3]):
            clocks.append((sum(rise > 0 for rise in rises), -at))
        elif _is_steady(rises):
            steps[at] = round(median(rises) / every, 6)
    if clocks:
        return [-max(clocks)[1]]
    # A step of 1 may be the row's number, and a smaller one the charge or the energy.
    for least_step in (1.5, 0.9, 0):
        if found := [at for at, step in steps.items() if step > least_step]:
            keep_the_same_time = len({steps[at] for at in found}) == 1
            return found[:1] if keep_the_same_time else found
    return []


def volts_columns(rows: Sequence[Row], series: int, positions: Sequence[int]) -> list[int]:
    """The columns that could be a cell's voltage, in V or mV. A pack is taken as nickel."""
    least, most = CELL_VOLTS[0], CELL_VOLTS[1] if series > 1 else _MOST_LITHIUM_VOLTS
    found = []
    for at in positions:
        numbers = [each for each in rough_numbers([row.cell(at) for row in rows]) if each > 0]
        if len(numbers) < max(len(rows) / 4, 2):
            continue
        usual = median(numbers) / series
        is_at_level = least <= usual <= most or least <= usual / 1000 <= most
        if is_at_level and (len(positions) == 1 or _drifts(numbers)):
            found.append(at)
    return found


def _drifts(numbers: Sequence[float]) -> bool:
    """A voltage drifts. A set current stays level, and a counter rises from zero."""
    size = len(numbers) // _STRETCHES + 1
    levels = [median(numbers[at : at + size]) for at in range(0, len(numbers) - size + 1, size)]
    noise = fmean(abs(after - before) for before, after in pairwise(numbers))
    lower, usual, upper = quantiles(numbers, method="inclusive")
    moves = max(levels) - min(levels) > max(_SWING_IN_NOISES * noise, _LEAST_SWING * usual)
    return moves and len(set(numbers)) > 3 and upper < _MOST_SPREAD * lower


def mostly_rises(rows: Sequence[Row], position: int) -> bool:
    return _are_mostly_up(_rises(rows, position), len(rows))


def _are_mostly_up(rises: Sequence[float], row_count: int) -> bool:
    if len(rises) + 1 < row_count / 2 or not any(rise > 0 for rise in rises):
        return False
    return fmean(rise >= 0 for rise in rises) >= _RISING_SHARE


def _rises(rows: Sequence[Row], position: int) -> list[float]:
    cells = [row.cell(position) for row in rows if is_value(row.cell(position))]
    numbers = rough_numbers(cells)
    if cells and ":" in cells[0]:
        with suppress(UserError):
            numbers = clock_seconds([Text(0, cell) for cell in cells], "m:ss")
    return [after - before for before, after in pairwise(numbers)]


def _is_steady(rises: Sequence[float]) -> bool:
    usual = median(rises)
    return usual > 0 and fmean(abs(rise - usual) <= 0.3 * usual for rise in rises) >= 0.7
