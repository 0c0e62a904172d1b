"""Holds a verdict against the rest of the log, which the firmware never gets to see."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import mean, median
from typing import NamedTuple

from htcharger.detect.samples import Sample, minute_levels, peak_of, without_wild_samples

# Read with the current off, the measured charges peak within 15 % of their time after the verdict.
_LONG_S, _LONG_SHARE = 1200, 0.3
_RISE_VOLTS, _LEVEL_VOLTS, _ENDED_VOLTS = 0.02, 0.005, 0.08
_START_SHARE, _HUMP_VOLTS = 0.1, 0.1
_CONSTANT_VOLTS, _CONSTANT_NOISES, _CONSTANT_SHARE = 0.012, 6, 0.8
_JUMP_IN_CONSTANTS, _JUMP_IN_STEPS, _JUMP_S = 2.5, 5, 30


class Rise(NamedTuple):
    volts: float
    seconds: float


class Jump(NamedTuple):
    before: Sample
    after: Sample
    kept: list[int]
    """The indexes of the samples that are no part of it."""


def long_rise_after(samples: Sequence[Sample], t_s: float) -> Rise | None:
    """A full cell peaks soon, so one that goes on rising in the same charge was not full."""
    levels: list[Sample] = []
    highest = 0.0
    for level in minute_levels(without_wild_samples(samples)):
        if level.t_s >= t_s:
            highest = max(highest, level.volts)
            if highest - level.volts > _ENDED_VOLTS:
                break
            levels.append(level)
    if not levels:
        return None
    top = next(level for level in levels if level.volts >= highest - _LEVEL_VOLTS)
    foot = min(reversed(levels[: levels.index(top) + 1]), key=lambda level: level.volts)
    rise = Rise(highest - foot.volts, top.t_s - foot.t_s)
    is_long = rise.seconds > max(_LONG_S, _LONG_SHARE * (top.t_s - samples[0].t_s))
    return rise if is_long and rise.volts >= _RISE_VOLTS else None


def peaks_at_start(samples: Sequence[Sample]) -> bool:
    start_s = samples[0].t_s
    return peak_of(samples).t_s - start_s <= _START_SHARE * (samples[-1].t_s - start_s)


def stays_lifted(samples: Sequence[Sample]) -> bool:
    """A current can lift a cell to an early hump, but the cell then stays above where it began."""
    first, *later = without_wild_samples(samples)
    peak = peak_of(samples)
    lowest = min(sample.volts for sample in later if sample.t_s >= peak.t_s)
    return peak.volts - first.volts >= _HUMP_VOLTS and lowest > first.volts


def jump_to_constant(samples: Sequence[Sample]) -> Jump | None:
    """With its cell taken out, a charger shows its own voltage: a sudden peak that stays put."""
    tame = without_wild_samples(samples)
    volts = [sample.volts for sample in tame]
    noise = median(abs(after - before) for before, after in pairwise(volts))
    constant = max(_CONSTANT_VOLTS, _CONSTANT_NOISES * noise)
    floor = max(volts) - constant
    top = edge = next(at for at, each in enumerate(volts) if each >= floor)
    # A filter may spread the jump over a few samples.
    while (
        edge > 2
        and volts[edge - 1] - volts[edge - 2] > constant
        and tame[top].t_s - tame[edge - 1].t_s <= _JUMP_S
    ):
        edge -= 1
    before = volts[:edge]
    # After a mere rest, a jump is the current coming on.
    if len(before) < 3 or max(before) - min(before) < constant:
        return None
    least_jump = max(_JUMP_IN_CONSTANTS * constant, _JUMP_IN_STEPS * abs(before[-1] - before[-2]))
    steepest = max(after - earlier for earlier, after in pairwise(volts[edge - 1 : top + 1]))
    last, middle = tame[edge - 1], (max(before) + floor) / 2
    high = [each for each in volts[top:] if each >= middle]
    is_constant = len(high) > 1 and mean(each >= floor for each in high) >= _CONSTANT_SHARE
    if not is_constant or min(steepest, volts[top] - max(before)) < least_jump:
        return None
    kept = [
        at
        for at, (t_s, each) in enumerate(samples)
        if t_s <= last.t_s or (t_s > tame[top].t_s and each < middle)
    ]
    return Jump(last, tame[top], kept)
