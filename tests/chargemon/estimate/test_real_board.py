"""The estimate with another ADC reference, a late start, a gap, and earlier charges."""

import numpy as np
import pytest

from chargemon.estimate import ChargerEstimator
from chargemon.estimate.learning import CurvePoint, lesson_of
from chargemon.formats.phrases import rounded_time
from chargemon.reading import CellPast, PastPoint
from htcharger.protocol.report import MV_PER_COUNT, decode, encode
from tests.support.charges import EMPTY, cell
from tests.support.measured_charges import LARGE, NEARLY_FULL, SMALL, USUAL, at_500_ma


def slots_at(volts, mv_per_count=MV_PER_COUNT):
    return decode(encode(cell("charging", volts), EMPTY), mv_per_count)


def shown(charge, *, from_rest=True, lessons=(), mv_per_count=MV_PER_COUNT):
    """The true time left at each reading, and then ours with its range."""
    estimator, (start_s, first_volts) = ChargerEstimator(mv_per_count=mv_per_count), charge[0]
    first = slots_at(first_volts, mv_per_count)[0]
    estimator.restore(start_s, first, CellPast(), from_rest=from_rest, lessons=lessons)
    rows = []
    for t_s, volts in charge:
        ours = estimator.update(t_s, slots_at(volts, mv_per_count))[0]
        left_s = charge[-1][0] - t_s
        rows.append((left_s, ours.remaining_s, ours.remaining_low_s, ours.remaining_high_s))
    return np.transpose(rows)


def error_and_coverage(charge, **options):
    left_s, shown_s, low_s, high_s = shown(charge, **options)
    return abs(shown_s - left_s).mean() / left_s[0], np.mean((low_s <= left_s) & (left_s <= high_s))


def lesson_from(charge):
    return lesson_of("AA", [CurvePoint((t_s - charge[0][0]) / 7.2, v) for t_s, v in charge], 1.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("curve", "reference_volts"), [(USUAL, 4.8), (USUAL, 5.1), (LARGE, 4.8), (LARGE, 5.0)]
)
def test_the_level_is_not_assumed(curve, reference_volts):
    error, coverage = error_and_coverage(at_500_ma(curve, reference_volts))
    assert error < 0.15
    assert coverage > 0.75


def test_the_limit_is_a_count_whatever_the_scale_is_set_to():
    left_s, shown_s, *_ = shown(at_500_ma(USUAL, 4.8), mv_per_count=4800 / 1024)
    assert abs(shown_s - left_s)[left_s < 900].max() < 300


def test_a_charger_that_goes_on_past_the_limit_is_not_said_to_be_done():
    left_s, _, _, high_s = shown(at_500_ma(USUAL, 4.8, limit_volts=1.58))
    assert np.mean((left_s <= high_s)[left_s < 600]) > 0.75


@pytest.mark.slow
def test_a_cell_that_is_first_seen_charging_is_not_at_rest():
    charge = at_500_ma(USUAL)
    left_s, shown_s, low_s, high_s = shown(charge[len(charge) // 4 :], from_rest=False)
    assert 0.75 < shown_s[0] / left_s[0] < 1.25
    assert np.mean((low_s <= left_s) & (left_s <= high_s)) > 0.75


@pytest.mark.parametrize("is_restored", [False, True], ids=["followed", "restored"])
@pytest.mark.parametrize("powered_min", [0, 60, 120])
def test_any_part_of_a_gaps_charge_may_have_gone_in(powered_min, is_restored):
    charge, estimator = at_500_ma(USUAL), ChargerEstimator()
    before = [(t_s, volts) for t_s, volts in charge if t_s <= 3600]
    idle_s = 7200 - 60 * powered_min
    after = [(t_s + idle_s, volts) for t_s, volts in charge if t_s + idle_s >= 10_800]
    woke_s, volts = after[0]
    if is_restored:
        curve = [PastPoint(woke_s - t_s, volts, 0.5 * (t_s < 3600)) for t_s, volts in before]
        estimator.restore(woke_s, slots_at(volts)[0], CellPast(curve))
    else:
        for t_s, volts in before:
            estimator.update(t_s, slots_at(volts))
    held = []
    for t_s, volts in after:
        ours = estimator.update(t_s, slots_at(volts), unwatched=t_s == woke_s)[0]
        held.append(ours.remaining_low_s <= after[-1][0] - t_s <= ours.remaining_high_s)
    assert held[0]
    assert np.mean(held) > 0.8


@pytest.mark.parametrize("curve", [SMALL, LARGE])
def test_the_time_left_does_not_rise(curve):
    _, shown_s, *_ = shown(at_500_ma(curve))
    assert (shown_s - np.minimum.accumulate(shown_s)).max() < 120


def test_a_nearly_full_cell_is_a_rough_guess_and_is_soon_known():
    charge = at_500_ma(NEARLY_FULL)
    assert rounded_time(ChargerEstimator().update(0, slots_at(charge[0][1]))[0]).is_rough
    left_s, shown_s, *_ = shown(charge)
    assert abs(shown_s - left_s)[left_s < left_s[0] - 900].max() < 1200


def test_earlier_charges_of_like_cells_teach_the_time():
    charge = at_500_ma(LARGE, 4.8)
    lessons = [lesson_from(at_500_ma(LARGE, 4.8, size=size)) for size in (0.96, 1.01, 1.04)]
    error, coverage = error_and_coverage(charge, lessons=lessons)
    assert error < 0.05
    assert coverage > 0.75


@pytest.mark.slow
@pytest.mark.parametrize(("earlier", "curve"), [(SMALL, LARGE), (LARGE, SMALL), (USUAL, SMALL)])
def test_a_cell_unlike_the_earlier_ones_keeps_an_honest_range(earlier, curve):
    lessons = [lesson_from(at_500_ma(earlier))] * 8
    assert error_and_coverage(at_500_ma(curve), lessons=lessons)[1] > 0.75


def test_only_a_whole_charge_tells_the_capacity_and_a_short_one_tells_nothing():
    charge = at_500_ma(USUAL, 4.8)
    whole, part = lesson_from(charge), lesson_from(charge[len(charge) // 4 :])
    assert whole.capacity_mah == pytest.approx(2050, rel=0.08)
    assert part.capacity_mah is None
    assert [whole.offset_volts, part.offset_volts] == pytest.approx([0.055] * 2, abs=0.015)
    assert lesson_from(at_500_ma(NEARLY_FULL)) is None
