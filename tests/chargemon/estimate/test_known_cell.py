"""What the history knows of a cell reaches the estimate."""

import math

import pytest

from chargemon.reading import CellPast, PastPoint
from chargemon.tracking.tracker import Tracker
from tests.support.charges import EMPTY, Rig, cell, reading

FLAT = cell("charging", 1.2)


def knowing(capacity_mah, curve=()):
    return Tracker(recall=lambda _reading, _slot: CellPast(curve, capacity_mah))


def estimated(tracker, event):
    """Twice, so that it is believed."""
    tracker.handle(event)
    tracker.handle(event)
    return tracker.with_estimates(event)


def hours_left(tracker, t_s=0):
    return estimated(tracker, reading(t_s, FLAT)).estimates[0].remaining_s / 3600


@pytest.mark.parametrize("curve", [(), [PastPoint(10, 1.2, 0.5)]], ids=["new", "restored"])
def test_the_time_follows_the_capacity_from_the_first_report(curve):
    small, large = (hours_left(knowing(mah, curve)) for mah in (1200, 2400))
    assert small == pytest.approx(1200 / 500, rel=0.2)
    assert large == pytest.approx(2 * small, rel=0.02)


def test_the_capacity_outlasts_a_silence_but_not_the_cell():
    pasts = iter([CellPast((), 1000), CellPast()])
    tracker = Tracker(recall=lambda _reading, _slot: next(pasts, CellPast((), 1000)))
    hours_left(tracker)
    estimated(tracker, reading(1, EMPTY))
    estimated(tracker, reading(9, EMPTY))
    assert hours_left(tracker, 10) == pytest.approx(hours_left(Tracker()), rel=0.1)
    tracker = knowing(1000)
    assert hours_left(tracker) == pytest.approx(hours_left(tracker, 10_000), rel=0.02)


@pytest.mark.parametrize("capacity_mah", [0.5, -1, 1e9, math.nan])
def test_a_capacity_that_no_such_cell_has_is_passed_over(capacity_mah):
    assert hours_left(knowing(capacity_mah)) == hours_left(Tracker())


def test_the_curve_overrules_a_rating_that_is_twice_too_high():
    rig, tracker = Rig(step_s=30), knowing(2600)
    rig.insert(1, "nimh-aa", capacity_mah=1300)
    last = [estimated(tracker, each) for each in rig.run_until_idle()][-2]
    assert last.estimates[0].percent > 90


def test_a_cell_that_is_named_in_mid_charge_counts_within_two_minutes():
    named = CellPast([PastPoint(120, 1.2, 0.5)], 1000)
    asked_s = []

    def recall(now, _slot):
        asked_s.append(now.t_s)
        return named if now.t_s == 120 else CellPast()  # and then the history is unusable

    tracker = Tracker(recall=recall)
    hours = [hours_left(tracker, t_s) for t_s in range(0, 300, 30)]
    assert min(hours[:4]) > 3
    assert max(hours[4:]) < 2.3
    assert asked_s == [0, 120, 240]
