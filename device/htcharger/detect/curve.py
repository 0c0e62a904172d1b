"""A log's voltage curve: its spikes, its peak, where the charge starts and how it ends."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import groupby, pairwise
from statistics import mean, median, median_low
from typing import NamedTuple

BLOCK_S = 60
ENDED_VOLTS = 0.08
"""A fall of this much from the top means that the charge has ended."""
_RISE_VOLTS = 0.02  # the least that counts as a rise
_LEVEL_VOLTS = 0.005  # the most that counts as no change

# A spike is one sample this far from its neighbours. A burst is up to three that are much further.
_SPIKE_VOLTS = 0.02
_BURST_VOLTS, _BURST_REACH = 0.15, 3

# A charge starts with a step of this height within this many minutes, after a wait.
_STEP_VOLTS, _STEP_BLOCKS, _LEAST_WAIT_S = 0.015, 10, 180
_DISCHARGE_VOLTS = 0.05  # the least fall of a discharge
# A cell also rises when its load is taken off, but neither far nor to a high voltage.
_REBOUND_VOLTS, _HIGHEST_REBOUND_VOLTS, _HIGHEST_REST_VOLTS = 0.2, 1.35, 1.45
_REST_S = 1800  # the shortest log that can be called a rest

# Read with the current off, the measured charges peak within 15 % of their time after the verdict.
# So a rise after it is suspect if it lasts both this long and this share of the time.
_LONG_S, _LONG_SHARE = 1200, 0.3
_START_SHARE = 0.1  # of the log, in which a peak counts as at the start
_HUMP_VOLTS = 0.1  # the least height of an empty cell's early hump

# A voltage is constant if this share of it stays within the larger of these two bands.
_CONSTANT_SHARE, _CONSTANT_VOLTS, _CONSTANT_NOISES = 0.8, 0.012, 6
# A jump is this many times that band, and this many times the step before it, within this time.
_JUMP_IN_CONSTANTS, _JUMP_IN_STEPS, _JUMP_S = 2.5, 5, 30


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


def without_spikes(samples: Sequence[Sample]) -> list[Sample]:
    """Leave out a lone sample that is far from its neighbours, and a burst that is very far.

    The firmware ignores one spike, but resampling would spread it over several.
    """
    volts = [sample.volts for sample in samples]

    def is_smooth(at: int) -> bool:
        reach = min(_BURST_REACH, at, len(volts) - 1 - at)
        return (
            abs(volts[at] - sorted(volts[at - 1 : at + 2])[1]) <= _SPIKE_VOLTS + 1e-9
            and abs(volts[at] - sorted(volts[at - reach : at + reach + 1])[reach]) <= _BURST_VOLTS
        )

    # Only a sample near a large step can fail, which spares nearly all of a long log the test.
    steps = (at for at, (a, b) in enumerate(pairwise(volts)) if abs(b - a) > _SPIKE_VOLTS)
    suspects = {near for at in steps for near in range(at - _BURST_REACH, at + _BURST_REACH + 1)}
    inner = range(1, len(samples) - 1)
    smooth = [samples[0], *(samples[at] for at in inner if at not in suspects or is_smooth(at))]
    ends_in_spike = len(smooth) > 2 and volts[-1] - smooth[-1].volts > _BURST_VOLTS
    return [*smooth, Sample(samples[-1].t_s, smooth[-1].volts) if ends_in_spike else samples[-1]]


def peak_of(samples: Sequence[Sample]) -> Sample:
    first, *rest = without_spikes(samples)
    has_settled = first.volts - rest[0].volts <= _SPIKE_VOLTS
    return max([first, *rest] if has_settled else rest, key=lambda sample: sample.volts)


def is_discharge(samples: Sequence[Sample]) -> bool:
    """Whether the voltage falls, and never rises as it does on charge."""
    levels = [level.volts for level in minute_levels(without_spikes(samples))]
    # A top-up may peak within its first minute. One low row alone is only a contact closing.
    first = min(levels[0], max(samples[0].volts, samples[1].volts))
    lowest = first
    for level in levels:
        lowest = min(lowest, level)
        needed = _RISE_VOLTS if level > _HIGHEST_REST_VOLTS else _REBOUND_VOLTS
        has_risen = level - first >= _RISE_VOLTS or level - lowest >= needed
        if has_risen and level > _HIGHEST_REBOUND_VOLTS:
            return False
    is_sinking = first - levels[-1] > _LEVEL_VOLTS and first < _HIGHEST_REBOUND_VOLTS
    return is_sinking or first - lowest > _DISCHARGE_VOLTS


def never_rises(samples: Sequence[Sample]) -> bool:
    """Whether a long log shows no rise at all, as that of a resting cell."""
    levels = [samples[0], *minute_levels(samples)]
    lowest = levels[0].volts
    for _, level in levels:
        lowest = min(lowest, level)
        if level - lowest > _LEVEL_VOLTS:
            return False
    return samples[-1].t_s - samples[0].t_s >= _REST_S


def charge_start(samples: Sequence[Sample]) -> int:
    """The index of the last sample before the current came on.

    That shows as a step up. If the first rise is gradual, the log began during the charge.
    """
    blocks = minute_levels(samples)
    levels = [block.volts for block in blocks]
    lowest = levels[0]
    for index, level in enumerate(levels):
        lowest = min(lowest, level)
        # The next level too must be high, or a log with few samples would start at a spike.
        if min(levels[index : index + 2]) - lowest < _RISE_VOLTS:
            continue
        foot = min(levels[max(index - _STEP_BLOCKS, 0) : index])
        end = len(samples)
        if index + 1 < len(blocks):
            end = bisect_left(samples, blocks[index + 1].t_s, key=lambda sample: sample.t_s)
        start = next(at for at in reversed(range(end)) if samples[at].volts <= foot)
        has_waited = samples[start].t_s - samples[0].t_s >= _LEAST_WAIT_S
        return start if has_waited and level - foot >= _STEP_VOLTS else 0
    return 0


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
    for level in minute_levels(without_spikes(samples)):
        if level.t_s >= t_s:
            highest = max(highest, level.volts)
            if highest - level.volts > ENDED_VOLTS:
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
    first, *later = without_spikes(samples)
    peak = peak_of(samples)
    lowest = min(sample.volts for sample in later if sample.t_s >= peak.t_s)
    return peak.volts - first.volts >= _HUMP_VOLTS and lowest > first.volts


def jump_to_constant(samples: Sequence[Sample]) -> Jump | None:
    """With its cell taken out, a charger shows its own voltage: a jump to a constant level."""
    smooth = without_spikes(samples)
    volts = [sample.volts for sample in smooth]
    noise = median(abs(after - before) for before, after in pairwise(volts))
    constant = max(_CONSTANT_VOLTS, _CONSTANT_NOISES * noise)
    floor = max(volts) - constant
    top = edge = next(at for at, each in enumerate(volts) if each >= floor)
    # A filter may spread the jump over a few samples.
    while (
        edge > 2
        and volts[edge - 1] - volts[edge - 2] > constant
        and smooth[top].t_s - smooth[edge - 1].t_s <= _JUMP_S
    ):
        edge -= 1
    before = volts[:edge]
    # After a mere rest, a jump is the current coming on.
    if len(before) < 3 or max(before) - min(before) < constant:
        return None
    least_jump = max(_JUMP_IN_CONSTANTS * constant, _JUMP_IN_STEPS * abs(before[-1] - before[-2]))
    steepest = max(after - earlier for earlier, after in pairwise(volts[edge - 1 : top + 1]))
    last, middle = smooth[edge - 1], (max(before) + floor) / 2
    high = [each for each in volts[top:] if each >= middle]
    is_constant = len(high) > 1 and mean(each >= floor for each in high) >= _CONSTANT_SHARE
    if not is_constant or min(steepest, volts[top] - max(before)) < least_jump:
        return None
    kept = [
        at
        for at, (t_s, each) in enumerate(samples)
        if t_s <= last.t_s or (t_s > smooth[top].t_s and each < middle)
    ]
    return Jump(last, smooth[top], kept)
