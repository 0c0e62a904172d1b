"""The estimates that the monitor shows for Holtek's charger.

They aim at the moment when the charger will stop, which is nearly always its 1.5 V limit. Each slot
has an `Estimator`, whose corrections are blended in over a few minutes so that no figure jumps.
"""

from math import exp, inf
from typing import NamedTuple

from chargemon.estimate.cell_current import USB_AMPS, estimated_amps
from chargemon.estimate.charge_curve import NIMH
from chargemon.estimate.estimator import USUAL_CAPACITY_MAH, Estimator
from chargemon.reading import CellPast, Estimate
from htcharger.protocol.report import MV_PER_COUNT, Size, Slot, State

LONGEST_POWERED_GAP_S = 1800.0
"""Over a longer silence the charger may have had no power."""
_LIMIT_VOLTS = 1.5
_MOST_SUPPLY_ERROR = 0.1
_HIGHEST_NICKEL_VOLTS = 2.0
_SWAPPED_FALL_VOLTS = 0.1
_BLEND_S = 320.0
_LEAST_DOUBT_S = 120.0
# The charger has the last word on when it is done.
_MOST_PERCENT, _LEAST_REMAINING_S = 99.0, 60.0
# This charger reads with the current off, so cells differ less than under any charger, and their
# final rise does not depend on the current. docs/estimate.md says what these were fitted to.
_SHAPES = {
    size: NIMH._replace(
        base_volts=tuple(volts + shift_volts for volts in NIMH.base_volts),
        height_volts_at_1c=0.14,
        height_exponent=0.0,
        level_spread_volts=0.011,
        taken_per_mah_stored=1.0,
    )
    for size, shift_volts in ((Size.AA, -0.012), (Size.AAA, 0.0))
}


class ChargerEstimator:
    """Estimates for both slots of Holtek's charger, from reports decoded at `mv_per_count`."""

    def __init__(self, *, mv_per_count: float = MV_PER_COUNT) -> None:
        # The firmware's limit is a count. A scale far from ours is another ADC's, with its own.
        ratio = mv_per_count / MV_PER_COUNT
        self._limit_volts = _LIMIT_VOLTS * (ratio if abs(ratio - 1) < _MOST_SUPPLY_ERROR else 1.0)
        self._charges: list[_Charge | None] = [None, None]

    def restore(self, t_s: float, slot: Slot, past: CellPast, *, from_rest: bool = True) -> None:
        """Start this charging slot afresh from its past. Then give the same report to `update`.

        `from_rest` is false if the charge was already under way when it was first seen.
        """
        charge = _Charge(t_s, slot.size, self._limit_volts, past.capacity_mah)
        self._charges[slot.slot - 1] = charge
        if past.curve:
            amps = past.curve[0].amps
            for point in past.curve:
                charge.follow(t_s - point.age_s, point.volts, amps)
                amps = point.amps
            charge.follow(t_s, slot.volts or 0.0, amps)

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
        longest_gap_s = inf if powered and not unwatched else LONGEST_POWERED_GAP_S
        first = self._update_slot(t_s, slots[0], slots[1], longest_gap_s)
        second = self._update_slot(t_s, slots[1], slots[0], longest_gap_s)
        if first and second:
            return _after_sharing(first, second), _after_sharing(second, first)
        return first, second

    def _update_slot(
        self, t_s: float, slot: Slot, other: Slot, longest_gap_s: float
    ) -> Estimate | None:
        index, volts = slot.slot - 1, slot.volts
        if slot.state is not State.CHARGING or volts is None or volts > _HIGHEST_NICKEL_VOLTS:
            self._charges[index] = None
            return None
        charge = self._charges[index]
        if not charge or slot.size is not charge.size or volts < charge.volts - _SWAPPED_FALL_VOLTS:
            charge = _Charge(t_s, slot.size, self._limit_volts)
        elif not 0 <= t_s - charge.t_s <= longest_gap_s:
            charge = _Charge(t_s, slot.size, self._limit_volts, charge.capacity_mah)
        self._charges[index] = charge
        amps = estimated_amps(slot, other)
        percent, to_go_amp_s, doubt_amp_s = charge.follow(t_s, volts, amps)
        remaining_s = max(to_go_amp_s / amps, _LEAST_REMAINING_S)
        doubt_s = max(doubt_amp_s / amps, _LEAST_DOUBT_S)
        range_s = max(remaining_s - doubt_s, 0.0), remaining_s + doubt_s
        return Estimate(min(percent, _MOST_PERCENT), remaining_s, range_s)


class _Outlook(NamedTuple):
    """In charge and not in time, so that a change of current shows at once."""

    percent: float
    to_go_amp_s: float
    doubt_amp_s: float


class _Charge:
    def __init__(
        self, t_s: float, size: Size | None, limit_volts: float, capacity_mah: float | None = None
    ) -> None:
        self.t_s, self.size, self.volts = t_s, size, 0.0
        size = size or Size.AA
        usual_mah = USUAL_CAPACITY_MAH[size]
        is_credible = capacity_mah and usual_mah / 10 <= capacity_mah <= usual_mah * 10
        self.capacity_mah = capacity_mah if is_credible else None
        # The shapes are fitted to the charge that goes in, and a capacity is what comes out.
        taken_mah = self.capacity_mah and self.capacity_mah * NIMH.taken_per_mah_stored
        self._estimator = Estimator(size, taken_mah, limit_volts=limit_volts, shape=_SHAPES[size])
        self._shown: _Outlook | None = None

    def follow(self, t_s: float, volts: float, amps: float) -> _Outlook:
        latest = self._estimator.update(t_s, volts, amps)
        steady_amps = self._estimator.steady_amps
        outlook = _Outlook(
            latest.percent,
            latest.remaining_s * steady_amps,
            (latest.remaining_high_s - latest.remaining_s) * steady_amps,
        )
        if self._shown:
            outlook = _blended(self._shown, outlook, t_s - self.t_s, amps)
        self.t_s, self.volts, self._shown = t_s, volts, outlook
        return outlook


def _blended(shown: _Outlook, latest: _Outlook, step_s: float, amps: float) -> _Outlook:
    """Move what was shown on by the charge that went in, and then part of the way to the latest."""
    done = min(amps * step_s / max(shown.to_go_amp_s, USB_AMPS), 1.0)
    coasted = _Outlook(
        shown.percent + (100 - shown.percent) * done,
        shown.to_go_amp_s * (1 - done),
        shown.doubt_amp_s,
    )
    share = 1 - exp(-max(step_s, 0.0) / _BLEND_S)
    return _Outlook(*(old + (new - old) * share for old, new in zip(coasted, latest, strict=True)))


def _after_sharing(own: Estimate, other: Estimate) -> Estimate:
    """The cell that finishes last gets twice the current once the other is done."""

    def shortened(own_s: float, other_s: float) -> float:
        return min(own_s, (own_s + other_s) / 2)

    range_s = (
        shortened(own.remaining_low_s, other.remaining_low_s),
        shortened(own.remaining_high_s, other.remaining_high_s),
    )
    return Estimate(own.percent, shortened(own.remaining_s, other.remaining_s), range_s)
