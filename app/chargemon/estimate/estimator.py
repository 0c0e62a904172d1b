"""Follows a charge reading by reading, and says how far it has come and how long it will take."""

from math import inf

from chargemon.estimate.charge_curve import NIMH, CurveFit, Observation, Position, Shape
from chargemon.reading import Estimate

USUAL_CAPACITY_MAH = {"AA": 2000.0, "AAA": 750.0}
_UNKNOWN_CAPACITY_SPREAD = 0.21
_STATED_CAPACITY_SPREAD = 0.1
_OBSERVATIONS_PER_CHARGE = 100
# Four in five of a normal curve lie within 1.28, and the candidates allow for odder cells.
_DEVIATIONS_IN_RANGE = 1.2
_BACKLASH_POINTS = 10.0
_LEAST_AMPS = 0.001
_MOST_AMPS = _MOST_VOLTS = 1000.0
_LATEST_S = 1e12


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
        self._expected_mah = (capacity_mah or USUAL_CAPACITY_MAH[size]) * shape.taken_per_mah_stored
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

        fraction, fraction_per_mah, doubt_mah = self._position
        since_mah = self._delivered_mah - self._position_mah
        fraction = min(fraction + since_mah * fraction_per_mah, 1.0)
        remaining_s = (1 - fraction) / fraction_per_mah * 3.6 / self._current.amps
        doubt_s = _DEVIATIONS_IN_RANGE * doubt_mah * 3.6 / self._current.amps
        # A gauge that waits is easier to believe than one that creeps backwards.
        percent = min(
            max(100 * fraction, self._estimate.percent), 100 * fraction + _BACKLASH_POINTS
        )
        self._estimate = Estimate(
            percent, remaining_s, (max(remaining_s - doubt_s, 0.0), remaining_s + doubt_s)
        )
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
