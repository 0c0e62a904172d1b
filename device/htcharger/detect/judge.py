"""Finds the charge in a log, plays it to the firmware's rules, and checks their verdict."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from htcharger.boards.ht82a620r.end_of_charge import EndOfCharge, screen_at_rest
from htcharger.boards.ht82a620r.parameters import ADC_BITS, Parameters
from htcharger.boards.parts.sensors import Adc
from htcharger.boards.states import Reason
from htcharger.detect.curve import (
    Rise,
    Sample,
    at_rest,
    charge_start,
    is_discharge,
    long_rise_after,
    never_rises,
    peak_of,
    peaks_at_start,
    stays_lifted,
    without_spikes,
)
from htcharger.detect.drop import Drop, looks_under_current, remove_drop
from htcharger.detect.pack import NO_VERDICT_ON_A_DISCHARGE
from htcharger.detect.read import Log, Note
from htcharger.errors import UserError
from htcharger.protocol.report import State
from htcharger.support.durations import clock_time

_NEVER_RISES = "the voltage never rises, as in a rest or a discharge: there is no verdict."
_PEAKS_AT_START = (
    "the voltage is highest at its start. "
    "That looks like a discharge or a rest, so there is no verdict."
)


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
    for t_s, volts in _readings(without_spikes(samples), parameters.reading_s):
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


class Finding(NamedTuple):
    verdict: Verdict
    peak: Sample
    """As logged."""
    drop: Drop | None
    """None if the log was read with the current off."""


def examine(log: Log, start_s: float, under_current: bool | None, note: Note) -> Finding:
    """Judge the first charge after `start_s`. None for `under_current` leaves it to the log."""
    try:
        return _examine(log, start_s, under_current, note)
    except UserError as error:
        raise UserError(f"{error}{log.guess_warning}") from None


def _examine(log: Log, start_s: float, under_current: bool | None, note: Note) -> Finding:
    first = bisect_left(log.samples, start_s, key=lambda sample: sample.t_s)
    samples = log.samples[first:]
    if len(samples) < 2:
        raise UserError(f"ends at {clock_time(log.samples[-1].t_s)}. Give an earlier --start.")
    if is_discharge(samples):
        raise UserError(NO_VERDICT_ON_A_DISCHARGE)
    if never_rises(samples) and samples[0].volts <= Parameters.fresh_volts:
        raise UserError(_NEVER_RISES)
    if start := charge_start(samples):
        note(f"The voltage first rises at {clock_time(samples[start].t_s)}: judging from there.")
    samples = samples[start:]
    currents = log.currents and log.currents[first + start :]

    verdict, drop = judge(samples, Parameters()), None
    if under_current is None and _looks_under_current(samples, currents, verdict, note):
        note(
            "The voltage looks as if it was read under current, but the firmware reads with the "
            "current off. If the current was off, give --read off."
        )
        under_current = True
    if under_current:
        drop = remove_drop(samples, currents)
        note(f"Subtracting {drop.volts * 1000:.0f} mV per cell, {drop.evidence}.")
        verdict = judge(drop.samples, Parameters())
    elif verdict.state is State.BAD and under_current is None:
        note("The voltage is taken as read with the current off. If it was on, give --read on.")

    if verdict.state is State.COMPLETE and (rise := long_rise_after(samples, verdict.t_s)):
        note(f"{_describe(rise, verdict)} So the cell was probably not full then.")
    if verdict.state is State.CHARGING and peaks_at_start(samples):
        if not stays_lifted(samples):
            raise UserError(_PEAKS_AT_START)
        note("The voltage is highest near the start: the cell was empty, or the charge stopped.")
    return Finding(verdict, peak_of(samples), drop)


def _looks_under_current(
    samples: list[Sample], currents: list[float] | None, verdict: Verdict, note: Note
) -> bool:
    """`verdict` is that on the log as it stands."""
    if looks_under_current(samples, currents):
        return True
    if verdict.reason is Reason.MAX_VOLTAGE and (rise := long_rise_after(samples, verdict.t_s)):
        note(f"As logged, the charge would end at the limit. {_describe(rise, verdict)}")
        return True
    return False


def _describe(rise: Rise, verdict: Verdict) -> str:
    return (
        f"After {clock_time(verdict.t_s)} the voltage climbs for {rise.seconds / 60:.0f} more "
        f"minutes, by {rise.volts * 1000:.0f} mV."
    )
