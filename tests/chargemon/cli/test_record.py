"""`chargemon record`, as a service manager runs it."""

import json
import socket
import subprocess
import sys

import pytest

from chargemon.cli.main import main
from chargemon.history.database import history_file
from chargemon.history.store import Store
from htcharger import VirtualCharger
from tests.support.commands import CHARGEMON, chargemon, run, wait_for


def stored():
    with Store(history_file(), patience_s=30) as store:
        return store.newest()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM")
def test_it_waits_for_a_charger_needs_no_qt_and_loses_nothing_to_sigterm(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-X", "importtime", "-m", "chargemon", "record"]
    command += ["--source", f"usbip://127.0.0.1:{port}"]
    said = tmp_path / "said"
    with said.open("w") as log, subprocess.Popen(command, stderr=log) as service:
        try:
            wait_for(lambda: str(port) in said.read_text().rpartition("keeping")[2], "a complaint")
            with VirtualCharger(port=port) as charger:
                charger.insert(1, charge_pct=40)
                wait_for(stored, "a record")
                service.terminate()
                assert service.wait(30) == 0
        finally:
            service.kill()
    (charge,) = json.loads(chargemon("history", "list", "--json").stdout)
    assert (charge["outcome"], charge["simulated"]) == ("charging", True)
    assert "recording the charger" in said.read_text()
    assert "PySide6" not in said.read_text()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM")
def test_it_fails_if_it_ends_with_readings_that_it_could_not_write():
    history_file().parent.parent.mkdir(parents=True)
    history_file().parent.write_text("a file where the folder should be")
    with VirtualCharger("charging") as charger:
        command = [*CHARGEMON, "record", "--source", charger.url]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as service:
            try:
                assert any("held in memory" in line for line in service.stderr)
                service.terminate()
                assert "never written" in service.stderr.read()
                assert service.wait(30) == 1
            finally:
                service.kill()


@pytest.mark.needs("unshare")
@pytest.mark.parametrize("words", ["status", "watch --count 3", "wait --until charging"])
def test_a_data_folder_that_cannot_be_read_stops_no_reading(words):
    """In a user namespace even root has to respect a folder's mode."""
    history_file().parent.mkdir(parents=True, mode=0)
    with VirtualCharger("charging") as charger:
        done = run(["unshare", "--user", *CHARGEMON, *words.split(), "--source", charger.url])
    history_file().parent.chmod(0o700)
    assert (done.returncode, done.stderr) == (0, "")
    assert "Charging" in done.stdout


def test_a_replay_is_pointed_to_import(capsys):
    assert main(["record", "--source", "replay:night.jsonl"]) == 2
    assert "history import" in capsys.readouterr().err
