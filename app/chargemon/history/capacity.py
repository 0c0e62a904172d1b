"""Finds the capacity tests in a curve.

A test is a discharge that begins with a full cell, ends with an empty one, and is watched in
between. What it drew from the cell is that cell's capacity. Nothing else counts as a measurement.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from chargemon.history.charge import Sample, volts
from htcharger.protocol.report import MV_PER_COUNT, State

# A nickel cell that rests under this has about a hundredth of its charge left.
_EMPTY_VOLTS = 1.1
# Self-discharge takes a few percent in this time.
_STAYS_FULL_S = 3 * 86_400.0
_MOST_UNSEEN_SHARE = 0.04


class Measurement(NamedTuple):
    at_s: float
    """When the discharge ended, in seconds after the record began."""
    mah: float


def measurements(curve: Sequence[Sample]) -> Iterator[Measurement]:
    full_at_s: float | None = None
    start = 0
    for state, group in groupby(curve, key=lambda sample: sample.state):
        stop = start + len(list(group))
        if state is State.COMPLETE:
            full_at_s = curve[start].t_s
        elif state is State.DISCHARGING:
            was_full = full_at_s is not None and curve[start].t_s - full_at_s < _STAYS_FULL_S
            if was_full and stop < len(curve) and _is_test(curve[start - 1 : stop + 1]):
                yield Measurement(curve[stop].t_s, _drawn_mah(curve[start:stop]))
            full_at_s = None
        start = stop


def _is_test(samples: Sequence[Sample]) -> bool:
    """These are a discharge's samples, with the one before it and the one after it."""
    (before, first), (last, after) = samples[:2], samples[-2:]
    gaps = {(one.t_s, two.t_s) for one, two in pairwise(samples) if two.after_gap}
    # The discharge began and ended somewhere between two samples.
    unseen = gaps | {(before.t_s, first.t_s), (last.t_s, after.t_s)}
    unseen_s = sum(end_s - start_s for start_s, end_s in unseen)
    is_empty = volts(min(last.voltage_count, after.voltage_count), MV_PER_COUNT) <= _EMPTY_VOLTS
    return is_empty and unseen_s < _MOST_UNSEEN_SHARE * (last.t_s - first.t_s)


def _drawn_mah(discharge: Sequence[Sample]) -> float:
    return -sum(one.current_ma * (two.t_s - one.t_s) for one, two in pairwise(discharge)) / 3600
