"""What one cell's time in a slot adds up to, and which samples are kept of it."""

from datetime import timedelta

import pytest

from htcharger.protocol.report import State
from tests.support.charges import START, UNPLUGGED, cell, hold
from tests.support.stories import Account, Story


def only_stay(steps, **options):
    (stay,) = Story(steps, **options).stays
    return stay


def after(seconds):
    return START + timedelta(seconds=seconds)


@pytest.mark.parametrize(
    ("steps", "outcome", "finished_s"),
    [
        ("60s charging 1.4", "charging", None),
        ("60s complete 1.4", "complete", None),
        ("60s charging 1.4, 60s complete 1.4", "complete", 60),
        ("60s charging 1.4, 60s stopped 1.4", "stopped", 60),
        ("60s charging 1.4, 9s stopped 1.4, 9s charging 1.4", "charging", None),
        ("60s charging 1.4, 9s bad 1.6, 9s stopped 1.6", "bad", 60),
        ("60s charging 1.4, 9s complete 1.4, 9s charging 1.4, 9s complete 1.4", "complete", 60),
        ("60s charging 1.4, 9s complete 1.4, 9s discharging 1.3", "discharging", None),
    ],
)
def test_how_and_when_the_work_ended(steps, outcome, finished_s):
    stay = only_stay(steps)
    assert (stay.outcome, stay.finished) == (outcome, finished_s and after(finished_s))


@pytest.mark.parametrize(
    ("steps", "volts", "t_s"),
    [
        ("9s charging 1.4", 1.4, 0),
        ("9s charging 1.4, 9s charging 1.42, 9s charging 1.41", 1.42, 9),
        ("9s charging 1.4, 9s complete 1.42, 9s complete 1.44", 1.42, 9),
        ("9s charging 1.4, 9s complete 4.9", 1.4, 0),
        ("9s charging 1.4, 9s complete 1.39, 9s charging 1.43", 1.4, 0),
        ("9s charging 1.4, 9s discharging 1.3, 9s charging 1.35", 1.35, 18),
    ],
)
def test_the_peak_is_the_highest_voltage_of_the_charge(steps, volts, t_s):
    stay = only_stay(steps)
    assert stay.tally.peak[:3:2] == (t_s, cell("charging", volts).voltage_count)
    assert stay.with_curve(stay.whole_curve()).tally.peak == stay.tally.peak


@pytest.mark.parametrize("steps", ["9s complete 1.4", "9s charging 1.4, 9s discharging 1.3"])
def test_with_no_charge_there_is_no_peak(steps):
    assert only_stay(steps).tally.peak is None


@pytest.mark.parametrize(("away_s", "charging_s", "unwatched_s"), [(60, 80, 0), (61, 20, 61)])
def test_a_gap_of_up_to_a_minute_counts_as_charging(away_s, charging_s, unwatched_s):
    hold(account := Account(estimates=False), 0, 10, cell("charging", 1.35))
    account.handle(UNPLUGGED)
    hold(account, 10 + away_s, 20 + away_s, cell("charging", 1.35))
    tally = account.now.stays[0].tally
    assert (tally.seconds(State.CHARGING), tally.unwatched_s) == (charging_s, unwatched_s)
    assert tally.mah(State.CHARGING) == pytest.approx(charging_s * 500 / 3600)


@pytest.mark.parametrize(
    ("state", "fall_counts", "step_s", "kept_s"),
    [
        ("charging", 0, 10, [0, 60, 120]),
        ("charging", 1, 1, [0, 5, 10]),
        ("complete", 1, 600, [0, 3600, 7200]),
        ("complete", 2, 10, [0, 60, 120]),
    ],
)
def test_samples_are_kept_more_often_at_work_and_when_the_voltage_moves(
    state, fall_counts, step_s, kept_s
):
    account, first = Account(estimates=False), cell(state, 1.4)
    for t_s in range(0, kept_s[-1] + 2 * step_s, step_s):
        fallen = fall_counts * (
            t_s // step_s if state == "charging" or fall_counts > 1 else t_s > 0
        )
        hold(account, t_s, t_s, first._replace(voltage_count=first.voltage_count - fallen))
    assert [sample.t_s for sample in account.now.stays[0].curve] == kept_s


def test_the_curve_keeps_both_sides_of_each_change():
    stay = Story(
        "9s charging 1.4, 9s charging 1.4 + charging 1.2, 9s complete 1.4"
        ", 99s silent, 9s complete 1.4"
    ).stays[0]
    assert [(each.t_s, each.current_ma, each.after_gap) for each in stay.whole_curve()] == [
        *((0, 500, False), (8.8, 500, False), (9, 250, False), (17.8, 250, False)),
        *((18, 0, False), (26.8, 0, False), (126, 0, True), (134.8, 0, False)),
    ]


def test_changes_in_a_paused_virtual_charger_each_get_a_time_of_their_own():
    account = Account(estimates=False)
    for t_s, state in enumerate(["charging", "discharging", "charging"]):
        hold(account, t_s, t_s + 0.8, cell(state, 1.3), step_s=0.2, charger_t_s=50)
    assert [sample.t_s for sample in account.now.stays[0].curve] == [0, 0.001, 0.002]


def test_both_parts_of_a_split_stay_keep_their_own_times():
    story = Story("5s empty, 600s charging 1.35, named A1, 100s unplugged, 200s charging 1.35")
    first, second = story.then("named B2").stays
    assert (first.started, first.seen.time, first.seen.t_s) == (after(5), after(604.8), 604.8)
    assert (second.started, second.began.t_s) == (after(705), pytest.approx(705))
    assert (first.from_rest, second.from_rest) == (True, False)
    assert first.seen.boot == second.seen.boot == second.began.boot
    assert (second.curve[0].t_s, any(each.after_gap for each in second.curve)) == (0, False)
    assert second.tally.mah(State.CHARGING) == pytest.approx(200 / 7.2, abs=0.1)


def test_a_stay_that_is_joined_after_a_restart_has_its_gap():
    stay = only_stay(
        "60s complete 1.42, 100s unplugged, 9s charging 1.43, restart, 9s complete 1.43"
    )
    assert [each.t_s for each in stay.curve if each.after_gap] == [160, 169]
    assert (stay.tally.unwatched_s, stay.left) == (pytest.approx(100.2), None)


def test_a_size_that_comes_late_is_kept():
    assert (
        only_stay("9s charging 1.3 unsized, 9s charging 1.3 AAA, 9s bad 1.3 unsized").size == "AAA"
    )


@pytest.mark.parametrize("is_virtual", [False, True])
@pytest.mark.parametrize(("error_s", "moved_s"), [(1.5, 0), (2.5, 2.5), (-3600, -3600)])
def test_setting_the_clock_moves_the_dates_of_a_stay_in_doubt(is_virtual, error_s, moved_s):
    story = Story("60s complete 1.42, 100s unplugged, 9s charging 1.43", is_virtual=is_virtual)
    story.clock_error = timedelta(seconds=error_s)
    assert story.then("9s charging 1.43").now.stays[0].started == after(160 + moved_s)
    assert story.tracker.stays[1].seen.time == after(59.8 + moved_s)
    (joined,) = story.then("9s complete 1.43").stays
    assert joined.started == after(moved_s)


def test_a_clock_that_was_set_while_the_monitor_was_off_moves_the_dates():
    story = Story("60s charging 1.35, restart", boot="this")
    story.clock_error = timedelta(hours=1)
    (stay,) = story.then("9s charging 1.35").stays
    assert (stay.started, stay.duration_s) == (after(3600), 68.8)
