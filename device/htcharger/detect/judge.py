"""Plays a measured log to the firmware's end-of-charge rules, in place of the board's ADC."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from htcharger.boards.ht82a620r.end_of_charge import EndOfCharge
from htcharger.boards.ht82a620r.limits import screen_at_rest
from htcharger.boards.ht82a620r.parameters import ADC_BITS, Parameters
from htcharger.boards.parts.adc import Adc
from htcharger.boards.words import Reason
from htcharger.detect.read import Sample
from htcharger.protocol.report import State

_WILD_VOLTS = 0.02


class Verdict(NamedTuple):
    state: State
    reason: Reason | None
    t_s: float


def judge(samples: Sequence[Sample], parameters: Parameters) -> Verdict:
    """The first sample is the cell at rest. The safety timer is not run: it needs the current."""
    adc = Adc(ADC_BITS)
    # A charge does not lower the voltage, so a higher first sample is a logger settling.
    rest = samples[0]._replace(volts=min(sample.volts for sample in samples[:2]))
    samples = [rest, *samples[1:]]
    rest_count = adc.count(rest.volts)
    if refusal := screen_at_rest(parameters, rest_count):
        return Verdict(*refusal, rest.t_s)
    rules = EndOfCharge(parameters, rest_count)
    for t_s, volts in _readings(_without_wild_samples(samples), parameters.reading_s):
        if ending := rules.update(adc.count(volts)):
            return Verdict(*ending, t_s)
    return Verdict(State.CHARGING, None, samples[-1].t_s)


def _without_wild_samples(samples: Sequence[Sample]) -> list[Sample]:
    """The firmware ignores one wild reading, but resampling would spread it over several."""
    tame = [
        sample
        for before, sample, after in zip(samples, samples[1:], samples[2:], strict=False)
        if min(before.volts, after.volts) - _WILD_VOLTS
        <= sample.volts
        <= max(before.volts, after.volts) + _WILD_VOLTS
    ]
    return [samples[0], *tame, samples[-1]]


def _readings(samples: Sequence[Sample], period_s: float) -> Iterator[Sample]:
    """The voltage at the firmware's own pace, on straight lines between the log's samples."""
    t_s = samples[0].t_s + period_s
    for before, after in pairwise(samples):
        while t_s <= after.t_s:
            share = (t_s - before.t_s) / (after.t_s - before.t_s)
            yield Sample(t_s, before.volts + (after.volts - before.volts) * share)
            t_s += period_s
