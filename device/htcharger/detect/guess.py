"""Tells from their values which columns may be the time and the voltage."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from statistics import mean, median, quantiles

from htcharger.detect.pack import MOST_CELLS
from htcharger.detect.table import Row
from htcharger.detect.values import Text, clock_seconds, is_value, rough_numbers
from htcharger.errors import UserError

_MOST_SHARE = 0.9
_USUAL_CELL_VOLTS = (1.05, 1.75)
_LEAST_SWING, _MOST_SWING = 0.004, 0.45
_SWING_IN_NOISES = 4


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
    """A voltage moves smoothly, unlike a set current, and by little, unlike a counter."""
    cells, packs = [], []
    for at in positions:
        numbers = [each for each in rough_numbers([row.cell(at) for row in rows]) if each > 0]
        if len(numbers) < max(len(rows) / 4, 2):
            continue
        low, *_, high = cuts = quantiles(numbers, n=20, method="inclusive")
        usual = cuts[len(cuts) // 2]
        noise = mean(abs(after - before) for before, after in pairwise(numbers))
        is_smooth = high - low > _SWING_IN_NOISES * noise and len(set(numbers)) > 3
        if is_smooth and _LEAST_SWING <= (high - low) / high <= _MOST_SWING:
            least, most = _USUAL_CELL_VOLTS
            for volts in (usual, usual / 1000):
                cells += [at] * (least <= volts / series <= most)
                packs += [at] * (least <= volts <= most * MOST_CELLS)
    return cells or packs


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
