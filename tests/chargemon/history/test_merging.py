"""Which record an imported stay belongs to, and what the two make together."""

from datetime import timedelta
from types import SimpleNamespace

import pytest

from chargemon.history.cells import Cell, save_cell
from chargemon.history.importing import merge, play
from chargemon.history.stays import save_stay, stay_of
from chargemon.tracking.stay import Outcome
from tests.support.charges import START, write_recording
from tests.support.stories import Story


@pytest.fixture(autouse=True)
def cells(store):
    for name in ("A1", "B2"):
        save_cell(store, Cell(name))


def merged(store, recorded, *known):
    """What the import says of each stay in a recording, when the history has the `known` ones."""
    for steps in known:
        for stay in Story(steps).stays:
            save_stay(store, stay, 0)
    played = [
        stay._replace(left=stay.left or Outcome.INTERRUPTED) for stay in Story(recorded).stays
    ]
    return [(e.effect.name, e.charge_id, round(e.added_s)) for e in merge(played, store)]


WHOLE = "600s charging 1.35"
NEW, KNOWN = ("ADDED", 2, 600), ("KNOWN", 1, 0)


@pytest.mark.parametrize(
    ("known", "expected"),
    [
        (WHOLE, KNOWN),
        ("600s charging 1.352", KNOWN),
        ("600s charging 1.345", KNOWN),
        ("600s charging 1.36", NEW),
        ("600s charging 1.338", NEW),
        ("600s charging 1.35 AAA", NEW),
        ("600s discharging 1.35", NEW),
        ("600s empty + charging 1.35", NEW),
        (f"601s silent, {WHOLE}", NEW),
        ("100s charging 1.35, 500s charging 1.37", NEW),
        ("590s charging 1.35", KNOWN),
        ("589s charging 1.35", ("COMPLETED", 1, 11)),
        ("610s charging 1.35, 900s charging 1.4", KNOWN),
        ("100s charging 1.35, 300s silent, 200s charging 1.35", ("COMPLETED", 1, 300)),
    ],
)
def test_a_record_is_the_same_charge_if_slot_size_time_and_curve_agree(store, known, expected):
    assert merged(store, WHOLE, known) == [expected]


def test_a_recording_is_played_as_a_monitor_would_have_seen_it(tmp_path):
    steps = "9s complete 1.42, 20s charging 1.42, 9s complete 1.42, 9s empty, 9s empty + bad 1.7"
    Story(steps, listener=SimpleNamespace(handle=(readings := []).append))
    readings.insert(3, readings[2]._replace(report=b"short"))
    write_recording(path := tmp_path / "recording.jsonl", readings)
    stays = play(path, 5, (counts := []).append)
    found = [(stay.port, stay.slot, stay.outcome, stay.left, stay.duration_s) for stay in stays]
    assert found == [
        ("recording", 1, "complete", "removed", 37.8),
        ("recording", 2, "bad", "interrupted", 8.8),
    ]
    assert counts == list(range(len(readings)))


def test_what_neither_saw_stays_a_gap(store):
    recorded = "300s charging 1.35, 400s silent, 300s charging 1.35"
    known = "100s charging 1.35, 400s silent, 100s charging 1.35"
    assert merged(store, recorded, known) == [("COMPLETED", 1, 500)]
    curve = store.curve(store.charge(1))
    assert [sample.t_s for sample in curve if sample.after_gap] == [500, 700]


def test_a_record_that_lies_wholly_in_a_gap_of_the_recording_is_another_cell(store):
    recorded = "300s charging 1.35, 400s silent, 300s charging 1.35"
    assert merged(store, recorded, "400s silent, 100s charging 1.35") == [NEW]


@pytest.mark.parametrize(("second", "ids"), [("A1", [1]), ("B2", [2, 1])])
def test_two_parts_of_a_charge_become_one_unless_their_names_differ(store, second, ids):
    first = "100s charging 1.35, named A1, 9s empty"
    merged(store, WHOLE, first, f"300s silent, 100s charging 1.35, named {second}, 9s empty")
    assert store.ids() == ids


def test_the_later_parts_name_and_label_are_kept(store):
    parts = "100s charging 1.35, 9s empty", "300s silent, 100s charging 1.35, named A1 mine"
    assert merged(store, WHOLE, *parts) == [("COMPLETED", 1, 400)]
    assert (store.charge(1).cell, store.charge(1).label) == ("A1", "mine")


def test_the_earlier_part_keeps_its_id_even_if_it_was_entered_later(store):
    parts = "300s silent, 100s charging 1.35, 9s empty", "100s charging 1.35, 9s empty"
    assert merged(store, WHOLE, *parts) == [("COMPLETED", 2, 400)]


def test_of_two_records_side_by_side_the_one_that_fits_better_is_completed(store):
    rough = "5000s charging 1.35, 3s charging 1.36, 9s empty"
    exact = "port 3-1, 5000s charging 1.35, 9s empty"
    assert merged(store, "6000s charging 1.35", rough, exact) == [("COMPLETED", 2, 1000)]


def test_two_programs_may_see_a_change_a_few_seconds_apart(store):
    known = "97s charging 1.35, 9s complete 1.35"
    assert merged(store, "100s charging 1.35, 6s complete 1.35", known) == [KNOWN]


def test_of_two_like_records_side_by_side_the_one_from_this_port_is_completed(store):
    part = "100s charging 1.35, 9s empty"
    assert merged(store, WHOLE, f"port 3-1, {part}", part) == [("COMPLETED", 2, 500)]
    assert store.ids() == [2, 1]


@pytest.mark.parametrize(
    ("recorded", "known"),
    [
        ("9s empty, 300s charging 1.35", "200s silent, 409s charging 1.35, 9s empty"),
        ("200s silent, 409s charging 1.35, 9s empty", "9s empty, 300s charging 1.35"),
    ],
)
def test_the_start_comes_from_the_one_that_saw_it_and_so_does_the_end(store, recorded, known):
    merged(store, recorded, known)
    stay = stay_of(store, store.charge(1))
    assert (stay.started, stay.from_rest) == (START + timedelta(seconds=9), True)
    assert (stay.duration_s, stay.seen.t_s, stay.outcome) == (599.8, 608.8, "removed")
    assert (stay.curve[0].t_s, stay.curve[0].after_gap, stay.tally.unwatched_s) == (0, False, 0)
