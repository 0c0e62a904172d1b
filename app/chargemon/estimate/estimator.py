"""Follows a charge reading by reading, and says how far it has come and how long it will take."""

from math import inf, log

from chargemon.estimate.cell_current import estimated_amps
from chargemon.estimate.charge_curve import NIMH, CurveFit, Observation, Position, Shape
from chargemon.reading import CellPast, Estimate
from htcharger.protocol.report import Size, Slot, State

USUAL_CAPACITY_MAH = {"AA": 2000.0, "AAA": 750.0}
_UNKNOWN_CAPACITY_SPREAD = 0.21
_STATED_CAPACITY_SPREAD = 0.06
_TAKEN_PER_MAH_STORED = 1.05
_OBSERVATIONS_PER_CHARGE = 100
_BACKLASH_POINTS = 3.0
_LEAST_AMPS = 0.001
_MOST_AMPS = _MOST_VOLTS = 1000.0
_LATEST_S = 1e12
_HOLTEK_LIMIT_VOLTS = 1.5
_HIGHEST_NICKEL_VOLTS = 2.0
# Read with the current off, a cell stands lower the slower it is charged.
_CURVE_C_RATE = 0.6
_VOLTS_PER_E_FOLD = 0.02
# Over a longer silence the charger may have had no power, so the estimate starts afresh.
_LONGEST_SILENCE_S = 1800.0
_SWAPPED_FALL_VOLTS = 0.1
_NEARLY_DONE = Estimate(99.0, 60.0)


class Estimator:
    """Follows one charge of one NiMH cell, whose `size` is "AA" or "AAA".

    Full is the voltage peak. Given a charger's `limit_volts`, it is where that charger will stop:
    at the limit, or a little past a lower peak.
    A known `capacity_mah` improves the first half of the charge.
    """

    def __init__(
        self,
        size: str,
        capacity_mah: float | None = None,
        *,
        limit_volts: float = inf,
        shape: Shape = NIMH,
    ) -> None:
        if size not in USUAL_CAPACITY_MAH:
            raise ValueError(f'size must be "AA" or "AAA", not {size!r}')
        if capacity_mah is not None and not 1 <= capacity_mah <= 1e6:
            raise ValueError(f"capacity_mah must be from 1 to 1,000,000, not {capacity_mah!r}")
        self._expected_mah = (capacity_mah or USUAL_CAPACITY_MAH[size]) * _TAKEN_PER_MAH_STORED
        self._spread = _STATED_CAPACITY_SPREAD if capacity_mah else _UNKNOWN_CAPACITY_SPREAD
        self._limit_volts = limit_volts
        self._shape = shape
        self._fit: CurveFit | None = None
        self._position = Position(0.0, 1 / self._expected_mah)
        self._position_mah = 0.0
        self._current = _SteadyCurrent()
        self._t_s: float | None = None
        self._delivered_mah = 0.0
        self._stretch_mah = self._stretch_volt_mah = 0.0
        self._estimate = Estimate(0.0, self._expected_mah * 3.6 / self._current.amps)

    @property
    def steady_amps(self) -> float:
        """The current that `remaining_s` assumes."""
        return self._current.amps

    def update(self, t_s: float, volts: float, amps: float) -> Estimate:
        """Take one reading, with `amps` the current into the cell since the one before.

        A reading that is absurd or not finite is passed over, and so is time that runs backwards.
        """
        if not (abs(t_s) < _LATEST_S and abs(volts) < _MOST_VOLTS and abs(amps) < _MOST_AMPS):
            return self._estimate
        step_s = 0.0 if self._t_s is None else max(t_s - self._t_s, 0.0)
        self._t_s = t_s
        if amps < _LEAST_AMPS and self._fit:
            return self._estimate
        self._current.add(amps, step_s)
        if self._fit is None:
            first = Observation(0.0, volts, self._current.amps)
            self._fit = CurveFit(self._expected_mah, self._spread, first, self._shape)
            self._position = self._fit.observe(first, self._limit_volts)
        else:
            self._deliver(self._fit, amps * step_s / 3.6, volts)

        fraction, fraction_per_mah = self._position
        since_mah = self._delivered_mah - self._position_mah
        fraction = min(fraction + since_mah * fraction_per_mah, 1.0)
        remaining_s = (1 - fraction) / fraction_per_mah * 3.6 / self._current.amps
        # A gauge that waits is easier to believe than one that creeps backwards.
        percent = min(
            max(100 * fraction, self._estimate.percent), 100 * fraction + _BACKLASH_POINTS
        )
        self._estimate = Estimate(percent, remaining_s)
        return self._estimate

    def _deliver(self, fit: CurveFit, mah: float, volts: float) -> None:
        """Average the voltage over a stretch, which smooths its steps and makes updates cheap."""
        self._delivered_mah += mah
        stretch_mah = self._expected_mah / _OBSERVATIONS_PER_CHARGE
        mah = min(mah, stretch_mah)  # a late reading speaks only for the end of its step
        self._stretch_mah += mah
        self._stretch_volt_mah += mah * volts
        if self._stretch_mah >= stretch_mah:
            self._position_mah = self._delivered_mah - self._stretch_mah / 2
            mean_volts = self._stretch_volt_mah / self._stretch_mah
            seen = Observation(self._position_mah, mean_volts, self._current.amps)
            self._position = fit.observe(seen, self._limit_volts)
            self._stretch_mah = self._stretch_volt_mah = 0.0


class _SteadyCurrent:
    """The mean current since it last changed. A charger's brief pauses are no change."""

    _CHANGE = 0.15
    _LASTING_S = 12.0

    def __init__(self) -> None:
        self.amps = 0.5
        self._steady_s = self._other_s = self._other_amp_s = 0.0

    def add(self, amps: float, step_s: float) -> None:
        if amps < _LEAST_AMPS:
            return
        self._steady_s += step_s
        if self._steady_s <= step_s:
            self.amps = amps
        elif abs(amps - self.amps) <= self._CHANGE * self.amps:
            paused_amp_s = self._other_amp_s - self.amps * self._other_s
            self.amps += ((amps - self.amps) * step_s + paused_amp_s) / self._steady_s
            self._other_s = self._other_amp_s = 0.0
        else:
            self._other_s += step_s
            self._other_amp_s += amps * step_s
            if self._other_s >= self._LASTING_S:
                self.amps, self._steady_s = amps, self._other_s
                self._other_s = self._other_amp_s = 0.0


class ChargerEstimator:
    """Estimates for both slots of Holtek's charger, from its decoded reports."""

    def __init__(self) -> None:
        self._slots = (_SlotEstimator(), _SlotEstimator())

    def restore(self, t_s: float, slot: Slot, past: CellPast) -> None:
        """Start this charging slot afresh from its past. Then give the same report to `update`."""
        self._slots[slot.slot - 1].restore(t_s, slot, past)

    def update(
        self, t_s: float, slots: tuple[Slot, Slot], *, powered: bool = False
    ) -> tuple[Estimate | None, Estimate | None]:
        """`powered` says that the charger worked on since the last report, however long ago."""
        first = self._slots[0].update(t_s, slots[0], slots[1], powered)
        second = self._slots[1].update(t_s, slots[1], slots[0], powered)
        if first and second:
            return _after_sharing(first, second), _after_sharing(second, first)
        return first, second


class _SlotEstimator:
    def __init__(self) -> None:
        self._estimator: Estimator | None = None
        self._size: Size | None = None
        self._t_s = self._volts = 0.0

    def restore(self, t_s: float, slot: Slot, past: CellPast) -> None:
        amps = past.curve[0].amps if past.curve else 0.0
        self._estimator = _holtek_estimator(slot.size or Size.AA, amps or 0.5)
        for point in past.curve:
            self._estimator.update(t_s - point.age_s, point.volts, amps)
            amps = point.amps
        self._estimator.update(t_s, slot.volts or 0.0, amps)
        self._t_s, self._size, self._volts = t_s, slot.size, 0.0

    def update(self, t_s: float, slot: Slot, other: Slot, powered: bool) -> Estimate | None:
        if (
            slot.state is not State.CHARGING
            or slot.volts is None
            or slot.volts > _HIGHEST_NICKEL_VOLTS
        ):
            self._estimator = None
            return None
        amps = estimated_amps(slot, other)
        if (
            self._estimator is None
            or not 0 <= t_s - self._t_s <= (inf if powered else _LONGEST_SILENCE_S)
            or slot.size is not self._size
            or slot.volts < self._volts - _SWAPPED_FALL_VOLTS
        ):
            self._estimator = _holtek_estimator(slot.size or Size.AA, amps)
        percent, remaining_s = self._estimator.update(t_s, slot.volts, amps)
        self._t_s, self._size, self._volts = t_s, slot.size, slot.volts
        remaining_s *= self._estimator.steady_amps / amps  # here a change is known at once
        # The charger has the last word on when it is done.
        return Estimate(
            min(percent, _NEARLY_DONE.percent), max(remaining_s, _NEARLY_DONE.remaining_s)
        )


def _holtek_estimator(size: Size, amps: float) -> Estimator:
    shift = _VOLTS_PER_E_FOLD * log(amps * 1000 / USUAL_CAPACITY_MAH[size] / _CURVE_C_RATE)
    shape = NIMH._replace(base_volts=tuple(volts + shift for volts in NIMH.base_volts))
    return Estimator(size, limit_volts=_HOLTEK_LIMIT_VOLTS, shape=shape)


def _after_sharing(own: Estimate, other: Estimate) -> Estimate:
    """The cell that finishes last gets twice the current once the other is done."""
    if own.remaining_s <= other.remaining_s:
        return own
    return Estimate(own.percent, (own.remaining_s + other.remaining_s) / 2)
