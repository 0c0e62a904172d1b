import json
import select
import subprocess

import pytest

from chargemon.cli.goal import Goal, Until
from chargemon.cli.main import main
from htcharger import VirtualCharger
from htcharger.scenarios.actions import Replug
from tests.support.charges import PORT, Rig, write_recording
from tests.support.commands import CHARGEMON
from tests.support.readings import reading


@pytest.mark.parametrize(
    ("options", "steps", "status"),
    [
        ([], ["charging charging", "complete charging", "complete complete"], 0),
        ([], ["discharging empty", "charging empty", "complete empty"], 0),
        ([], ["charging charging", "complete charging"], 1),
        (["--slot", "1"], ["charging charging", "complete charging"], 0),
        ([], ["charging empty", "stopped bad"], 3),
        ([], ["charging stopped", "complete stopped", "complete charging", "complete complete"], 0),
        (["--slot", "2"], [*["charging stopped"] * 9, "complete charging", "complete complete"], 0),
        ([], ["charging charging", *["stopped stopped"] * 3], 3),
        (["--slot", "1"], ["charging empty", "stopped reversed"], 3),
        ([], ["charging empty", "empty empty"], 4),
        (["--until", "inserted"], ["empty empty", "empty reversed"], 0),
        (["--until", "Charging"], ["empty empty", "discharging empty", "charging empty"], 0),
        (["--until", "empty"], ["complete complete", "empty complete"], 1),
        (["--until", "empty"], ["complete complete", "empty empty"], 0),
    ],
)
def test_the_exit_status_tells_how_it_ended(tmp_path, capsys, options, steps, status):
    reports = [step.split() for step in steps for _ in range(10)]
    readings = [reading(*states, t_s=index / 5) for index, states in enumerate(reports)]
    source = write_recording(tmp_path / "charge.jsonl", readings)
    assert main(["wait", "--json", "--source", source, "--speed", "1e6", *options]) == status
    out, err = capsys.readouterr()
    assert bool(err) == bool(status)
    if status != 1:
        printed = json.loads(out)
        assert [slot["state"] for slot in printed["slots"]] == steps[-1].split()
        assert printed["result"] == {0: "reached", 3: "fault", 4: "no-cell"}[status]


def test_the_firmwares_start_after_a_replug_is_no_fault():
    rig, goal = Rig(step_s=0.2), Goal(Until.COMPLETE, None, [PORT])
    rig.insert(1)
    readings = rig.run(10)
    rig.simulation.apply(Replug())
    assert {goal.see(each) for each in readings + rig.run(10)} == {None}


def test_every_charger_must_be_done():
    goal = Goal(Until.COMPLETE, None, ["1-1", "1-2"])
    assert goal.see(reading("complete", port="1-1")) is None
    assert goal.see(reading("charging", port="1-2")) is None
    assert goal.see(reading("complete", port="1-2")) == 0


def test_it_outlasts_a_replug_and_exits_when_the_charge_ends():
    with VirtualCharger() as charger:
        charger.insert(1, "nimh-aaa", charge_pct=70)
        command = [*CHARGEMON, "wait", "--until", "complete", "--source", charger.url]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, **pipes) as wait:
            try:
                # It says nothing while all is well, so replug until it has noticed.
                while not select.select([wait.stderr], [], [], 2)[0]:
                    charger.apply("replug")
                    charger.advance(10)
                assert "Still waiting" in wait.stderr.readline()
                charger.advance_until(1, "complete")
                out, _ = wait.communicate(timeout=60)
            finally:
                wait.kill()
    assert wait.returncode == 0
    assert out.startswith("Battery1: Charge complete, AAA")


def test_a_time_out_and_a_missing_charger(capsys):
    with VirtualCharger() as charger:
        charger.insert(1)
        assert main(["wait", "--source", charger.url, "--timeout", "0.5"]) == 5
        assert "Timed out" in capsys.readouterr().err
    assert main(["wait", "--source", charger.url]) == 1


@pytest.mark.parametrize("options", [["--timeout", "soon"], ["--timeout", "0"], ["--until", "x"]])
def test_wrong_usage(options, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["wait", *options])
    assert options[0] in capsys.readouterr().err
