"""End-of-charge detectors. Each is fed readings at a steady pace, and counts time in readings."""

from collections import deque
from math import inf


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
