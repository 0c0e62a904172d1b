"""The estimates that the monitor shows for Holtek's charger.

They aim at the moment when the charger will stop, which is nearly always its 1.5 V limit. Each slot
has an `Estimator`, whose corrections are blended in over a few minutes so that no figure jumps.
"""

from collections.abc import Callable, Sequence
from functools import partial
from math import exp
from typing import NamedTuple

from chargemon.estimate.cell_current import USB_AMPS, estimated_amps
from chargemon.estimate.charge_curve import USUAL_CAPACITY_MAH
from chargemon.estimate.estimator import Estimator
from chargemon.estimate.learning import Lesson, learn
from chargemon.estimate.scale import limit_volts
from chargemon.reading import CellPast, Estimate
from htcharger.protocol.report import MV_PER_COUNT, Size, Slot, State

LONGEST_POWERED_GAP_S = 1800.0
"""Over a longer silence the charger may have had no power."""
_HIGHEST_NICKEL_VOLTS = 2.0
_UNEXPLAINED_FALL_VOLTS = 0.1
_BLEND_S = 320.0
_LEAST_DOUBT_S = 120.0
# The charger has the last word on when it is done.
_MOST_PERCENT, _LEAST_REMAINING_S = 99.0, 60.0


class ChargerEstimator:
    """Estimates for both slots of Holtek's charger, from reports decoded at `mv_per_count`."""

    def __init__(self, *, mv_per_count: float = MV_PER_COUNT) -> None:
        self._limit_volts = limit_volts(mv_per_count)
        self._charges: list[_Charge | None] = [None, None]

    def restore(
        self,
        t_s: float,
        slot: Slot,
        past: CellPast,
        *,
        from_rest: bool = True,
        lessons: Sequence[Lesson] = (),
    ) -> None:
        """Start this charging slot afresh from its past. Then give the same report to `update`.

        `from_rest` is false if the charge was already under way when it was first seen.
        `lessons` are those of this charger's earlier charges.
        """
        size = slot.size or Size.AA
        learned = learn(lessons, size, self._limit_volts)
        usual_mah, capacity_mah = USUAL_CAPACITY_MAH[size], past.capacity_mah
        is_credible = capacity_mah and usual_mah / 10 <= capacity_mah <= usual_mah * 10
        new_estimator = partial(
            Estimator,
            size,
            capacity_mah if is_credible else None,
            limit_volts=learned.limit_volts,
            shape=learned.shape,
            earlier_mah=learned.earlier_mah,
        )
        charge = self._charges[slot.slot - 1] = _Charge(t_s, slot.size, new_estimator, from_rest)
        if past.curve:
            moments = [(t_s - point.age_s, point.volts) for point in past.curve]
            flowed = [point.amps for point in (past.curve[0], *past.curve)]
            amps = USB_AMPS
            for moment, flow in zip([*moments, (t_s, slot.volts or 0.0)], flowed, strict=True):
                amps = flow or amps
                charge.follow(*moment, amps, unwatched=not flow)

    def update(
        self,
        t_s: float,
        slots: tuple[Slot, Slot],
        *,
        powered: bool = False,
        unwatched: bool = False,
    ) -> tuple[Estimate | None, Estimate | None]:
        """`powered` says that the charger worked on since the last report, however long ago.

        `unwatched` says that it may have worked for any part of that time.
        """
        first = self._update_slot(t_s, slots[0], slots[1], powered, unwatched)
        second = self._update_slot(t_s, slots[1], slots[0], powered, unwatched)
        if first and second:
            return _after_sharing(first, second), _after_sharing(second, first)
        return first, second

    def _update_slot(
        self, t_s: float, slot: Slot, other: Slot, powered: bool, unwatched: bool
    ) -> Estimate | None:
        index, volts = slot.slot - 1, slot.volts
        if slot.state is not State.CHARGING or volts is None or volts > _HIGHEST_NICKEL_VOLTS:
            self._charges[index] = None
            return None
        charge = self._charges[index]
        if not charge or slot.size is not charge.size:
            self.restore(t_s, slot, CellPast(), from_rest=not unwatched)
            charge = self._charges[index]
            assert charge
        elif t_s < charge.t_s or volts < charge.volts - _UNEXPLAINED_FALL_VOLTS:
            charge = self._charges[index] = _Charge(t_s, slot.size, charge.new_estimator, False)
        unwatched |= not powered and t_s - charge.t_s > LONGEST_POWERED_GAP_S
        amps = estimated_amps(slot, other)
        percent, *amp_s = charge.follow(t_s, volts, amps, unwatched)
        remaining_s, low_s, high_s = (each / amps for each in amp_s)
        remaining_s = max(remaining_s, _LEAST_REMAINING_S)
        low_s = max(min(low_s, remaining_s - _LEAST_DOUBT_S), 0.0)
        high_s = max(high_s, remaining_s + _LEAST_DOUBT_S)
        return Estimate(min(percent, _MOST_PERCENT), remaining_s, (low_s, high_s))


class _Gauge(NamedTuple):
    """In charge and not in time, so that a change of current shows at once."""

    percent: float
    to_go_amp_s: float
    low_amp_s: float
    high_amp_s: float


class _Charge:
    def __init__(
        self,
        t_s: float,
        size: Size | None,
        new_estimator: Callable[..., Estimator],
        from_rest: bool,
    ) -> None:
        self.t_s, self.size, self.volts = t_s, size, 0.0
        self.new_estimator = new_estimator
        self._estimator = new_estimator(from_rest=from_rest)
        self._blend: _Gauge | None = None
        self._shown_amp_s = 0.0

    def follow(self, t_s: float, volts: float, amps: float, unwatched: bool) -> _Gauge:
        latest = self._estimator.update(t_s, volts, amps, unwatched=unwatched)
        times_s = latest.remaining_s, latest.remaining_low_s, latest.remaining_high_s
        gauge = _Gauge(latest.percent, *(each * self._estimator.steady_amps for each in times_s))
        shown_amp_s = gauge.to_go_amp_s
        if self._blend:
            gauge = _blended(self._blend, gauge, t_s - self.t_s, amps)
            # The time waits rather than rise, for as long as it stays well within the range.
            least_amp_s = (gauge.to_go_amp_s + gauge.low_amp_s) / 2
            shown_amp_s = max(min(self._shown_amp_s, gauge.to_go_amp_s), least_amp_s)
        self.t_s, self.volts, self._blend, self._shown_amp_s = t_s, volts, gauge, shown_amp_s
        return gauge._replace(to_go_amp_s=shown_amp_s)


def _blended(before: _Gauge, latest: _Gauge, step_s: float, amps: float) -> _Gauge:
    """Move the gauge on by the charge that went in, and then part of the way to the latest."""
    step_s = max(step_s, 0.0)
    done = min(amps * step_s / max(before.to_go_amp_s, USB_AMPS), 1.0)
    coasted = _Gauge(
        before.percent + (100 - before.percent) * done,
        *(max(amp_s - amps * step_s, 0.0) for amp_s in before[1:]),
    )
    share = 1 - exp(-step_s / _BLEND_S)
    return _Gauge(*(old + (new - old) * share for old, new in zip(coasted, latest, strict=True)))


def _after_sharing(own: Estimate, other: Estimate) -> Estimate:
    """The cell that finishes last gets twice the current once the other is done."""

    def shortened(own_s: float, other_s: float) -> float:
        return min(own_s, (own_s + other_s) / 2)

    range_s = (
        shortened(own.remaining_low_s, other.remaining_low_s),
        shortened(own.remaining_high_s, other.remaining_high_s),
    )
    return Estimate(own.percent, shortened(own.remaining_s, other.remaining_s), range_s)
