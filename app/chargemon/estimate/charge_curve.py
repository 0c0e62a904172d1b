"""Finds where a NiMH cell is on its charge curve.

Against the fraction of its charge, every cell draws much the same curve: a knee, a long plateau
and a steep rise to a peak. Two things are unknown: how full this cell was at the start, and how
much it takes. So the fit keeps a candidate for each pair of those, on a grid. A part-charged start
has two, since a cell that was last discharged rests far lower than one that was last charged.

At each observation, every candidate works out the fraction that it would have reached, and looks
up the voltage there. The nearer that is to the real one, the more weight the candidate keeps. The
answer is the weighted mean. On the plateau most candidates do equally well and the usual capacity
decides; the final rise leaves only a few.

Cells also differ in ways that say nothing of their charge: the level of the whole curve, how far
the voltage had sunk at rest, and the height of the rise. These enter linearly, so each candidate
learns them with a three-state Kalman filter.
"""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import product
from math import exp, inf, log, sqrt
from typing import NamedTuple

HEIGHT_EXPONENT = 0.4


class Shape(NamedTuple):
    """The common curve: `base_volts` plus `rise` times a height that grows with the current."""

    base_volts: tuple[float, ...]
    rise: tuple[float, ...]
    height_volts_at_1c: float
    height_exponent: float = HEIGHT_EXPONENT
    level_spread_volts: float = 0.025
    """How far the whole curve may lie from this one, as a standard deviation."""
    taken_per_mah_stored: float = 1.05

    def height_volts(self, c_rate: float) -> float:
        return self.height_volts_at_1c * exp(self.height_exponent * log(c_rate))


# Of the charge taken up to the voltage peak.
FRACTIONS = (
    *(0.0, 0.01, 0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.65, 0.7),
    *(0.75, 0.8, 0.83, 0.86, 0.89, 0.92, 0.95, 0.975, 1.0, 1.03, 1.3),
)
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

_STARTS = (
    *(0.02, 0.05, 0.1, 0.17, 0.25, 0.33, 0.41),
    *(0.5, 0.58, 0.66, 0.74, 0.81, 0.87, 0.92),
)
_FULL_START = 0.96
_CAPACITY_RATIO = 1.05
# From a third of the expected capacity, since a worn cell keeps its rating, to nearly twice it.
_CAPACITY_STEPS = range(-22, 14)
_NEGLIGIBLE_LOG_WEIGHT = -18.0

# The first voltage tells an empty cell from one that has rested with some charge in it.
_HIGHEST_EMPTY_VOLTS = 1.235
_EXTRA_SAG_VOLTS = 0.035  # beyond its rest's usual one
_LOWEST_FULL_VOLTS = 1.33
_FIRST_VOLTS_SPREAD = 0.01

# Where a cell is expected to stand against the curve, before anything is known of it.
_USUAL_LEVEL_VOLTS = -0.01

# How far a cell may stray from the common curve, as standard deviations.
_LEVEL_DRIFT_VOLTS = 0.01  # over a whole charge
_LEVEL_STEP_VOLTS_PER_C = 0.1  # when the current changes
_HEIGHT_SPREAD = 0.3
_NOISE_VOLTS = 0.0045
_FRACTION_NOISE = 0.007

_KNEE_FRACTION = 0.05
_LEAST_HEIGHT = 0.3
_OUTLIER_DEGREES = 6.0
# A charger can know a peak only once it is past. The measured ones stop 3 to 13 % later.
_OVERRUN = 0.08
_SURELY_SHORT_VOLTS = 0.01


class Position(NamedTuple):
    """How far the charge has come, from 0 to 1, and how fast that moves."""

    fraction: float
    fraction_per_mah: float
    doubt_mah: float = 0.0
    """The standard deviation, among the candidates, of the charge that is still to go."""


class Observation(NamedTuple):
    """Mean values over a stretch of the charge, whose middle came after `delivered_mah`."""

    delivered_mah: float
    volts: float
    amps: float


class _Rest(NamedTuple):
    """How far below the curve a cell stands when it is put in, which depends on its last use."""

    share: float
    """Of all the cells that are put in."""
    sag_volts: float
    spread_volts: float
    fades_over: float
    """The fraction of a charge that shrinks the sag by a factor of e."""


# The curve was measured from empty, so its knee already holds an empty cell's sag.
_EMPTY = _Rest(share=0.56, sag_volts=0.0, spread_volts=0.02, fades_over=0.02)
# Nickel's hysteresis: a cell that was last discharged stays low until much charge has gone in.
_PART_USED = _Rest(share=0.2, sag_volts=-0.08, spread_volts=0.015, fades_over=0.1)
# Any other cell joins the curve within minutes. That jump must not be taken for the final rise.
_PART_FILLED = _Rest(share=0.2, sag_volts=-0.04, spread_volts=0.04, fades_over=0.005)
# A full cell has sunk back from the top of the final rise, and climbs it again at once.
_FULL = _Rest(share=0.04, sag_volts=-0.11, spread_volts=0.03, fades_over=0.04)


class _Candidate:
    """One start, rest and capacity. `mean` and `covariance` are of level, sag and height."""

    __slots__ = ("capacity_mah", "covariance", "fades_over", "log_weight", "mean", "start")

    def __init__(
        self, start: float, rest: _Rest, capacity_mah: float, log_weight: float, shape: Shape
    ) -> None:
        self.start = start
        self.fades_over = rest.fades_over
        self.capacity_mah = capacity_mah
        self.log_weight = log_weight
        sag = rest.sag_volts * min(start / _KNEE_FRACTION, 1.0)
        self.mean = (_USUAL_LEVEL_VOLTS, sag, 1.0)
        level_spread, sag_spread = shape.level_spread_volts, rest.spread_volts
        self.covariance = (level_spread**2, 0.0, 0.0, sag_spread**2, 0.0, _HEIGHT_SPREAD**2)

    def weigh(self, shape: Shape, seen: Observation, before: Observation) -> None:
        capacity_mah = self.capacity_mah
        gained = seen.delivered_mah / capacity_mah
        fraction = min(self.start + gained, FRACTIONS[-1] - 1e-9)
        index = bisect_right(FRACTIONS, fraction) - 1
        width = FRACTIONS[index + 1] - FRACTIONS[index]
        within = fraction - FRACTIONS[index]
        tall = shape.height_volts(seen.amps * 1000 / capacity_mah)
        base_slope = (shape.base_volts[index + 1] - shape.base_volts[index]) / width
        rise_slope = tall * (shape.rise[index + 1] - shape.rise[index]) / width
        base = shape.base_volts[index] + base_slope * within
        rise = tall * shape.rise[index] + rise_slope * within
        fading = exp(-gained / self.fades_over)

        level, sag, height = self.mean
        ll, ls, lh, ss, sh, hh = self.covariance
        ll += _LEVEL_DRIFT_VOLTS**2 * (seen.delivered_mah - before.delivered_mah) / capacity_mah
        ll += (_LEVEL_STEP_VOLTS_PER_C * (seen.amps - before.amps) * 1000 / capacity_mah) ** 2
        with_level = ll + ls * fading + lh * rise
        with_sag = ls + ss * fading + sh * rise
        with_height = lh + sh * fading + hh * rise
        variance = with_level + with_sag * fading + with_height * rise
        variance += _NOISE_VOLTS**2 + (_FRACTION_NOISE * (base_slope + rise_slope)) ** 2
        error = seen.volts - (base + level + sag * fading + height * rise)

        gain = error / variance
        self.mean = (
            level + with_level * gain,
            sag + with_sag * gain,
            max(height + with_height * gain, _LEAST_HEIGHT),
        )
        self.covariance = (
            ll - with_level * with_level / variance,
            ls - with_level * with_sag / variance,
            lh - with_level * with_height / variance,
            ss - with_sag * with_sag / variance,
            sh - with_sag * with_height / variance,
            hh - with_height * with_height / variance,
        )
        # No term for the variance itself: it is a tolerance, far wider than the errors of a good
        # candidate, and that term would favour those that expect a flat curve.
        self.log_weight += _log_likelihood(error * gain)


def _log_likelihood(squared_deviations: float) -> float:
    """Student's t, so that one odd reading or one odd cell is not ruled out."""
    return -(_OUTLIER_DEGREES + 1) / 2 * log(1 + squared_deviations / _OUTLIER_DEGREES)


def _beginnings(first_volts: float, shape: Shape) -> Iterator[tuple[float, _Rest, float]]:
    """Each start and rest with its log weight, which is less if the first voltage is unlikely."""

    def log_weight(share: float, beyond_volts: float) -> float:
        return log(share) + _log_likelihood((max(beyond_volts, 0.0) / _FIRST_VOLTS_SPREAD) ** 2)

    yield 0.0, _EMPTY, log_weight(_EMPTY.share, first_volts - _HIGHEST_EMPTY_VOLTS)
    yield _FULL_START, _FULL, log_weight(_FULL.share, _LOWEST_FULL_VOLTS - first_volts)
    for start, rest in product(_STARTS, (_PART_USED, _PART_FILLED)):
        index = bisect_right(FRACTIONS, start)
        low, high = shape.base_volts[index - 1 : index + 1]
        within = (start - FRACTIONS[index - 1]) / (FRACTIONS[index] - FRACTIONS[index - 1])
        lowest_volts = low + (high - low) * within + rest.sag_volts - _EXTRA_SAG_VOLTS
        # The fuller a cell is, the less often it is put in.
        share = rest.share * (1 - start) / sum(1 - each for each in _STARTS)
        yield start, rest, log_weight(share, lowest_volts - first_volts)


class CurveFit:
    """`spread` is the doubt about `capacity_mah`, as the deviation of its logarithm."""

    def __init__(
        self, capacity_mah: float, spread: float, first: Observation, shape: Shape
    ) -> None:
        self._shape = shape
        self._last = first
        step = log(_CAPACITY_RATIO)
        self._candidates = [
            _Candidate(
                start,
                rest,
                capacity_mah * _CAPACITY_RATIO**steps,
                log_weight + _log_likelihood((steps * step / spread) ** 2),
                shape,
            )
            for start, rest, log_weight in _beginnings(first.volts, shape)
            for steps in _CAPACITY_STEPS
        ]

    def observe(self, seen: Observation, limit_volts: float) -> Position:
        """Weigh the candidates, and return their mean position at the time of `seen`."""
        for candidate in self._candidates:
            candidate.weigh(self._shape, seen, self._last)
        self._last = seen
        best = max(candidate.log_weight for candidate in self._candidates)
        self._candidates = [
            each for each in self._candidates if each.log_weight - best > _NEGLIGIBLE_LOG_WEIGHT
        ]
        latest = 1.0 if limit_volts == inf else 1.0 + _OVERRUN
        total = fraction = fraction_per_mah = level = height = 0.0
        for candidate in self._candidates:
            weight = exp(candidate.log_weight - best)
            total += weight
            reached = candidate.start + seen.delivered_mah / candidate.capacity_mah
            fraction += weight * min(reached, latest)
            fraction_per_mah += weight / candidate.capacity_mah
            level += weight * candidate.mean[0]
            height += weight * candidate.mean[2]
        tall = (
            height / total * self._shape.height_volts(seen.amps * 1000 * fraction_per_mah / total)
        )
        end = min(self._ending_fraction(limit_volts - level / total, tall), latest)
        weighted_mah = [
            (exp(each.log_weight - best) / total, (end - each.start) * each.capacity_mah)
            for each in self._candidates
        ]
        mean_mah = sum(weight * mah for weight, mah in weighted_mah)
        doubt_mah = sqrt(sum(weight * (mah - mean_mah) ** 2 for weight, mah in weighted_mah))
        return Position(fraction / total / end, fraction_per_mah / total / end, doubt_mah)

    def _ending_fraction(self, volts: float, height_volts: float) -> float:
        """Where the final rise passes this voltage, or past its peak if it never does."""
        base, rise = self._shape.base_volts, self._shape.rise
        below = None
        for index in range(FRACTIONS.index(0.7), FRACTIONS.index(1.0) + 1):
            short = volts - base[index] - height_volts * rise[index]
            if short <= 0:
                width = FRACTIONS[index] - FRACTIONS[index - 1]
                return FRACTIONS[index] - (width * short / (short - below) if below else 0.0)
            below = short
        return 1.0 + _OVERRUN * min(short / _SURELY_SHORT_VOLTS, 1.0)
