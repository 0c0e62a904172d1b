"""One charge: slow, then fast, until the voltage falls or a limit is passed."""

from htcharger.boards.ht46r52a.parameters import (
    COUNTS_PER_VOLT,
    CURRENT_SHIFT,
    TICKS_PER_S,
    TIME_UNIT_S,
    Parameters,
)
from htcharger.boards.parts.detectors import NegativeDelta
from htcharger.boards.parts.limits import Limits
from htcharger.boards.words import Phase, Reason


class Charge:
    """Takes the mean voltage once a second, and picks the current."""

    def __init__(self, parameters: Parameters, start_tick: int) -> None:
        self.phase = Phase.SLOW
        self.band = _between(parameters.v20mv, parameters.v30mv)
        self._parameters = parameters
        self._start_tick = start_tick
        self._limits = Limits(parameters.v155, parameters.charging_time * TIME_UNIT_S * TICKS_PER_S)
        self._fall = NegativeDelta(parameters.fall_mv / 1000 * COUNTS_PER_VOLT, parameters.vpk_time)

    def left_ticks(self, tick: int) -> int:
        return self._limits.most_ticks - (tick - self._start_tick)

    def judge(self, mean: float, tick: int) -> Reason | None:
        parameters = self._parameters
        if reason := self._limits.passed(mean, tick - self._start_tick):
            return reason
        if self.phase is Phase.SLOW:
            if mean > parameters.v125:
                self.phase = Phase.FAST
                self.band = _between(parameters.v250mv, parameters.v260mv)
            return None
        has_fallen = self._fall.update(mean)
        # A flat cell's voltage also falls, after an early hump.
        is_armed = self._fall.peak > parameters.arm_volts * COUNTS_PER_VOLT
        return Reason.NEGATIVE_DELTA if has_fallen and is_armed else None


def _between(least: int, most: int) -> tuple[int, int]:
    """The ADC counts at which the loop rests. The flowcharts leave out both ends."""
    return (least >> CURRENT_SHIFT) + 1, (most - 1) >> CURRENT_SHIFT
