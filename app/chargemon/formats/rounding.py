"""The time left as a person should read it: no finer than its range supports."""

from typing import NamedTuple

from chargemon.reading import Estimate

_STEPS_S = (60, 300, 900, 1800)
_LEAST_STEPS_IN_RANGE = 4
_ROUGH_WIDTH_PER_TIME = 1.5
# Every charge ends with a range that is wider than its last few minutes, and that is no doubt.
_NEVER_ROUGH_WIDTH_S = 1800


class RoundedTime(NamedTuple):
    remaining_s: int
    low_s: int
    high_s: int
    is_rough: bool
    """The range is far wider than the time itself, so the time is little more than a guess."""


def step_s(estimate: Estimate) -> int:
    """1, 5, 15 or 30 minutes: the longest that fits four times into the range."""
    width_s = estimate.remaining_high_s - estimate.remaining_low_s
    longest_s = min(width_s / _LEAST_STEPS_IN_RANGE, estimate.remaining_s)
    return max((each for each in _STEPS_S if each <= longest_s), default=_STEPS_S[0])


def rounded_time(estimate: Estimate) -> RoundedTime:
    times_s = estimate.remaining_s, estimate.remaining_low_s, estimate.remaining_high_s
    width_s, step = estimate.remaining_high_s - estimate.remaining_low_s, step_s(estimate)
    remaining_s, low_s, high_s = (round(each / step) * step for each in times_s)
    is_rough = width_s > max(_ROUGH_WIDTH_PER_TIME * estimate.remaining_s, _NEVER_ROUGH_WIDTH_S)
    return RoundedTime(remaining_s, low_s, high_s, is_rough)
