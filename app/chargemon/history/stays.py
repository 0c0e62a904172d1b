"""Keeps the tracker's stays and the history's records in step.

A stay's record is the one that began in the same slot at the same time. After a restart, a
restore, a deleted file or another program's write, we find that record and make it match.
"""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import NamedTuple, Self

from chargemon.history.cells import find_cell, known_name
from chargemon.history.charge import Charge, Outcome, Sample
from chargemon.history.store import Store
from chargemon.tracking.capacity import Verdict, result_of
from chargemon.tracking.slots import Ended
from chargemon.tracking.stay import AT_WORK, NamedCell, Stay, Tally
from chargemon.tracking.tracker import Situation, Tracker
from htcharger.protocol.report import State

# Two programs that watch one charger believe a change a moment apart.
_SAME_START_S = 5.0


class Edit(NamedTuple):
    """What the user, or another program, has done to the record of the stay with this key."""

    key: int
    cell: NamedCell | None = None
    label: str = ""
    is_another: bool = False
    """One cell's name was replaced by another cell's."""
    is_deleted: bool = False
    successor: Stay | None = None
    """Another program records this charger, and this is its account of the cell."""

    def apply_to(self, tracker: Tracker) -> list[Situation]:
        if self.is_deleted or self.successor:
            tracker.replace(self.key, self.successor)
            return []
        return tracker.describe(self.key, self.cell, self.label, is_another=self.is_another)


class _Stored(NamedTuple):
    """A record as we last saw it."""

    id: int
    started: datetime
    duration_s: float
    cell: NamedCell | None
    label: str
    curve: tuple[Sample, ...] = ()
    """The samples that it is known to hold."""


class StayRecords:
    """Which record holds which stay. Work on a `copy` until the transaction has ended well."""

    def __init__(self) -> None:
        self._stored: dict[int, _Stored] = {}

    def copy(self) -> Self:
        other = type(self)()
        other._stored = dict(self._stored)
        return other

    def open_stays(self, store: Store) -> list[Stay]:
        """The cells that were last seen in a slot. Each one's key is its record's ID."""
        charges = store.still_in()
        charges += store.find([each.may_continue for each in charges if each.may_continue])
        stays = [stay_of(store, charge) for charge in charges]
        self._stored = {stay.key: _stored(stay.key, stay, stay.curve) for stay in stays}
        return stays

    def edits(self, store: Store, stays: Iterable[Stay]) -> Iterator[Edit]:
        """What has been done to the records of these stays since we last looked."""
        for stay in stays:
            before = self._stored.get(stay.key)
            charge = self._record_of(store, stay)
            if (charge is None or not charge.in_slot) and (
                other := self._written_by_another(store, stay)
            ):
                successor = stay_of(store, other)._replace(key=stay.key, may_continue=None)
                self._stored[stay.key] = _stored(other.id, successor, ())
                yield Edit(stay.key, successor=successor)
                continue
            if charge is None:
                if before and not store.find([before.id]) and before.id <= store.last_id():
                    yield Edit(stay.key, is_deleted=True)
                continue
            stored, cell = self._stored[stay.key], named_cell(store, charge.cell)
            if (cell, charge.label) != (stored.cell, stored.label):
                self._stored[stay.key] = stored._replace(cell=cell, label=charge.label)
                old_name = stored.cell and stored.cell.name
                # A cell that was renamed, as opposed to replaced, no longer has its old name.
                is_another = charge.cell not in (None, old_name) and bool(
                    old_name and known_name(store, old_name) == old_name
                )
                yield Edit(stay.key, cell, charge.label, is_another)

    def write(self, store: Store, stay: Stay) -> None:
        charge = self._record_of(store, stay)
        for other in store.in_slots(stay.port) if stay.left is None else ():
            if other.slot == stay.slot and not (charge and other.id == charge.id):
                other.in_slot = False
                other.outcome = Outcome.INTERRUPTED if other.outcome in AT_WORK else other.outcome
                store.save(other)
        earlier = self._stored.get(stay.may_continue or 0)
        stay = stay._replace(may_continue=earlier.id if earlier else None)
        held = self._stored[stay.key].curve if charge else ()
        is_continued = held and stay.curve[len(held) - 1 : len(held)] == held[-1:]
        charge_id = save_stay(
            store, stay, charge.id if charge else 0, len(held) * bool(is_continued)
        )
        self._stored[stay.key] = _stored(charge_id, stay, stay.curve)

    def withdraw(self, store: Store, ended: Ended) -> None:
        """Delete the record of a stay that has become part of another."""
        if charge := self._record_of(store, ended.stay):
            store.discard(charge)

    def keep_only(self, stays: Iterable[Stay]) -> None:
        self._stored = {
            stay.key: self._stored[stay.key] for stay in stays if stay.key in self._stored
        }

    def _written_by_another(self, store: Store, stay: Stay) -> Charge | None:
        """An open record in this stay's slot that another program wrote after the stay began."""
        unmatched = self._unmatched(store, stay) if stay.left is None else []
        return next((each for each in unmatched if each.last_seen.time > stay.started), None)

    def _record_of(self, store: Store, stay: Stay) -> Charge | None:
        if stored := self._stored.pop(stay.key, None):
            for charge in store.find([stored.id]):
                if charge.slot == stay.slot and (
                    charge.started == stored.started or _began_together(charge, stay)
                ):
                    is_as_left = charge.duration_s == stored.duration_s
                    self._stored[stay.key] = stored if is_as_left else stored._replace(curve=())
                    return charge
        for charge in self._unmatched(store, stay):
            if _began_together(charge, stay):
                self._stored[stay.key] = _stored(charge.id, stay, ())
                return charge
        return None

    def _unmatched(self, store: Store, stay: Stay) -> list[Charge]:
        """The open records of this stay's slot that belong to none of our stays."""
        ours = {each.id for each in self._stored.values()}
        open_records = store.in_slots(stay.port)
        return [each for each in open_records if each.slot == stay.slot and each.id not in ours]


def stay_of(store: Store, charge: Charge) -> Stay:
    curve = tuple(store.curve(charge))
    left = Outcome.INTERRUPTED if charge.outcome is Outcome.INTERRUPTED else Outcome.REMOVED
    return Stay(
        *(charge.id, charge.port, charge.slot, charge.size, charge.started, charge.last_seen),
        *(curve, Tally.of(curve), charge.from_rest, named_cell(store, charge.cell), charge.label),
        left=None if charge.in_slot else left,
        may_continue=charge.may_continue,
    )


def save_stay(store: Store, stay: Stay, charge_id: int, samples_held: int = 0) -> int:
    """Make a record, or a new one if the ID is 0, say what this stay says. Returns its ID."""
    tally, tests = stay.tally, stay.capacity_tests
    counted = [test for test in tests if test.state is Verdict.COUNTED]
    test = result_of(tests)
    charge = Charge(
        *(charge_id, stay.port, stay.slot, stay.started, stay.seen),
        *(stay.state, tally.latest.voltage_count, stay.outcome, stay.size, stay.label),
        in_slot=stay.left is None,
        duration_s=stay.duration_s,
        charging_s=round(tally.seconds(State.CHARGING), 3),
        discharging_s=round(tally.seconds(State.DISCHARGING), 3),
        unwatched_s=round(tally.unwatched_s, 3),
        in_mah=tally.mah(State.CHARGING),
        out_mah=tally.mah(State.DISCHARGING),
        current_ma=tally.latest.current_ma,
        peak_count=tally.peak.voltage_count if tally.peak else None,
        peak_at_s=tally.peak.t_s if tally.peak else None,
        end_at_s=tally.result[1],
        may_continue=stay.may_continue,
        cell=known_name(store, stay.name) if stay.name else None,
        from_rest=stay.from_rest,
        test_state=test.state if test else None,
        test_reason=test.reason if test else None,
        test_mah=test.mah if test else 0.0,
    )
    store.save(charge)
    if charge_id and not samples_held:
        store.execute("DELETE FROM samples WHERE charge_id = ?", [charge_id])
    # The last one again, since a restored curve ends in a sample that only its record held.
    store.add_samples(charge.id, stay.curve[max(samples_held - 1, 0) :])
    measured = [(test.end_s, test.mah) for test in counted]
    if measured != store.measurements(charge.id):
        store.execute("DELETE FROM measurements WHERE charge_id = ?", [charge.id])
        for row in measured:
            store.execute("INSERT INTO measurements VALUES (?, ?, ?)", [charge.id, *row])
    return charge.id


def named_cell(store: Store, name: str | None) -> NamedCell | None:
    if name is None:
        return None
    cell = find_cell(store, name)
    return NamedCell(cell.name, cell.rated_mah, cell.measured_mah)


def _stored(charge_id: int, stay: Stay, curve: tuple[Sample, ...]) -> _Stored:
    return _Stored(charge_id, stay.started, stay.duration_s, stay.cell, stay.label, curve)


def _began_together(charge: Charge, stay: Stay) -> bool:
    return abs(charge.started.timestamp() - stay.started.timestamp()) <= _SAME_START_S
