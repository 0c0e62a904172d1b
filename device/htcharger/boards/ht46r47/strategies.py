"""The two ways to charge. Each picks the phase, and says when the cell is full."""

from math import ceil

from htcharger.boards.ht46r47.parameters import (
    COUNTS_PER_MA,
    COUNTS_PER_VOLT,
    PWM_BITS,
    Parameters,
)
from htcharger.boards.parts.current_loop import CurrentLoop
from htcharger.boards.parts.detectors import NegativeDelta
from htcharger.boards.parts.pins import ChannelPins
from htcharger.boards.words import Phase, Reason


class Strategy:
    """Constant current: slow, and fast once the voltage allows it."""

    def __init__(self, pins: ChannelPins, parameters: Parameters) -> None:
        self.phase = Phase.SLOW
        self.loop = CurrentLoop((1 << PWM_BITS) - 1)
        self._pins = pins
        self._parameters = parameters
        self._band = self._band_around(parameters.slow_ma)

    def regulate(self) -> bool:
        """Take one step of the loop, and say whether the duty moved."""
        return self.loop.adjust(self._pins.read_current(), *self._band)

    def judge(self, mean: float) -> Reason | None:
        """Take the mean voltage after a discharge pulse."""
        if self.phase is Phase.SLOW and mean > self._parameters.fast_volts * COUNTS_PER_VOLT:
            self.phase = Phase.FAST
            self._band = self._band_around(self._parameters.fast_ma)
        return None

    def _band_around(self, ma: float) -> tuple[int, int]:
        band_ma = self._parameters.band_ma
        return round((ma - band_ma) * COUNTS_PER_MA), round((ma + band_ma) * COUNTS_PER_MA)


class Nickel(Strategy):
    def __init__(self, pins: ChannelPins, parameters: Parameters) -> None:
        super().__init__(pins, parameters)
        fall_counts = parameters.fall_mv / 1000 * COUNTS_PER_VOLT
        cycle_s = parameters.charge_s + parameters.pulse_ms / 1000
        self._fall = NegativeDelta(fall_counts, parameters.fall_readings)
        self._under_peak = NegativeDelta(0, ceil(parameters.peak_s / cycle_s))

    def judge(self, mean: float) -> Reason | None:
        if self.phase is Phase.SLOW:
            return super().judge(mean)
        has_fallen, has_peaked = self._fall.update(mean), self._under_peak.update(mean)
        if self._fall.peak <= self._parameters.arm_volts * COUNTS_PER_VOLT:
            return None  # the early hump of a flat cell
        if has_fallen:
            return Reason.NEGATIVE_DELTA
        return Reason.ZERO_DELTA if has_peaked else None


class Lithium(Strategy):
    """At its voltage the duty only ever falls. That voltage is read with the current on."""

    def __init__(self, pins: ChannelPins, parameters: Parameters) -> None:
        super().__init__(pins, parameters)
        self._held_count = round(parameters.lithium_volts * COUNTS_PER_VOLT)
        self._has_tapered = False

    def regulate(self) -> bool:
        count = self._pins.read_voltage()
        if count >= self._held_count:
            self.phase = Phase.CONSTANT_VOLTAGE
        if self.phase is not Phase.CONSTANT_VOLTAGE:
            return super().regulate()
        current = self._pins.read_current()
        self._has_tapered = current < self._parameters.taper_ma * COUNTS_PER_MA
        if current > self._band[1]:
            return super().regulate()
        return self.loop.adjust(count, 0, self._held_count - 1)

    def judge(self, mean: float) -> Reason | None:
        return Reason.TAPER if self._has_tapered else super().judge(mean)
