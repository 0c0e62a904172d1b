import sys

import pytest

from tests.support.commands import chargemon, run


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ([], 1, "There is no display"),
        (["--window", "big"], 2, "invalid choice"),
        (["--demo", "--source", "hid"], 2, "--demo brings its own charger"),
        (["--source", "serial"], 2, "is not a source"),
        (["--source", "replay:missing.jsonl"], 1, "missing.jsonl"),
        (["--speed", "5"], 2, "--speed is for"),
    ],
)
def test_what_cannot_work_is_refused_in_a_line_or_two(monkeypatch, words, status, message):
    monkeypatch.delenv("QT_QPA_PLATFORM")
    done = chargemon(*words)
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr
    assert len(done.stderr.splitlines()) <= 2


def test_help_loads_no_qt():
    done = run([sys.executable, "-X", "importtime", "-m", "chargemon", "--help"])
    assert "--window" in done.stdout
    assert "PySide6" not in done.stderr


def test_pyside_keeps_no_source_of_what_is_imported_later():
    script = """
import linecache
from chargemon.ui.application import make_application
make_application()
import chargemon.ui.controller
print([name for name in linecache.cache if "chargemon" in name])
"""
    assert run([sys.executable, "-c", script]).stdout == "[]\n"
