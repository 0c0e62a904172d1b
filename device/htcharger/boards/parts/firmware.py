"""Firmware that the chargers share: a slot's pins, the current loop and the end-of-charge tests.

A detector is fed readings at a steady rate, and counts time in readings.
"""

from collections import deque
from math import inf
from typing import NamedTuple, Protocol

from htcharger.boards.states import Reason

NEVER = 2**62
"""The tick to wait for when only an action can change anything."""


class ChannelPins(Protocol):
    """All that firmware can see of a slot, and all that it can do to one."""

    @property
    def discharge_switch(self) -> bool: ...

    def contact_lost(self) -> bool:
        """Whether the slot's voltage has dropped out since the last call."""

    def read_voltage(self) -> int: ...

    def read_current(self) -> int:
        """The ADC count across the sense resistor."""

    def drive(self, duty: int = 0, *, load: bool = False) -> None:
        """Set the PWM duty and the discharge transistor. With no arguments, both are off."""


class CurrentLoop:
    """Steps the PWM duty until the sensed current lies in a band.

    `gain` is steps of duty for each count of error. At 0 the duty moves one step at a time.
    """

    def __init__(self, largest_duty: int, gain: float = 0.0) -> None:
        self.duty = 0
        self._largest_duty = largest_duty
        self._gain = gain
        self._last_step = 0

    def stop(self) -> None:
        self.duty = self._last_step = 0

    def adjust(self, sensed: int, low: int, high: int) -> bool:
        """Take one step towards the band, and say whether the duty moved.

        Once it has not, the loop is settled and need not run at every tick. That includes a duty
        at its limit, and a band so narrow that a single step has just jumped over it.
        """
        if low <= sensed <= high:
            self._last_step = 0
            return False
        error = (low + high) / 2 - sensed
        step = max(int(abs(error) * self._gain), 1) * (1 if error > 0 else -1)
        if step * self._last_step == -1:
            step = 0
        step = min(max(step, -self.duty), self._largest_duty - self.duty)
        self.duty += step
        self._last_step = step
        return step != 0


class RunningMean:
    """The mean of the latest readings, or of all of them while there are fewer."""

    def __init__(self, readings: int) -> None:
        self._latest: deque[float] = deque(maxlen=readings)

    def update(self, reading: float) -> float:
        self._latest.append(reading)
        return sum(self._latest) / len(self._latest)


class NegativeDelta:
    """True once this many readings in a row have lain more than `drop` below the peak."""

    def __init__(self, drop: float, readings: int) -> None:
        self.drop = drop
        self.peak = -inf
        self._readings = readings
        self._below = 0

    def update(self, reading: float) -> bool:
        if reading > self.peak:
            self.peak = reading
        self._below = self._below + 1 if self.peak - reading > self.drop else 0
        return self._below >= self._readings


class ZeroDelta:
    """True once this many readings in a row have failed to climb by more than `band`."""

    def __init__(self, band: float, readings: int) -> None:
        self.readings = readings
        self._band = band
        self._level = -inf
        self._steady = 0

    def update(self, reading: float) -> bool:
        if reading - self._level > self._band:
            self._level, self._steady = reading, 0
        else:
            self._steady += 1
        return self._steady >= self.readings


class Limits(NamedTuple):
    """The voltage and the time that end any charge."""

    most_count: float
    most_ticks: int

    def passed(self, count: float, charging_ticks: int) -> Reason | None:
        if count > self.most_count:
            return Reason.MAX_VOLTAGE
        return Reason.TIMER if charging_ticks >= self.most_ticks else None
