"""What holds for every verb of both commands."""

import argparse
import os
import shlex
import subprocess
import sys

import pytest

from chargemon.cli.main import PROGRAM as CHARGEMON
from htcharger import __version__
from htcharger.cli.main import PROGRAM as VCHARGER
from htcharger.errors import UserError
from htcharger.support.program import number_in
from tests.support.commands import CHARGEMON as CHARGEMON_COMMAND
from tests.support.commands import run

PROGRAMS = pytest.mark.parametrize("program", [CHARGEMON, VCHARGER], ids=lambda one: one.name)


def exit_status(program, *words):
    with pytest.raises(SystemExit) as caught:
        program.run(words)
    return caught.value.code


@PROGRAMS
def test_version(program, capsys):
    assert exit_status(program, "--version") == 0
    assert capsys.readouterr().out == f"{program.name} {__version__}\n"


@PROGRAMS
def test_every_help_has_examples(program, capsys):
    for words in [[], *([verb] for verb in program.verbs)]:
        assert exit_status(program, *words, "--help") == 0
        assert program.name in capsys.readouterr().out.partition("examples:")[2], words


@pytest.mark.parametrize(
    ("program", "words", "message"),
    [
        (CHARGEMON, "stauts", 'Did you mean "status"?'),
        (CHARGEMON, "--source hid status", "options follow their verb"),
        (CHARGEMON, "--loud", "--loud"),
        (CHARGEMON, "watch --count 0", "whole number from 1"),
        (VCHARGER, "", "give a verb"),
        (CHARGEMON, "--sorce=hid", 'Did you mean "--source"?'),
        (CHARGEMON, "skin test mine --updat", 'Did you mean "--update"?'),
        (VCHARGER, "serve --sped 60", 'Did you mean "--speed"?'),
        (VCHARGER, "simulate demo -json", 'Did you mean "--json"?'),
        (VCHARGER, "simulate demo --seed 3", "--seed 3\nSee"),
        (VCHARGER, "ctl insert 1 nimh-aa --charge 20", "pct\"?\nSee 'vcharger ctl insert --help'"),
    ],
)
def test_wrong_usage_exits_with_2(program, words, message, capsys):
    assert exit_status(program, *words.split()) == 2
    printed = capsys.readouterr()
    assert message in printed.err
    assert not printed.out


@pytest.mark.parametrize("text", ["nan", "inf", "-1", "1,5", ""])
def test_numbers_stay_within_their_limits(text):
    with pytest.raises(argparse.ArgumentTypeError, match="from 0 to 9"):
        number_in(float, 0, 9)(text)


def test_a_traceback_needs_debug(tmp_path, capsys):
    words = ["status", "--source", f"replay:{tmp_path / 'absent'}"]
    assert CHARGEMON.run(words) == 1
    assert capsys.readouterr().err.startswith("chargemon: ")
    with pytest.raises(UserError):
        CHARGEMON.run([*words, "--debug"])


def test_a_closed_pipe_is_no_error():
    decode = shlex.join([*CHARGEMON_COMMAND, "decode", "-"])
    done = run(["sh", "-c", f"yes 16448573093c0000 | {decode} | head -n 1"])
    assert (done.stdout.count("\n"), done.stderr) == (1, "")


@pytest.mark.slow
def test_a_closed_pipe_leaves_a_verb_its_own_status(monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as nobody:  # noqa: PTH123
        for words in (["decode", "wrong", "16448573093c0000"], ["doctor", "--source", "replay:no"]):
            done = subprocess.run([*CHARGEMON_COMMAND, *words], stdout=nobody, stderr=nobody)
            assert done.returncode == 1


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize("words", ["decode 16448573093c0000", "--help", "skin list"])
def test_a_full_disk_on_standard_output_is_an_ordinary_error(words):
    done = run(["sh", "-c", f"{shlex.join(CHARGEMON_COMMAND)} {words} > /dev/full"])
    assert done.stderr == "chargemon: Cannot write the output: No space left on device.\n"
    assert done.returncode == 1


def test_no_escape_code_in_a_stray_argument_reaches_the_terminal(capsys):
    with pytest.raises(SystemExit):
        CHARGEMON.run(["status", "\x1b[2Jstray"])
    assert "\x1b" not in capsys.readouterr().err


def test_no_escape_code_in_a_name_reaches_the_terminal(capsys):
    assert CHARGEMON.run(["status", "--source", "replay:\x1b[2Jgone"]) == 1
    assert "\x1b" not in capsys.readouterr().err
