"""The tracker's five rules, one accident at a time."""

from datetime import timedelta
from random import Random

import pytest

from chargemon.reading import Outage, Reading, Trouble
from htcharger.protocol.report import State
from htcharger.scenarios.actions import Discharge, Plug, Unplug, Vbus
from tests.support.charges import (
    EMPTY,
    PORT,
    START,
    UNPLUGGED,
    Rig,
    cell,
    hold,
    reading,
    reading_of,
)
from tests.support.stories import Account

CHARGING, FULL = cell("charging", 1.35), cell("complete", 1.44)


@pytest.fixture
def account():
    return Account(estimates=False)


def unplug(rig, seconds, meanwhile=lambda: None):
    rig.simulation.apply(Unplug())
    rig.tell(UNPLUGGED)
    rig.skip(seconds)
    meanwhile()
    rig.simulation.apply(Plug())


def at_real_pace(rig, seconds):
    step_s, rig.step_s = rig.step_s, 0.2
    rig.run(seconds)
    for rig.step_s in (1, 5):
        rig.run(rig.step_s)
    rig.step_s = step_s


@pytest.mark.slow
@pytest.mark.parametrize("repeats", [1, 5])
def test_no_flipped_bit_of_the_voltage_moves_the_estimate(repeats):
    rig = Rig(account := Account(), step_s=30)
    rig.insert(1)
    rig.run(7200)
    rig.step_s = 0.2
    before = rig.run(1)[-1]
    percent = account.now.event.estimates[0].percent
    for bit in range(18, 24):
        report = (int.from_bytes(before.report) ^ 1 << 32 + bit).to_bytes(8)
        for _ in range(repeats):
            rig.skip(0.2)
            account.handle(reading_of(rig.simulation.t_s, report))
        rig.run(1)
    assert len(account.stays) == 1
    assert account.stays[0].tally.peak.voltage_count <= before.slots[0].voltage_count + 1
    assert account.now.event.estimates[0].percent == pytest.approx(percent, abs=1)


@pytest.mark.slow
@pytest.mark.parametrize("step_s", [0.2, 120])
@pytest.mark.parametrize("rate", [0.1, 0.5, 0.9])
def test_no_garbled_report_is_believed(rate, step_s):
    dice, account, sound = Random(7), Account(estimates=False), reading(0, CHARGING, FULL).report
    for index in range(3000):
        report = dice.randbytes(8) if dice.random() < rate else sound
        account.handle(reading_of(index / 5, report, charger_t_s=1 + index * step_s))
    assert {each.event.report for each in account.situations} == {sound}


def test_nothing_but_garbage_is_a_silence_and_not_an_old_value(account):
    hold(account, 0, 1, CHARGING, step_s=0.2)
    dice = Random(1)
    for index in range(6, 200):
        account.handle(reading_of(index / 5, dice.randbytes(8)))
    assert account.now.event.trouble is Trouble.SILENT
    hold(account, 40, 41, CHARGING, step_s=0.2)
    assert isinstance(account.now.event, Reading)
    assert len(account.stays) == 1


def test_a_firmware_whose_voltage_never_stands_still_is_believed(account):
    dice = Random(2)
    for index in range(500):
        account.handle(reading(index / 5, cell("charging", 1.35 + dice.uniform(-0.015, 0.015))))
    (stay,) = account.stays
    assert stay.tally.seconds(State.CHARGING) == pytest.approx(100, abs=1)


@pytest.mark.parametrize("empty", ["00ffc000", "0049c000", "10000000", "1049c000", "0849c000"])
def test_three_cells_in_turn_are_three_stays_whatever_an_empty_slot_sends(account, empty):
    for t_s in range(90):
        first = "1644c573" if t_s % 30 < 20 else empty
        account.handle(reading_of(t_s, bytes.fromhex(first + empty)))
    assert [stay.tally.mah(State.CHARGING) for stay in account.stays] == [
        pytest.approx(19 / 7.2)
    ] * 3
    assert not any(each.latched for each in account.situations)


@pytest.mark.slow
@pytest.mark.parametrize("complete", ["82000000", "824cc000", "96ffc000"])
def test_a_complete_cell_need_not_send_a_fresh_voltage(account, complete):
    spells = [("164c8573", 900), (complete, 3000), (None, 20), ("16488573", 60), (complete, 9)]
    t_s = 0
    for first, seconds in spells:
        account.handle(UNPLUGGED) if first is None else None
        for step_s in range(seconds if first else 0):
            account.handle(reading_of(t_s + step_s, bytes.fromhex(first + "00000000")))
        t_s += seconds
    assert [stay.outcome for stay in account.stays] == ["complete"]


def test_a_latched_charger_may_have_been_replugged_early_in_a_gap(account):
    hold(account, 0, 2000, cell("charging", 1.32), step_s=5)
    hold(account, 2005, 3000, cell("stopped", 1.27), step_s=5)
    account.handle(UNPLUGGED)
    hold(account, 14_000, 14_400, cell("charging", 1.45), step_s=5)
    assert len(account.stays) == 1


def test_a_cell_whose_peak_was_not_seen_is_still_told_from_an_empty_one(account):
    hold(account, 0, 200, cell("charging", 1.3))
    hold(account, 30_000, 31_000, cell("complete", 1.39))
    account.handle(UNPLUGGED)
    hold(account, 35_000, 35_100, cell("charging", 1.24))
    hold(account, 35_101, 35_110, EMPTY)
    assert [stay.outcome for stay in account.stays] == ["complete", "removed"]


@pytest.mark.slow
@pytest.mark.parametrize("is_virtual", [False, True])
def test_a_night_without_power_adds_no_charge_and_no_percent(is_virtual):
    account = Account()

    class Clock:
        def handle(self, event):
            is_timed = is_virtual and isinstance(event, Reading)
            account.handle(event._replace(charger_t_s=event.t_s + 9) if is_timed else event)

    rig = Rig(Clock(), step_s=10)
    rig.run(30)
    rig.insert(1)
    rig.run(4800)
    unplug(rig, 8 * 3600)
    rig.run(300)
    (stay,), truth = account.stays, rig.simulation.board.slots()[0]
    assert stay.tally.mah(State.CHARGING) == pytest.approx(truth.in_mah, rel=0.02)
    assert stay.tally.unwatched_s == pytest.approx(8 * 3600, abs=30)
    assert account.now.event.estimates[0].percent == pytest.approx(truth.charge_pct, abs=12)


def test_a_jump_in_which_the_charge_ended_is_not_counted_as_charging(account):
    for t_s, cell_t_s, held in [(0, 9, CHARGING), (1, 3609, CHARGING), (2, 32_409, FULL)]:
        hold(account, t_s, t_s + 0.8, held, step_s=0.2, charger_t_s=cell_t_s)
    (stay,) = account.stays
    assert (stay.tally.mah(State.CHARGING), stay.tally.unwatched_s) == (500, 28_800)


def full_cell_named_a1(account, rest_s=600):
    rig = Rig(account, step_s=20)
    rig.insert(1, "nimh-aaa", 85)
    rig.run_until_idle()
    rig.run(rest_s)
    account.name("A1")
    return rig


@pytest.mark.slow
def test_a_like_cell_six_seconds_later_is_another(account):
    rig = full_cell_named_a1(account)
    rig.step_s = 0.2
    rig.remove(1)
    rig.run(6)
    rig.insert(1, "nimh-aaa", 95, capacity_mah=400)
    rig.run(400)
    assert [(stay.name, stay.outcome) for stay in account.stays] == [
        ("A1", "complete"),
        ("", "complete"),
    ]


@pytest.mark.slow
@pytest.mark.parametrize("named_after_s", [40, 3000])
def test_a_name_parts_two_cells_that_look_the_same(account, named_after_s):
    rig = full_cell_named_a1(account)
    mah = account.stays[0].tally.mah(State.CHARGING)
    unplug(rig, 60, lambda: (rig.remove(1), rig.insert(1, "nimh-aaa", 95)))
    rig.run(named_after_s)
    account.name("B2")
    rig.run(600)
    first, second = account.stays
    assert (first.name, first.tally.mah(State.CHARGING), first.outcome) == (
        "A1",
        pytest.approx(mah),
        "complete",
    )
    assert (second.name, second.left, second.outcome) == ("B2", None, "complete")


@pytest.mark.slow
def test_a_name_that_is_corrected_with_no_gap_since_parts_nothing(account):
    rig = full_cell_named_a1(account)
    rig.run(100)
    account.name("B2")
    assert [stay.name for stay in account.stays] == ["B2"]


@pytest.mark.slow
@pytest.mark.parametrize("name_first", [True, False])
def test_a_join_keeps_the_name_and_all_the_charge(account, name_first):
    rig = Rig(account, step_s=5)
    rig.insert(1, "nimh-aaa", 85)
    rig.run_until_idle()
    rig.run(600)
    account.name("A1") if name_first else None
    unplug(rig, 300)
    rig.run(30)
    assert len(account.stays) == 2
    account.name("A1") if not name_first else None
    rig.run(600)
    (stay,), truth = account.stays, rig.simulation.board.slots()[0]
    assert stay.name == "A1"
    assert stay.tally.mah(State.CHARGING) == pytest.approx(truth.in_mah, abs=2)


@pytest.mark.slow
@pytest.mark.parametrize(("old_pct", "new_pct"), [(30, 75), (60, 25), (50, 5)])
def test_a_swap_during_an_unplug_shows_once_the_cell_has_taken_up_the_current(
    account, old_pct, new_pct
):
    rig = Rig(account, step_s=5)
    rig.insert(1, charge_pct=old_pct - 5)
    rig.run(900)
    unplug(rig, 600, lambda: (rig.remove(1), rig.insert(1, charge_pct=new_pct)))
    rig.run(300)
    assert [(stay.outcome, round(stay.duration_s, -2)) for stay in account.stays] == [
        ("interrupted", 900),
        ("charging", 300),
    ]


@pytest.mark.parametrize(
    ("trouble", "latched"), [(Trouble.SILENT, True), (Trouble.NO_CHARGER, False)]
)
@pytest.mark.parametrize("port", [PORT, None])
def test_only_an_unplug_clears_the_latch(account, port, trouble, latched):
    hold(account, 0, 2, cell("reversed", 0))
    hold(account, 3, 9, EMPTY)
    account.handle(Outage(port, trouble, ""))
    hold(account, 20, 30, EMPTY)
    assert account.now.latched is latched


def in_a_test(account):
    rig = full_cell_named_a1(account)
    rig.simulation.apply(Discharge(1, True))
    rig.run(3600)
    assert account.stays[0].capacity_test.state == "running"
    return rig


def to_its_end(rig):
    while rig.step().slots[0].state is State.DISCHARGING:
        pass
    rig.run(200)


def switch_off_for_a_second(rig):
    for is_on in (False, True):
        rig.simulation.apply(Discharge(1, is_on))
        at_real_pace(rig, 1)


def reverse_the_other_cell(rig):
    rig.insert(2, reversed=True)
    rig.run(7200)
    rig.remove(2)
    unplug(rig, 5)


def weaken_the_supply(rig):
    rig.simulation.apply(Vbus(3.5))
    rig.run(100)
    unplug(rig, 5, lambda: rig.simulation.apply(Vbus(5)))


@pytest.mark.slow
@pytest.mark.parametrize(
    "accident",
    [switch_off_for_a_second, reverse_the_other_cell, weaken_the_supply, lambda r: unplug(r, 600)],
)
def test_a_capacity_test_outlasts_an_accident_and_counts_only_what_was_drawn(account, accident):
    accident(rig := in_a_test(account))
    to_its_end(rig)
    (test,) = account.stays[0].capacity_tests
    assert (test.state, test.reason) == ("counted", None)
    assert test.mah == pytest.approx(rig.simulation.board.slots()[0].out_mah, rel=0.025)
    states = {each.stays[0].capacity_test for each in account.situations if each.stays[0]}
    assert "not-counted" not in {test.state for test in states if test}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("accident", "reason"),
    [
        (lambda rig: rig.simulation.apply(Discharge(1, False)), "stopped-early"),
        (lambda rig: rig.remove(1), "removed"),
        (lambda rig: unplug(rig, 3600), "unwatched"),
    ],
)
def test_a_test_that_cannot_count_says_why_within_minutes(account, accident, reason):
    accident(rig := in_a_test(account))
    rig.run(200)
    assert account.stays[0].capacity_test[:2] == ("not-counted", reason)


@pytest.mark.slow
def test_a_second_discharge_does_not_start_from_full(account):
    to_its_end(rig := in_a_test(account))
    rig.run(600)
    unplug(rig, 5)  # its switch is still on
    to_its_end(rig)
    found = [test[:2] for test in account.stays[0].capacity_tests]
    assert found == [("counted", None), ("not-counted", "not-full")]


@pytest.mark.slow
def test_a_cell_that_was_full_a_week_ago_is_not_measured(account):
    rig = full_cell_named_a1(account)
    rig.skip(7 * 86_400)
    rig.run(60)
    rig.simulation.apply(Discharge(1, True))
    rig.run(60)
    assert account.stays[0].capacity_test[:2] == ("not-counted", "full-too-long-ago")


@pytest.mark.parametrize("hub", [False, True])
def test_replugging_a_second_charger_does_nothing_to_the_first(account, hub):
    for t_s in range(200):
        if t_s == 50:
            account.handle(UNPLUGGED._replace(port=None if hub else "3-1"))
        if not (hub and 50 <= t_s < 100):
            account.handle(reading(t_s, CHARGING))
        if not 50 <= t_s < 60:
            account.handle(reading(t_s, CHARGING, port="3-1"))
    assert sorted((stay.port, stay.duration_s) for stay in account.stays) == [
        (PORT, 199),
        ("3-1", 199),
    ]


def test_a_new_charger_that_is_heard_first_after_a_restart_takes_no_others_cell(account):
    hold(account, 0, 100, CHARGING)
    restarted = Account(open_stays=account.stays)
    for t_s in range(550, 600):
        restarted.handle(reading(t_s / 5, CHARGING, port="3-1"))
        if t_s > 555:
            restarted.handle(reading(t_s / 5, CHARGING))
    assert [(stay.port, stay.started == START) for stay in restarted.stays] == [
        (PORT, True),
        ("3-1", False),
    ]


@pytest.mark.parametrize("step", [timedelta(days=3), timedelta(hours=-1)])
def test_when_the_wall_clock_is_set_an_open_stays_dates_move_with_it(account, step):
    for t_s in range(200):
        account.handle(
            reading(t_s, CHARGING, time=START + timedelta(seconds=t_s) - step * (t_s < 99))
        )
    (stay,) = account.stays
    assert (stay.started, stay.duration_s) == (START, 199)


def test_a_stay_from_before_the_boot_keeps_its_date_when_the_clock_catches_up(account):
    hold(account, 0, 1000, CHARGING)
    rebooted = Account(open_stays=account.stays, boot="another", estimates=False)
    for t_s in range(20, 60):
        late = timedelta(seconds=1000 + t_s, days=3 * (t_s > 40))
        rebooted.handle(reading(t_s, CHARGING, time=START + late))
    assert [stay.started for stay in rebooted.stays] == [START]
