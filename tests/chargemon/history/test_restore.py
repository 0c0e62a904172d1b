"""`chargemon history restore`, on histories that the releases wrote."""

import json
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from chargemon.cli.main import main
from chargemon.history.database import history_file
from chargemon.history.store import Store
from tests.support.charges import cell, hold, records
from tests.support.commands import ROOT, run

CRASH = """
import os, sqlite3, sys
connection = sqlite3.connect(sys.argv[1])
connection.execute("PRAGMA cache_size = 1")
connection.execute("UPDATE charges SET label = printf('%.9000c', 'x')")
os._exit(1)
"""


@pytest.fixture
def backup(tmp_path):
    history_file().parent.mkdir(parents=True)
    shutil.copy(ROOT / "tests/releases/2/history.sqlite3", history_file())
    return Path(shutil.copy(ROOT / "tests/releases/1/history.sqlite3", tmp_path))


def restore(path):
    return main(["history", "restore", str(path)])


def contents(path):
    with Store(path) as store:
        assert store.execute("PRAGMA integrity_check") == [("ok",)]
        return [(charge.id, charge.label, store.curve(charge)) for charge in store.newest()]


def kept(number=1):
    return history_file().with_name(f"history-replaced-{number}.sqlite3")


def change(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(statement)


def test_the_replaced_history_is_kept_and_can_be_restored_in_turn(backup, capsys):
    before, stored = contents(history_file()), backup.read_bytes()
    assert restore(backup) == 0
    assert str(kept()) in capsys.readouterr().out
    assert backup.read_bytes() == stored
    assert contents(history_file()) == contents(backup) != before
    assert restore(kept()) == 0
    assert (contents(history_file()), contents(kept(2))) == (before, contents(backup))


@pytest.mark.parametrize("is_deleted", [False, True])
def test_the_journal_of_a_crash_does_not_reach_the_backup(backup, is_deleted):
    before = contents(history_file())
    run([sys.executable, "-c", CRASH, history_file()])
    assert Path(f"{history_file()}-journal").stat().st_size
    if is_deleted:
        history_file().unlink()
    assert restore(backup) == 0
    assert contents(history_file()) == contents(backup)
    assert is_deleted or contents(kept()) == before


@pytest.mark.parametrize("junk", [b"", b"junk" * 500])
def test_a_damaged_history_is_replaced_and_kept(backup, junk):
    history_file().write_bytes(junk)
    assert restore(backup) == 0
    assert (contents(history_file()), kept().read_bytes()) == (contents(backup), junk)


def test_a_new_machine_needs_no_folder_yet(backup, capsys):
    shutil.rmtree(history_file().parent)
    assert restore(backup) == 0
    assert capsys.readouterr().out == f"Charges restored: {len(contents(backup))}.\n"


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (Path.unlink, "No such file"),
        (lambda path: path.write_bytes(b""), "no backup"),
        (lambda path: path.write_text(json.dumps({"charges": []})), "no backup"),
        (lambda path: path.write_bytes(path.read_bytes()[:-3000]), "damaged"),
        (lambda path: change(path, "UPDATE samples SET state = 'odd'"), "damaged"),
        (lambda path: change(path, "PRAGMA user_version = 99"), "newer chargemon"),
    ],
)
def test_a_bad_backup_changes_nothing(backup, spoil, cause, capsys):
    before = history_file().read_bytes()
    spoil(backup)
    assert restore(backup) == 1
    message = capsys.readouterr().err
    assert (cause in message, str(backup) in message) == (True, True), message
    assert [path.read_bytes() for path in history_file().parent.iterdir()] == [before]


def test_a_write_that_is_under_way_is_not_cut_short(backup, monkeypatch, capsys):
    monkeypatch.setattr("chargemon.history.backup._PATIENCE_S", 0)
    with Store(history_file()) as store, store.transaction():
        assert restore(backup) == 1
    assert "locked" in capsys.readouterr().err
    assert not kept().exists()


def test_a_running_recorder_goes_on_in_the_restored_history(backup, recorder):
    hold(recorder, 0, 60, cell("charging", 1.3))
    recorder.flush()
    assert restore(backup) == 0
    hold(recorder, 61, 120, cell("charging", 1.3))
    assert records(recorder)[-1].last_seen.t_s == 120
    assert contents(history_file())[1:] == contents(backup)
