"""`chargemon cells`: what counts as a measurement, and what follows from it."""

import json
import sqlite3
from contextlib import closing

import pytest

from chargemon.cli.main import main
from chargemon.history.database import history_file
from chargemon.history.recall import HistoryTracker
from chargemon.reading import CellPast
from chargemon.tracking.tracker import Tracker
from htcharger.protocol.report import MV_PER_COUNT, Size, State
from htcharger.scenarios.actions import Discharge
from tests.support.charges import (
    Rig,
    cell,
    hold,
    name_cells,
    reading,
    record_a_charge,
    record_a_test,
    records,
)

COLUMNS_OF_VERSION_3 = ("from_rest", "test_state", "test_reason", "test_mah")


@pytest.fixture
def cells(capsys):
    def run(*words, status=0):
        assert main(["cells", *map(str, words)]) == status
        out, err = capsys.readouterr()
        return err if status else json.loads(out) if "--json" in words else out

    return run


def full_cell(recorder, kind="nimh-aaa", capacity_mah=300):
    rig = Rig(recorder, step_s=60)
    rig.insert(1, kind, 60, capacity_mah=capacity_mah)
    rig.run_until_idle()
    rig.run(120)
    return rig


def discharge(rig):
    rig.simulation.apply(Discharge(1, True))
    while rig.step().slots[0].state is State.DISCHARGING:
        pass
    rig.run(120)


def measured(recorder, cells):
    cells("add", "A1")
    cells("assign", "A1", *(charge.id for charge in records(recorder)))
    return [each["mah"] for each in cells("show", "A1", "--json")["measurements"]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "mah"), [("nimh-aa", 2000), ("nimh-aa", 1200), ("nimh-aaa", 750), ("nimh-aaa", 400)]
)
def test_a_discharge_from_full_measures_the_cell_within_5_percent(recorder, cells, kind, mah):
    discharge(full_cell(recorder, kind, mah))
    assert measured(recorder, cells) == [pytest.approx(mah, rel=0.05)]


@pytest.mark.slow
def test_each_test_in_one_stay_is_kept(recorder, cells):
    discharge(rig := full_cell(recorder))
    rig.simulation.apply(Discharge(1, False))
    rig.run_until_idle()
    discharge(rig)
    assert len(measured(recorder, cells)) == 2


def from_part_full(recorder):
    rig = Rig(recorder, step_s=60)
    rig.insert(1, "nimh-aaa", 60, capacity_mah=300)
    rig.run(180)
    discharge(rig)


def switched_off_early(recorder):
    rig = full_cell(recorder)
    for is_on in (True, False):
        rig.simulation.apply(Discharge(1, is_on))
        rig.run(3600)


def not_watched(recorder):
    rig = full_cell(recorder)
    rig.simulation.apply(Discharge(1, True))
    rig.run(600)
    rig.skip(1800)
    discharge(rig)


def full_a_week_ago(recorder):
    rig = full_cell(recorder)
    rig.skip(7 * 86_400)
    rig.run(120)
    discharge(rig)


@pytest.mark.slow
@pytest.mark.parametrize(
    "use", [full_cell, from_part_full, switched_off_early, not_watched, full_a_week_ago]
)
def test_nothing_else_is_a_measurement(recorder, cells, use):
    use(recorder)
    assert measured(recorder, cells) == []
    assert "To measure a cell" in cells("list")


def test_a_test_that_release_1_recorded_is_found_on_upgrading(recorder, cells):
    record_a_test(recorder, 0, 1500)
    with closing(sqlite3.connect(history_file())) as connection:
        connection.executescript(
            "DROP TABLE measurements; DROP INDEX charges_of_a_cell;"
            "ALTER TABLE charges DROP COLUMN cell; DROP TABLE cells; PRAGMA user_version = 1;"
            "CREATE TABLE bookmarks (port);"
            + "".join(f"ALTER TABLE charges DROP COLUMN {name};" for name in COLUMNS_OF_VERSION_3)
        )
    assert measured(recorder, cells) == [1500]


def test_health_is_the_latest_measurement_against_the_rating(recorder, cells):
    name_cells(recorder, {"old": (2000, 1900, 1500), "new": (2000, 1980), "unrated": (None, 900)})
    facts = [
        (each["name"], each["size"], each["measured_mah"], each["health_percent"], each["worn"])
        for each in cells("list", "--json")
    ]
    assert facts == [
        ("new", "AA", 1980, 99, False),
        ("old", "AA", 1500, 75, True),
        ("unrated", "AA", 900, None, False),
    ]
    assert "75 %  worn" in cells("show", "OLD")
    assert "derived, not measured" in cells("list")


@pytest.mark.slow
def test_pairs_are_the_closest_of_one_size_and_use_each_cell_once(recorder, cells):
    capacities = {"a": 1000, "b": 1050, "c": 1060, "d": 1110, "far": 1500}
    name_cells(recorder, {name: (None, mah) for name, mah in capacities.items()})
    cells("add", "small")
    cells("assign", "small", record_a_test(recorder, 10**8, 1500, Size.AAA))
    assert [pair["cells"] for pair in cells("pairs", "--json")] == [["b", "c"], ["a", "d"]]
    assert "0.9 % apart  b (1050 mAh) and c (1060 mAh)" in cells("pairs")


def test_charges_follow_a_renamed_cell_and_outlive_a_removed_one(recorder, cells):
    hold(recorder, 0, 10, cell("charging", 1.3))
    recorder.flush()
    cells("add", "A1")
    cells("assign", "a1", 1)
    cells("edit", "A1", "--name", name := "電池'); DROP TABLE cells; --", "--rated-mah", 1900)
    hold(recorder, 11, 20, cell("charging", 1.3))
    assert [charge.cell for charge in records(recorder)] == [name]
    assert cells("show", name, "--json")["rated_mah"] == 1900
    cells("unassign", 1)
    assert [charge.cell for charge in records(recorder)] == [None]
    cells("assign", name, 1)
    cells("remove", name)
    assert [charge.cell for charge in records(recorder)] == [None]


MISTAKES = [
    (["add", "a1"], 'a cell "A1" already'),
    (["add", " "], "needs a name"),
    (["add", "x" * 61], "A cell's name has at most 60"),
    (["add", "\x1b[2J"], "control"),
    (["assign", "A2", 1], 'no cell "A2"'),
    (["assign", "A1", 1, 9], "no charge 9"),
    (["assign", "A1", 1, 2], "Charge 2 was of an AAA cell"),
]


def test_a_mistake_is_named_and_changes_nothing(recorder, cells):
    record_a_charge(recorder)
    record_a_charge(recorder, 10_000, Size.AAA)
    cells("add", "A1")
    before = cells("list", "--json")
    for words, cause in MISTAKES:
        assert cause in cells(*words, status=1)
        assert cells("list", "--json") == before


@pytest.mark.parametrize("are_still_in", [True, False])
def test_one_cell_cannot_be_in_two_slots(recorder, cells, are_still_in):
    both = cell("charging", 1.3), cell("charging", 1.3)
    hold(recorder, 0, 2 if are_still_in else 60, *both)
    if not are_still_in:
        hold(recorder, 61, 90, cell("empty", 0, None))
        hold(recorder, 91, 99, both[0])
    first, second, *later = sorted(charge.id for charge in records(recorder))
    cells("add", "A1")
    assert "two slots" in cells("assign", "A1", first, second, status=1)
    cells("assign", "A1", second, *later)
    assert f"charge {second} has it in Battery2" in cells("assign", "a1", first, status=1)
    assert cells("show", "A1", "--json")["charge_count"] == 1 + len(later)


def test_only_adding_a_cell_makes_the_file(cells):
    assert (cells("list", "--json"), cells("pairs", "--json")) == ([], [])
    assert not history_file().exists()
    cells("add", "A1", "--size", "aaa")
    assert cells("list", "--json")[0]["size"] == "AAA"


@pytest.mark.slow
@pytest.mark.parametrize(("figures", "expected_mah"), [((2000, 1300), 1300), ((2000,), 2000)])
def test_the_estimate_is_told_what_the_cell_holds(recorder, cells, figures, expected_mah):
    name_cells(recorder, {"A1": figures})
    hold(recorder, 10**7, 10**7 + 10, charging := cell("charging", 1.3))
    cells("assign", "A1", records(recorder)[-1].id)
    now, from_history = reading(10**7 + 11, charging), HistoryTracker(MV_PER_COUNT)
    told = Tracker(recall=lambda *_: CellPast((), expected_mah))
    left_s = [each.with_estimates(now).estimates[0].remaining_s for each in (from_history, told)]
    assert left_s[0] == pytest.approx(left_s[1], rel=0.02)
