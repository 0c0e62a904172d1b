"""Recordings, and their replay."""

import json
from datetime import datetime
from importlib import import_module
from itertools import count
from pathlib import Path

import pytest

from chargemon import open_charger
from chargemon.cli.main import main
from chargemon.sources import replay
from chargemon.sources.receiver import Receiver
from chargemon.sources.recording import RecordingWriter, read_recording
from chargemon.sources.replay import ReplaySource
from htcharger.errors import UserError
from tests.support.charges import cell, reading, write_recording

SAMPLE = Path(__file__).parents[1] / "samples" / "recording-1.jsonl"
TEXT = SAMPLE.read_text()
HEADER, *LINES = TEXT.splitlines()


@pytest.fixture
def file(tmp_path):
    return tmp_path / "charge.jsonl"


def test_format_1_still_reads():
    entries = list(read_recording(SAMPLE))
    assert [(entry.charger, entry.packet.t_s) for entry in entries] == [
        *((1, 0), (2, 0.05), (1, 0.2), (1, 0.4))
    ]
    assert entries[0].packet.data.hex() == "16448573093c0000"
    assert entries[0].packet.time == datetime.fromisoformat("2025-03-01T01:00:00Z")


def test_each_report_is_on_disk_at_once_in_format_1(file):
    with RecordingWriter(file) as writer:
        writer.write(reading(100, cell("charging", 1.25)))
        writer.write(reading(100.2, port="3-1"))
        header, first, second = map(json.loads, file.read_text().splitlines())
    assert header["chargemon_recording"] == 1
    assert first == {
        "t_s": 0,
        "time": "2025-03-01T09:01:40.000+00:00",
        "report": "1640000000000000",
    }
    assert (second["t_s"], second["charger"]) == (0.2, 2)


def test_the_writer_works_under_release_1s_path_too(file):
    with import_module("chargemon.recording").RecordingWriter(file) as writer:
        writer.write(reading(0))
    assert len(list(read_recording(file))) == 1


def test_a_file_that_exists_is_not_replaced(file):
    file.write_text("precious")
    with pytest.raises(UserError, match="exists already"):
        RecordingWriter(file)
    assert file.read_text() == "precious"


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no /dev/full")
def test_a_full_disk_is_named():
    with RecordingWriter("/dev/full") as writer, pytest.raises(UserError, match="No space"):
        writer.write(reading(0))


@pytest.mark.parametrize("padding", ["", "\0" * 10_000], ids=["cut", "zeros after a crash"])
def test_the_last_line_may_be_cut_anywhere(file, padding):
    for lost in range(2, len(LINES[-1])):
        file.write_text(TEXT[:-lost] + padding)
        assert list(read_recording(file)) == list(read_recording(SAMPLE))[:-1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_that_went_through_a_windows_editor(file, encoding):
    file.write_bytes(TEXT.replace("\n", "\r\n\r\n").encode(encoding))
    assert list(read_recording(file)) == list(read_recording(SAMPLE))


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ([], "is not a recording"),
        (LINES, "is not a recording"),
        ([HEADER], "holds no reports"),
        (['{"chargemon_recording": 2}', *LINES], "format 2 recording"),
        ([HEADER, "[" * 4000, *LINES], "line 2 is damaged"),
        ([HEADER, LINES[0], LINES[2] + ","], "line 3 is damaged"),
        ([HEADER, LINES[0].replace("0.0,", "NaN,")], 'line 2: "t_s"'),
        ([HEADER, LINES[0].replace("1644", "zz")], 'line 2: "report"'),
        ([HEADER, LINES[0].replace("2025-03", "March")], 'line 2: "time"'),
    ],
)
def test_a_wrong_file_gets_its_cause(file, capsys, lines, words):
    file.write_text("\n".join(lines))
    assert main(["watch", "--source", f"replay:{file}"]) == 1
    assert words in capsys.readouterr().err


def test_a_name_that_begins_with_a_tilde_may_be_no_users(capsys):
    assert main(["watch", "--source", "replay:~charge.jsonl"]) == 1
    assert "Cannot read ~charge.jsonl" in capsys.readouterr().err


def test_a_replay_plays_each_charger_with_its_own_times(capsys):
    assert main(["watch", "--json", "--speed", "1000", "--source", f"replay:{SAMPLE}"]) == 0
    played = sorted(json.loads(line)["time"] for line in capsys.readouterr().out.splitlines())
    assert played == [json.loads(line)["time"] for line in LINES]


def test_chargers_play_in_the_files_order_however_late_one_begins(file, capsys):
    ports = ["1"] * 2100 + ["2", "1", "3"] * 50
    source = write_recording(file, [reading(i, port=port) for i, port in enumerate(ports)])
    assert main(["watch", "--json", "--speed", "1e6", "--source", source]) == 0
    played = [json.loads(line)["time"] for line in capsys.readouterr().out.splitlines()]
    assert (len(played), played) == (len(ports), sorted(played))


def test_a_charger_that_waits_for_its_time_is_not_silent(file):
    write_recording(file, [reading(0), reading(0.6, port="late")])
    source = ReplaySource(file)
    _, late = source.find()
    with open_charger(source) as readings:
        assert [each.t_s for each in readings] == [0]
    racing = count(step=1.9).__next__
    assert Receiver(late, True).receive(source.open(late), 5, clock=racing).t_s == 0.6


def test_all_that_comes_before_damage_is_played(file, capsys):
    source = write_recording(file, [reading(0), reading(0, port="2"), *map(reading, range(200))])
    file.write_text(f"{file.read_text()}{{}}\n")
    assert main(["watch", "--speed", "1e6", "--source", source]) == 1
    out, err = capsys.readouterr()
    assert (len(out.splitlines()), "line 204" in err) == (202, True)


def test_too_many_chargers_are_neither_played_nor_written(file, capsys):
    lines = [LINES[0].replace("}", f', "charger": {number}}}') for number in range(1, 2001)]
    file.write_text("\n".join([HEADER, *lines]))
    assert main(["watch", "--source", f"replay:{file}"]) == 1
    assert capsys.readouterr() == ("", f"chargemon: {file} is over the limit of 64 chargers.\n")
    file.unlink()
    with pytest.raises(UserError, match="holds 64 chargers"):
        write_recording(file, [reading(0, port=str(port)) for port in range(65)])
    assert len(list(read_recording(file))) == 64


class FakeTime:
    now = 0.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


@pytest.mark.parametrize(("speed", "due_s"), [(1, [0, 0.2, 0.4, 1.4]), (10, [0, 0.02, 0.04, 1.04])])
def test_a_replay_keeps_its_pace_and_skips_a_long_gap(file, monkeypatch, speed, due_s):
    write_recording(file, map(reading, [0, 0.2, 0.4, 3600]))
    monkeypatch.setattr(replay, "time", clock := FakeTime())
    with open_charger(ReplaySource(file, speed)) as readings:
        played = [(each.t_s, clock.now, each.simulated) for each in readings]
    assert played == [
        (t_s, pytest.approx(at_s), True)
        for t_s, at_s in zip([0, 0.2, 0.4, 3600], due_s, strict=True)
    ]
