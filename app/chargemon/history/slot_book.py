"""Keeps the record of the cell in one slot.

A record is one cell's stay in one slot. Each sighting goes through the same steps:

1. An empty slot closes its record. For a few seconds after a gap it does not, because firmware
   that has just started reports every slot as empty or stopped. A like cell that is back within
   seconds only lost contact, and opens that record again.
2. After a gap, or a jump that one cell could not make, `identity` says whether this is still the
   same cell. If it cannot tell yet, a new record opens, and joins the old one if it proves so.
3. The time since the last sighting is added, at the current that flowed then. A long gap adds
   time but no charge, since the charger may have had no power.
4. The sighting becomes a sample of the curve if it changes the state or the peak, or if enough
   time has passed.

A complete charge stays complete, with its end, through any top-up. Only a discharge is new work.
"""

from chargemon.estimate.cell_current import estimated_amps
from chargemon.history.charge import AT_WORK, Charge, Instant, Outcome, Sample
from chargemon.history.identity import BRIEF_S, Match, judge, judge_again, only_lost_contact
from chargemon.history.pace import SHORTEST_GAP_S
from chargemon.history.sightings import Sighting
from chargemon.history.store import Store
from htcharger.protocol.report import Slot, State

# Over a longer gap the charger may have had no power, so no charge is counted.
_LONGEST_BRIDGED_S = 60.0
_SUSPICIOUS_FALL_COUNTS = 16
# The least time between samples while values change, and the most while they do not.
_WORKING_SAMPLE_S = (4.9, 60.0)
_RESTING_SAMPLE_S = (60.0, 3600.0)
# Samples are keyed by their time, which a paused virtual charger does not move.
_SHORTEST_STATE_S = 0.001


class SlotBook:
    """It lasts for one transaction. `latest` is the slot's newest record, open or closed."""

    def __init__(self, store: Store, number: int, latest: Charge | None) -> None:
        self.charge: Charge | None = None
        self._store = store
        self._number = number
        self._unsaved: list[Sample] = []
        self._latest: Sample | None = None
        self._earlier: Charge | None = None
        self._closed = latest
        if latest and latest.in_slot:
            self._open(latest)

    def see(self, sighting: Sighting, *, starting: bool) -> None:
        now, after_gap = sighting.instant, sighting.after_gap
        slot, other = sighting.slots[self._number - 1], sighting.slots[2 - self._number]
        if self.charge and starting and after_gap and slot.state in (State.EMPTY, State.STOPPED):
            return
        if slot.state is State.EMPTY:
            self.close(Outcome.INTERRUPTED if after_gap else Outcome.REMOVED)
            return
        if charge := self.charge:
            if after_gap or _is_suspicious(charge, slot):
                match = judge(charge, slot, now.seconds_since(charge.last_seen))
                if match is not Match.SAME:
                    self.close(Outcome.INTERRUPTED if after_gap else Outcome.REMOVED)
                    self._earlier = charge if match is Match.TOO_EARLY else None
        elif self._closed and only_lost_contact(self._closed, slot, now):
            self._open(self._closed)
        if not self.charge:
            self.charge = _new_charge(sighting, slot)
            self.charge.may_continue = self._earlier.id if self._earlier else None
            self.save()  # so that IDs follow the order of insertion
        self._move_on(self.charge, sighting, slot, 1000 * estimated_amps(slot, other))
        if self._earlier:
            self._settle_doubt(self._earlier, self.charge)

    def compare_with_moved(self, old: Charge) -> None:
        """`old` was in this slot of a charger that may be this one, on another port."""
        if (new := self.charge) and 0 < (
            new.started - old.last_seen.time
        ).total_seconds() < BRIEF_S:
            match = judge(old, new, new.last_seen.seconds_since(old.last_seen))
            if match is Match.SAME:
                self._join(old, new)
            elif match is Match.TOO_EARLY:
                new.may_continue = old.id
            self.save()

    def save(self) -> None:
        if self.charge:
            self._store.save(self.charge)
            if self._unsaved:
                self._store.add_samples(self.charge.id, self._unsaved)
        self._unsaved = []

    def close(self, outcome_if_at_work: Outcome) -> None:
        if charge := self.charge:
            charge.in_slot, charge.may_continue = False, None
            if charge.outcome in AT_WORK:
                charge.outcome = outcome_if_at_work
            self.save()
            self._closed = charge
        self.charge = self._latest = self._earlier = None

    def _open(self, charge: Charge) -> None:
        self.charge, self._latest = charge, self._store.latest_sample(charge.id)
        charge.in_slot = True
        if charge.outcome in (Outcome.REMOVED, Outcome.INTERRUPTED):
            charge.outcome = Outcome(charge.state)
        if charge.may_continue:
            self._earlier = next(iter(self._store.find([charge.may_continue])), None)

    def _move_on(self, charge: Charge, sighting: Sighting, slot: Slot, current_ma: float) -> None:
        step_s, before = sighting.instant.seconds_since(charge.last_seen), charge.state
        after_gap = sighting.after_gap and step_s > SHORTEST_GAP_S
        if after_gap or slot.state is not before:
            self._add(charge.last_sample())
            step_s = max(step_s, _SHORTEST_STATE_S)
        # A virtual charger works on through a gap, so its charge can be counted.
        unwatched = after_gap and step_s > _LONGEST_BRIDGED_S and not sighting.instant.is_virtual
        _pass_time(charge, step_s, unwatched)
        _take_over(charge, sighting.instant, slot, current_ma)
        sample = charge.last_sample()._replace(after_gap=after_gap)
        if self._is_worth_keeping(sample, charge):
            self._add(sample)
        if before is State.DISCHARGING and slot.state is not before:
            self.save()
            self._store.measure(charge)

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
            self._join(earlier, later)

    def _join(self, earlier: Charge, later: Charge) -> None:
        self.save()
        samples = self._store.curve(later)
        self._store.discard(later)
        self._latest = self._store.latest_sample(earlier.id)
        self._add(earlier.last_sample())
        offset_s = _add_up(earlier, later)
        for index, sample in enumerate(samples):
            after_gap = sample.after_gap or index == 0
            self._add(sample._replace(t_s=round(sample.t_s + offset_s, 3), after_gap=after_gap))
        self.charge = earlier


def _is_suspicious(charge: Charge, slot: Slot) -> bool:
    """At a high simulated speed a cell can be swapped between two reports."""
    if charge.size and slot.size and charge.size is not slot.size:
        return True
    if slot.state is State.REVERSED:
        return charge.charging_s > BRIEF_S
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
    if (
        on_charge
        and charge.outcome is not Outcome.COMPLETE
        and slot.voltage_count > (charge.peak_count or 0)
    ):
        charge.peak_count, charge.peak_at_s = slot.voltage_count, charge.duration_s
    if slot.state is State.DISCHARGING:
        charge.peak_count = charge.peak_at_s = None
    if charge.outcome is not Outcome.COMPLETE or slot.state is State.DISCHARGING:
        if slot.state.is_working:
            charge.end_at_s = None
        elif charge.state.is_working:
            charge.end_at_s = charge.duration_s
        if slot.state is not State.STOPPED or charge.outcome in AT_WORK:
            charge.outcome = Outcome(slot.state)
    charge.last_seen, charge.state, charge.voltage_count = now, slot.state, slot.voltage_count
    charge.current_ma = current_ma
    charge.size = slot.size or charge.size


def _add_up(earlier: Charge, later: Charge) -> float:
    """Make `earlier` the record of both, and return where `later` begins in it."""
    total_s = max(later.last_seen.seconds_since(earlier.last_seen), later.duration_s + 0.001)
    gap_s = total_s - later.duration_s
    offset_s = earlier.duration_s + gap_s
    earlier.duration_s += total_s
    earlier.unwatched_s += gap_s + later.unwatched_s
    earlier.charging_s += later.charging_s
    earlier.discharging_s += later.discharging_s
    earlier.in_mah += later.in_mah
    earlier.out_mah += later.out_mah
    if earlier.outcome is not Outcome.COMPLETE or later.out_mah:
        earlier.outcome = later.outcome
        earlier.end_at_s = None if later.end_at_s is None else offset_s + later.end_at_s
        if later.peak_at_s is not None and (later.peak_count or 0) > (earlier.peak_count or 0):
            earlier.peak_count, earlier.peak_at_s = later.peak_count, offset_s + later.peak_at_s
    earlier.label = earlier.label or later.label
    earlier.cell = earlier.cell or later.cell
    for name in ("last_seen", "state", "voltage_count", "current_ma", "port", "in_slot"):
        setattr(earlier, name, getattr(later, name))
    return offset_s
