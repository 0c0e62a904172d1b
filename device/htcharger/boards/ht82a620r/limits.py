"""Safety limits. They run apart from the delta rules, and know nothing of them."""

from htcharger.boards.ht82a620r.ending import Ending
from htcharger.boards.ht82a620r.parameters import COUNTS_PER_MV, COUNTS_PER_VOLT, Parameters
from htcharger.boards.parts.detectors import RunningMean
from htcharger.boards.words import Reason
from htcharger.protocol.report import Size, State

_FULL = Ending(State.COMPLETE, Reason.MAX_VOLTAGE)


def screen_at_rest(parameters: Parameters, count: int) -> Ending | None:
    """No nickel cell rests as high as a fresh alkaline one, so that gets no current at all."""
    if count > parameters.fresh_volts * COUNTS_PER_VOLT:
        return Ending(State.BAD, Reason.HIGH_VOLTAGE)
    return None


class VoltageLimits:
    """Holtek's 1.5 V limit, and the question whether a cell that reaches it is full or bad.

    A full NiMH cell and an alkaline one both pass 1.5 V within a minute. The alkaline cell
    climbs further to get there, and keeps climbing, so a cell that rose fast is watched first.
    """

    def __init__(self, parameters: Parameters, rest_count: int) -> None:
        self._parameters = parameters
        self._rest_count = rest_count
        self._mean = RunningMean(parameters.mean_readings)
        self._max_count = parameters.max_volts * COUNTS_PER_VOLT
        self._ceiling_count = parameters.ceiling_volts * COUNTS_PER_VOLT
        self._rose_fast = False
        self._highest = 0.0

    def update(self, count: int, elapsed_s: float) -> Ending | None:
        mean = self._mean.update(count)
        if mean > self._ceiling_count:
            return Ending(State.BAD, Reason.HIGH_VOLTAGE)
        if mean <= self._max_count:
            self._rose_fast = False
            return None
        limits = self._parameters
        if elapsed_s < limits.trial_s:
            return None
        allowed_mv = limits.rise_mv + limits.rise_mv_per_s * elapsed_s
        if elapsed_s <= limits.screening_s and mean - self._rest_count > allowed_mv * COUNTS_PER_MV:
            self._rose_fast = True
        return self._watch(mean, elapsed_s) if self._rose_fast else _FULL

    def _watch(self, mean: float, elapsed_s: float) -> Ending | None:
        limits = self._parameters
        self._highest = max(self._highest, mean)
        is_screening = elapsed_s < limits.screening_s
        # An empty cell cannot be full yet, but its early hump may pass the limit and come down.
        if self._rest_count < limits.empty_volts * COUNTS_PER_VOLT:
            is_coming_down = self._highest - mean > limits.hump_mv * COUNTS_PER_MV
            if is_screening or (is_coming_down and elapsed_s < limits.tail_s):
                return None
        if mean > limits.alkaline_volts * COUNTS_PER_VOLT:
            return Ending(State.BAD, Reason.FAST_RISE)
        return None if is_screening else _FULL


class SafetyTimer:
    """The last resort. It runs slower at a lower current, so what it limits is the charge."""

    def __init__(self, parameters: Parameters, size: Size | None) -> None:
        minutes = parameters.timer_aa_min if size is Size.AA else parameters.timer_aaa_min
        self._left_ma_s = minutes * 60 * parameters.single_ma

    def update(self, seconds: float, current_ma: float) -> Ending | None:
        self._left_ma_s -= seconds * current_ma
        return Ending(State.COMPLETE, Reason.TIMER) if self._left_ma_s <= 0.0 else None
