"""The ADC and the NTC thermistor."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from math import exp, log
from random import Random

_ZERO_C_IN_KELVIN = 273.15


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


class Thermistor:
    """An NTC as the lower leg of a divider, whose output falls as it warms.

    `share_by_c` is that output, as a share of the supply, at two or more temperatures. Between and
    beyond them, the log of the resistance is linear in 1 / kelvin.
    """

    def __init__(self, share_by_c: Mapping[int, float]) -> None:
        hottest_first = sorted(share_by_c.items(), reverse=True)
        self._per_kelvin = [1 / (temp_c + _ZERO_C_IN_KELVIN) for temp_c, _ in hottest_first]
        self._log_ratios = [log(share / (1 - share)) for _, share in hottest_first]

    def share(self, temp_c: float) -> float:
        per_kelvin = 1 / (temp_c + _ZERO_C_IN_KELVIN)
        return 1 / (1 + exp(-_along(per_kelvin, self._per_kelvin, self._log_ratios)))

    def temp_c(self, share: float) -> float:
        share = min(max(share, 0.001), 0.999)
        per_kelvin = _along(log(share / (1 - share)), self._log_ratios, self._per_kelvin)
        return 1 / per_kelvin - _ZERO_C_IN_KELVIN


def _along(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    right = bisect(xs, x, 1, len(xs) - 1)
    left = right - 1
    return ys[left] + (x - xs[left]) * (ys[right] - ys[left]) / (xs[right] - xs[left])
