"""Tells whether a log holds a charge, and where that begins after a rest or a discharge."""

from bisect import bisect_left
from collections.abc import Sequence

from htcharger.detect.samples import Sample, minute_levels, without_wild_samples

_LEAST_WAIT_S = 180
_RISE_VOLTS = 0.02
_STEP_BLOCKS = 10
_STEP_VOLTS = 0.015
_DISCHARGE_VOLTS = 0.05
# A cell also rises when its load is taken off, but neither far nor to a high voltage.
_REBOUND_VOLTS, _HIGHEST_REBOUND_VOLTS, _HIGHEST_REST_VOLTS = 0.2, 1.35, 1.45
_REST_S, _LEAST_CHANGE_VOLTS = 1800, 0.005


def is_discharge(samples: Sequence[Sample]) -> bool:
    """Whether the voltage falls, and never rises as it does on charge."""
    levels = [level.volts for level in minute_levels(without_wild_samples(samples))]
    # A top-up may peak within its first minute. One low row alone is only a contact closing.
    first = min(levels[0], max(samples[0].volts, samples[1].volts))
    lowest = first
    for level in levels:
        lowest = min(lowest, level)
        needed = _RISE_VOLTS if level > _HIGHEST_REST_VOLTS else _REBOUND_VOLTS
        has_risen = level - first >= _RISE_VOLTS or level - lowest >= needed
        if has_risen and level > _HIGHEST_REBOUND_VOLTS:
            return False
    is_sinking = first - levels[-1] > _LEAST_CHANGE_VOLTS and first < _HIGHEST_REBOUND_VOLTS
    return is_sinking or first - lowest > _DISCHARGE_VOLTS


def never_rises(samples: Sequence[Sample]) -> bool:
    """Whether a long log shows no rise at all, as that of a resting cell."""
    levels = [samples[0], *minute_levels(samples)]
    lowest = levels[0].volts
    for _, level in levels:
        lowest = min(lowest, level)
        if level - lowest > _LEAST_CHANGE_VOLTS:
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
        # The next level too must be high, or a log with few samples would start at a wild one.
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
