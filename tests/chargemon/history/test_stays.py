"""A running monitor's stays and their records, when others change the history too."""

from datetime import timedelta

import pytest

from chargemon.history.cells import Cell, assign, save_cell
from chargemon.history.stays import Edit, StayRecords, save_stay
from chargemon.history.store import Store
from chargemon.tracking.stay import NamedCell
from tests.support.stories import Story

CHARGING = "100s charging 1.35"


class Monitor(Story):
    """Writes after each part of its story."""

    def __init__(self, store, steps=""):
        self.store, self.records = store, StayRecords()
        super().__init__(steps, open_stays=self.records.open_stays(store))

    def then(self, steps):
        super().then(steps)
        for stay in self.stays:
            self.records.write(self.store, stay)
        return self

    def edits(self):
        return list(self.records.edits(self.store, self.stays))


def rows(store):
    return [(each.id, each.outcome, round(each.duration_s)) for each in store.newest()[::-1]]


def test_only_new_samples_are_written(store):
    monitor = Monitor(store, "2000s charging 1.35")
    store.execute("UPDATE samples SET current_ma = 1")
    monitor.records = monitor.records.copy()
    monitor.then("9s complete 1.35")
    currents = [each.current_ma for each in store.curve(store.charge(1))]
    assert (set(currents[:-3]), currents[-3:]) == ({1}, [500, 0, 0])


def test_a_record_that_another_program_has_cut_short_gets_its_whole_curve_back(store):
    monitor = Monitor(store, "2000s charging 1.35")
    save_stay(store, Story("9s charging 1.2").stays[0], 1)
    monitor.then("9s complete 1.35")
    assert tuple(store.curve(store.charge(1))) == monitor.stays[0].whole_curve()


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ("5s silent, 9s charging 1.35", [(1, "charging", 100)]),
        ("6s silent, 9s charging 1.35", [(1, "interrupted", 9), (2, "charging", 100)]),
        ("6s silent, 9s complete 1.4", [(1, "complete", 9), (2, "charging", 100)]),
        ("9s empty + charging 1.35", [(1, "charging", 9), (2, "charging", 100)]),
    ],
)
def test_another_programs_record_is_ours_if_it_began_in_the_slot_at_the_same_time(
    store, other, expected
):
    monitor = Monitor(store)
    Monitor(store, other)
    monitor.then(CHARGING)
    assert rows(store) == expected


def test_a_record_keeps_its_stay_when_the_clock_is_set(store):
    monitor = Monitor(store, CHARGING)
    monitor.clock_error = timedelta(hours=1)
    monitor.then(CHARGING)
    assert rows(store) == [(1, "charging", 200)]


def test_a_restored_backups_older_charge_with_the_same_id_is_not_written_over(store):
    monitor = Monitor(store, f"900s silent, {CHARGING}")
    save_stay(store, Story("9s complete 1.4, 1s empty").stays[0], 1)
    monitor.then(CHARGING)
    assert rows(store) == [(1, "complete", 9), (2, "charging", 200)]


def test_a_stay_that_is_split_loses_the_second_cells_samples(store):
    monitor = Monitor(store, f"{CHARGING}, named A1, 30s unplugged, 200s charging 1.35")
    monitor.then("named B2")
    assert store.execute("SELECT max(t_ms) FROM samples WHERE charge_id = 1") == [(99_800,)]


def test_a_doubt_is_stored_and_taken_up_by_the_next_run(store):
    Monitor(store, "port 3-1, 9s charging 1.3 AAA, 9s empty")
    Monitor(store, "60s complete 1.42, 9s unplugged, 9s charging 1.43")
    assert [each.may_continue for each in store.newest()] == [2, None, None]
    stays = StayRecords().open_stays(store)
    assert [(stay.key, stay.may_continue) for stay in stays] == [(3, 2), (2, None)]


def test_each_edit_is_told_once(store):
    for name in ("A1", "B2"):
        save_cell(store, Cell(name))
    monitor = Monitor(store, f"{CHARGING} + charging 1.35")
    for change, edit in [
        (lambda: store.set_label(2, "mine"), Edit(2, None, "mine")),
        (lambda: assign(store, "A1", [2]), Edit(2, NamedCell("A1"), "mine")),
        (lambda: save_cell(store, Cell("C3", None, 900), "A1"), Edit(2, ("C3", 900, None), "mine")),
        (lambda: store.set_label(2, ""), Edit(2, NamedCell("C3", 900))),
        (lambda: assign(store, "B2", [2]), Edit(2, NamedCell("B2"), is_another=True)),
        (lambda: assign(store, None, [2]), Edit(2)),
    ]:
        change()
        assert (monitor.edits(), monitor.edits()) == ([edit], [])
    store.delete([1, 2])
    assert monitor.edits() == [Edit(1, is_deleted=True), Edit(2, is_deleted=True)]


def test_a_new_history_is_not_taken_for_a_deleted_record(store):
    monitor = Monitor(store, CHARGING)
    with Store(None) as monitor.store:
        assert monitor.edits() == []


@pytest.mark.parametrize(("then", "is_taken_over"), [("", True), ("1s empty", False)])
def test_another_programs_later_record_takes_the_place_of_a_stay_that_goes_on(
    store, then, is_taken_over
):
    monitor = Monitor(store, f"{CHARGING}, {then}")
    StayRecords().write(store, theirs := Story("50s silent, 9s charging 1.2").stays[0])
    found = [(edit.key, edit.successor.key, edit.successor.started) for edit in monitor.edits()]
    assert found == [(1, 1, theirs.started)] * is_taken_over
