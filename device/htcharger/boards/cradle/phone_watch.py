"""Reads /PULSE, to decide whether the phone still needs the charger."""

from enum import StrEnum

from htcharger.boards.cradle.parameters import Parameters, ticks


class Pattern(StrEnum):
    LOW = "low"
    TOGGLING = "toggling"
    HIGH = "high"


class PhoneWatch:
    """Low: the phone has it. High: it is full or gone. Toggling: full once its pulses are short."""

    def __init__(self, parameters: Parameters) -> None:
        self.pattern = Pattern.HIGH
        self._parameters = parameters
        self._steady_ticks = ticks(parameters.steady_s)
        self._is_high = True
        self._fell_at = self._rose_at = 0
        self._short_pulses = 0

    @property
    def phone_is_charging(self) -> bool:
        if self.pattern is Pattern.TOGGLING:
            return self._short_pulses < self._parameters.full_pulses
        return self.pattern is Pattern.LOW

    def update(self, tick: int, is_high: bool) -> int | None:
        """Return the tick at which the pin will count as steady, if it does not yet."""
        if is_high and not self._is_high:
            self._rose_at = tick
        elif self._is_high and not is_high:
            self._fall(tick)
        self._is_high = is_high
        steady = Pattern.HIGH if is_high else Pattern.LOW
        if self.pattern is not steady:
            steady_at = max(self._fell_at, self._rose_at) + self._steady_ticks
            if tick < steady_at:
                return steady_at
            self.pattern, self._short_pulses = steady, 0
        return None

    def _fall(self, tick: int) -> None:
        if self.pattern is Pattern.HIGH:
            self.pattern = Pattern.LOW
        else:
            self.pattern = Pattern.TOGGLING
            low_pct = 100 * (self._rose_at - self._fell_at) / (tick - self._fell_at)
            is_short = low_pct < self._parameters.short_pulse_pct
            self._short_pulses = self._short_pulses + 1 if is_short else 0
        self._fell_at = tick
