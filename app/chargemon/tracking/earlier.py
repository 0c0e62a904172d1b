"""The complete charges that the history holds, and which of them the estimate learns from."""

from collections.abc import Sequence
from typing import NamedTuple

from chargemon.estimate.learning import CurvePoint, Lesson, lesson_of
from chargemon.estimate.scale import BetterScale, better_scale, limit_volts
from chargemon.tracking.stay import Stay
from htcharger.protocol.report import Size

_ENDS_JUDGED = 5


class EarlierCharge(NamedTuple):
    """One whose end was seen. It is in counts, which hold whatever the scale is set to."""

    port: str
    is_virtual: bool
    size: Size | None
    cell_name: str
    end_count: int
    curve: Sequence[tuple[float, int]] = ()
    """The mAh delivered and the count, since the last gap. Only the newest charges have one."""


def lessons_for(
    stay: Stay, earlier: Sequence[EarlierCharge], mv_per_count: float, *, has_capacity: bool
) -> list[Lesson]:
    """Virtual and real chargers do not teach each other.

    The level is this port's, if it has had a charge. Other cells say nothing of a capacity that
    is known, from the user or from this very cell's charges.
    """
    found: list[tuple[EarlierCharge, Lesson]] = []
    for charge in earlier:
        if charge.curve and charge.size and charge.is_virtual == stay.seen.is_virtual:
            curve = [CurvePoint(mah, count * mv_per_count / 1000) for mah, count in charge.curve]
            if lesson := lesson_of(charge.size, curve, limit_volts(mv_per_count)):
                found.append((charge, lesson))
    own_name = stay.name or None
    has_capacity |= any(
        lesson.capacity_mah for charge, lesson in found if charge.cell_name == own_name
    )
    has_port = any(charge.port == stay.port for charge, _ in found)
    lessons = []
    for charge, lesson in found:
        if has_capacity and charge.cell_name != own_name:
            lesson = lesson._replace(capacity_mah=None)
        if has_port and charge.port != stay.port:
            lesson = lesson._replace(offset_volts=None, limit_volts=None)
        lessons.append(lesson)
    return lessons


def scale_that_fits(
    earlier: Sequence[EarlierCharge], mv_per_count: float, *, is_virtual: bool
) -> BetterScale | None:
    """`earlier` has the newest first."""
    ends = [charge.end_count for charge in earlier if charge.is_virtual == is_virtual]
    return better_scale(ends[:_ENDS_JUDGED], mv_per_count)
