"""Finds where the charge begins in a log that opens with a rest or a discharge."""

from collections.abc import Sequence
from itertools import groupby
from statistics import median_low

from htcharger.detect.read import Sample

_BLOCK_S = 60
_LEAST_WAIT_S = 180
_RISE_VOLTS = 0.02
_STEP_BLOCKS = 10
_STEP_VOLTS = 0.015
_DISCHARGE_VOLTS = 0.1


def is_discharge(samples: Sequence[Sample]) -> bool:
    """Whether the voltage ends well under its start, and never rose."""
    first, highest = samples[0].volts, max(sample.volts for sample in samples)
    return highest - first < _RISE_VOLTS and first - samples[-1].volts > _DISCHARGE_VOLTS


def charge_start(samples: Sequence[Sample]) -> int:
    """The index of the last sample before the current came on.

    That shows as a step up. If the first rise is gradual, the log began during the charge.
    """
    blocks = [
        list(block)
        for _, block in groupby(range(len(samples)), lambda at: samples[at].t_s // _BLOCK_S)
    ]
    levels = [median_low(samples[at].volts for at in block) for block in blocks]
    lowest = levels[0]
    for index, level in enumerate(levels):
        lowest = min(lowest, level)
        # The next level too must be high, or a log with few samples would start at a wild one.
        if min(levels[index : index + 2]) - lowest < _RISE_VOLTS:
            continue
        foot = min(levels[max(index - _STEP_BLOCKS, 0) : index])
        start = next(at for at in range(blocks[index][-1], -1, -1) if samples[at].volts <= foot)
        has_waited = samples[start].t_s - samples[0].t_s >= _LEAST_WAIT_S
        return start if has_waited and level - foot >= _STEP_VOLTS else 0
    return 0
