"""Holtek's zero-delta and negative-delta rules, made fit for real cells.

A NiMH cell on charge rises from rest, crosses a long plateau, climbs steeply, and peaks when it is
full. Holtek stops when the voltage no longer rises, or falls. Read literally, both rules fire on
the plateau, where the rise is smaller than the ADC's noise. So these rules work in four steps:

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

from htcharger.boards.ht82a620r.ending import Ending
from htcharger.boards.ht82a620r.parameters import COUNTS_PER_MV, COUNTS_PER_VOLT, Parameters
from htcharger.boards.parts.detectors import NegativeDelta, RunningMean, ZeroDelta
from htcharger.boards.words import Reason
from htcharger.protocol.report import State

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
