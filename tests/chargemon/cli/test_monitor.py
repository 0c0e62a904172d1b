import sys

import pytest

from chargemon.cli.main import main
from chargemon.folders import log_file
from tests.support.commands import run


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
def test_what_cannot_work_is_refused_in_a_line_or_two(monkeypatch, capsys, words, status, message):
    monkeypatch.delenv("QT_QPA_PLATFORM")
    with pytest.raises(SystemExit, match=str(status)):
        sys.exit(main(words))
    out, err = capsys.readouterr()
    assert (out, message in err) == ("", True)
    assert len(err.splitlines()) <= 2


def test_a_skin_in_the_home_of_nobody_known_is_no_unexpected_error(monkeypatch, capsys):
    monkeypatch.delenv("QT_QPA_PLATFORM")
    assert main(["--skin", "~nobody-at-all/skin"]) == 1
    assert "There is no display" in capsys.readouterr().err


def test_help_loads_no_qt():
    done = run([sys.executable, "-X", "importtime", "-m", "chargemon", "--help"])
    assert "--window" in done.stdout
    assert "PySide6" not in done.stderr


@pytest.mark.slow
def test_starting_the_application_leaves_the_import_machinery_alone():
    script = """
import builtins, PySide6.QtWidgets
before = builtins.__import__
from chargemon.ui.application import make_application
make_application()
print(builtins.__import__ is before)
"""
    assert run([sys.executable, "-c", script]).stdout == "True\n"


@pytest.mark.slow
@pytest.mark.parametrize("words", [[], ["--demo"], ["doctor"], ["skin", "check", "dark"]])
def test_ctrl_c_while_qt_loads_exits_with_130(words):
    # PySide swallows an exception that is raised as it loads, as this hook does.
    script = """
import contextlib, signal, sys
from chargemon.cli.main import main

def interrupt(event, details):
    if event == "import" and details[0] == "PySide6":
        with contextlib.suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(interrupt)
sys.exit(main(sys.argv[1:]))
"""
    done = run([sys.executable, "-c", script, *words], timeout=20)
    assert (done.returncode, done.stderr) == (130, "")


def test_an_error_at_the_start_is_logged():
    assert main(["--source", "replay:missing.jsonl"]) == 1
    assert "missing.jsonl" in log_file(demo=False).read_text("utf-8")


def test_an_installation_that_lacks_qt_says_how_to_get_it():
    script = "import sys; sys.modules['PySide6'] = None; import chargemon.__main__"
    done = run([sys.executable, "-c", script, "bench"])
    assert "pip install --force-reinstall PySide6-Essentials" in done.stderr


def test_the_headless_version_names_what_it_can_do_instead(monkeypatch, capsys):
    monkeypatch.setattr("chargemon.installation.is_headless", lambda: True)
    assert main([]) == 1
    assert "'chargemon record'" in capsys.readouterr().err
