"""An analogue-to-digital converter."""

from random import Random


class Adc:
    def __init__(
        self, bits: int, reference_volts: float = 5.0, noise_mv: float = 0.0, seed: int | str = 0
    ) -> None:
        self.largest = (1 << bits) - 1
        self.counts_per_volt = (1 << bits) / reference_volts
        self._noise_span_volts = noise_mv / 1000 * 6**0.5
        self._random = Random(seed).random

    def count(self, volts: float) -> int:
        """The count with no noise: for a threshold, or for an input behind an RC filter."""
        count = round(volts * self.counts_per_volt)
        return 0 if count < 0 else self.largest if count > self.largest else count

    def read(self, volts: float) -> int:
        """A conversion, with noise. It is triangular, which is quick and the same on any system."""
        return self.count(volts + (self._random() - self._random()) * self._noise_span_volts)
