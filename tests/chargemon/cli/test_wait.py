import json
import subprocess
from concurrent import futures

import pytest

from chargemon.cli import wait
from chargemon.cli.main import main
from chargemon.cli.wait import Until
from chargemon.reading import Outage, Trouble
from chargemon.tracking.tracker import Tracker
from htcharger import VirtualCharger
from htcharger.protocol.faults import Fault, FaultInjector, FaultKind
from htcharger.scenarios.actions import Replug
from tests.support.charges import PORT, Rig, reading_of, write_recording
from tests.support.commands import CHARGEMON
from tests.support.readings import reading, report


class Goal(wait.Goal):
    """With the tracker that `wait` puts before it."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self._tracker = Tracker(estimates=False)

    def see(self, event):
        results = [super(Goal, self).see(each) for each in self._tracker.handle(event)]
        return next((result for result in results if result is not None), None)


@pytest.mark.slow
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
    steps = [("complete", "1-1"), ("charging", "1-2"), ("complete", "1-2")]
    results = [goal.see(reading(state, port=port)) for state, port in steps for _ in range(2)]
    assert results == [*[None] * 5, 0]


@pytest.mark.parametrize("is_told", [True, False], ids=["live", "replay"])
def test_a_charger_that_has_moved_to_another_port_is_waited_for_there(is_told):
    goal, gone = Goal(Until.COMPLETE, None, ["1-1"]), Outage("1-1", Trouble.NO_CHARGER, "")
    events = [reading("charging", t_s=t_s) for t_s in range(9)] + [gone] * is_told
    events += [reading("charging", t_s=t_s, port="1-2") for t_s in range(20, 29)]
    assert set(map(goal.see, events)) == {None}
    assert [goal.see(reading("complete", t_s=t_s, port="1-2")) for t_s in (29, 30)] == [None, 0]


@pytest.mark.parametrize("until", ["complete", "empty"])
def test_a_loose_contact_ends_no_wait(until):
    goal = Goal(Until(until), None, ["1-1"])
    states = ["charging"] * 9 + ["empty"] * 10 + ["charging"] * 9
    assert {goal.see(reading(s, until, t_s=i / 5)) for i, s in enumerate(states)} == {None}


@pytest.mark.parametrize("step_s", [0.2, 10])
@pytest.mark.parametrize("at", [0, 1, 5])
def test_one_report_of_complete_is_not_believed(at, step_s):
    states = ["charging"] * 8
    states[at] = "complete"
    goal = Goal(Until.COMPLETE, None, ["1-1"])
    results = {goal.see(reading(state, t_s=i * step_s)) for i, state in enumerate(states)}
    # Far apart, a first report has nothing to speak against it.
    assert results == ({0, None} if (at, step_s) == (0, 10) else {None})


@pytest.mark.slow
@pytest.mark.parametrize("rate", [0.1, 0.5, 1])
@pytest.mark.parametrize(("until", "slot"), [("complete", 1), ("inserted", 2), ("empty", 1)])
def test_garbled_reports_end_no_wait(until, slot, rate):
    injector, goal = (
        FaultInjector(Fault(FaultKind.GARBLE, rate), 1),
        Goal(Until(until), slot, [PORT]),
    )
    heard = [reading_of(i / 5, injector.spoil(report("charging"))) for i in range(3000)]
    assert set(map(goal.see, heard)) == {None}


@pytest.mark.parametrize(
    ("first", "second", "until", "status"),
    [
        # Each charger's state in each second. A dot is a second in which it was not plugged in.
        ("cccFFFFF", "ccccccFF", "complete", 0),
        ("ccF.....", "cccccccF", "complete", 0),
        ("cFFFFccc", "ccccccFF", "complete", 1),
        ("cccFFFFF", "......cc", "complete", 0),
        ("ccccccFF", "....cccc", "complete", 1),
        ("eeeeeeee", "......cc", "inserted", 0),
    ],
)
def test_a_replay_of_two_chargers_ends_as_it_did_live(tmp_path, first, second, until, status):
    states = {"c": "charging", "F": "complete", "e": "empty"}
    readings = [
        reading(states[letter], t_s=i / 5, port=port)
        for i in range(5 * len(first))
        for port, letters in (("1-1", first), ("1-2", second))
        if (letter := letters[i // 5]) != "."
    ]
    source = write_recording(tmp_path / "two.jsonl", readings)
    assert main(["wait", "--until", until, "--source", source, "--speed", "1e6"]) == status


@pytest.mark.parametrize("step_s", [0.2, 60])
def test_a_replays_last_report_is_believed(tmp_path, step_s):
    states = ["charging", "charging", "complete"]
    readings = [
        reading(state, t_s=i * step_s, port=port)
        for i, state in enumerate(states)
        for port in ("1-1", "1-2")
    ]
    source = write_recording(tmp_path / "two.jsonl", readings)
    assert main(["wait", "--source", source, "--speed", "1e6"]) == 0


@pytest.mark.slow
def test_it_outlasts_a_replug_and_exits_when_the_charge_ends():
    with VirtualCharger() as charger:
        charger.insert(1, "nimh-aaa", charge_pct=70)
        command = [*CHARGEMON, "wait", "--until", "complete", "--source", charger.url]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, **pipes) as wait, futures.ThreadPoolExecutor() as pool:
            try:
                first_line = pool.submit(wait.stderr.readline)
                # It says nothing while all is well, so replug until it has noticed.
                while not futures.wait([first_line], 2).done:
                    charger.apply("replug")
                    charger.advance(10)
                assert "Still waiting" in first_line.result()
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
