"""Decides which of one charger's reports to believe.

The report has no checksum, so only its neighbours can show that it was garbled.
"""

import math
from collections import deque

from chargemon.reading import Reading
from htcharger.protocol.report import (
    REPORT_PERIOD_S,
    Slot,
    State,
    charging_bits,
    flags,
    is_well_formed,
)

LONG_JUMP_S = 600.0
"""A virtual charger that skips this much time may have done anything at any moment of it."""
_NOISE_COUNTS = 2
# How far a voltage moves between two reports: a step, and then a count each second.
_STEP_COUNTS, _MOST_COUNTS = 8, 64
_LEAP_LASTS_S = 2.0
_MOST_DOUBTED = 16


class ReportFilter:
    """Holds back a report that differs from the last, until a later one confirms it."""

    def __init__(self) -> None:
        self._believed: Reading | None = None
        self._doubted: deque[Reading] = deque(maxlen=_MOST_DOUBTED)
        self._uses_both_bits = self._gives_sizes = False
        self._idle_bits: set[tuple[int, ...]] = set()
        """The charging bits that have been set in a slot that was not charging."""

    def take(self, reading: Reading) -> list[Reading]:
        """Return the readings that can be believed now, oldest first."""
        passed = []
        if self._doubted:
            is_sparse = _seconds(self._doubted[-1], reading) > 1.5 * REPORT_PERIOD_S
            held = (each for each in self._doubted if self._is_confirmed(each, reading, is_sparse))
            if confirmed := next(held, None):
                passed.append(self._believe(confirmed))
        last = self._believed
        if last and (
            reading.report == last.report
            or (_seconds(last, reading) > LONG_JUMP_S and _are_alike(last, reading))
        ):
            passed.append(self._believe(reading))
        else:
            self._doubted.append(reading)
        return passed

    def finish(self) -> list[Reading]:
        """No report will follow, so believe the last one unless it looks garbled."""
        if self._doubted:
            last, held = self._believed, self._doubted[-1]
            is_like_last = last and flags(last.report) == flags(held.report)
            if _are_alike(last, held) if last and is_like_last else is_well_formed(held.report):
                return [self._believe(held)]
        return []

    def interrupt(self) -> None:
        """A charger that is losing its power may say anything."""
        self._doubted.clear()

    def _is_confirmed(self, held: Reading, later: Reading, is_sparse: bool) -> bool:
        """`is_sparse` says that reports were left out, as by a fast virtual charger."""
        if last := self._believed:
            nearest = min(_distance(last, held), _distance(held, later))
            if nearest > _distance(last, later) + _NOISE_COUNTS:
                return False
            if later.report == last.report and not is_sparse:
                return False
            if _are_alike(last, held):
                return True
            if flags(last.report) == flags(held.report) and _seconds(held, later) < _LEAP_LASTS_S:
                return False
        if is_sparse and is_well_formed(held.report) and is_well_formed(later.report):
            return True
        return _are_alike(held, later)

    def _believe(self, reading: Reading) -> Reading:
        """Accept this reading, and interpret its bits as this firmware has used them so far."""
        self._believed = reading
        self._doubted.clear()
        first, second = reading.slots
        bits = charging_bits(reading.report)
        for slot, own in zip(reading.slots, bits, strict=True):
            self._uses_both_bits |= len(own) == 2
            if slot.state is not State.CHARGING or slot.size is None:
                self._idle_bits.add(own)
        self._gives_sizes |= bool(first.size or second.size)
        has_fault = first.state.is_fault or second.state.is_fault
        slots = (
            self._interpret(first, bits[0], has_fault),
            self._interpret(second, bits[1], has_fault),
        )
        return reading if slots == reading.slots else reading._replace(slots=slots)

    def _interpret(self, slot: Slot, bits: tuple[int, ...], has_fault: bool) -> Slot:
        """One charging bit alone, or the discharging bit, may only tell where a switch stands."""
        has_lone_bit = slot.state is State.CHARGING and len(bits) == 1
        if not (has_lone_bit or slot.state is State.DISCHARGING):
            return slot
        is_blank = has_lone_bit and not (slot.percent or slot.remaining_min)
        if slot.size is None and (self._gives_sizes or is_blank):
            return Slot(slot.slot, State.EMPTY, None, None, None, None, slot.voltage_count)
        is_spare = self._uses_both_bits and (is_blank or bits in self._idle_bits)
        if has_lone_bit and (is_spare or has_fault):
            return slot._replace(state=State.STOPPED, percent=None, remaining_min=None)
        return slot


def _seconds(earlier: Reading, later: Reading) -> float:
    return max(later.t_s - earlier.t_s, later.cell_t_s - earlier.cell_t_s)


def _distance(one: Reading, other: Reading) -> float:
    """In counts. It is infinite if any flag differs, and an empty slot's voltage means nothing."""
    if flags(one.report) != flags(other.report):
        return math.inf
    distance = 0.0
    for first, second in zip(one.slots, other.slots, strict=True):
        if first.state is not second.state:
            return math.inf
        if first.state is not State.EMPTY:
            distance = max(distance, abs(first.voltage_count - second.voltage_count))
    return distance


def _are_alike(earlier: Reading, later: Reading) -> bool:
    return _distance(earlier, later) <= min(_STEP_COUNTS + _seconds(earlier, later), _MOST_COUNTS)
