"""Constant current: firmware steps the PWM duty until the sensed current lies in a band."""


class CurrentLoop:
    """`gain` is steps of duty for each count of error. At 0 the duty moves one step at a time."""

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
