"""What a record holds, and where one ends and the next begins."""

import sys
from datetime import timedelta, timezone
from zoneinfo import ZoneInfo

import pytest
from pytest import approx  # noqa: PT013

from chargemon.history import recorder as recorder_module
from chargemon.history.database import history_file
from htcharger.protocol.report import Size
from htcharger.scenarios.actions import Discharge
from tests.support.charges import (
    EMPTY,
    START,
    UNPLUGGED,
    Rig,
    cell,
    curve_of,
    hold,
    reading,
    record_a_charge,
    records,
)

CHARGING = cell("charging", 1.35)


def test_one_record_from_insertion_to_removal(recorder):
    record_a_charge(recorder, size=Size.AAA)
    (charge,) = records(recorder)
    assert (charge.slot, charge.size, charge.outcome) == (1, "AAA", "complete")
    assert (charge.started, charge.last_seen.time) == (START, START + timedelta(seconds=4500))
    assert (charge.duration_s, charge.discharging_s, charge.charging_s) == (4500, 600, 3600)
    assert (charge.peak_count, charge.end_at_s, charge.in_slot) == (303, 4200, False)
    assert charge.peak_at_s == approx(3600, abs=60)
    assert charge.in_mah == approx(500)
    assert charge.out_mah == approx((1.2 - 0.3) / 6 * 1000 / 6, rel=0.01)
    first, *_, last = curve_of(recorder, charge)
    assert first == (0, "discharging", 246, -150, False)
    assert last == (4500, "complete", 295, 0, False)


def test_two_charging_cells_share_the_current(recorder):
    hold(recorder, 0, 3590, CHARGING, CHARGING, step_s=10)
    hold(recorder, 3600, 7200, CHARGING, cell("complete", 1.35), step_s=10)
    assert [charge.in_mah for charge in records(recorder)] == approx([750, 250])


@pytest.mark.slow
def test_the_estimated_mah_are_near_what_the_simulated_cells_took(recorder):
    rig = Rig(recorder, step_s=30)
    rig.insert(1, "nimh-aa", 50)
    rig.insert(2, "nimh-aaa", 30)
    rig.simulation.apply(Discharge(2, True))
    rig.run_until_idle()
    for charge, truth in zip(records(recorder), rig.simulation.board.slots(), strict=True):
        assert charge.outcome == "complete"
        assert (charge.in_mah, charge.out_mah) == approx((truth.in_mah, truth.out_mah), rel=0.05)


@pytest.mark.parametrize("state", ["complete", "bad", "stopped", "charging", "discharging"])
def test_the_outcome_is_how_the_work_ended(recorder, state):
    hold(recorder, 0, 10, CHARGING)
    hold(recorder, 11, 20, cell(state, 1.35))
    hold(recorder, 21, 22, EMPTY)
    (charge,) = records(recorder)
    assert charge.outcome == ("removed" if state.endswith("charging") else state)


def test_a_fault_in_the_other_slot_does_not_undo_a_complete_charge(recorder):
    hold(recorder, 0, 10, cell("complete", 1.42))
    hold(recorder, 11, 20, cell("stopped", 1.42), cell("reversed", 0, None))
    assert [charge.outcome for charge in records(recorder)] == ["complete", "reversed"]


def test_each_insertion_and_each_charger_has_its_own_record(recorder):
    for t_s in range(40):
        recorder.handle(reading(t_s, EMPTY if 10 <= t_s < 22 else CHARGING))
        recorder.handle(reading(t_s, CHARGING, port="3-1"))
    found = sorted((charge.port, charge.duration_s) for charge in records(recorder))
    assert found == [("1-2", 9), ("1-2", 17), ("3-1", 39)]


def test_a_cell_swapped_between_two_reports_is_another_cell(recorder):
    hold(recorder, 0, 60, cell("complete", 1.44), step_s=20)
    hold(recorder, 80, 140, cell("charging", 1.2), step_s=20)
    assert [charge.outcome for charge in records(recorder)] == ["complete", "charging"]


@pytest.mark.parametrize(
    ("charged_s", "outcomes"), [(600, ["removed", "reversed"]), (20, ["reversed"])]
)
def test_a_cell_that_has_taken_charge_cannot_turn_out_reversed(recorder, charged_s, outcomes):
    hold(recorder, 0, charged_s + 20, cell("charging", 1.3), step_s=20)
    hold(recorder, charged_s + 20, charged_s + 100, cell("reversed", 0), step_s=20)
    assert [charge.outcome for charge in records(recorder)] == outcomes


@pytest.mark.slow
@pytest.mark.parametrize("away_s", [1, 30, 1800])
def test_a_restart_continues_the_record(start_recorder, away_s):
    rig = Rig(first := start_recorder())
    rig.insert(1, charge_pct=20)
    rig.run(1800)
    first.close()
    rig.skip(away_s)
    rig.listening = [second := start_recorder()]
    rig.run(600)
    (charge,) = records(second)
    assert charge.duration_s == approx(2390 + away_s)
    assert sum(sample.after_gap for sample in curve_of(second, charge)) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux names its boots")
def test_a_restart_on_linux_goes_by_the_steady_clock(start_recorder):
    hold(first := start_recorder(), 0, 10, CHARGING)
    first.close()
    hold(second := start_recorder(), 20, 30, CHARGING, time=START + timedelta(hours=1))
    assert [charge.duration_s for charge in records(second)] == [30]


def test_a_restart_after_a_reboot_goes_by_the_wall_clock(start_recorder, monkeypatch):
    hold(first := start_recorder(), 5000, 5100, CHARGING)
    first.close()
    monkeypatch.setattr(recorder_module, "boot_id", lambda: "another boot")
    second = start_recorder()
    for t_s in range(40, 51):
        second.handle(reading(t_s, CHARGING, time=START + timedelta(seconds=5360 + t_s)))
    (charge,) = records(second)
    assert (charge.duration_s, charge.charging_s, charge.unwatched_s) == (410, 110, 300)


@pytest.mark.slow
def test_a_cell_swapped_while_nobody_looked_gets_a_new_record(recorder):
    rig = Rig(recorder, step_s=30)
    rig.insert(1, charge_pct=70)
    rig.run(1800)
    rig.tell(UNPLUGGED)
    rig.remove(1)
    rig.skip(600)
    rig.insert(1, charge_pct=5)
    rig.run(3600)
    assert [charge.outcome for charge in records(recorder)] == ["interrupted", "charging"]


@pytest.mark.slow
@pytest.mark.parametrize("charge_pct", [30, 90])
def test_a_replug_keeps_the_record(recorder, charge_pct):
    """At 90 % the cell is full by then, and the firmware tops it up again."""
    rig = Rig(recorder, step_s=20)
    rig.insert(1, "nimh-aaa", charge_pct)
    rig.run(2400)
    rig.replug()
    rig.run_until_idle()
    assert [charge.outcome for charge in records(recorder)] == ["complete"]


def test_a_cell_that_rested_without_power_is_joined_up_once_it_catches_up(recorder):
    hold(recorder, 0, 600, cell("charging", 1.38), step_s=10)
    recorder.handle(UNPLUGGED)
    hold(recorder, 4200, 4300, cell("charging", 1.30), step_s=10)
    assert len(records(recorder)) == 2
    hold(recorder, 4310, 4400, cell("charging", 1.38), step_s=10)
    (charge,) = records(recorder)
    assert (charge.duration_s, charge.charging_s, charge.unwatched_s) == (4400, 800, 3600)
    assert [each.t_s for each in curve_of(recorder, charge) if each.after_gap] == [4200]


def test_sleep_is_time_in_the_slot_but_not_charge(recorder):
    hold(recorder, 0, 360, CHARGING)
    hold(recorder, 7560, 7920, CHARGING)
    (charge,) = records(recorder)
    assert (charge.duration_s, charge.charging_s, charge.unwatched_s) == (7920, 720, 7200)
    assert charge.in_mah == approx(100)


@pytest.mark.slow
@pytest.mark.parametrize("jump_s", [-86_400, -3600, 3600, 10**8])
@pytest.mark.parametrize("restart", [False, True])
def test_setting_the_clock_changes_no_duration(start_recorder, monkeypatch, jump_s, restart):
    monkeypatch.setattr(recorder_module, "boot_id", lambda: "one boot")
    hold(recorder := start_recorder(), 0, 100, CHARGING)
    if restart:
        recorder.close()
        recorder = start_recorder()
    for t_s in range(102, 201):
        recorder.handle(reading(t_s, CHARGING, time=START + timedelta(seconds=t_s + jump_s)))
    (charge,) = records(recorder)
    assert (charge.duration_s, charge.charging_s) == (200, 200)


@pytest.mark.slow
@pytest.mark.parametrize(("month", "day", "offsets_h"), [(3, 30, (1, 2)), (10, 26, (2, 1))])
def test_daylight_saving_changes_no_duration(recorder, month, day, offsets_h):
    began = START.replace(month=month, day=day, hour=0)
    for t_s in range(0, 7201, 10):
        local = (began + timedelta(seconds=t_s)).astimezone(ZoneInfo("Europe/Berlin"))
        time = local.astimezone(timezone(local.utcoffset()))
        recorder.handle(reading(t_s, CHARGING, time=time))
    (charge,) = records(recorder)
    assert (charge.duration_s, charge.in_mah) == approx((7200, 1000))
    offsets = charge.started.utcoffset(), charge.last_seen.time.utcoffset()
    assert offsets == tuple(timedelta(hours=hours) for hours in offsets_h)


@pytest.mark.slow
def test_two_monitors_record_a_charge_once(start_recorder):
    monitors = start_recorder(), start_recorder()
    for t_s in range(120):
        for lag_s, monitor in zip((0, 0.003), monitors, strict=True):
            monitor.handle(reading(t_s + lag_s, CHARGING))
            if t_s % 3 == 2:
                monitor.flush()
    (charge,) = records(monitors[0])
    assert charge.charging_s == approx(119, abs=0.01)
    assert not any(sample.after_gap for sample in curve_of(monitors[0], charge))


@pytest.mark.slow
@pytest.mark.parametrize("step_s", [0.2, 24, 600])
def test_a_simulation_is_right_at_any_speed_and_stays_out_of_the_file(start_recorder, step_s):
    simulated, real = start_recorder(simulated=True), start_recorder()
    for recorder in (simulated, real):
        hold(recorder, 0, 1800, CHARGING, step_s=step_s, simulated=True)
        recorder.flush()
    (charge,) = records(simulated)
    assert (charge.duration_s, charge.in_mah) == approx((1800, 250))
    assert not history_file().exists()


@pytest.mark.slow
def test_ten_hours_of_a_restless_voltage_take_under_half_a_megabyte(recorder):
    for t_s in range(0, 36_000, 5):
        recorder.handle(reading(t_s, cell("charging", 1.35 + t_s % 10 / 1000)))
        if t_s % 1000 == 0:
            recorder.flush()
    assert len(curve_of(recorder, *records(recorder))) == 7200
    recorder.close()
    assert sum(file.stat().st_size for file in history_file().parent.iterdir()) < 500_000
