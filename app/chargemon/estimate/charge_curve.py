"""The curve that every NiMH cell draws against the fraction of its charge.

It has a knee, a long plateau, and a steep rise to a peak.
"""

from bisect import bisect_right
from math import exp, inf, log
from typing import NamedTuple

USUAL_CAPACITY_MAH = {"AA": 2000.0, "AAA": 750.0}
HEIGHT_EXPONENT = 0.4
# A charger can know a peak only once it is past. The measured ones stop up to 13 % later.
_OVERRUN = 0.04
_SURELY_SHORT_VOLTS = 0.01


class Shape(NamedTuple):
    """The common curve: `base_volts` plus `rise` times a height that grows with the current."""

    base_volts: tuple[float, ...]
    rise: tuple[float, ...]
    height_volts_at_1c: float
    height_exponent: float = HEIGHT_EXPONENT
    level_spread_volts: float = 0.025
    """How far the whole curve may lie from its usual level, as a standard deviation."""
    taken_per_mah_stored: float = 1.05
    level_volts: float = -0.01
    """How far above this curve a cell's own usually lies."""
    unknown_cell_holds: float = 1.0
    """What to expect of an unknown cell, as a multiple of `USUAL_CAPACITY_MAH`."""

    def height_volts(self, c_rate: float) -> float:
        return self.height_volts_at_1c * exp(self.height_exponent * log(c_rate))

    def at(self, fraction: float, height_volts: float) -> tuple[float, float, float, float]:
        """The volts of the base and of the rise, and then the slope of each."""
        fraction = min(fraction, FRACTIONS[-1] - 1e-9)
        index = bisect_right(FRACTIONS, fraction) - 1
        width, within = FRACTIONS[index + 1] - FRACTIONS[index], fraction - FRACTIONS[index]
        base, rise = self.base_volts[index], height_volts * self.rise[index]
        base_slope = (self.base_volts[index + 1] - base) / width
        rise_slope = (height_volts * self.rise[index + 1] - rise) / width
        return base + base_slope * within, rise + rise_slope * within, base_slope, rise_slope

    def ending_fraction(self, limit_volts: float, height_volts: float) -> float:
        """Where the final rise passes this voltage, or past its peak if it never does."""
        if limit_volts == inf:
            return 1.0
        below = None
        for index in _FINAL_RISE:
            short = limit_volts - self.base_volts[index] - height_volts * self.rise[index]
            if short <= 0:
                width = FRACTIONS[index] - FRACTIONS[index - 1]
                return FRACTIONS[index] - (width * short / (short - below) if below else 0.0)
            below = short
        return 1.0 + _OVERRUN * min(short / _SURELY_SHORT_VOLTS, 1.0)


# Of the charge taken up to the voltage peak.
FRACTIONS = (
    *(0.0, 0.01, 0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.65, 0.7),
    *(0.75, 0.8, 0.83, 0.86, 0.89, 0.92, 0.95, 0.975, 1.0, 1.03, 1.3),
)
_FINAL_RISE = range(FRACTIONS.index(0.6), FRACTIONS.index(1.0) + 1)
# The mean of ten measured charges in the sample data of GNU DataExplorer.
NIMH = Shape(
    base_volts=(
        *(1.203, 1.2594, 1.2746, 1.2912, 1.3093, 1.3227, 1.3384, 1.3495, 1.3651),
        *(1.3779, 1.3869, 1.3962, 1.4009, 1.4052, 1.4086, 1.412, 1.4141, 1.4161),
        *(1.4182, 1.4202, 1.4222, 1.424, 1.4257, 1.4257, 1.4257),
    ),
    rise=(
        *(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0),
        *(0.0, 0.0, 0.002, 0.015, 0.037, 0.077, 0.157, 0.223, 0.318),
        *(0.455, 0.653, 0.859, 0.972, 1.0, 0.989, 0.976),
    ),
    height_volts_at_1c=0.126,
)
# Holtek's charger reads with the current off, so the final rise does not depend on the current.
# The spread is mostly that of its ADC's reference, which is likely the USB supply.
HOLTEK_SHAPES = {
    size: NIMH._replace(
        height_volts_at_1c=0.14,
        height_exponent=0.0,
        level_spread_volts=0.033,
        level_volts=level_volts,
        unknown_cell_holds=holds,
    )
    for size, level_volts, holds in (("AA", -0.019, 1.04), ("AAA", -0.005, 0.98))
}
