"""When the history is written, by whom, and what the user's edits do to a running record."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from chargemon.cli.main import main
from chargemon.history import schema
from chargemon.history.database import history_file
from chargemon.history.store import Store
from tests.support.charges import UNPLUGGED, cell, hold, reading, records
from tests.support.commands import ROOT, wait_for

CHARGING, FULL = cell("charging", 1.35), cell("complete", 1.44)


def commits():
    """SQLite counts them in the file's header."""
    return int.from_bytes(history_file().read_bytes()[24:28])


def stored():
    with Store(history_file(), patience_s=30) as store:
        return store.newest()[::-1]


@pytest.mark.slow
@pytest.mark.parametrize(("state", "least", "most"), [("charging", 120, 150), ("complete", 1, 20)])
def test_an_hour_with_no_change_of_state_takes_few_writes(recorder, state, least, most):
    hold(recorder, 0, 10, cell(state, 1.4), cell(state, 1.4))
    recorder.write()
    before = commits()
    for t_s in range(11, 3611):
        restless = cell(state, 1.4 + t_s // 5 % 2 * 0.005)
        recorder.handle(reading(t_s, restless, restless))
        if recorder.is_due:  # as its thread would, if an hour took an hour
            recorder.write()
    assert least <= commits() - before <= most


def test_a_change_of_state_is_written_at_once(recorder):
    hold(recorder, 0, 10, CHARGING)
    recorder.write()
    hold(recorder, 11, 12, FULL)
    wait_for(lambda: stored()[0].outcome == "complete", "the write")


def test_when_the_program_that_records_ends_the_other_takes_over_with_no_gap(start_recorder):
    hold(first := start_recorder(), 0, 4, CHARGING)
    first.write()
    second = start_recorder()
    for t_s in range(5, 100):
        first.handle(reading(t_s, CHARGING))
        second.handle(reading(t_s + 0.01, CHARGING))
    first.write()
    before = commits()
    second.write()
    assert commits() == before
    first.close()
    hold(second, 100.01, 200.01, CHARGING)
    (charge,) = records(second)
    assert (charge.id, charge.charging_s) == (1, 200.01)


def name(cell_name, charge_id):
    main(["cells", "add", cell_name])
    assert main(["cells", "assign", cell_name, str(charge_id)]) == 0


def test_another_name_after_a_gap_gives_the_first_cell_its_record_back(recorder):
    hold(recorder, 0, 100, FULL)
    name("A1", records(recorder)[0].id)
    recorder.write()
    recorder.handle(UNPLUGGED)
    hold(recorder, 200, 300, FULL)
    name("B2", records(recorder)[0].id)
    found = [(each.cell, each.duration_s, each.in_slot) for each in records(recorder)]
    assert found == [("A1", 100, False), ("B2", 100, True)]


def test_a_program_that_only_follows_takes_the_writers_word(start_recorder):
    def both_hear(*spell):
        for recorder in (writer, follower):
            hold(recorder, *spell)
            recorder.write()

    hold(writer := start_recorder(), 0, 10, FULL)
    name("A1", records(writer)[0].id)
    follower = start_recorder()
    both_hear(11, 100, FULL)
    both_hear(200, 300, FULL)
    with follower._writing:  # the writer is the first to see the new name
        name("B2", 1)
        writer.write()
    follower.write()
    assert follower.handle(reading(301, FULL))[0].stays[0].name == "B2"
    writer.close()
    hold(follower, 302, 400, FULL)
    found = [(each.cell, each.duration_s, each.in_slot) for each in records(follower)]
    assert found == [("A1", 100, False), ("B2", 200, True)]


def test_renaming_a_cell_after_a_gap_splits_nothing(recorder):
    hold(recorder, 0, 100, FULL)
    name("A1", records(recorder)[0].id)
    recorder.write()
    recorder.handle(UNPLUGGED)
    hold(recorder, 200, 300, FULL)
    assert main(["cells", "edit", "A1", "--name", "B2"]) == 0
    assert [(each.cell, each.duration_s) for each in records(recorder)] == [("B2", 300)]


def test_a_label_on_a_record_that_joins_another_is_kept(recorder):
    hold(recorder, 0, 100, FULL)
    recorder.handle(UNPLUGGED)
    hold(recorder, 200, 230, cell("charging", 1.44))
    assert main(["history", "label", str(records(recorder)[1].id), "mine"]) == 0
    recorder.write()
    hold(recorder, 231, 240, FULL)
    assert [(each.id, each.label) for each in records(recorder)] == [(1, "mine")]


@pytest.mark.parametrize("first_name", ["A1", None])
def test_a_name_that_is_read_only_after_the_join_still_counts(recorder, first_name):
    hold(recorder, 0, 100, FULL)
    name(first_name, records(recorder)[0].id) if first_name else None
    recorder.write()
    recorder.handle(UNPLUGGED)
    hold(recorder, 200, 230, cell("charging", 1.44))
    later = records(recorder)[1]
    with recorder._writing:  # its thread is slow to look
        name("B2", later.id)
        hold(recorder, 231, 240, FULL)
    found = [(each.id, each.cell, each.duration_s, each.in_slot) for each in records(recorder)]
    apart = [(1, "A1", 100, False), (2, "B2", 40, True)]
    assert found == (apart if first_name else [(1, "B2", 240, True)])


def test_a_capacity_test_is_in_the_json_while_it_runs_and_when_it_is_dropped(recorder, capsys):
    def shown():
        recorder.flush()
        assert main(["history", "show", "1", "--json"]) == 0
        return json.loads(capsys.readouterr().out)["capacity_test"]

    hold(recorder, 0, 10, FULL)
    assert shown() is None
    hold(recorder, 11, 900, cell("discharging", 1.3))
    assert shown() == {"state": "running", "reason": None}
    hold(recorder, 901, 1000, CHARGING)
    assert shown() == {"state": "not-counted", "reason": "stopped-early"}


def test_each_step_of_an_upgrade_runs_once(tmp_path, monkeypatch):
    """Release 2's file holds measurements, which a step that ran again would trip over."""
    shutil.copyfile(ROOT / "tests/releases/2/history.sqlite3", path := tmp_path / "history")

    def measurements():
        with closing(sqlite3.connect(path, isolation_level=None)) as connection:
            found = connection.execute("SELECT * FROM measurements").fetchall()
            schema.upgrade(connection)
            return found

    before = measurements()
    monkeypatch.setattr(schema, "_STEPS", (*schema._STEPS, ("CREATE TABLE later (x)",)))
    monkeypatch.setattr(schema, "SCHEMA_VERSION", schema.SCHEMA_VERSION + 1)
    assert before
    assert measurements() == measurements() == before
