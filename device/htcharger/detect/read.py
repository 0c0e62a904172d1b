"""Reads a log of time and volts as chargers and spreadsheets save it."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple

from htcharger.detect.columns import SLOT, TIME, VOLTS, find_column, named_columns
from htcharger.detect.table import Row, Table, find_table
from htcharger.detect.values import DECIMAL_MARKS, Text, clock_seconds, number_readings, split_unit
from htcharger.errors import UserError
from htcharger.protocol.report import EMPTY_BELOW_VOLTS
from htcharger.support.textfile import read_text

MAX_BYTES = 20_000_000
MAX_DAYS = 14
SECONDS_IN = {"ms": 0.001, "s": 1, "min": 60, "h": 3600, "d": 86_400}
COUNTS_IN_A_VOLT = {"V": 1, "mV": 1000}
_NO_VALUE = {"", "-", "--", "nan", "na", "n/a", "#n/a", "null", "none"}
_CELL_VOLTS = (0.75, 2.1)
_USUAL_CELL_VOLTS = 1.39
_MOST_CELL_VOLTS = 20
# Time with no unit is taken as seconds only where no other unit would make a likely log.
_LIKELY_STEP_S = (0.9, 90)
_LIKELY_LEAST_S = 300


class Sample(NamedTuple):
    t_s: float
    """Since the first row."""
    volts: float
    """Of one cell."""


class Layout(NamedTuple):
    """What the user says about a log. None leaves it to the log."""

    series: int = 1
    time_column: str | None = None
    volts_column: str | None = None
    time_unit: str | None = None
    volts_unit: str | None = None
    decimal: str | None = None
    slot: int | None = None


def read_log(path: Path, layout: Layout, note: Callable[[str], None]) -> list[Sample]:
    """`note` is told of each assumption, and of rows that were left out."""
    text = read_text(path, MAX_BYTES, fallback="cp1252")
    try:
        return _samples(find_table(text), layout, note)
    except UserError as error:
        raise UserError(f"{path}: {error}") from None


def _samples(table: Table, layout: Layout, note: Callable[[str], None]) -> list[Sample]:
    time = find_column(table, TIME, layout.time_column, usual=0)
    voltage = find_column(table, VOLTS, layout.volts_column, usual=1)
    if time.position == voltage.position:
        raise UserError(f"time and voltage need a column each. Give {TIME.flag} and {VOLTS.flag}.")
    all_rows = _rows_of_slot(table, layout.slot)
    rows = [row for row in all_rows if row.cell(voltage.position).casefold() not in _NO_VALUE]
    if len(rows) < 2:
        raise UserError("has fewer than two readings, so there is nothing to judge.")

    marks = DECIMAL_MARKS[layout.decimal] if layout.decimal else ".,"
    volts_texts = [Text(row.line, row.cell(voltage.position)) for row in rows]
    volts, mark = _volts(volts_texts, marks, layout.volts_unit or voltage.unit, layout.series)
    # Time counts from the first row, even if that has no voltage.
    time_texts = [Text(row.line, row.cell(time.position)) for row in (all_rows[0], *rows)]
    mark = mark or ("." if table.separator == "," else None)
    start_s, *seconds = _seconds(time_texts, marks, mark, layout.time_unit or time.unit, note)

    samples = [
        Sample(round(t_s - start_s, 3), each)
        for t_s, each in zip(seconds, volts, strict=True)
        if each >= EMPTY_BELOW_VOLTS
    ]
    if left_out := len(all_rows) - len(samples):
        note(f"Rows left out for having no voltage: {left_out}.")
    return samples


def _rows_of_slot(table: Table, slot: int | None) -> list[Row]:
    """A log of several slots has a row for each, as `vcharger simulate --csv` writes it."""
    named = [at for at in named_columns(table.header, SLOT) if table.header[at].isalpha()]
    if not named:
        if slot is not None:
            raise UserError(f'has no column "slot". Leave out --slot, or use {VOLTS.flag}.')
        return table.rows
    slots = sorted({row.cell(named[0]) for row in table.rows})
    if slot is None and len(slots) == 1:
        return table.rows
    if str(slot) not in slots:
        listed = ", ".join(repr(each[:10]) for each in slots[:8])
        raise UserError(f"has rows for the slots {listed}. Choose one of them with --slot.")
    return [row for row in table.rows if row.cell(named[0]) == str(slot)]


def _volts(
    column: Sequence[Text], marks: str, unit: str | None, series: int
) -> tuple[list[float], str | None]:
    """Volts a cell, and the decimal mark if this column shows it."""
    column, suffix = split_unit(column)
    if suffix and suffix not in VOLTS.units:
        raise UserError(f"the voltage column is in {suffix!r}. Choose another with {VOLTS.flag}.")
    unit = unit or VOLTS.units.get(suffix or "")
    readings = number_readings(column, marks, "a voltage")
    middles = []
    for per_volt in [COUNTS_IN_A_VOLT[unit]] if unit else COUNTS_IN_A_VOLT.values():
        for mark, numbers in readings.items():
            middle = median([number for number in numbers if number > 0] or [0]) / per_volt
            middles.append(middle)
            if _CELL_VOLTS[0] <= middle / series <= _CELL_VOLTS[1]:
                volts = [number / per_volt / series for number in numbers]
                for text, each in zip(column, volts, strict=True):
                    if abs(each) > _MOST_CELL_VOLTS:
                        raise text.refusal("a voltage like the others")
                return volts, mark if any(set(text) & {".", ","} for _, text in column) else None
    for middle in middles:
        if 1 <= (cells := round(middle / _USUAL_CELL_VOLTS)) <= 100 and cells != series:
            raise UserError(
                f"the voltage is about {middle:.3g} V, which suits {cells} NiMH in series, not "
                f"{series}. Give the number of cells, as in --series {cells}."
            )
    raise UserError(
        f"values such as {column[len(column) // 2].text[:40]!r} are not a cell's voltage in "
        f"{unit or 'V or mV'}. Check --volts-unit, --volts-column and --series."
    )


def _seconds(
    column: Sequence[Text],
    marks: str,
    likely_mark: str | None,
    unit: str | None,
    note: Callable[[str], None],
) -> list[float]:
    if ":" in column[0].text:
        seconds = clock_seconds(column, unit)
        _refuse_going_back(column, seconds)
    else:
        column, suffix = split_unit(column)
        numbers = _rising_numbers(column, marks, likely_mark)
        unit = unit or TIME.units.get(suffix or "") or _assume_seconds(numbers, note)
        if unit not in SECONDS_IN:
            raise column[0].refusal(f"a time in {unit}", "Give its unit with --time-unit.")
        seconds = [number * SECONDS_IN[unit] for number in numbers]
    if not 0 < seconds[-1] - seconds[0] <= MAX_DAYS * SECONDS_IN["d"]:
        raise UserError(
            f"spans {seconds[-1] - seconds[0]:.6g} s, and a log must span some time but at most "
            f"{MAX_DAYS} days. Check --time-column and --time-unit."
        )
    return seconds


def _rising_numbers(column: Sequence[Text], marks: str, likely_mark: str | None) -> list[float]:
    readings = number_readings(column, marks, "a time")
    rising = {mark: numbers for mark, numbers in readings.items() if numbers == sorted(numbers)}
    if not rising:
        _refuse_going_back(column, next(iter(readings.values())))
    first, *others = rising.values()
    if not others or others[0] == first:
        return first
    if likely_mark:
        return rising[likely_mark]
    unclear = next(text for text, a, b in zip(column, first, others[0], strict=True) if a != b)
    raise unclear.refusal("a clear number", "Give the log's mark with --decimal point or comma.")


def _refuse_going_back(column: Sequence[Text], seconds: list[float]) -> None:
    for text, (before, after) in zip(column[1:], pairwise(seconds), strict=True):
        if after < before:
            raise text.refusal(
                "later than the time before it", "Sort the log by time, with one charge in a file."
            )


def _assume_seconds(numbers: list[float], note: Callable[[str], None]) -> str:
    step = median(after - before for before, after in pairwise(numbers))
    if _LIKELY_STEP_S[0] <= step <= _LIKELY_STEP_S[1] and (
        numbers[-1] - numbers[0] >= _LIKELY_LEAST_S
    ):
        note("The time has no unit, and is taken as seconds. --time-unit says otherwise.")
        return "s"
    raise UserError(
        f"the time has no unit, and runs from {numbers[0]:g} to {numbers[-1]:g} in steps of "
        f"{step:.3g}. Give its unit with --time-unit {', '.join(SECONDS_IN)}."
    )
