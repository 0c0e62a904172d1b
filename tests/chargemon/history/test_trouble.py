"""Crashes, and a file that cannot be used."""

import os
import sqlite3
import subprocess
import sys
import textwrap
from contextlib import closing, contextmanager

import pytest

from chargemon.cli.main import main
from chargemon.history.database import history_file
from chargemon.history.store import Store
from htcharger import VirtualCharger
from tests.support.charges import EMPTY, cell, hold, record_a_charge, records
from tests.support.commands import CHARGEMON, ROOT, run, wait_for

CHARGING = cell("charging", 1.35)


def another_program():
    history_file().parent.mkdir(parents=True, exist_ok=True)
    return closing(sqlite3.connect(history_file(), isolation_level=None))


def stored():
    with Store(history_file(), patience_s=30) as store:
        return store.newest()


@contextmanager
def hidden_monitor(url):
    with subprocess.Popen([*CHARGEMON, "--window", "hide", "--source", url]) as monitor:
        try:
            yield
        finally:
            monitor.kill()


@pytest.mark.slow
def test_a_hidden_monitor_records_and_goes_on_with_the_record_after_kill_9():
    def seen_for(least_s):
        return history_file().exists() and any(each.charging_s > least_s for each in stored())

    with VirtualCharger(speed=20) as charger:
        charger.insert(1, charge_pct=40)
        charger.advance("10m")
        with hidden_monitor(charger.url):
            wait_for(lambda: seen_for(1), "a record", 50)
        with another_program() as connection:
            assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        (before,) = stored()
        with hidden_monitor(charger.url):
            wait_for(lambda: seen_for(before.charging_s + 1), "the record to go on", 50)
    (after,) = stored()
    assert (after.id, after.started, after.outcome) == (before.id, before.started, "charging")
    assert after.in_mah > before.in_mah > 0


@pytest.mark.slow
def test_readings_wait_for_a_locked_database(recorder, problems):
    hold(recorder, 0, 100, CHARGING)
    recorder.flush()
    with another_program() as connection:
        connection.execute("BEGIN IMMEDIATE")
        hold(recorder, 110, 200, CHARGING, step_s=5)
        recorder.flush()
        recorder.flush()
        assert [charge.duration_s for charge in stored()] == [100]
    (problem,) = problems
    assert "is locked" in problem
    assert [charge.charging_s for charge in records(recorder)] == [200]


@pytest.mark.slow
def test_hours_of_trouble_lose_nothing(recorder, problems):
    history_file().parent.parent.mkdir(parents=True)
    history_file().parent.write_text("a file where the folder should be")
    for start_s in (0, 7200, 14_400):
        hold(recorder, start_s, start_s + 7180, CHARGING, step_s=2)
        hold(recorder, start_s + 7182, start_s + 7182, EMPTY)
        recorder.flush()
    history_file().parent.unlink()
    assert [charge.charging_s for charge in records(recorder)] == [7180] * 3
    (problem,) = problems
    assert "Check its folder" in problem


@pytest.mark.needs("unshare", "mount")
@pytest.mark.parametrize("full_from_s", [0, 600])
def test_a_full_disk_loses_nothing_once_there_is_room(tmp_path, full_from_s):
    on_small_disk = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    on_small_disk += ['mount -t tmpfs -o size=256k none "$0" && exec "$@"', tmp_path]
    if (trial := run([*on_small_disk, "true"])).returncode:
        pytest.skip(f"cannot mount a small disk: {trial.stderr}")
    script = f"""
        import contextlib, pathlib
        from tests.support.charges import Recorder, cell, hold, records

        recorder, filler = Recorder(False, print), pathlib.Path("{tmp_path}/filler")
        for start_s in range(0, 3600, 60):
            if start_s == {full_from_s}:
                with contextlib.suppress(OSError):
                    filler.write_bytes(bytes(300_000))
            hold(recorder, start_s, start_s + 59, cell("charging", 1.3 + start_s / 36_000))
            recorder.flush()
        filler.unlink()
        print([charge.charging_s for charge in records(recorder)])
    """
    result = run(
        [*on_small_disk, sys.executable, "-c", textwrap.dedent(script)],
        cwd=ROOT,
        env=os.environ | {"XDG_DATA_HOME": str(tmp_path)},
    )
    assert result.stderr == ""
    problem, charges = result.stdout.splitlines()
    assert "space" in problem
    assert "held in memory" in problem
    assert charges == "[3599.0]"


def overwrite(offset, data):
    with history_file().open("r+b") as file:
        file.seek(offset)
        file.write(data)


def execute(*statements):
    with another_program() as connection:
        for statement in statements:
            connection.execute(statement)


SPOILERS = {
    "header": (lambda: overwrite(0, b"not a database at all"), "is damaged"),
    "pages": (lambda: overwrite(1024, b"\xff" * 8192), "is damaged"),
    "cut short": (lambda: os.truncate(history_file(), 3000), "is damaged"),
    "table": (lambda: execute("DROP TABLE charges"), "is damaged"),
    "newer": (lambda: execute("PRAGMA user_version = 99"), "from a newer chargemon"),
    "foreign": (lambda: execute("PRAGMA application_id = 7"), "another program's"),
}


@pytest.mark.slow
@pytest.mark.parametrize(("spoil", "words"), SPOILERS.values(), ids=SPOILERS)
def test_an_unusable_file_is_left_untouched(start_recorder, problems, capsys, spoil, words):
    record_a_charge(first := start_recorder())
    first.close()
    spoil()
    before = history_file().read_bytes()

    record_a_charge(second := start_recorder(), 10_000)
    assert [charge.last_seen.t_s for charge in records(second)] == [14_500]
    second.close()
    (problem,) = problems
    assert words in problem
    for verb in (["list"], ["label", "1", "x"], ["delete", "1"]):
        assert main(["history", *verb]) == 1
        assert words in capsys.readouterr().err
    assert history_file().read_bytes() == before


def test_a_value_that_makes_no_sense_is_called_damage(recorder, capsys):
    record_a_charge(recorder)
    execute("UPDATE charges SET started = 'yesterday'")
    assert main(["history", "list"]) == 1
    assert "is damaged" in capsys.readouterr().err


def test_a_newer_release_may_take_the_file_over_while_we_run(recorder, problems):
    record_a_charge(recorder)
    execute("PRAGMA user_version = 99")
    record_a_charge(recorder, 10_000)
    assert "from a newer chargemon" in problems[0]
    with another_program() as connection:
        assert connection.execute("SELECT count(*) FROM charges").fetchone() == (1,)


def test_moving_a_damaged_file_away_starts_a_new_history_without_a_restart(recorder, problems):
    history_file().parent.mkdir(parents=True)
    history_file().write_text("damage" * 100)
    record_a_charge(recorder)
    history_file().rename(history_file().with_suffix(".old"))
    record_a_charge(recorder, 10_000)
    assert len(problems) == 1
    assert [charge.last_seen.t_s for charge in stored()] == [14_500]


def test_deleting_the_file_under_the_monitor_starts_a_new_history(recorder, problems):
    record_a_charge(recorder)
    history_file().unlink()
    record_a_charge(recorder, 10_000)
    assert problems == []
    assert [charge.last_seen.t_s for charge in stored()] == [14_500]


def test_a_cell_whose_record_is_deleted_gets_a_new_one(recorder):
    hold(recorder, 0, 100, CHARGING)
    recorder.flush()
    assert main(["history", "delete", "1"]) == 0
    recorder.write()
    hold(recorder, 101, 110, CHARGING)
    assert [(charge.id, charge.duration_s) for charge in records(recorder)] == [(2, 9)]
