"""Tells from their values which columns may be the time and the voltage."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from statistics import mean, median, quantiles

from htcharger.detect.pack import CELL_VOLTS
from htcharger.detect.table import Row
from htcharger.detect.values import Text, clock_seconds, is_value, rough_numbers
from htcharger.errors import UserError

_MOST_SHARE = 0.9
_MOST_LITHIUM_VOLTS = 4.4
_LEAST_SWING, _MOST_SPREAD = 0.004, 1.8
_SWING_IN_NOISES, _STRETCHES = 4, 20


def time_columns(rows: Sequence[Row], every: int, positions: Sequence[int]) -> list[int]:
    """A clock beats a number, and any other steady count beats the number of the row.

    `rows` are one in `every` of the log's.
    """
    clocks, steps = [], {}
    for at in positions:
        if not mostly_rises(rows, at):
            continue
        rises = _rises(rows, at)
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
    """Those that could be a cell's voltage, in V or mV. With `series`, the cells are nickel."""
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
    """A set current stands still but for blips, and a counter sweeps up from nothing."""
    size = len(numbers) // _STRETCHES + 1
    levels = [median(numbers[at : at + size]) for at in range(0, len(numbers) - size + 1, size)]
    noise = mean(abs(after - before) for before, after in pairwise(numbers))
    lower, usual, upper = quantiles(numbers, method="inclusive")
    moves = max(levels) - min(levels) > max(_SWING_IN_NOISES * noise, _LEAST_SWING * usual)
    return moves and len(set(numbers)) > 3 and upper < _MOST_SPREAD * lower


def mostly_rises(rows: Sequence[Row], position: int) -> bool:
    rises = _rises(rows, position)
    if len(rises) + 1 < len(rows) / 2 or not any(rise > 0 for rise in rises):
        return False
    return mean(rise >= 0 for rise in rises) >= _MOST_SHARE


def _rises(rows: Sequence[Row], position: int) -> list[float]:
    cells = [row.cell(position) for row in rows if is_value(row.cell(position))]
    numbers = rough_numbers(cells)
    if cells and ":" in cells[0]:
        with suppress(UserError):
            numbers = clock_seconds([Text(0, cell) for cell in cells], "m:ss")
    return [after - before for before, after in pairwise(numbers)]


def _is_steady(rises: Sequence[float]) -> bool:
    usual = median(rises)
    return usual > 0 and mean(abs(rise - usual) <= 0.3 * usual for rise in rises) >= 0.7
