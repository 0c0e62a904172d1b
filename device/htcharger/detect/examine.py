"""Finds the charge in a log, brings it to what the firmware would have read, and judges it."""

from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

from htcharger.boards.ht82a620r.parameters import Parameters
from htcharger.detect.drop import Drop, looks_under_current, remove_drop
from htcharger.detect.judge import Verdict, judge
from htcharger.detect.pack import NO_VERDICT_ON_A_DISCHARGE
from htcharger.detect.read import Log
from htcharger.detect.samples import Sample, peak_of
from htcharger.detect.start import charge_start, is_discharge, never_rises
from htcharger.errors import UserError
from htcharger.protocol.report import State
from htcharger.support.durations import clock_time

_NOISE_VOLTS = 0.04


class Finding(NamedTuple):
    verdict: Verdict
    peak: Sample
    """As logged."""
    drop: Drop | None
    """None if the log was read with the current off."""


def examine(
    log: Log, start_s: float, under_current: bool | None, note: Callable[[str], None]
) -> Finding:
    """Judge the first charge after `start_s`. None for `under_current` leaves it to the log."""
    first = bisect_left(log.samples, start_s, key=lambda sample: sample.t_s)
    samples = log.samples[first:]
    if len(samples) < 2:
        raise UserError(f"ends at {clock_time(log.samples[-1].t_s)}. Give an earlier --start.")
    if is_discharge(samples) or _is_drawn_on(samples, log.currents and log.currents[first:]):
        raise UserError(NO_VERDICT_ON_A_DISCHARGE)
    if never_rises(samples) and samples[0].volts <= Parameters.fresh_volts:
        raise UserError(
            "the voltage never rises, as in a rest or a discharge: there is no verdict."
        )
    if start := charge_start(samples):
        note(f"The voltage first rises at {clock_time(samples[start].t_s)}: judging from there.")
    samples = samples[start:]
    currents = log.currents and log.currents[first + start :]

    drop = None
    if under_current or (under_current is None and looks_under_current(samples, currents)):
        drop = remove_drop(samples, currents)
        if under_current is None:
            note(
                "The volts look read under current, and the firmware reads with the current off. "
                "If they were not, give --read off."
            )
        note(f"The log is judged {drop.volts * 1000:.0f} mV a cell lower, {drop.witness}.")
    verdict = judge(drop.samples if drop else samples, Parameters())
    if verdict.state is State.BAD and under_current is None and not drop:
        note("The volts are taken as read with the current off. If it was on, give --read on.")
    return Finding(verdict, peak_of(samples), drop)


def _is_drawn_on(samples: list[Sample], currents: list[float] | None) -> bool:
    """Some loggers count a charging current as negative, so the voltage must agree."""
    if not currents or max(currents) > 0 or min(currents) == 0:
        return False
    return peak_of(samples).volts - samples[0].volts < _NOISE_VOLTS
