"""`chargemon history import`."""

import pytest

from chargemon.cli.main import main
from chargemon.history.database import history_file
from htcharger.boards.interface import CellSpec
from htcharger.scenarios.actions import Discharge, Insert
from htcharger.scenarios.scenario import Scenario
from htcharger.simulation import Simulation
from tests.support.charges import (
    EMPTY,
    cell,
    curve_of,
    reading,
    reading_of,
    records,
    write_recording,
)


def two_charges(**changes):
    for t_s in range(0, 1200, 2):
        state = "complete" if 500 <= t_s < 600 else "charging"
        held = EMPTY if 600 <= t_s < 700 else cell(state, 1.25 + t_s % 700 / 3000)
        yield reading(t_s, held, **changes)


@pytest.fixture
def bring_in(tmp_path, capsys):
    def run(readings, status=0):
        (path := tmp_path / "recording.jsonl").unlink(missing_ok=True)
        write_recording(path, readings)
        assert main(["history", "import", str(path)]) == status
        return "".join(capsys.readouterr())

    return run


def test_a_recording_gives_the_monitors_records_once(bring_in, recorder, start_recorder):
    assert "added: 2. In the history already: 0" in bring_in(two_charges())
    assert "added: 0. In the history already: 2" in bring_in(two_charges())
    live = start_recorder(simulated=True)
    for each in two_charges():
        live.handle(each)
    for imported, watched in zip(records(recorder), records(live), strict=True):
        assert (imported.started, imported.in_mah) == (watched.started, watched.in_mah)
        assert curve_of(recorder, imported) == curve_of(live, watched)
    endings = [(each.outcome, each.in_slot, each.is_virtual) for each in records(recorder)]
    assert endings == [("complete", False, False), ("interrupted", False, False)]


def test_what_the_monitor_recorded_at_the_same_time_is_not_added(bring_in, recorder):
    for each in two_charges():
        recorder.handle(each)
    recorder.flush()
    assert "Left out charge 1, since the history has all of it." in bring_in(two_charges())
    assert len(records(recorder)) == 2
    assert "added: 1" in bring_in(reading(t_s, cell("charging", 1.1)) for t_s in range(300))


@pytest.mark.slow
@pytest.mark.parametrize("clock", [None, 5000])
@pytest.mark.parametrize("spans", [[(0, 60)], [(100, 160)], [(240, 310)], [(9, 40), (200, 230)]])
def test_a_record_that_has_a_part_of_a_charge_is_completed(bring_in, start_recorder, spans, clock):
    whole = list(two_charges())[:320]
    whole = [each._replace(charger_t_s=clock and clock + each.t_s) for each in whole]
    for first, last in spans:
        recorder = start_recorder()
        for each in whole[first:last]:
            recorder.handle(each)
        recorder.close()
    assert main(["history", "label", "1", "mine"]) == 0
    assert "Filled in charge 1 with 0:0" in bring_in(whole)
    (charge,) = records(start_recorder())
    assert (charge.id, charge.label, charge.outcome, charge.in_slot) == (
        1,
        "mine",
        "complete",
        False,
    )
    assert (charge.started, charge.charging_s, charge.unwatched_s) == (whole[0].time, 500, 0)
    assert "Filled in: 0" in bring_in(whole)


def test_a_record_that_is_being_written_is_left_to_its_monitor(bring_in, recorder):
    for each in list(two_charges())[100:200]:
        recorder.handle(each)
    recorder.flush()
    assert "charge 1, since it is still being recorded" in bring_in(list(two_charges())[:200])


@pytest.mark.slow
def test_a_second_chargers_like_cell_is_added(bring_in):
    bring_in(two_charges())
    both = zip(two_charges(), two_charges(port="3-1"), strict=True)
    assert "added: 2. In the history already: 2" in bring_in(each for pair in both for each in pair)
    nearly = (reading(t_s, cell("charging", 1.26 + t_s / 2500)) for t_s in range(0, 500, 2))
    assert "added: 1" in bring_in(nearly)


@pytest.mark.slow
def test_a_corrected_scale_gives_the_true_capacity(tmp_path, recorder):
    simulation = Simulation(Scenario(parameters={"reference_volts": 3.3}))
    simulation.apply(Insert(1, CellSpec("nimh-aaa", 90)))

    def readings():
        for t_s in range(20, 22_000, 20):
            simulation.advance_to(t_s)
            simulation.apply(Discharge(1, t_s > 2000))
            yield reading_of(t_s, simulation.board.report())

    write_recording(path := tmp_path / "recording.jsonl", readings())
    assert main(["history", "import", str(path), "--mv-per-count", "3.22"]) == 0
    (charge,) = records(recorder)
    assert charge.capacity_test.state == "counted"
    assert charge.capacity_test.mah == pytest.approx(simulation.board.slots()[0].out_mah, rel=0.03)


def test_a_recording_that_has_grown_completes_its_record(bring_in, recorder):
    bring_in(list(two_charges())[:100])
    assert main(["history", "label", "1", "mine"]) == 0
    bring_in(two_charges())
    found = [(each.id, each.label, each.outcome) for each in records(recorder)]
    assert found == [(1, "mine", "complete"), (2, "", "interrupted")]


def test_each_charger_of_a_recording_has_its_own_records(bring_in, recorder):
    both = zip(two_charges(), two_charges(port="3-1"), strict=True)
    assert "added: 4" in bring_in(each for pair in both for each in pair)


def test_a_fast_virtual_charger_is_imported_in_its_own_time(bring_in, recorder):
    for _ in range(2):
        bring_in(each._replace(charger_t_s=each.t_s * 10) for each in two_charges())
    first, _ = records(recorder)
    assert (first.is_virtual, first.charging_s) == (True, 5000)


def test_a_recording_with_no_charge_or_with_damage_adds_nothing(bring_in, tmp_path, capsys):
    assert "holds no charge" in bring_in([reading(0), reading(1)], status=1)
    write_recording(path := tmp_path / "damaged.jsonl", two_charges())
    path.write_text(path.read_text() + "{}\n")
    assert main(["history", "import", str(path)]) == 1
    assert "line 602" in capsys.readouterr().err
    assert not history_file().exists()


def test_a_backup_is_sent_to_restore(bring_in, tmp_path, capsys):
    bring_in(two_charges())
    assert main(["history", "backup", backup := str(tmp_path / "copy")]) == 0
    assert main(["history", "import", backup]) == 1
    assert "'chargemon history restore'" in capsys.readouterr().err
