import json

import pytest

from chargemon import open_charger
from htcharger.cli.main import main
from htcharger.scenarios.actions import ACTION_KEYS
from tests.support.commands import serving
from tests.support.usbip_host import Host


@pytest.fixture
def server():
    with serving("--scenario", "empty", "--speed", 0, "--count", 2) as server:
        yield server


@pytest.fixture
def ctl(server, capsys):
    """Returns the state after the action."""

    def run(line):
        assert main(["ctl", *line.split(), "--port", str(server.port), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_status_as_json(server, ctl):
    empty = {"state": "empty", "reason": None, "cell": None, "volts": 0, "current_ma": 0}
    empty |= {"charge_pct": None, "temp_c": None, "in_mah": 0, "out_mah": 0}
    empty |= {"series": 0, "discharge": False}
    assert (
        ctl("advance 10s")
        == ctl("status")
        == {
            "source": f"{server.url}/1-1",
            "busid": "1-1",
            "board": "ht82a620r",
            "attached": False,
            "t_s": 10,
            "speed": 0,
            "report": "0000000000000000",
            "led": "off",
            "vbus_volts": 5,
            "slots": [{"slot": 1, **empty}, {"slot": 2, **empty}],
            "inputs": {},
            "outputs": {},
            "advice": None,
            "connected": True,
            "fault": None,
            "report_forced": False,
            "output_reports": [],
            "feature_reports": [],
        }
    )


@pytest.mark.slow
def test_status_as_text(server, ctl, capsys):
    ctl("insert 1 nimh-aa --charge-pct 20")
    ctl("advance 90s")
    assert main(["ctl", "--port", str(server.port), "status"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[:2] == [f"{server.url}/1-1: ht82a620r, not attached", "Time 0:01:30, paused"]
    assert lines[3].startswith("Slot 1: charging, nimh-aa, 20.")
    assert lines[4] == "Slot 2: empty"


@pytest.mark.slow
def test_an_action_reaches_the_chosen_charger_alone(server, ctl):
    ctl("insert 2 nimh-aaa --capacity-mah 600 --busid 1-2")
    ctl("discharge 2 --busid 1-2")
    for busid, state in (("1-1", "empty"), ("1-2", "discharging")):
        ctl(f"advance 5s --busid {busid}")
        with open_charger(f"{server.url}/{busid}") as readings:
            assert next(readings).slots[1].state == state
    assert ctl("discharge 2 off --busid 1-2")["slots"][1]["discharge"] is False
    assert ctl("remove 2 --busid 1-2")["slots"][1]["cell"] is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "cure"), [("vbus 3.5", "vbus 5"), ("insert 1 nimh-aa --reversed", "remove 1")]
)
def test_replug_disconnects_the_host_and_clears_a_fault(server, ctl, fault, cure):
    for line in (fault, "advance 5s", cure):
        ctl(line)
    assert ctl("advance 5s")["led"] == "blink"
    with Host(server.port) as host:
        ctl("replug")
        assert host.read_to_end() == b""
    assert ctl("advance 5s")["led"] == "off"


@pytest.mark.slow
def test_resume_returns_to_the_speed_before_the_pause(ctl):
    lines = ("resume", "speed 60", "pause", "pause", "resume")
    assert [ctl(line)["speed"] for line in lines] == [1, 60, 0, 0, 60]


@pytest.mark.slow
def test_another_board_gets_its_inputs_set_and_a_note_on_what_it_cannot_notice(tmp_path, capsys):
    (path := tmp_path / "a.toml").write_text('board = "ht46r47"')
    with serving("--scenario", path) as server:
        for words in (["insert", "1", "li-ion"], ["status"], ["set", "lithium", "on", "--json"]):
            assert main(["ctl", *words, "--port", str(server.port)]) == 0
    *_, note, state = capsys.readouterr().out.splitlines()
    assert note.startswith("Note: Slot 1 holds Li-ion")
    assert json.loads(state)["inputs"]["lithium"] is True


def test_every_scenario_action_is_offered(capsys):
    for action, keys in ACTION_KEYS.items():
        with pytest.raises(SystemExit, match="0"):
            main(["ctl", action, "--help"])
        text = capsys.readouterr().out.lower().replace("-", "_")
        assert all(key in text for key in keys)


@pytest.mark.slow
def test_a_refusal_is_explained_and_changes_nothing(server, ctl, capsys):
    before = ctl("status")
    for line, message in {
        "insert 1 nimh": 'Did you mean "nimh-aa"?',
        "insert 3 nimh-aa": "vcharger: SLOT: ht82a620r has no slot",
        "insert 1 nimh-aa --charge-pct 200": 'vcharger: --charge-pct: "200" is not',
        "remove 1": "Slot 1",
        "vbus nan": "not a number",
        "advance 90": "Give its unit",
        "advance 300d": "from 0 to",
        "status --busid 1-3": "Choose from: 1-1, 1-2.",
    }.items():
        assert main(["ctl", *line.split(), "--port", str(server.port)]) == 1
        assert message in capsys.readouterr().err
    assert ctl("status") == before


@pytest.mark.slow
def test_a_wrong_port_names_the_right_one_and_a_killed_server_is_gone(server, capsys):
    assert main(["ctl", "status", "--port", str(server.port ^ 1)]) == 1
    assert f"Add --port {server.port}." in capsys.readouterr().err
    server.process.kill()
    server.process.wait()
    assert main(["ctl", "status", "--port", str(server.port)]) == 1
    assert "Start one with 'vcharger serve'" in capsys.readouterr().err


@pytest.mark.slow
def test_faults_are_set_shown_and_ended(server, ctl, capsys):
    fault = {"kind": "garble", "rate": 0.25, "count": None, "seed": 7}
    assert ctl("fault garble --rate 0.25 --seed 7")["fault"] == fault
    assert ctl("report 16448573093c0000")["report"] == "16448573093c0000"
    assert ctl("unplug")["connected"] is False
    assert main(["ctl", "status", "--port", str(server.port)]) == 0
    shown = capsys.readouterr().out
    assert all(text in shown for text in ("unplugged", "garble, rate 0.25, seed 7", "report none"))
    for line in ("fault none", "report none", "plug"):
        ctl(line)
    state = ctl("wait")
    assert (state["fault"], state["report_forced"], state["connected"]) == (None, False, True)


def test_bytes_and_times_need_no_quotes(ctl):
    assert ctl("report 16 44 85 73 09 3c 00 00")["report"] == "16448573093c0000"
    assert ctl("advance 1m 30 s")["t_s"] == 90


def test_a_server_that_takes_no_commands_is_not_said_to_be_absent(virtual_charger, capsys):
    assert main(["ctl", "status", "--port", str(virtual_charger.port)]) == 1
    assert "no server that ctl can control" in capsys.readouterr().err
