"""Enters readings into the records.

A record is one cell's stay in one slot. Each sighting of a slot goes through the same steps:

1. An empty slot closes its record. For a few seconds after a gap it does not, because firmware
   that has just started reports every slot as empty or stopped.
2. After a gap, or a jump that one cell could not make, `identity` says whether this is still the
   same cell. If it cannot tell yet, a new record opens, and joins the old one if it proves so.
3. The time since the last sighting is added, at the current that flowed then. A long gap adds
   time but no charge, since the charger may have had no power.
4. The sighting becomes a sample of the curve if it changes the state or the peak, or if enough
   time has passed.

Nothing is remembered between calls. Each starts from what the store holds, so a restart, a
rolled-back write, a deleted record and a second process all take the same path. A bookmark for each
charger says how far its readings are entered, so that two processes enter each one once.
"""

from collections.abc import Sequence
from typing import NamedTuple

from chargemon.estimate.cell_current import estimated_amps
from chargemon.history.charge import AT_WORK, Charge, Instant, Outcome, Sample
from chargemon.history.identity import Match, judge, judge_again
from chargemon.history.pace import SHORTEST_GAP_S
from chargemon.history.store import Bookmark, Store
from htcharger.protocol.report import Slot, State

_STARTING_S = 5.0
_HANDOVER_S = 1.0
# Over a longer gap the charger may have had no power, so no charge is counted.
_LONGEST_BRIDGED_S = 60.0
_SUSPICIOUS_FALL_COUNTS = 16
# The least time between samples while values change, and the most while they do not.
_WORKING_SAMPLE_S = (4.9, 60.0)
_RESTING_SAMPLE_S = (60.0, 3600.0)


class Sighting(NamedTuple):
    """A reading, cut down to what the history needs."""

    port: str
    instant: Instant
    slots: tuple[Slot, Slot]
    after_gap: bool
    always_powered: bool
    """A virtual charger works on through a gap, so its charge can be counted."""


def enter(store: Store, writer: str, sightings: Sequence[Sighting]) -> None:
    """Enter sightings in one transaction. `writer` tells this recorder from any other."""
    with store.transaction():
        for port in dict.fromkeys(sighting.port for sighting in sightings):
            _enter_charger(store, writer, [each for each in sightings if each.port == port])


def _enter_charger(store: Store, writer: str, sightings: Sequence[Sighting]) -> None:
    port = sightings[0].port
    bookmark = store.bookmark(port)
    in_slots = {charge.slot: charge for charge in store.in_slots(port)}
    books = [_SlotBook(store, in_slots.get(number)) for number in (1, 2)]
    starting_until_t_s = bookmark.starting_until_t_s if bookmark else None
    for sighting in sightings:
        now = sighting.instant
        if bookmark and bookmark.writer != writer:
            if _is_entered_already(now, bookmark.instant):
                continue
            if now.seconds_since(bookmark.instant) > SHORTEST_GAP_S:
                sighting = sighting._replace(after_gap=True)
        if sighting.after_gap:
            starting_until_t_s = now.t_s + _STARTING_S
        starting = starting_until_t_s is not None and now.t_s < starting_until_t_s
        if not starting:
            starting_until_t_s = None
        first, second = sighting.slots
        unsure = bookmark is None or sighting.after_gap
        for book, slot, other in ((books[0], first, second), (books[1], second, first)):
            # A record that sat out the firmware's start has not been seen since the gap.
            missed = bookmark and book.charge and book.charge.last_seen != bookmark.instant
            book.see(sighting, slot, other, starting=starting, after_gap=bool(unsure or missed))
        bookmark = Bookmark(writer, now, starting_until_t_s)
    for book in books:
        book.save()
    assert bookmark
    store.set_bookmark(port, bookmark)


def _is_entered_already(now: Instant, entered: Instant) -> bool:
    """Two processes stamp one report a little differently, hence the margin."""
    steady_s = now.t_s - entered.t_s
    wall_s = now.time.timestamp() - entered.time.timestamp()
    same_boot = now.boot == entered.boot or abs(steady_s - wall_s) < _HANDOVER_S
    return same_boot and max(steady_s, wall_s) < _HANDOVER_S


class _SlotBook:
    """The record of the cell in one slot, during one transaction."""

    def __init__(self, store: Store, charge: Charge | None) -> None:
        self.charge = charge
        self._store = store
        self._unsaved: list[Sample] = []
        self._latest = store.latest_sample(charge.id) if charge else None
        self._earlier: Charge | None = None
        if charge and charge.may_continue:
            self._earlier = next(iter(store.find([charge.may_continue])), None)

    def see(
        self, sighting: Sighting, slot: Slot, other: Slot, *, starting: bool, after_gap: bool
    ) -> None:
        charge = self.charge
        if charge and starting and after_gap and slot.state in (State.EMPTY, State.STOPPED):
            return
        if slot.state is State.EMPTY:
            self._close(Outcome.INTERRUPTED if after_gap else Outcome.REMOVED)
            return
        step_s = sighting.instant.seconds_since(charge.last_seen) if charge else 0.0
        earlier = None
        if charge and (after_gap or _is_suspicious(charge, slot)):
            match = judge(charge, slot, step_s)
            if match is not Match.SAME:
                earlier = charge if match is Match.TOO_EARLY else None
                self._close(Outcome.INTERRUPTED if after_gap else Outcome.REMOVED)
        if self.charge:
            after_gap = after_gap and step_s > SHORTEST_GAP_S
            if after_gap:
                self._add(self.charge.last_sample())
            unwatched = after_gap and step_s > _LONGEST_BRIDGED_S and not sighting.always_powered
            _pass_time(self.charge, step_s, unwatched)
        else:
            self.charge, after_gap = _new_charge(sighting, slot), False
            self.charge.may_continue = earlier.id if earlier else None
            self._earlier = earlier
        _take_over(self.charge, sighting.instant, slot, 1000 * estimated_amps(slot, other))
        sample = self.charge.last_sample()._replace(after_gap=after_gap)
        if self._is_worth_keeping(sample, self.charge):
            self._add(sample)
        if self._earlier:
            self._settle_doubt(self._earlier, self.charge)

    def save(self) -> None:
        if self.charge:
            self._store.save(self.charge)
            if self._unsaved:
                self._store.add_samples(self.charge.id, self._unsaved)
        self._unsaved = []

    def _close(self, outcome_if_at_work: Outcome) -> None:
        if charge := self.charge:
            charge.in_slot, charge.may_continue = False, None
            if charge.outcome in AT_WORK:
                charge.outcome = outcome_if_at_work
            self.save()
        self.charge = self._latest = self._earlier = None

    def _is_worth_keeping(self, sample: Sample, charge: Charge) -> bool:
        latest = self._latest
        if latest is None or sample.after_gap or sample.state is not latest.state:
            return True
        least_s, most_s = _WORKING_SAMPLE_S if sample.state.is_working else _RESTING_SAMPLE_S
        changed = (sample.voltage_count, sample.current_ma) != (
            latest.voltage_count,
            latest.current_ma,
        )
        at_peak = charge.peak_at_s == charge.duration_s
        return at_peak or sample.t_s - latest.t_s >= (least_s if changed else most_s)

    def _add(self, sample: Sample) -> None:
        if self._latest and self._latest.t_s == sample.t_s and self._latest.after_gap:
            sample = sample._replace(after_gap=True)  # it takes that one's place
        self._unsaved.append(sample)
        self._latest = sample

    def _settle_doubt(self, earlier: Charge, later: Charge) -> None:
        match = judge_again(earlier, later)
        if match is Match.TOO_EARLY:
            return
        later.may_continue = self._earlier = None
        if match is Match.SAME:
            self.save()
            samples = self._store.curve(later)
            self._store.discard(later)
            self._add(earlier.last_sample())
            offset_s = _join(earlier, later)
            for index, sample in enumerate(samples):
                after_gap = sample.after_gap or index == 0
                self._add(sample._replace(t_s=round(sample.t_s + offset_s, 3), after_gap=after_gap))
            self.charge = earlier


def _is_suspicious(charge: Charge, slot: Slot) -> bool:
    """At a high simulated speed a cell can be swapped between two reports."""
    if charge.size and slot.size and charge.size is not slot.size:
        return True
    return slot.state is State.CHARGING and (
        charge.state is State.COMPLETE
        or (
            charge.state is State.CHARGING
            and slot.voltage_count < charge.voltage_count - _SUSPICIOUS_FALL_COUNTS
        )
    )


def _new_charge(sighting: Sighting, slot: Slot) -> Charge:
    now = sighting.instant
    return Charge(
        0,
        sighting.port,
        slot.slot,
        now.time,
        now,
        slot.state,
        slot.voltage_count,
        Outcome(slot.state),
    )


def _pass_time(charge: Charge, step_s: float, unwatched: bool) -> None:
    charge.duration_s += step_s
    if unwatched:
        charge.unwatched_s += step_s
    elif charge.state is State.CHARGING:
        charge.charging_s += step_s
        charge.in_mah += charge.current_ma * step_s / 3600
    elif charge.state is State.DISCHARGING:
        charge.discharging_s += step_s
        charge.out_mah -= charge.current_ma * step_s / 3600


def _take_over(charge: Charge, now: Instant, slot: Slot, current_ma: float) -> None:
    # The reading that ends a charge is its last one, and often its highest.
    on_charge = State.CHARGING in (charge.state, slot.state) and slot.state is not State.DISCHARGING
    if on_charge and slot.voltage_count > (charge.peak_count or 0):
        charge.peak_count, charge.peak_at_s = slot.voltage_count, charge.duration_s
    if slot.state is State.DISCHARGING:
        charge.peak_count = charge.peak_at_s = None
    if slot.state.is_working:
        charge.end_at_s = None
    elif charge.state.is_working:
        charge.end_at_s = charge.duration_s
    if slot.state is not State.STOPPED or charge.outcome in AT_WORK:
        charge.outcome = Outcome(slot.state)
    charge.last_seen, charge.state, charge.voltage_count = now, slot.state, slot.voltage_count
    charge.current_ma = current_ma
    charge.size = slot.size or charge.size


def _join(earlier: Charge, later: Charge) -> float:
    """Make `earlier` the record of both, and return where `later` begins in it."""
    total_s = max(later.last_seen.seconds_since(earlier.last_seen), later.duration_s + 0.001)
    gap_s = total_s - later.duration_s
    offset_s = earlier.duration_s + gap_s
    earlier.duration_s += total_s
    earlier.unwatched_s += gap_s + later.unwatched_s
    earlier.charging_s += later.charging_s
    earlier.in_mah += later.in_mah
    if later.peak_at_s is not None and (later.peak_count or 0) > (earlier.peak_count or 0):
        earlier.peak_count, earlier.peak_at_s = later.peak_count, offset_s + later.peak_at_s
    if earlier.outcome is not Outcome.COMPLETE:
        earlier.end_at_s = None if later.end_at_s is None else offset_s + later.end_at_s
    earlier.label = earlier.label or later.label
    for name in ("last_seen", "state", "voltage_count", "current_ma", "outcome", "in_slot"):
        setattr(earlier, name, getattr(later, name))
    return offset_s
