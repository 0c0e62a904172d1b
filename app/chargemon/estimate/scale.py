"""What the charger's voltage limit says about the volts per count."""

from collections.abc import Sequence
from typing import NamedTuple

from htcharger.protocol.report import MV_PER_COUNT

LIMIT_VOLTS = 1.5
# USB gives 4.75 to 5.25 V.
_MOST_SUPPLY_ERROR = 0.055
# No charge passes the limit by much, but a cell with a low peak ends short of it.
_MOST_SHORT, _MOST_OVER = 0.05, 0.03
_LEAST_ALIKE_ENDS, _ALIKE_WITHIN = 3, 0.015


def limit_volts(mv_per_count: float) -> float:
    """The firmware's limit is a count, so a scale that allows for the supply moves it in volts.

    A scale that is further from ours is that of another ADC, whose count is its own for 1.5 V.
    """
    ratio = mv_per_count / MV_PER_COUNT
    return LIMIT_VOLTS * (ratio if abs(ratio - 1) < _MOST_SUPPLY_ERROR else 1.0)


class BetterScale(NamedTuple):
    end_count: int
    end_volts: float
    """What that count is on the scale that is set."""
    mv_per_count: float


def better_scale(end_counts: Sequence[int], mv_per_count: float) -> BetterScale | None:
    """The scale that fits, if most of these charges ended at one count that is not near 1.5 V."""
    count = sorted(end_counts)[(len(end_counts) - 1) // 2] if end_counts else 0
    alike = sum(abs(each - count) <= _ALIKE_WITHIN * count for each in end_counts)
    if not count or alike < _LEAST_ALIKE_ENDS or 2 * alike <= len(end_counts):
        return None
    volts = count * mv_per_count / 1000
    for limit in (LIMIT_VOLTS, limit_volts(mv_per_count)):
        if -_MOST_SHORT <= volts / limit - 1 <= _MOST_OVER:
            return None
    return BetterScale(count, volts, round(1000 * LIMIT_VOLTS / count, 3))
