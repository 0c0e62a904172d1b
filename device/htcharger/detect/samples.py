"""A log's samples, and the two ways to see through its noise."""

from collections.abc import Sequence
from itertools import groupby
from statistics import median_low
from typing import NamedTuple

BLOCK_S = 60
_WILD_VOLTS = 0.02
_BURST_VOLTS, _BURST_REACH = 0.15, 3


class Sample(NamedTuple):
    t_s: float
    """Since the first row."""
    volts: float
    """Of one cell."""


def at_rest(samples: Sequence[Sample]) -> Sample:
    """The first sample, unless the second is lower: then the logger was still settling."""
    return samples[0]._replace(volts=min(sample.volts for sample in samples[:2]))


def minute_levels(samples: Sequence[Sample]) -> list[Sample]:
    """The median of each minute, at the time of that minute's first sample."""
    blocks = (list(block) for _, block in groupby(samples, lambda each: each.t_s // BLOCK_S))
    return [Sample(block[0].t_s, median_low(each.volts for each in block)) for block in blocks]


def without_wild_samples(samples: Sequence[Sample]) -> list[Sample]:
    """Leave out a lone sample that is far from its neighbours, and a burst that is very far.

    The firmware ignores one wild reading, but resampling would spread it over several.
    """
    volts = [sample.volts for sample in samples]

    def is_tame(at: int) -> bool:
        reach = min(_BURST_REACH, at, len(volts) - 1 - at)
        return (
            abs(volts[at] - sorted(volts[at - 1 : at + 2])[1]) <= _WILD_VOLTS + 1e-9
            and abs(volts[at] - sorted(volts[at - reach : at + reach + 1])[reach]) <= _BURST_VOLTS
        )

    tame = [samples[0], *(samples[at] for at in range(1, len(samples) - 1) if is_tame(at))]
    ends_wild = len(tame) > 2 and volts[-1] - tame[-1].volts > _BURST_VOLTS
    return [*tame, Sample(samples[-1].t_s, tame[-1].volts) if ends_wild else samples[-1]]


def peak_of(samples: Sequence[Sample]) -> Sample:
    first, *rest = without_wild_samples(samples)
    has_settled = first.volts - rest[0].volts <= _WILD_VOLTS
    return max([first, *rest] if has_settled else rest, key=lambda sample: sample.volts)
