"""The rules that call the spare battery full. Each is fed one reading every `READING_S`."""

from collections import deque
from math import ceil

from htcharger.boards.cradle.parameters import (
    COUNTS_PER_LI_ION_VOLT,
    COUNTS_PER_NICKEL_VOLT,
    READING_S,
    Parameters,
)
from htcharger.boards.parts.detectors import NegativeDelta, RunningMean, ZeroDelta
from htcharger.boards.words import Reason

_MEAN_READINGS = 6
_FALL_READINGS = 6
_CLIMB_VOLTS = 0.001
# A flat nickel cell starts with a long hump in its voltage, which looks like the end of a charge.
_FLAT_HOLD_OFFS = 4


def _readings_in(minutes: float) -> int:
    return ceil(minutes * 60 / READING_S)


class FastRules:
    """They compare readings, so they start afresh whenever the fast charge does."""

    def __init__(self, parameters: Parameters, is_nickel: bool, was_flat: bool) -> None:
        self._rise_c = parameters.rise_c
        self._temps_c: deque[float] = deque(maxlen=_readings_in(parameters.rise_min) + 1)
        self._is_nickel = is_nickel
        self._held_off = _readings_in(
            parameters.hold_off_min * (_FLAT_HOLD_OFFS if was_flat else 1)
        )
        self._arm_count = parameters.arm_volts * COUNTS_PER_NICKEL_VOLT
        self._mean = RunningMean(_MEAN_READINGS)
        fall_counts = parameters.fall_mv / 1000 * COUNTS_PER_NICKEL_VOLT
        self._fall = NegativeDelta(fall_counts, _FALL_READINGS)
        self._flat = ZeroDelta(
            _CLIMB_VOLTS * COUNTS_PER_NICKEL_VOLT, _readings_in(parameters.flat_min)
        )

    def judge(self, paused_count: int, temp_c: float) -> Reason | None:
        self._temps_c.append(temp_c)
        if temp_c - self._temps_c[0] >= self._rise_c:
            return Reason.TEMPERATURE_RISE
        if not self._is_nickel:
            return None
        mean = self._mean.update(paused_count)
        if self._held_off:
            self._held_off -= 1
            return None
        if mean < self._arm_count and self._fall.peak < self._arm_count:
            return None
        if self._fall.update(mean):
            return Reason.NEGATIVE_DELTA
        return Reason.ZERO_DELTA if self._flat.update(mean) else None


class Taper:
    """No pin senses the spare's current, but the step in voltage when it pauses tells the same."""

    def __init__(self, parameters: Parameters) -> None:
        self._held_count = parameters.li_ion_volts * COUNTS_PER_LI_ION_VOLT
        self._least_step = parameters.taper_mv / 1000 * COUNTS_PER_LI_ION_VOLT
        self._step = RunningMean(_MEAN_READINGS)
        self.is_held = False

    def has_ended(self, count: int, paused_count: int) -> bool:
        self.is_held = self.is_held or count >= self._held_count
        step = self._step.update(count - paused_count)
        return paused_count >= self._held_count and step < self._least_step
