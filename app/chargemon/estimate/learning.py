"""What complete charges on Holtek's charger teach about the next one."""

from bisect import bisect_left
from collections.abc import Sequence
from math import hypot, sqrt
from typing import NamedTuple

from chargemon.estimate.charge_curve import HOLTEK_SHAPES, USUAL_CAPACITY_MAH, Shape
from chargemon.estimate.curve_fit import HIGHEST_EMPTY_VOLTS

# Where the level is read, for a cell that began empty and for one that did not.
_PLATEAU_FRACTIONS = {True: 0.55, False: 0.7}
# As fractions of a usual cell: a shorter charge has no plateau, and most of a sag is gone by then.
_SHORTEST_CHARGE = 1 / 3
_SETTLED_AFTER = 0.2
# A charge was ended by the voltage limit if it came near ours, or still climbed at its end.
_NEAR_VOLTS = 0.01
_CLIMB_VOLTS, _LAST_STRETCH = 0.012, 0.04
_CELL_LEVEL_SPREAD_VOLTS = 0.02
_ABOVE_ANY_PEAK_VOLTS = 2.0
_ROUNDS = 3


class CurvePoint(NamedTuple):
    delivered_mah: float
    volts: float


class Lesson(NamedTuple):
    """What one complete charge showed."""

    size: str
    offset_volts: float | None
    """How far its plateau lay above the usual one."""
    limit_volts: float | None
    """Where the charger stopped it, unless it had reached its peak."""
    capacity_mah: float | None
    """What the cell takes up to its peak, if it began empty."""


class Learned(NamedTuple):
    shape: Shape
    limit_volts: float
    earlier_mah: list[float]


def could_teach(size: str | None, taken_mah: float) -> bool:
    return size is not None and taken_mah >= _SHORTEST_CHARGE * USUAL_CAPACITY_MAH[size]


def lesson_of(size: str, curve: Sequence[CurvePoint], expected_limit_volts: float) -> Lesson | None:
    """`curve` is the end of a complete charge, as far back as it was watched without a gap."""
    shape, usual_mah = HOLTEK_SHAPES[size], USUAL_CAPACITY_MAH[size]
    taken_mah, last_volts = curve[-1]
    if not could_teach(size, taken_mah):
        return None

    def volts_at(delivered_mah: float) -> float:
        index = min(max(bisect_left(curve, (delivered_mah,)), 1), len(curve) - 1)
        (low_mah, low_volts), (high_mah, high_volts) = curve[index - 1 : index + 1]
        within = (delivered_mah - low_mah) / (high_mah - low_mah) if high_mah > low_mah else 0.0
        return low_volts + (high_volts - low_volts) * min(max(within, 0.0), 1.0)

    earlier_volts = volts_at(taken_mah - _LAST_STRETCH * usual_mah)
    is_at_limit = last_volts > min(expected_limit_volts - _NEAR_VOLTS, earlier_volts + _CLIMB_VOLTS)
    limit_volts = last_volts if is_at_limit else None
    for began_empty, plateau in _PLATEAU_FRACTIONS.items():
        plateau_volts = sum(shape.at(plateau, shape.height_volts_at_1c)[:2])
        # The level says how far along the curve the charge ended, and that where its plateau was.
        end = 0.9
        for _ in range(_ROUNDS):
            capacity_mah = taken_mah / end if began_empty else usual_mah
            plateau_mah = taken_mah - (end - plateau) * capacity_mah
            level_volts = volts_at(plateau_mah) - plateau_volts
            above_volts = last_volts - level_volts if is_at_limit else _ABOVE_ANY_PEAK_VOLTS
            end = shape.ending_fraction(above_volts, shape.height_volts_at_1c)
        offset_volts = level_volts - shape.level_volts
        if began_empty and curve[0].volts - level_volts <= HIGHEST_EMPTY_VOLTS:
            return Lesson(size, offset_volts, limit_volts, taken_mah / end)
    is_settled = plateau_mah >= _SETTLED_AFTER * usual_mah
    return Lesson(size, offset_volts, limit_volts, None) if is_settled else None


def learn(lessons: Sequence[Lesson], size: str, limit_volts: float) -> Learned:
    """Every lesson tells of the charger, and those of this size tell of the cells too."""
    shape = HOLTEK_SHAPES[size]
    if offsets := [lesson.offset_volts for lesson in lessons if lesson.offset_volts is not None]:
        shape = shape._replace(
            level_volts=shape.level_volts + _median(offsets),
            level_spread_volts=hypot(_CELL_LEVEL_SPREAD_VOLTS, _deviation(offsets)),
        )
    limits = [lesson.limit_volts for lesson in lessons if lesson.limit_volts]
    earlier_mah = [each.capacity_mah for each in lessons if each.size == size and each.capacity_mah]
    return Learned(shape, _median(limits) if limits else limit_volts, earlier_mah)


# Importing `statistics` for these two would cost every monitor a megabyte.
def _median(values: Sequence[float]) -> float:
    ordered, middle = sorted(values), len(values) // 2
    return (ordered[middle] + ordered[~middle]) / 2


def _deviation(values: Sequence[float]) -> float:
    mean = sum(values) / len(values)
    return sqrt(sum((each - mean) ** 2 for each in values) / len(values))
