"""The history's complete charges reach the estimate, the doctor and the monitor's hint."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from chargemon.cli.main import main
from chargemon.estimate.scale import better_scale
from chargemon.history.cells import Cell, assign, save_cell
from chargemon.history.database import history_file
from chargemon.history.recall import HistoryTracker, read_earlier_charges
from chargemon.tracking.earlier import lessons_for
from chargemon.tracking.stay import NamedCell
from chargemon.tracking.tracker import Tracker
from htcharger.protocol.report import MV_PER_COUNT
from tests.support.charges import reading, records, write_recording
from tests.support.commands import ROOT
from tests.support.measured_charges import LARGE, SMALL, at_500_ma, on_another_adc, record, stay

CHARGE = at_500_ma(LARGE, 4.8)


@pytest.fixture
def without_estimates():
    """These tests are about the estimates, so the recorder keeps them."""


def first_share_of_the_truth(tracker, **options):
    for each in stay(9, CHARGE, **options)[:6]:
        situations = tracker.handle(each)
    return situations[-1].event.estimates[0].remaining_s / CHARGE[-1][0]


@pytest.mark.slow
def test_a_running_monitor_a_new_one_and_a_verb_all_learn(start_recorder):
    recorder = start_recorder()
    record(recorder, stay(0, CHARGE), stay(1, CHARGE))
    unlearned_error = abs(first_share_of_the_truth(Tracker()) - 1)
    for learner in (HistoryTracker(MV_PER_COUNT), start_recorder(), recorder):
        assert abs(first_share_of_the_truth(learner) - 1) < unlearned_error / 2


@pytest.mark.slow
@pytest.mark.parametrize("is_virtual", [False, True])
def test_virtual_and_real_chargers_do_not_teach_each_other(recorder, is_virtual):
    record(recorder, stay(0, CHARGE, is_virtual=not is_virtual))
    shares = [
        first_share_of_the_truth(tracker, is_virtual=is_virtual)
        for tracker in (HistoryTracker(MV_PER_COUNT), Tracker())
    ]
    assert len(read_earlier_charges()) == 1
    assert shares[0] == shares[1]


@pytest.mark.slow
def test_a_replay_learns_only_when_asked_and_writes_nothing(recorder, tmp_path, capsys):
    record(recorder, stay(0, CHARGE), stay(1, CHARGE))
    source, before = (
        write_recording(tmp_path / "r", stay(9, CHARGE)[:6]),
        history_file().read_bytes(),
    )
    shares = []
    for flags in ([], ["--use-history"]):
        main(["watch", "--json", "--source", source, "--speed", "1000000", *flags])
        last = json.loads(capsys.readouterr().out.splitlines()[-1])
        shares.append(last["estimates"][0]["remaining_s"] / CHARGE[-1][0])
    assert abs(shares[1] - 1) < abs(shares[0] - 1) / 2
    assert history_file().read_bytes() == before


def test_an_older_releases_history_is_read_and_not_upgraded():
    history_file().parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(ROOT / "tests/releases/1/history.sqlite3", history_file())
    with closing(sqlite3.connect(history_file())) as connection, connection:
        connection.execute("UPDATE charges SET charging_s = 600")
    before = history_file().read_bytes()
    assert [charge.end_count for charge in read_earlier_charges()] == [307, 300]
    assert history_file().read_bytes() == before


@pytest.mark.slow
def test_a_gap_leaves_only_the_level_and_an_unseen_end_leaves_nothing(recorder):
    first, second = stay(0, CHARGE), stay(1, CHARGE)
    record(recorder, first[:40] + first[80:], second[:-15] + second[-5:])
    assert [charge.outcome for charge in records(recorder)] == ["complete"] * 2
    (lesson,) = lessons_at(recorder)
    assert lesson.capacity_mah is None
    assert lesson.offset_volts == pytest.approx(0.07, abs=0.02)


def lessons_at(recorder, name=None, has_capacity=False, **changes):
    tracker = Tracker()
    for each in stay(9, CHARGE, **changes)[:6]:
        tracker.handle(each)
    now = tracker.stays[0]._replace(cell=name and NamedCell(name))
    return lessons_for(now, recorder.earlier, MV_PER_COUNT, has_capacity=has_capacity)


@pytest.mark.slow
def test_a_port_keeps_its_own_level_and_a_named_cell_its_own_capacity(recorder):
    record(recorder, stay(0, at_500_ma(SMALL), port="1-3"), stay(1, CHARGE))
    with recorder.open_store(create=True) as store:
        assign(store, save_cell(store, Cell("A1", None, None)), [1])
    recorder.write()  # with the charger empty

    def known(field, **options):
        return [getattr(each, field) is not None for each in lessons_at(recorder, **options)]

    assert known("offset_volts") == [True, False]
    assert known("offset_volts", port="2-1") == [True, True]
    assert known("capacity_mah", name="B2") == [True, True]
    assert known("capacity_mah", name="A1") == [False, True]
    assert known("capacity_mah", name="B2", has_capacity=True) == [False, False]


def test_a_damaged_curve_stops_no_recording(start_recorder, problems):
    record(start_recorder(), stay(0, CHARGE))
    with closing(sqlite3.connect(history_file())) as connection, connection:
        connection.execute("UPDATE samples SET voltage_count = 'x'")
    assert start_recorder().earlier == []
    assert problems == []


@pytest.mark.parametrize(
    ("end_counts", "mv_per_count", "fitting"),
    [
        ([465, 466, 465], MV_PER_COUNT, 3.226),
        ([320, 301, 321, 320, 320], MV_PER_COUNT, 4.688),
        ([307, 308, 307], 4.0, 4.886),
        ([465, 466, 465], 3.226, None),
        ([320, 321, 320], 4.688, None),
        ([465, 466], MV_PER_COUNT, None),
        ([250, 270, 285, 307, 330], MV_PER_COUNT, None),
        ([297, 298, 298], MV_PER_COUNT, None),  # low peaks
        ([307, 307, 307], 5250 / 1024, None),  # set by a meter, on a high supply
        ([], MV_PER_COUNT, None),
    ],
)
def test_a_scale_is_named_only_if_the_ends_agree_on_another(end_counts, mv_per_count, fitting):
    better = better_scale(end_counts, mv_per_count)
    assert (better and better.mv_per_count) == fitting


@pytest.mark.slow
def test_the_doctor_names_the_scale_until_it_is_set(recorder, tmp_path, capsys):
    source = write_recording(tmp_path / "r", [reading(t_s / 5) for t_s in range(3)])

    def remedies(*words):
        main(["doctor", "--json", "--source", source, *words])
        findings = json.loads(capsys.readouterr().out)["findings"]
        return [each["remedy"] for each in findings if each["check"] == "scale"]

    record(recorder, *(on_another_adc(day, is_virtual=True) for day in range(3)))
    assert remedies() == []
    record(recorder, *(on_another_adc(day) for day in range(3, 6)))
    assert "mv_per_count = 4.0" in remedies()[0]
    assert remedies("--mv-per-count", "4") == []
