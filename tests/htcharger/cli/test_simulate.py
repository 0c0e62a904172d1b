import csv
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from htcharger.boards.registry import BOARD_NAMES, board_class
from htcharger.cli.main import main
from htcharger.outputs.text import CsvTable
from htcharger.scenarios.load import load_scenario, shipped_names, shipped_path
from tests.support.commands import VCHARGER, vcharger


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0):
        assert main(words) == status
        return capsys.readouterr()

    return run


def read_rows(name):
    return list(csv.DictReader(Path(name).read_text().splitlines()))


@pytest.mark.slow
def test_the_json_has_the_documented_keys():
    finished = vcharger("simulate", "reversed", "--json")
    assert (finished.returncode, finished.stderr) == (0, "")
    result = json.loads(finished.stdout)
    assert list(result) == ["events", "slots", "led", "outputs", "board", "t_s"]
    assert result["events"][0] == {"t_s": 0.022, "slot": 1, "state": "charging", "reason": None}
    assert list(result["slots"][0])[:5] == ["slot", "state", "reason", "charge_pct", "in_mah"]
    assert [slot["state"] for slot in result["slots"]] == ["stopped", "reversed"]
    assert result["led"] == "blink"


def test_the_timeline_tells_actions_and_what_followed(run):
    lines = run("simulate", "under-voltage").out.splitlines()
    assert lines[0] == "under-voltage: VBUS sags under 4 V and both slots stop"
    cause = lines.index("0:00:10.00  > set the supply to 3.8 V")
    assert lines[cause + 1].startswith("0:00:10.01    slot 1 stopped (under-voltage): 1.300 V")
    assert lines[cause + 3] == "0:00:10.01    LED blink"
    assert lines[cause + 5] == "After 5m:"


def test_the_timeline_notes_once_what_the_board_cannot_notice(run):
    insert = 'at = "5s", do = "insert", slot = 1, cell = "li-ion"'
    Path("s.toml").write_text(f'board = "ht46r47"\nduration = "1m"\nevent = [{{{insert}}}]')
    (note,) = [line for line in run("simulate", "s.toml").out.splitlines() if "Note:" in line]
    assert note.startswith("0:00:05.00    Note: Slot 1 holds Li-ion")


@pytest.mark.slow
def test_the_timeline_tells_a_change_of_phase_and_no_charge_that_is_ignored(run):
    timeline = run("simulate", "ht46r52a-deep").out
    assert 0 < timeline.find("phase slow") < timeline.find("phase fast")
    assert "> insert nimh-aa-deep in slot 1\n" in timeline


def test_the_csv_adds_up_to_the_json_which_it_does_not_alter(run):
    printed = run("simulate", "charging", "--json", "--csv", "a.csv", "--plot", "a.svg").out
    assert printed == run("simulate", "charging", "--json").out
    header = Path("a.csv").read_text().splitlines()[0]
    assert header.startswith("t_s,slot,state,volts,current_ma,charge_pct,temp_c,")
    rows = read_rows("a.csv")
    assert [(row["t_s"], row["slot"]) for row in rows] == [
        (str(t_s), slot) for t_s in range(0, 3601, 10) for slot in "12"
    ]
    mah = sum(float(row["current_ma"]) for row in rows[::2]) * 10 / 3600
    assert mah == pytest.approx(json.loads(printed)["slots"][0]["in_mah"], abs=0.1)
    assert (rows[-1]["state"], rows[-1]["charge_pct"]) == ("empty", "")
    assert run("simulate", "charging", "--csv", "-").out == Path("a.csv").read_text()


def test_the_seed_decides_the_result(run):
    """Noise is only in the firmware's readings, so it takes some to move the end of a charge."""
    noisy = f"{shipped_path('max-voltage').read_text()}\n[parameters]\nnoise_mv = 4"
    results = []
    for seed in (1, 1, 2):
        Path("s.toml").write_text(f"seed = {seed}\n{noisy}")
        results.append(run("simulate", "s.toml", "--json").out)
    assert results[0] == results[1] != results[2]


@pytest.mark.parametrize("board", BOARD_NAMES[1:])
def test_every_board_has_every_output(run, board):
    text = shipped_path(f"{board}-default").read_text()
    rest = [line for line in text.splitlines() if not line.startswith("duration")]
    Path("s.toml").write_text("\n".join(['duration = "1m"', *rest]))
    result = json.loads(run("simulate", "s.toml", "--json").out)
    timeline = run("simulate", "s.toml", "--csv", "a.csv", "--plot", "a.svg").out
    assert len(result["slots"]) == board_class(board).slot_count
    assert list(read_rows("a.csv")[0])[9:] == list(result["outputs"])
    ending = timeline.partition("After 1m:")[2]
    assert all(f" {name} " in ending for name, value in result["outputs"].items() if value != "")
    assert "<polyline" in Path("a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--csv", "./mine.toml"], "the same file as the scenario"),
        (["--csv", "link.csv"], "the same file as the scenario"),
        (["--csv", "other.toml"], "looks like a scenario"),
        (["--csv", "a.svg", "--plot", "a.svg"], "the same file as --csv"),
        (["--plot", "a.png"], "only SVG"),
        (["--csv", "-", "--json"], "cannot both be printed"),
        (["--csv", ""], "needs a file name"),
    ],
)
def test_a_wrong_output_is_refused_and_nothing_is_written(run, words, message):
    shutil.copy(shipped_path("empty"), "mine.toml")
    Path("link.csv").hardlink_to("mine.toml")
    assert message in run("simulate", "mine.toml", *words, status=2).err
    assert sorted(path.name for path in Path().iterdir()) == ["link.csv", "mine.toml"]
    assert Path("mine.toml").read_text() == shipped_path("empty").read_text()


def test_a_failed_or_interrupted_run_keeps_the_old_files(run, monkeypatch):
    Path("a.csv").write_text("old")
    failed = run("simulate", "empty", "--csv", "a.csv", "--plot", "gone/a.svg", status=1)
    assert "a.svg: No such file or directory" in failed.err
    add = CsvTable.add

    def add_until_ctrl_c(table, frame):
        if frame.t_s > 30:
            raise KeyboardInterrupt
        add(table, frame)

    monkeypatch.setattr(CsvTable, "add", add_until_ctrl_c)
    run("simulate", "empty", "--csv", "a.csv", "--plot", "a.svg", status=130)
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"a.csv": "old"}


def test_errors_and_warnings_go_to_standard_error(run):
    Path("s.toml").write_text('duration = "1s"\n[[event]]\nat = "5s"\ndo = "replug"')
    assert "warning: s.toml: event 1" in run("simulate", "s.toml", "--json").err
    Path("s.toml").write_text('[[event]]\nat = "5s"\ndo = "replgu"')
    assert run("simulate", "s.toml", status=1) == (
        "",
        'vcharger: s.toml: event 1: key "do": "replgu" is not an action. Did you mean "replug"?\n',
    )


@pytest.mark.slow
def test_the_list_has_every_shipped_scenario(run):
    listed, text = json.loads(run("scenarios", "--json").out), run("scenarios").out
    assert sorted(each["name"] for each in listed) == shipped_names()
    assert all(each["description"] in text for each in listed)
    cradles = json.loads(run("scenarios", "--board", "Cradle", "--json").out)
    assert {each["board"] for each in cradles} == {"cradle"}


def test_a_printed_scenario_is_a_working_copy(run):
    Path("mine.toml").write_text(run("scenarios", "sharing").out)
    assert load_scenario("mine.toml").steps == load_scenario("sharing").steps
    assert 'Did you mean "sharing"?' in run("scenarios", "sharng", status=1).err


@pytest.mark.slow
def test_a_board_with_lamps_of_its_own_shows_no_other_led_but_keeps_its_json_key(capsys):
    main(["simulate", "cradle-discharge"])
    text = capsys.readouterr().out
    assert ("LED" in text, "press the discharge key" in text) == (False, True)
    main(["simulate", "cradle-discharge", "--json"])
    assert json.loads(capsys.readouterr().out)["led"] == "off"


@pytest.mark.slow
def test_a_reader_of_the_rows_who_leaves_does_not_cost_the_plot(tmp_path):
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    command = [*VCHARGER, "simulate", "charging", "--csv", "-", "--plot", tmp_path / "a.svg"]
    with os.fdopen(writing_end, "wb") as closed:
        assert subprocess.run(command, stdout=closed, timeout=60).returncode == 0
    assert (tmp_path / "a.svg").exists()
