import signal
import socket
import sys

import pytest

from chargemon import open_charger
from htcharger.boards.registry import board_class
from htcharger.cli.main import main
from htcharger.control.channel import ask, record_path
from tests.support.commands import run, serving
from tests.support.usbip_host import Host


def scenario_for(board, folder):
    (path := folder / "board.toml").write_text(f'board = "{board}"')
    return path


@pytest.mark.slow
def test_by_default_it_charges_two_part_charged_cells_in_real_time():
    with serving() as server, open_charger(server.url) as readings:
        assert [slot.state for slot in next(readings).slots] == ["charging", "charging"]
        state = ask(server.port, {"do": "status", "busid": "1-1", "keys": {}})
    assert (state["speed"], state["attached"]) == (1, True)
    assert all(10 < slot["charge_pct"] < 90 for slot in state["slots"])


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_it_cleanly(number):
    with serving() as server, Host(server.port) as host:
        server.process.send_signal(number)
        assert server.process.wait() == 0
        assert host.read_to_end() == b""
        assert b"Traceback" not in server.process.stderr.read()
    assert list(record_path(server.port).parent.iterdir()) == []


@pytest.mark.slow
def test_a_killed_server_restarts_on_its_port_at_once():
    with serving() as first, Host(first.port) as host:
        host.report()
        first.process.kill()
        host.read_to_end()
    with serving("--port", first.port) as second:
        assert main(["ctl", "pause", "--port", str(second.port)]) == 0


@pytest.mark.slow
def test_a_standard_error_that_nobody_reads_holds_nothing_up():
    with serving() as server:
        for _ in range(2500):  # two messages each: more than a pipe holds
            with Host(server.port):
                pass
        with Host(server.port) as host:
            host.report()
        server.process.terminate()
        assert server.process.wait() == 0


BROKEN_FIRMWARE = """
import sys
from htcharger.cli.main import main
from htcharger.usb.device import ChargerDevice
ChargerDevice.beat = lambda self: 1 / 0
sys.exit(main())
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "words",
    [
        ["serve", "--port", 0],
        pytest.param(["run", "--", "sleep", 600], marks=pytest.mark.needs("umockdev-wrapper")),
    ],
)
def test_a_server_that_ends_says_so_and_fails(words):
    done = run([sys.executable, "-c", BROKEN_FIRMWARE, *words])
    assert done.returncode == 1
    assert "server stopped after an unexpected ZeroDivisionError" in done.stderr


def test_a_port_in_use_is_explained(refused):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, message = refused("serve", "--port", taken.getsockname()[1])
    assert (status, "already in use" in message) == (1, True)


@pytest.mark.parametrize("board", ["cradle", "ht45f85x0"])
def test_a_board_with_no_report_is_explained(refused, board, tmp_path):
    status, message = refused("serve", "--port", 0, "--scenario", scenario_for(board, tmp_path))
    assert status == 1
    assert board_class(board).why_no_report in message


@pytest.mark.slow
@pytest.mark.parametrize("board", ["ht46r47", "ht46r52a"])
def test_the_other_nickel_boards_are_served(board, tmp_path, capsys):
    with serving("--scenario", scenario_for(board, tmp_path)) as server:
        assert main(["ctl", "status", "--port", str(server.port)]) == 0
        assert capsys.readouterr().out.count(board) == 1
        with open_charger(server.url) as readings:
            assert next(readings).slots[0].state == "empty"


@pytest.mark.parametrize(
    "words",
    [
        ("--count", 0),
        ("--count", 17),
        ("--speed", "nan"),
        ("--speed", "1e9"),
        ("--port", 65536),
        ("--host", ""),
        ("--host", "127.0.0.1:3240"),
    ],
)
def test_a_bad_option_is_wrong_usage(refused, words):
    status, message = refused("serve", "--port", 0, *words)
    assert (status, words[0] in message) == (2, True)


@pytest.mark.slow
def test_it_serves_on_when_the_control_channel_cannot_be_made(home):
    for top in (".local", "AppData"):
        (home / top).write_text("not a folder")
    with serving() as server, Host(server.port) as host:
        assert b"'vcharger ctl' cannot reach this server" in server.process.stderr.readline()
        assert len(host.report()) == 8
