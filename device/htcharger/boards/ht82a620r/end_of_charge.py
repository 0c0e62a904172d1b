"""When a charge ends, and why. The firmware and `vcharger detect` both run this code."""

from enum import StrEnum
from typing import NamedTuple

from htcharger.boards.ht82a620r.parameters import COUNTS_PER_VOLT, Parameters
from htcharger.boards.parts.detectors import NegativeDelta, RunningMean, ZeroDelta
from htcharger.protocol.report import State

_COUNTS_PER_MV = COUNTS_PER_VOLT / 1000


class Reason(StrEnum):
    MAX_VOLTAGE = "max-voltage"
    ZERO_DELTA = "zero-delta"
    NEGATIVE_DELTA = "negative-delta"
    TIMER = "timer"
    HIGH_VOLTAGE = "high-voltage"
    FAST_RISE = "fast-rise"
    ZERO_VOLTS = "zero-volts"
    UNDER_VOLTAGE = "under-voltage"
    REVERSED_CELL = "reversed-cell"
    BAD_CELL = "bad-cell"


class Ending(NamedTuple):
    state: State
    reason: Reason


def screen_at_rest(parameters: Parameters, count: int) -> Ending | None:
    """No nickel cell rests as high as a fresh alkaline one, so that gets no current at all."""
    if count > parameters.fresh_volts * COUNTS_PER_VOLT:
        return Ending(State.BAD, Reason.HIGH_VOLTAGE)
    return None


class VoltageLimits:
    def __init__(self, parameters: Parameters, rest_count: int) -> None:
        self._parameters = parameters
        self._rest_count = rest_count
        self._max_count = parameters.max_volts * COUNTS_PER_VOLT
        self._ceiling_count = parameters.ceiling_volts * COUNTS_PER_VOLT
        was_empty = rest_count < parameters.empty_volts * COUNTS_PER_VOLT
        self._wait_s = parameters.hump_s if was_empty else parameters.trial_s

    def check(self, count: float, elapsed_s: float) -> Ending | None:
        if count > self._ceiling_count:
            return Ending(State.BAD, Reason.HIGH_VOLTAGE)
        if count <= self._max_count or elapsed_s < self._wait_s:
            return None
        limits = self._parameters
        rise_mv = (count - self._rest_count) / _COUNTS_PER_MV
        allowed_mv = limits.rise_mv + limits.rise_mv_per_s * elapsed_s
        if elapsed_s <= limits.screening_s and rise_mv > allowed_mv:
            return Ending(State.BAD, Reason.FAST_RISE)
        return Ending(State.COMPLETE, Reason.MAX_VOLTAGE)


class DeltaRules:
    def __init__(self, parameters: Parameters) -> None:
        self._wait = round(parameters.hold_off_s / parameters.reading_s)
        self._arm = parameters.arm_volts * COUNTS_PER_VOLT
        self._mean = RunningMean(12)
        self._fall = NegativeDelta(parameters.fall_mv * _COUNTS_PER_MV, 12)
        self._flat = ZeroDelta(parameters.flat_mv * _COUNTS_PER_MV, 360)

    def check(self, count: float) -> Ending | None:
        level = self._mean.update(count)
        self._wait -= 1
        if self._wait > 0 or level < self._arm:
            return None
        if self._fall.update(level):
            return Ending(State.COMPLETE, Reason.NEGATIVE_DELTA)
        if self._flat.update(level):
            return Ending(State.COMPLETE, Reason.ZERO_DELTA)
        return None


class EndOfCharge:
    """Judges one charge from its voltage: a count at rest, then one every `reading_s`."""

    def __init__(self, parameters: Parameters, rest_count: int) -> None:
        self._parameters = parameters
        self._elapsed_s = 0.0
        self._mean = RunningMean(parameters.mean_readings)
        self._limits = VoltageLimits(parameters, rest_count)
        self._deltas = DeltaRules(parameters)

    def current_changed(self) -> None:
        """The voltage follows the current, and that step is not the cell's peak."""
        self._deltas = DeltaRules(self._parameters)

    def update(self, count: int) -> Ending | None:
        self._elapsed_s += self._parameters.reading_s
        mean = self._mean.update(count)
        return self._limits.check(mean, self._elapsed_s) or self._deltas.check(count)
