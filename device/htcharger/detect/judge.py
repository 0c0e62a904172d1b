"""Plays a measured log to the firmware's end-of-charge rules, in place of the board's ADC."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from htcharger.boards.ht82a620r.end_of_charge import EndOfCharge
from htcharger.boards.ht82a620r.limits import screen_at_rest
from htcharger.boards.ht82a620r.parameters import ADC_BITS, Parameters
from htcharger.boards.parts.adc import Adc
from htcharger.boards.words import Reason
from htcharger.detect.samples import Sample, at_rest, without_wild_samples
from htcharger.protocol.report import State


class Verdict(NamedTuple):
    state: State
    reason: Reason | None
    t_s: float


def judge(samples: Sequence[Sample], parameters: Parameters) -> Verdict:
    """The first sample is the cell at rest. The safety timer is not run: it needs the current."""
    adc = Adc(ADC_BITS)
    rest = at_rest(samples)
    samples = [rest, *samples[1:]]
    rest_count = adc.count(rest.volts)
    if refusal := screen_at_rest(parameters, rest_count):
        return Verdict(*refusal, rest.t_s)
    rules = EndOfCharge(parameters, rest_count)
    for t_s, volts in _readings(without_wild_samples(samples), parameters.reading_s):
        if ending := rules.update(adc.count(volts)):
            return Verdict(*ending, t_s)
    return Verdict(State.CHARGING, None, samples[-1].t_s)


def _readings(samples: Sequence[Sample], period_s: float) -> Iterator[Sample]:
    """The voltage at the firmware's own pace, on straight lines between the log's samples."""
    t_s = samples[0].t_s + period_s
    for before, after in pairwise(samples):
        while t_s <= after.t_s:
            share = (t_s - before.t_s) / (after.t_s - before.t_s)
            yield Sample(t_s, before.volts + (after.volts - before.volts) * share)
            t_s += period_s
