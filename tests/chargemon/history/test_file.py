"""What people do to the history's file: copy, restore, delete, protect and upgrade it."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from chargemon.cli.main import main
from chargemon.history.database import history_file
from chargemon.history.schema import SCHEMA_VERSION
from chargemon.history.store import Store
from tests.support.charges import cell, curve_of, hold, record_a_charge, records
from tests.support.commands import ROOT

RELEASE_1 = ROOT / "tests/releases/1/history.sqlite3"
CHARGING = cell("charging", 1.35)


def query(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def put_release_1():
    history_file().parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(RELEASE_1, history_file())


def test_a_copy_taken_while_the_monitor_runs_is_whole(recorder, tmp_path):
    record_a_charge(recorder)
    shutil.copyfile(history_file(), copy := tmp_path / "copy")
    assert query(copy, "SELECT outcome FROM charges") == [("complete",)]
    assert list(history_file().parent.iterdir()) == [history_file()]


@pytest.mark.parametrize("put_back", [shutil.copyfile, shutil.move])
def test_a_backup_that_is_put_back_is_kept_and_added_to(recorder, problems, tmp_path, put_back):
    hold(recorder, 0, 100, CHARGING)
    recorder.flush()
    backup = tmp_path / "backup"
    assert main(["history", "backup", str(backup)]) == 0
    query(backup, "UPDATE charges SET label = 'from the backup'")
    hold(recorder, 101, 1000, CHARGING)
    recorder.flush()
    put_back(backup, history_file())
    hold(recorder, 1001, 1100, CHARGING)
    (charge,) = records(recorder)
    assert (charge.label, charge.charging_s, charge.unwatched_s) == ("from the backup", 1100, 0)
    times = [each.t_s for each in curve_of(recorder, charge)]
    assert times == [*range(0, 1100, 60), 1100]
    assert problems == []


def test_an_open_window_neither_recreates_a_deleted_file_nor_loses_later_charges(recorder):
    record_a_charge(recorder)
    history_file().unlink()
    with recorder.open_store() as store:
        assert store.newest() == []
        assert not history_file().exists()
        record_a_charge(recorder, 10_000)
    assert query(history_file(), "SELECT seen_t_s FROM charges") == [(14_500,)]


def test_a_backup_replaces_only_an_earlier_backup(recorder, tmp_path, capsys):
    backup, letter = tmp_path / "backup", tmp_path / "letter"
    assert main(["history", "backup", str(backup)]) == 1
    assert "no history" in capsys.readouterr().err
    letter.write_text("precious")
    for count in (1, 2):
        record_a_charge(recorder, count * 10_000)
        assert main(["history", "backup", str(backup)]) == 0
        assert query(backup, "SELECT count(*) FROM charges") == [(count,)]
    for other in (letter, history_file()):
        assert main(["history", "backup", str(other)]) == 1
    assert letter.read_text() == "precious"


def test_a_damaged_history_does_not_replace_a_good_backup(recorder, tmp_path, capsys):
    record_a_charge(recorder)
    backup = tmp_path / "backup"
    assert main(["history", "backup", str(backup)]) == 0
    good = backup.read_bytes()
    history_file().write_bytes(good[:-1024] + b"\xff" * 1024)
    assert main(["history", "backup", str(backup)]) == 1
    assert f"{history_file()} is damaged" in capsys.readouterr().err
    assert backup.read_bytes() == good


@pytest.mark.parametrize(
    "spoiling",
    [
        "UPDATE charges SET duration_s = 'long'",
        "UPDATE charges SET voltage_count = 'high'",
        "UPDATE charges SET in_mah = 9e999",
        "UPDATE charges SET seen_t_s = x'00'",
        "UPDATE charges SET label = x'00'",
        "UPDATE charges SET seen_time = '2025-03-01'",
        "UPDATE samples SET voltage_count = 'high'",
        "UPDATE charges SET test_state = 'soon'",
    ],
)
def test_a_value_of_the_wrong_kind_is_called_damage_once(
    start_recorder, problems, caplog, spoiling
):
    hold(recorder := start_recorder(), 0, 10, CHARGING)
    recorder.close()
    query(history_file(), spoiling)
    recorder = start_recorder()
    for start_s in (11, 21):
        hold(recorder, start_s, start_s + 9, CHARGING)
        recorder.flush()
    (problem,) = problems
    assert "is damaged" in problem
    assert "Traceback" not in caplog.text


@pytest.mark.needs("unshare")
@pytest.mark.parametrize("is_of_release_1", [False, True])
def test_a_file_that_was_read_only_can_be_written_after_chmod(recorder, is_of_release_1):
    put_release_1() if is_of_release_1 else record_a_charge(recorder)

    def history(*words):
        """In a user namespace even root has to respect a file's mode."""
        command = ["unshare", "--user", sys.executable, "-m", "chargemon", "history", *words]
        return subprocess.run(command, capture_output=True, text=True)

    history_file().chmod(0o444)
    assert json.loads(history("list", "--json").stdout)
    assert "permissions" in history("label", "1", "x").stderr
    history_file().chmod(0o644)
    assert history("label", "1", "x").stderr == ""
    assert query(history_file(), "SELECT label FROM charges WHERE id = 1") == [("x",)]


_KILLED_AT_STATEMENT = """
import itertools, os, sqlite3, sys
from pathlib import Path
from chargemon.history.schema import upgrade

source = Path(sys.argv[1])
for last in itertools.count():
    (path := source.with_name(str(last))).write_bytes(source.read_bytes())
    if not os.fork():
        pid = os.getpid()
        connection, statements = sqlite3.connect(path, isolation_level=None), itertools.count()
        connection.execute("PRAGMA cache_size = 1")  # so that half-done work reaches the file
        connection.set_trace_callback(lambda _: next(statements) == last and os.kill(pid, 9))
        upgrade(connection)
        os._exit(0)
    if os.wait()[1] == 0:
        break
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it forks")
def test_a_kill_before_any_statement_of_the_upgrade_leaves_the_file_whole(tmp_path):
    (folder := tmp_path / "killed").mkdir()
    shutil.copyfile(RELEASE_1, source := folder / "source")
    subprocess.run([sys.executable, "-c", _KILLED_AT_STATEMENT, source], check=True)

    def contents(path):
        with Store(path) as store:
            return [(charge, store.curve(charge)) for charge in store.newest()]

    killed = [path for path in folder.iterdir() if path.name.isdigit()]
    versions = sorted(query(path, "PRAGMA user_version")[0][0] for path in killed)
    assert len(killed) > 8
    assert versions == [1] * (len(killed) - 1) + [SCHEMA_VERSION]
    expected = contents(source)
    assert expected
    for path in killed:
        assert contents(path) == expected
        assert query(path, "PRAGMA integrity_check") == [("ok",)]


def test_what_release_1_left_in_its_wal_file_is_kept(tmp_path):
    shutil.copyfile(RELEASE_1, running := tmp_path / "running")
    history_file().parent.mkdir(parents=True)
    with closing(sqlite3.connect(running, isolation_level=None)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("UPDATE charges SET label = 'late'")
        for suffix in ("", "-wal"):
            shutil.copyfile(f"{running}{suffix}", f"{history_file()}{suffix}")
        with Store(running, patience_s=0) as beside_release_1:
            assert beside_release_1.charge(1).label == "late"
    with Store(history_file()) as store:
        assert store.charge(1).label == "late"
    assert list(history_file().parent.iterdir()) == [history_file()]
