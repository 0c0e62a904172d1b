"""Decides which discharges measure a cell, and why the others do not.

A capacity test begins with a full cell, ends with an empty one, and is watched in between. It may
pause, as when its switch is off for a moment or the charger waits for a replug.
"""

import math
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from htcharger.protocol.report import State

# A nickel cell that reads under this has about a hundredth of its charge left.
_EMPTY_VOLTS = 1.05
# Self-discharge takes a few percent in this time.
_STAYS_FULL_S = 3 * 86_400.0
_MOST_UNSEEN_SHARE = 0.04
_LONGEST_TEST_S = 20 * 3600.0
SLIP_MAH = 10.0
"""About a minute of charging. A switch that moves less than this was only flicked."""


class Phase(NamedTuple):
    """A stretch of a stay in one state. It lasts until the first reading in the next state."""

    state: State
    start_s: float
    last_count: int
    watched_s: float = 0.0
    mah: float = 0.0
    """Put in while charging, or taken out while discharging. It is never negative."""
    lead_s: float = 0.0
    """It began at some moment within this time before `start_s`."""
    unseen_s: float = 0.0
    """Its gaps, and the step within which it ended."""
    end_volts: float | None = None
    """The lowest voltage of a discharge that has ended."""
    ended_unseen: bool = False


class Verdict(StrEnum):
    RUNNING = "running"
    COUNTED = "counted"
    NOT_COUNTED = "not-counted"


class Reason(StrEnum):
    """Why a discharge is no measurement."""

    NOT_FULL = "not-full"
    FULL_TOO_LONG_AGO = "full-too-long-ago"
    STOPPED_EARLY = "stopped-early"
    UNWATCHED = "unwatched"
    REMOVED = "removed"


class CapacityTest(NamedTuple):
    state: Verdict
    reason: Reason | None
    mah: float
    """Drawn so far. Once the test has counted, this is the cell's capacity."""
    start_s: float = 0.0
    end_s: float | None = None
    """When the discharge ended, in seconds after the stay began."""


def capacity_tests(phases: Sequence[Phase], was_seen_leaving: bool | None) -> list[CapacityTest]:
    """A stay's discharges, oldest first. `was_seen_leaving` is None while the cell is still in."""
    tests: list[CapacityTest] = []
    full_at_s: float | None = None
    index = 0
    while index < len(phases):
        phase = phases[index]
        if phase.state is not State.DISCHARGING:
            full_at_s = phase.start_s if phase.state is State.COMPLETE else full_at_s
            index += 1
            continue
        stop, may_go_on = _end_of_discharge(phases, index)
        test = _judged(phases[index:stop], full_at_s, may_go_on, was_seen_leaving)
        tests.append(test._replace(end_s=phases[stop].start_s if stop < len(phases) else None))
        if test.mah > SLIP_MAH:
            full_at_s = None
        index = stop
    return tests


def result_of(tests: Sequence[CapacityTest]) -> CapacityTest | None:
    """A result is worth more than the news that a later discharge gave none."""
    return next((test for test in tests[::-1] if not test.reason), tests[-1] if tests else None)


def _end_of_discharge(phases: Sequence[Phase], start: int) -> tuple[int, bool]:
    """Where the discharge ends with all its pauses, and whether it may still go on."""
    stop, put_back_mah = start + 1, 0.0
    for index, phase in enumerate(phases[stop:], stop):
        if phase.state is State.DISCHARGING:
            stop, put_back_mah = index + 1, 0.0
            continue
        put_back_mah += phase.mah
        if put_back_mah > SLIP_MAH or phase.state not in (State.CHARGING, State.STOPPED):
            return stop, False
    return stop, True


def _judged(
    phases: Sequence[Phase], full_at_s: float | None, may_go_on: bool, was_seen_leaving: bool | None
) -> CapacityTest:
    first, last = phases[0], phases[-1]
    discharges = [phase for phase in phases if phase.state is State.DISCHARGING]
    mah = max(2 * sum(phase.mah for phase in discharges) - sum(phase.mah for phase in phases), 0.0)
    unseen_s = first.lead_s + sum(phase.unseen_s for phase in phases)
    is_empty = (last.end_volts or math.inf) <= _EMPTY_VOLTS
    is_running = may_go_on and was_seen_leaving is None and not is_empty
    length_s = sum(phase.watched_s for phase in discharges) if is_empty else _LONGEST_TEST_S

    reason = None
    if full_at_s is None:
        reason = Reason.NOT_FULL
    elif first.start_s - full_at_s > _STAYS_FULL_S:
        reason = Reason.FULL_TOO_LONG_AGO
    elif unseen_s > _MOST_UNSEEN_SHARE * length_s:
        reason = Reason.UNWATCHED
    elif not (is_empty or is_running):
        if may_go_on:
            reason = Reason.REMOVED if was_seen_leaving else Reason.UNWATCHED
        else:
            reason = Reason.UNWATCHED if last.ended_unseen else Reason.STOPPED_EARLY
    state = Verdict.NOT_COUNTED if reason else Verdict.COUNTED if is_empty else Verdict.RUNNING
    return CapacityTest(state, reason, mah, first.start_s)
