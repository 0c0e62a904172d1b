import math
import re
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chargemon.estimate import ChargerEstimator, Estimator
from htcharger.protocol.report import MV_PER_COUNT
from htcharger.scenarios.load import load_scenario
from htcharger.simulation import Simulation
from tests.support.charges import EMPTY, Rig, cell, estimate_errors, reading
from tests.support.commands import ROOT
from tests.support.measured_charges import SHARES

# Read from charges in GNU DataExplorer's sample data: the size, amps, seconds to the peak, and
# the volts at each of SHARES of that time.
MEASURED = {
    "AA": (
        *("AA", 0.948, 7305),
        (1.175, 1.259, 1.285, 1.323, 1.349, 1.368, 1.382, 1.392, 1.41, 1.426, 1.457, 1.503, 1.53),
    ),
    "AAA": (
        *("AAA", 0.455, 4975),
        (1.221, 1.254, 1.279, 1.32, 1.349, 1.379, 1.402, 1.417, 1.442, 1.464, 1.5, 1.537, 1.552),
    ),
    "0.3C": (
        *("AA", 0.500, 15340),
        (0.877, 1.162, 1.234, 1.307, 1.346, 1.378, 1.392, 1.399, 1.413, 1.424, 1.445, 1.478, 1.496),
    ),
    "C/20": (
        *("AA", 0.105, 61930),
        (1.235, 1.279, 1.308, 1.352, 1.374, 1.393, 1.403, 1.41, 1.42, 1.428, 1.441, 1.454, 1.458),
    ),
}


def follow(name, joined_at=0.0, **options):
    """Return each reading's true share of the charge, its estimate, and the charge's length."""
    size, amps, length_s, volts = MEASURED[name]
    estimator, shares = Estimator(size, **options), np.linspace(joined_at, 1, 300)
    steps = np.floor(np.interp(shares, SHARES, volts) * 1000 / MV_PER_COUNT) * MV_PER_COUNT / 1000
    estimates = [
        estimator.update(share * length_s, step, amps)
        for share, step in zip(shares.tolist(), steps.tolist(), strict=True)
    ]
    return shares, np.array(estimates), length_s


def mean_errors(name, **options):
    shares, estimates, length_s = follow(name, **options)
    points = abs(estimates[:, 0] - 100 * shares).mean()
    return points, 100 * abs(estimates[:, 1] / length_s - (1 - shares)).mean()


@pytest.mark.slow
def test_measured_charges_are_within_5_points_and_a_tenth_of_their_length():
    points, of_length = np.mean([mean_errors(name) for name in MEASURED], axis=0)
    assert points < 5
    assert of_length < 10


@pytest.mark.parametrize("name", MEASURED)
def test_a_charge_runs_from_empty_to_full_and_hardly_backwards(name):
    percent = follow(name)[1][:, 0]
    assert percent[0] < 10
    assert percent[-1] > 95
    assert (np.maximum.accumulate(percent) - percent).max() < 5


@pytest.mark.slow
def test_a_charge_that_is_joined_half_way_is_not_taken_for_an_empty_cell():
    assert np.mean([mean_errors(name, joined_at=0.5)[0] for name in MEASURED]) < 10


def test_a_stated_capacity_helps_a_small_cell():
    assert mean_errors("AAA", capacity_mah=600)[1] < mean_errors("AAA")[1] / 2


@pytest.mark.slow
@pytest.mark.parametrize("count", [1, 2], ids=["500 mA", "250 mA"])
@pytest.mark.parametrize(("kind", "capacity_mah"), [("nimh-aa", 2000), ("nimh-aaa", 800)])
def test_simulated_cells_from_empty(kind, capacity_mah, count):
    points, of_length = estimate_errors(*[(kind, 0, capacity_mah)] * count)
    assert points < 8  # the firmware runs on past a flat peak, so this is harder than the logs
    assert of_length < 15


@pytest.mark.slow
@pytest.mark.parametrize("charge_pct", [30, 60, 85])
def test_a_part_charged_cell_that_has_rested(charge_pct):
    points, _ = estimate_errors(("nimh-aaa", charge_pct, 800))
    assert points < 15


def test_half_the_current_doubles_the_time_and_keeps_the_percent():
    size, amps, length_s, volts = MEASURED["AA"]
    estimator = Estimator(size)
    for t_s in range(0, 2000, 5):
        now_volts = float(np.interp(t_s / length_s, SHARES, volts))
        before = estimator.update(t_s, now_volts, amps)
    for t_s in range(2000, 2300, 5):
        after = estimator.update(t_s, now_volts - 0.015, amps / 2)
    assert after.percent == pytest.approx(before.percent + 2, abs=2)
    assert after.remaining_s == pytest.approx(2 * before.remaining_s, rel=0.1)


def test_the_pauses_in_which_a_charger_measures_do_not_shake_the_time():
    estimator = Estimator("AA")
    times = [
        estimator.update(t_s, 1.2 + 0.1 * (t_s / 600) ** 0.3, 0.3 if t_s % 30 == 25 else 1.0)[1]
        for t_s in range(0, 900, 5)
    ]
    assert all(0.93 < after / before < 1.07 for before, after in pairwise(times[30:]))


@pytest.mark.slow
def test_the_slower_of_two_cells_counts_on_the_whole_current_later():
    rig = Rig(step_s=30)
    rig.estimator = ChargerEstimator()
    rig.insert(1, "nimh-aa")
    rig.insert(2, "nimh-aaa")
    readings = rig.run_until_idle()
    early, end_s = readings[60], readings[-1].t_s
    assert early.t_s + early.estimates[0].remaining_s == pytest.approx(end_s, rel=0.15)
    assert readings[-2].estimates[0].percent < 100
    assert readings[-1].estimates == (None, None)


def test_a_pack_or_a_lithium_cell_gets_no_estimate():
    assert ChargerEstimator().update(0, reading(0, cell("charging", 3.9, None)).slots)[0] is None


def test_a_new_cell_starts_a_new_estimate():
    estimator = ChargerEstimator()
    cells = [cell("charging", 1.46), EMPTY, cell("charging", 1.2)]
    full, none, empty = (estimator.update(t, reading(t, c).slots)[0] for t, c in enumerate(cells))
    assert full.percent > 60
    assert none is None
    assert empty.percent < 10


@pytest.mark.parametrize(
    ("arguments", "named"),
    [(["D"], "size"), (["AA", 0], "capacity_mah"), (["AA", math.nan], "capacity_mah")],
)
def test_wrong_arguments_are_named(arguments, named):
    with pytest.raises(ValueError, match=named):
        Estimator(*arguments)


def any_or(low, high):
    return st.floats() | st.floats(low, high)


@pytest.mark.slow
@settings(max_examples=60)
@given(st.lists(st.tuples(any_or(0, 1e5), any_or(0, 2), any_or(-1, 3)), max_size=12))
def test_any_readings_give_figures_in_range(readings):
    estimator = Estimator("AA")
    for each in readings:
        percent, remaining_s = estimator.update(*each)
        assert 0 <= percent <= 100
        assert 0 <= remaining_s < math.inf


def test_the_manuals_example_prints_what_it_says(capsys):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/estimate.md").read_text(), re.S)
    exec(example, {})
    assert capsys.readouterr().out == example.rpartition("# ")[2]


@pytest.mark.slow
@pytest.mark.parametrize("charge_pct", [0, 30, 60])
def test_the_shown_figures_move_smoothly(charge_pct):
    rig = Rig(step_s=5)
    rig.estimator = ChargerEstimator()
    rig.insert(1, "nimh-aa", charge_pct)
    shown = [each.estimates[0] for each in rig.run_until_idle() if each.estimates[0]]
    percent, remaining_s = np.array(shown).T
    assert abs(np.diff(percent)).max() < 0.5
    assert abs(np.diff(remaining_s)).max() < 60
    assert (percent[:-36] - percent[36:]).max() < 5  # over three minutes


def shown_at_500_ma(volts, length_s):
    """The true time left, and the monitor's with its range, until these volts reach the limit."""
    stop = np.interp(1.5, volts, SHARES)
    estimator, rows = ChargerEstimator(), []
    for t_s in np.arange(0, stop * length_s, 30):
        slot = cell("charging", np.interp(t_s / length_s, SHARES, volts))
        shown = estimator.update(t_s, reading(t_s, slot).slots)[0]
        left_s = stop * length_s - t_s
        rows.append((left_s, shown.remaining_s, shown.remaining_low_s, shown.remaining_high_s))
    return np.transpose(rows)


def test_on_a_measured_charge_the_range_holds_the_truth_and_is_not_wide():
    _, amps, length_s, volts = MEASURED["AA"]
    left_s, _, low_s, high_s = shown_at_500_ma(volts, length_s * amps / 0.5)
    assert np.mean((low_s <= left_s) & (left_s <= high_s)) >= 0.8
    assert np.mean(high_s - low_s) <= 0.48 * left_s[0]


@pytest.mark.slow
def test_a_measured_half_used_cell_is_not_taken_for_a_nearly_empty_one():
    volts = (1.274, 1.284, 1.292, 1.313, 1.333, 1.362, 1.387, 1.396, 1.416, 1.431, 1.45, 1.475, 1.5)
    left_s, shown_s, low_s, high_s = shown_at_500_ma(volts, 5495)
    assert abs(shown_s - left_s).mean() <= 0.3 * left_s[0]
    assert np.mean((low_s <= left_s) & (left_s <= high_s)) >= 0.8


@pytest.mark.slow
def test_in_the_demo_both_gauges_rise_and_both_times_count_down():
    rig = Rig(step_s=0.2)
    rig.simulation, rig.estimator = Simulation(load_scenario("demo")), ChargerEstimator()
    first = rig.step()
    rig.step_s = 24
    readings = [first, *rig.run_until_idle()]
    for index in (0, 1):
        shown = [each.estimates[index] for each in readings if each.estimates[index]]
        percent, remaining_s = np.array(shown).T
        assert (np.maximum.accumulate(percent) - percent).max() < 1
        assert (remaining_s - np.minimum.accumulate(remaining_s)).max() < 300
        assert percent[-1] > 95
        assert remaining_s[-1] < 300
