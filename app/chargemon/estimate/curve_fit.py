"""Finds where a NiMH cell is on its charge curve.

Two things are unknown: how full the cell was at the start, and how much it takes. So the fit keeps
a candidate for each pair of those, on a grid. At each observation, every candidate moves on by the
charge that went in, and looks up the voltage there. The nearer that is to the real one, the more
weight the candidate keeps. On the plateau most candidates do equally well and the expected capacity
decides. The final rise leaves only a few.

Cells and chargers also differ in ways that say nothing of the charge: the level of the whole curve,
how far the voltage has sagged below it, and the height of the rise. These enter linearly, so each
candidate learns them with a three-state Kalman filter.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from math import ceil, exp, hypot, log, sqrt
from typing import NamedTuple

from chargemon.estimate.charge_curve import Shape

_STARTS = (
    *(0.02, 0.05, 0.1, 0.17, 0.25, 0.33, 0.41),
    *(0.5, 0.58, 0.66, 0.74, 0.81, 0.87, 0.92),
)
_FULL_STARTS = (0.87, 0.96)
_STARTS_UNDER_WAY = tuple(0.025 + 0.05 * step for step in range(19))
# The fuller a cell is, the less often it is found so: a full one by this much.
_FULL_IS_RARER_BY = 0.75
_CAPACITY_RATIO = 1.05
# From a third of the expected capacity, since a worn cell keeps its rating, to nearly twice it.
_CAPACITY_STEPS = range(-22, 14)
_LIKE_CELL_SPREAD = 0.05
_NEGLIGIBLE_LOG_WEIGHT = -12.0
_NEGLIGIBLE_WEIGHT = 0.001

# The first voltage, above the level, tells an empty cell from one that has some charge in it.
HIGHEST_EMPTY_VOLTS = 1.265
_LOWEST_FULL_VOLTS = 1.345
_EXTRA_SAG_VOLTS = 0.035  # beyond its rest's usual one
_FIRST_VOLTS_SPREAD = 0.01
# A cell that is first seen on charge may have been put in a moment before.
_JUST_PUT_IN_SHARE = 0.2

# How far a cell may stray from the common curve, as standard deviations.
_LEVEL_DRIFT_VOLTS = 0.01  # over a whole charge
_LEVEL_STEP_VOLTS_PER_C = 0.1  # when the current changes
# Knees differ for reasons other than capacity, so the sag drifts in step with the curve's slope.
_SAG_DRIFT_PER_SLOPE = 0.2
_HEIGHT_SPREAD = 0.25
_NOISE_VOLTS = 0.0045
_FRACTION_NOISE = 0.005
_LEAST_DOUBT = 0.02  # of the whole charge, which the grid is too coarse to show

_USUAL_LEVEL_SPREAD_VOLTS, _USUAL_LEVEL_ODDS = 0.012, 4.0
_KNEE_FRACTION, _USUAL_END = 0.05, 0.95
_LEAST_HEIGHT = 0.3
_OUTLIER_DEGREES = 6.0
_OUTLIER_DEVIATIONS = 2.5
# The variance is partly a tolerance, wider than the errors of a good candidate. Its whole term in
# the likelihood would favour those that expect a flat curve.
_VARIANCE_COUNTS_FOR = 0.4
# The late side is wider, since nothing gives a large cell away before its final rise. Nor
# does anything a small one once the level is learned, so then both sides are as wide.
_EARLY_TAIL, _LATE_TAIL = 0.25, 0.125
_LEAST_EARLY_SHARE = 0.4
# A limit that the voltage has passed is not this charger's, whose own must lie further on.
_PAST_LIMIT_VOLTS, _FURTHER_VOLTS = 0.005, 0.025

# In a gap the charger mostly had power throughout or not at all, and otherwise for any part of it.
_GAP_ALL_SHARE, _GAP_NONE_SHARE, _GAP_PART_SHARE = 0.45, 0.3, 0.25
_GAP_STEP_FRACTION = 0.03
_GAP_SAG_SPREAD_VOLTS = 0.02


class Expectation(NamedTuple):
    """What is believed of a cell before its first reading."""

    shape: Shape
    capacity_mah: float
    """What it takes from empty to its voltage peak."""
    spread: float
    """The doubt about `capacity_mah`, as the deviation of its logarithm."""
    limit_volts: float
    earlier_mah: Sequence[float] = ()
    """What earlier cells took. Each counts for as much as `capacity_mah` does."""


class Outlook(NamedTuple):
    """The charge still to go, with its range, and all that the cell would take from empty."""

    to_go_mah: float
    low_mah: float
    high_mah: float
    whole_mah: float


class Observation(NamedTuple):
    """Mean values over a stretch of the charge, whose middle came after `delivered_mah`."""

    delivered_mah: float
    volts: float
    amps: float


class _Rest(NamedTuple):
    """How far below the curve a cell stands when it is first seen, which its last use decides."""

    share: float
    sag_volts: float
    spread_volts: float
    fades_over: float
    """The fraction of a charge that shrinks the sag by a factor of e."""


# The curve was measured from empty, so its knee already holds an empty cell's sag.
_EMPTY = _Rest(share=0.55, sag_volts=0.0, spread_volts=0.015, fades_over=0.3)
# Nickel's hysteresis: a cell that was last discharged stays low until much charge has gone in.
_PART_USED = _Rest(share=0.2, sag_volts=-0.09, spread_volts=0.02, fades_over=0.1)
# Any other cell joins the curve within minutes. That jump must not be taken for the final rise.
_PART_FILLED = _Rest(share=0.15, sag_volts=-0.06, spread_volts=0.025, fades_over=0.003)
# A full cell has sunk back from the top of the final rise, and climbs it again at once.
_FULL = _Rest(share=0.1, sag_volts=-0.12, spread_volts=0.025, fades_over=0.04)
# A cell that has been charging for a while is on the curve, give or take its own knee.
_UNDER_WAY = _Rest(share=1.0, sag_volts=0.0, spread_volts=0.03, fades_over=0.3)


class _Candidate:
    """One start, rest and capacity. `mean` and `covariance` are of level, sag and height."""

    __slots__ = ("capacity_mah", "covariance", "fades_over", "fraction", "log_weight", "mean")

    def __init__(
        self, start: float, rest: _Rest, capacity_mah: float, log_weight: float, shape: Shape
    ) -> None:
        self.fraction = start
        self.fades_over = rest.fades_over
        self.capacity_mah = capacity_mah
        self.log_weight = log_weight
        sag = rest.sag_volts * min(start / _KNEE_FRACTION, 1.0)
        self.mean = (shape.level_volts, sag, 1.0)
        level_spread, sag_spread = shape.level_spread_volts, rest.spread_volts
        self.covariance = (level_spread**2, 0.0, 0.0, sag_spread**2, 0.0, _HEIGHT_SPREAD**2)

    def weigh(self, shape: Shape, seen: Observation, before: Observation) -> None:
        capacity_mah = self.capacity_mah
        gained = (seen.delivered_mah - before.delivered_mah) / capacity_mah
        self.fraction += gained
        tall = shape.height_volts(seen.amps * 1000 / capacity_mah)
        base, rise, base_slope, rise_slope = shape.at(self.fraction, tall)

        level, sag, height = self.mean
        ll, ls, lh, ss, sh, hh = self.covariance
        fading = exp(-gained / self.fades_over)
        sag, ls, sh = sag * fading, ls * fading, sh * fading
        ss = ss * fading**2 + (_SAG_DRIFT_PER_SLOPE * min(base_slope, 1.0)) ** 2 * gained
        ll += _LEVEL_DRIFT_VOLTS**2 * gained
        ll += (_LEVEL_STEP_VOLTS_PER_C * (seen.amps - before.amps) * 1000 / capacity_mah) ** 2
        with_level = ll + ls + lh * rise
        with_sag = ls + ss + sh * rise
        with_height = lh + sh + hh * rise
        variance = with_level + with_sag + with_height * rise
        variance += _NOISE_VOLTS**2 + (_FRACTION_NOISE * (base_slope + rise_slope)) ** 2
        error = seen.volts - (base + level + sag + height * rise)

        self.log_weight += _log_likelihood(error**2 / variance)
        self.log_weight -= _VARIANCE_COUNTS_FOR * log(variance) / 2

        # A wild reading, such as the first of a deeply discharged cell, must not set the level.
        variance = max(variance, (error / _OUTLIER_DEVIATIONS) ** 2)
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

    def weight(self, shape: Shape) -> float:
        """Most levels lie near the usual one, and a few far off. The filter knows one wide spread,
        so a candidate that needs no unusual level gets its due here.
        """
        variance = _USUAL_LEVEL_SPREAD_VOLTS**2 + self.covariance[0]
        nearness = exp(-((self.mean[0] - shape.level_volts) ** 2) / variance / 2)
        nearness *= _USUAL_LEVEL_SPREAD_VOLTS / sqrt(variance)
        return exp(self.log_weight) * (1 + _USUAL_LEVEL_ODDS * nearness)

    def ending_fraction(self, shape: Shape, limit_volts: float, amps: float) -> float:
        level, sag, height = self.mean
        lasting_sag = sag * exp(-max(_USUAL_END - self.fraction, 0.0) / self.fades_over)
        tall = height * shape.height_volts(amps * 1000 / self.capacity_mah)
        return shape.ending_fraction(limit_volts - level - lasting_sag, tall)

    def after_gap(self, most_mah: float) -> Iterator["_Candidate"]:
        """One for each part of that charge which may have gone in, short of filling the cell."""
        most = most_mah / self.capacity_mah
        steps = max(ceil(most / _GAP_STEP_FRACTION), 2)
        for step in range(steps + 1):
            gained = most * step / steps
            if step and self.fraction + gained > 1.0:
                return
            share = {0: _GAP_NONE_SHARE, steps: _GAP_ALL_SHARE}.get(step)
            later = copy(self)
            later.fraction += gained
            later.log_weight += log(share or _GAP_PART_SHARE / (steps - 1))
            level, sag, height = self.mean
            ll, _, lh, ss, _, hh = self.covariance
            later.mean = level, sag * exp(-gained / self.fades_over), height
            later.covariance = ll, 0.0, lh, ss + _GAP_SAG_SPREAD_VOLTS**2, 0.0, hh
            yield later


def _log_likelihood(squared_deviations: float) -> float:
    """Student's t, so that one odd reading or one odd cell is not ruled out."""
    return -(_OUTLIER_DEGREES + 1) / 2 * log(1 + squared_deviations / _OUTLIER_DEGREES)


def _beginnings(
    first_volts: float, shape: Shape, from_rest: bool
) -> Iterator[tuple[float, _Rest, float]]:
    """Each start and rest with its log weight, which is less if the first voltage is unlikely."""
    volts = first_volts - shape.level_volts
    spread_volts = hypot(_FIRST_VOLTS_SPREAD, shape.level_spread_volts)

    def log_weight(share: float, beyond_volts: float) -> float:
        share *= 1.0 if from_rest else _JUST_PUT_IN_SHARE
        return log(share) + _log_likelihood((max(beyond_volts, 0.0) / spread_volts) ** 2)

    yield 0.0, _EMPTY, log_weight(_EMPTY.share, volts - HIGHEST_EMPTY_VOLTS)
    for start, share in _shares(_FULL_STARTS):
        yield start, _FULL, log_weight(_FULL.share * share, _LOWEST_FULL_VOLTS - volts)
    for rest in (_PART_USED, _PART_FILLED):
        for start, share in _shares(_STARTS):
            lowest_volts = shape.at(start, 0.0)[0] + rest.sag_volts - _EXTRA_SAG_VOLTS
            yield start, rest, log_weight(rest.share * share, lowest_volts - volts)
    for start, share in () if from_rest else _shares(_STARTS_UNDER_WAY):
        yield start, _UNDER_WAY, log(_UNDER_WAY.share * share)


def _shares(starts: Sequence[float]) -> list[tuple[float, float]]:
    total = sum(1 - _FULL_IS_RARER_BY * start for start in starts)
    return [(start, (1 - _FULL_IS_RARER_BY * start) / total) for start in starts]


class _Guess(NamedTuple):
    """What one candidate expects."""

    to_go_mah: float
    whole_mah: float
    weight: float


def _mean_between(guesses: Sequence[_Guess], low: float, high: float) -> tuple[float, float]:
    """The mean charge to go and whole charge, between two quantiles of these sorted guesses."""
    total = sum(guess.weight for guess in guesses)
    passed = to_go_mah = whole_mah = 0.0
    for guess in guesses:
        before, passed = passed, passed + guess.weight / total
        if passed > low and before < high:
            share = (min(passed, high) - max(before, low)) / (high - low)
            to_go_mah += share * guess.to_go_mah
            whole_mah += share * guess.whole_mah
    return to_go_mah, whole_mah


class CurveFit:
    """Give `observe` the `first` observation too."""

    def __init__(self, expected: Expectation, first: Observation, from_rest: bool) -> None:
        self._expected = expected
        self._last = first
        log_weights = {
            expected.capacity_mah * _CAPACITY_RATIO**steps: _log_likelihood(
                (steps * log(_CAPACITY_RATIO) / expected.spread) ** 2
            )
            for steps in _CAPACITY_STEPS
        }
        self._favours = {
            capacity_mah: 1 + self._likeness(capacity_mah) / exp(log_weight)
            for capacity_mah, log_weight in log_weights.items()
        }
        """By how much the earlier cells multiply the weight of each capacity."""
        self._candidates = [
            _Candidate(start, rest, capacity_mah, of_start + of_capacity, expected.shape)
            for start, rest, of_start in _beginnings(first.volts, expected.shape, from_rest)
            for capacity_mah, of_capacity in log_weights.items()
        ]

    def observe(self, seen: Observation) -> None:
        for candidate in self._candidates:
            candidate.weigh(self._expected.shape, seen, self._last)
        self._last = seen
        best = max(candidate.log_weight for candidate in self._candidates)
        for candidate in self._candidates:
            candidate.log_weight -= best
        self._candidates = [
            each
            for each in self._candidates
            if each.log_weight + log(self._favours[each.capacity_mah]) > _NEGLIGIBLE_LOG_WEIGHT
        ]

    def skip(self, most_mah: float) -> None:
        """Allow for a gap in which anything from none to all of this charge went in."""
        places: dict[tuple[float, int], _Candidate] = {}
        for candidate in self._candidates:
            for later in candidate.after_gap(most_mah):
                # Those that meet become one, so that gaps do not multiply the candidates.
                place = later.capacity_mah, round(later.fraction / _GAP_STEP_FRACTION)
                if other := places.get(place):
                    if other.log_weight > later.log_weight:
                        later, other = other, later
                    later.log_weight += log(1 + exp(other.log_weight - later.log_weight))
                places[place] = later
        self._candidates = list(places.values())

    def outlook(self) -> Outlook:
        """As of the last observation: the mean of the candidates' middle half, and as the range,
        the means of their two tails. Unlike quantiles, those move smoothly.
        """
        shape, seen, limit_volts = self._expected.shape, self._last, self._expected.limit_volts
        if seen.volts > limit_volts + _PAST_LIMIT_VOLTS:
            limit_volts = seen.volts + _FURTHER_VOLTS
        plain, favoured = [], []
        for each in self._candidates:
            weight, favour = each.weight(shape), self._favours[each.capacity_mah]
            if weight * favour > _NEGLIGIBLE_WEIGHT:
                end = each.ending_fraction(shape, limit_volts, seen.amps)
                mah = max(end - each.fraction, 0.0) * each.capacity_mah, end * each.capacity_mah
                plain.append(_Guess(*mah, weight))
                favoured.append(_Guess(*mah, weight * favour))
        # The next cell may be unlike the earlier ones, so they widen the range and never narrow it.
        views = [sorted(favoured), sorted(plain)] if self._expected.earlier_mah else [sorted(plain)]
        to_go_mah, whole_mah = _mean_between(views[0], 0.25, 0.75)
        early_tail = _LATE_TAIL if self._expected.earlier_mah else _EARLY_TAIL
        low_mah = min(_mean_between(guesses, 0.0, early_tail)[0] for guesses in views)
        high_mah = max(_mean_between(guesses, 1 - _LATE_TAIL, 1.0)[0] for guesses in views)
        # A part-used cell can pass for an emptier one, so the early side gets a fair share.
        early_mah = max(to_go_mah - low_mah, _LEAST_EARLY_SHARE * (high_mah - low_mah))
        least_mah = _LEAST_DOUBT * whole_mah
        return Outlook(
            to_go_mah,
            to_go_mah - hypot(early_mah, least_mah),
            to_go_mah + hypot(high_mah - to_go_mah, least_mah),
            whole_mah,
        )

    def _likeness(self, capacity_mah: float) -> float:
        deviations = (
            log(capacity_mah / mah) / _LIKE_CELL_SPREAD for mah in self._expected.earlier_mah
        )
        peak = self._expected.spread / _LIKE_CELL_SPREAD
        return peak * sum(exp(-(each**2) / 2) for each in deviations)
