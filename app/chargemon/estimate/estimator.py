"""Follows a charge reading by reading, and says how far it has come and how long it will take."""

from collections.abc import Sequence
from math import inf

from chargemon.estimate.charge_curve import NIMH, USUAL_CAPACITY_MAH, Shape
from chargemon.estimate.curve_fit import CurveFit, Expectation, Observation, Outlook
from chargemon.reading import Estimate

_UNKNOWN_CAPACITY_SPREAD = 0.15
_STATED_CAPACITY_SPREAD = 0.07
_OBSERVATIONS_PER_CHARGE = 100
# The first stretches are shorter, since the first minutes tell a full cell from an empty one.
_SHORTEST_STRETCH = 0.25
_BACKLASH_POINTS = 12.0
_LEAST_AMPS = 0.001
_MOST_AMPS = _MOST_VOLTS = 1000.0
_LATEST_S = 1e12


class Estimator:
    """Follows one charge of one NiMH cell, whose `size` is "AA" or "AAA".

    Full is the voltage peak. Given a charger's `limit_volts`, it is where that charger will stop:
    at the limit, or a little past a lower peak.
    A known `capacity_mah` improves the first half of the charge, and so does `earlier_mah`, which
    is what other cells of this user took up to their peaks. `from_rest` is false if the cell was
    already charging at the first reading.
    """

    def __init__(
        self,
        size: str,
        capacity_mah: float | None = None,
        *,
        limit_volts: float = inf,
        shape: Shape = NIMH,
        earlier_mah: Sequence[float] = (),
        from_rest: bool = True,
    ) -> None:
        if size not in USUAL_CAPACITY_MAH:
            raise ValueError(f'size must be "AA" or "AAA", not {size!r}')
        if capacity_mah is not None and not 1 <= capacity_mah <= 1e6:
            raise ValueError(f"capacity_mah must be from 1 to 1,000,000, not {capacity_mah!r}")
        if not all(1 <= mah <= 1e6 for mah in earlier_mah):
            raise ValueError(f"earlier_mah must be from 1 to 1,000,000, not {earlier_mah!r}")
        held_mah = capacity_mah or USUAL_CAPACITY_MAH[size] * shape.unknown_cell_holds
        taken_mah = held_mah * shape.taken_per_mah_stored
        spread = _STATED_CAPACITY_SPREAD if capacity_mah else _UNKNOWN_CAPACITY_SPREAD
        self._expected = Expectation(shape, taken_mah, spread, limit_volts, tuple(earlier_mah))
        self._from_rest = from_rest
        self._fit: CurveFit | None = None
        self._outlook = Outlook(taken_mah, taken_mah, taken_mah, taken_mah)
        self._observed_mah = 0.0
        self._current = _SteadyCurrent()
        self._t_s: float | None = None
        self._delivered_mah = 0.0
        self._stretch_mah = self._stretch_volt_mah = 0.0
        self._estimate = Estimate(0.0, taken_mah * 3.6 / self._current.amps)

    @property
    def steady_amps(self) -> float:
        """The current that `remaining_s` assumes."""
        return self._current.amps

    def update(self, t_s: float, volts: float, amps: float, *, unwatched: bool = False) -> Estimate:
        """Take one reading, with `amps` the current into the cell since the one before.

        `unwatched` says that this current may have flowed for any part of that time.
        A reading that is absurd or not finite is passed over, and so is time that runs backwards.
        """
        if not (abs(t_s) < _LATEST_S and abs(volts) < _MOST_VOLTS and abs(amps) < _MOST_AMPS):
            return self._estimate
        step_s = 0.0 if self._t_s is None else max(t_s - self._t_s, 0.0)
        self._t_s = t_s
        if amps < _LEAST_AMPS and self._fit:
            return self._estimate
        self._current.add(amps, step_s)
        mah = amps * step_s / 3.6
        if self._fit is None:
            first = Observation(0.0, volts, self._current.amps)
            self._fit = CurveFit(self._expected, first, self._from_rest)
            self._observe(self._fit, volts)
        elif unwatched and mah > self._longest_stretch_mah:
            self._fit.skip(mah)
            self._stretch_mah = 0.0
            self._observe(self._fit, volts)
        else:
            self._deliver(self._fit, mah, volts)

        outlook, since_mah = self._outlook, self._delivered_mah - self._observed_mah
        to_go_mah, low_mah, high_mah = (max(mah - since_mah, 0.0) for mah in outlook[:3])
        # A gauge that waits is easier to believe than one that creeps backwards. So it also starts
        # low, for as long as it has only a rest voltage to go by.
        is_guess = self._from_rest and not self._observed_mah
        gauge_mah = (to_go_mah + high_mah) / 2 if is_guess else to_go_mah
        percent = max(100 * (1 - gauge_mah / outlook.whole_mah), 0.0)
        percent = min(max(percent, self._estimate.percent), percent + _BACKLASH_POINTS)
        s_per_mah = 3.6 / self._current.amps
        range_s = low_mah * s_per_mah, high_mah * s_per_mah
        self._estimate = Estimate(percent, to_go_mah * s_per_mah, range_s)
        return self._estimate

    @property
    def _longest_stretch_mah(self) -> float:
        return self._expected.capacity_mah / _OBSERVATIONS_PER_CHARGE

    def _deliver(self, fit: CurveFit, mah: float, volts: float) -> None:
        """Average the voltage over a stretch, which smooths its steps and makes updates cheap."""
        self._delivered_mah += mah
        longest_mah = self._longest_stretch_mah
        mah = min(mah, longest_mah)  # a late reading speaks only for the end of its step
        self._stretch_mah += mah
        self._stretch_volt_mah += mah * volts
        due_mah = min(max(self._delivered_mah / 2, _SHORTEST_STRETCH * longest_mah), longest_mah)
        if self._stretch_mah >= due_mah:
            self._observe(fit, self._stretch_volt_mah / self._stretch_mah)

    def _observe(self, fit: CurveFit, volts: float) -> None:
        self._observed_mah = self._delivered_mah - self._stretch_mah / 2
        fit.observe(Observation(self._observed_mah, volts, self._current.amps))
        self._outlook = fit.outlook()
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
