"""The current that a limited voltage drives into a cell, for every board that has such a limit.

A board holds a current for seconds, and the cell's voltage rises meanwhile. A current worked out
from the present voltage alone would carry the cell past the limit, and then ring. So the current
is the one that meets the limit at the end of the step (backward Euler), which is always stable.
"""

from collections.abc import Callable

from htcharger.cells.cell import Cell

_CLOSE_VOLTS = 1e-6
_MOST_TRIALS = 40


def open_volts_after(cell: Cell, amps: float, seconds: float) -> float:
    """What the cell's open voltage would become. The cell itself stays as it is."""
    trial = cell.copy()
    trial.run(amps, seconds)
    return trial.open_volts


def regulated_amps(
    limit_volts: float,
    most_amps: float,
    ohms: float,
    volts_now: float,
    volts_after: Callable[[float], float],
) -> float:
    """The largest steady current that keeps a cell behind `ohms` within the limit for a step.

    `volts_now` is the cell's open voltage, and `volts_after` gives it after a step at some current.
    """
    high = min(most_amps, (limit_volts - volts_now) / ohms)
    if high <= 0.0:
        return 0.0

    def excess(amps: float) -> float:
        return volts_after(amps) + amps * ohms - limit_volts

    if (over := excess(high)) <= _CLOSE_VOLTS:
        return high
    low, under = 0.0, excess(0.0)
    if under >= 0.0:
        return 0.0
    # False position. Halving the end that stays keeps it quick where the curve bends sharply.
    was_over = None
    for _ in range(_MOST_TRIALS):
        amps = low + (high - low) * under / (under - over)
        if abs(miss := excess(amps)) <= _CLOSE_VOLTS:
            return amps
        if miss > 0.0:
            high, over, under = amps, miss, under / 2 if was_over else under
        else:
            low, under, over = amps, miss, over / 2 if was_over is False else over
        was_over = miss > 0.0
    return low
