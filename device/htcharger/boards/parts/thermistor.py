"""An NTC thermistor at the foot of a divider, whose output falls as it warms."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from math import exp, log

_ZERO_C_IN_KELVIN = 273.15


class Thermistor:
    """Built from the divider's output, as a share of its supply, at two or more temperatures.

    Between and beyond them the log of the resistance runs straight against 1 / kelvin.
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
