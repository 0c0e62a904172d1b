"""Decides when a charge ends. The firmware and `vcharger detect` both run this code.

The voltage limits and the timer are for safety, and run apart from the delta rules.

A NiMH cell on charge rises from rest, crosses a long plateau, climbs steeply, and peaks when it is
full. Holtek stops when the voltage no longer rises, or falls. Read literally, both rules fire on
the plateau, where the rise is smaller than the ADC's noise. So `DeltaRules` works in four steps:

1. Readings are averaged in blocks, and the scatter of the blocks measures the noise.
2. Nothing is judged just after the current changes, or below a voltage that a full cell passes.
3. `Climb` looks for the final climb. After it, a top as long as the climb, or a small fall, ends
   the charge.
4. With no climb behind it, the cell may be on its plateau, so the fall must be deeper and the flat
   stretch longer.

docs/simulation.md gives the reason for each guard.
"""

from collections import deque
from math import ceil, inf
from typing import NamedTuple

from htcharger.boards.ht82a620r.parameters import COUNTS_PER_MV, COUNTS_PER_VOLT, Parameters
from htcharger.boards.parts.firmware import NegativeDelta, RunningMean, ZeroDelta
from htcharger.boards.states import Reason
from htcharger.protocol.report import Size, State

_LEVEL_BLOCKS = 2
_FLAT_BLOCKS = 5
_LEAST_TOP_BLOCKS = 3
_CLIMBS_TO_TOP = 10
_NOISE_BLOCKS = 60
# Without a final climb behind it, the cell may still be on its plateau: ask for more evidence.
_PLATEAU_FALL_FACTOR = 2
_PLATEAU_FLAT_FACTOR = 4
# For Gaussian noise, the mean size of a second difference is sqrt(12 / pi) standard deviations.
_BEND_PER_NOISE = 1.95
# The highest and lowest of many noisy levels lie about this many standard deviations apart.
_SPREAD_IN_NOISES = 4


class Ending(NamedTuple):
    """How a slot's work ends."""

    state: State
    reason: Reason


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


class Climb:
    """Times the steepest rise by a given height in the last third of a charge, in blocks.

    That is the charge's own pace, whatever the current and the capacity.
    """

    def __init__(self, jump: float) -> None:
        self._jump = jump
        self._levels: deque[float] = deque()
        self._steepest = self._age = 0

    def update(self, level: float, height: float, third: int) -> int | None:
        levels = self._levels
        if levels and level - levels[-1] > self._jump:
            levels.clear()  # No cell fills so abruptly: the current or the contact has changed.
        levels.append(level)
        while len(levels) > 1 and (len(levels) > third or level - levels[1] >= height):
            levels.popleft()
        self._age += 1
        # The top follows a final climb closely. An older one was the rise from rest.
        if self._age > min(1.5 * third, _CLIMBS_TO_TOP * max(self._steepest, _LEAST_TOP_BLOCKS)):
            self._steepest = 0
        blocks = len(levels) - 1
        if level - levels[0] >= height and not 0 < self._steepest < blocks:
            self._steepest = self._age = blocks
        return self._steepest or None


class DeltaRules:
    """Holtek's zero-delta and negative-delta rules, with guards against noise."""

    def __init__(self, parameters: Parameters) -> None:
        self._parameters = parameters
        self._readings_per_block = ceil(parameters.block_s / parameters.reading_s)
        self._block: list[int] = []
        self._blocks: deque[float] = deque(maxlen=3)
        self._bends = RunningMean(_NOISE_BLOCKS)
        self._noise = 0.0
        self._level = RunningMean(_LEVEL_BLOCKS)
        self._slow_level = RunningMean(_FLAT_BLOCKS)
        self.hold_off(0.0)

    def hold_off(self, elapsed_s: float) -> None:
        """Start afresh once the voltage has followed a change of current."""
        self._start_s = elapsed_s + self._parameters.hold_off_s
        self._trough = inf
        self._climb = Climb(self._parameters.jump_mv * COUNTS_PER_MV)
        self._forget_peak()

    def update(self, count: int, elapsed_s: float) -> Ending | None:
        self._block.append(count)
        if len(self._block) < self._readings_per_block:
            return None
        mean = sum(self._block) / len(self._block)
        self._block.clear()
        self._blocks.append(mean)
        level, slow_level = self._level.update(mean), self._slow_level.update(mean)
        if elapsed_s <= self._start_s:
            return None
        self._measure_noise()
        if level < self._trough and elapsed_s < self._parameters.tail_s:
            # Nothing but falling so far: the tail of an early hump, not the end of a charge.
            self._trough = level
            self._forget_peak()
        return self._judge(level, slow_level, elapsed_s)

    def _judge(self, level: float, slow_level: float, elapsed_s: float) -> Ending | None:
        rules = self._parameters
        height = rules.climb_mv * COUNTS_PER_MV + _SPREAD_IN_NOISES * self._noise
        climb_blocks = self._climb.update(level, height, self._blocks_in(elapsed_s / 3))
        self._fall.drop = max(rules.fall_mv * COUNTS_PER_MV, rules.fall_noises * self._noise)
        flat_share = rules.flat_share
        if climb_blocks is None:
            self._fall.drop *= _PLATEAU_FALL_FACTOR
            flat_share *= _PLATEAU_FLAT_FACTOR
        else:
            self._top.readings = max(climb_blocks, _LEAST_TOP_BLOCKS)
        self._flat.readings = self._blocks_in(max(rules.flat_s, flat_share * elapsed_s))
        has_fallen, is_flat = self._fall.update(level), self._flat.update(slow_level)
        has_topped = self._top.update(self._blocks[-1]) and climb_blocks is not None
        arm_volts = rules.climb_arm_volts if has_topped else rules.arm_volts
        if self._fall.peak < arm_volts * COUNTS_PER_VOLT:
            return None
        if has_fallen or (has_topped and self._fall.peak - level > rules.flat_mv * COUNTS_PER_MV):
            return Ending(State.COMPLETE, Reason.NEGATIVE_DELTA)
        return Ending(State.COMPLETE, Reason.ZERO_DELTA) if is_flat or has_topped else None

    def _measure_noise(self) -> None:
        """A second difference cancels the steady climb and leaves the noise."""
        if len(self._blocks) == self._blocks.maxlen:
            first, second, third = self._blocks
            self._noise = self._bends.update(abs(first - 2 * second + third)) / _BEND_PER_NOISE

    def _forget_peak(self) -> None:
        rules = self._parameters
        self._fall = NegativeDelta(inf, self._blocks_in(rules.fall_s))
        self._flat, self._top = (ZeroDelta(rules.flat_mv * COUNTS_PER_MV, 1) for _ in range(2))

    def _blocks_in(self, seconds: float) -> int:
        return ceil(seconds / (self._readings_per_block * self._parameters.reading_s))


class EndOfCharge:
    """Takes an ADC count from before the charge, and then one every `reading_s`."""

    def __init__(self, parameters: Parameters, rest_count: int) -> None:
        self._reading_s = parameters.reading_s
        self._elapsed_s = 0.0
        self._previous = (rest_count, rest_count)
        self._limits = VoltageLimits(parameters, rest_count)
        self._deltas = DeltaRules(parameters)

    def current_changed(self) -> None:
        self._deltas.hold_off(self._elapsed_s)

    def update(self, count: int) -> Ending | None:
        elapsed_s = self._elapsed_s = self._elapsed_s + self._reading_s
        older, newer = self._previous
        self._previous = newer, count
        # The median of three drops a lone wild reading, as from a nudged contact.
        low, high = (older, newer) if older < newer else (newer, older)
        count = low if count < low else high if count > high else count
        return self._limits.update(count, elapsed_s) or self._deltas.update(count, elapsed_s)
