import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from htcharger.boards.interface import CellSpec
from htcharger.cells.cell import Cell
from htcharger.cells.kinds import KINDS
from htcharger.cells.spline import Spline
from tests.support import measured as logs
from tests.support.cells import (
    charge_curve,
    charge_to_the_end,
    discharge_curve,
    peak_s,
    rms_mv,
    trace,
)

MC3000 = [("nimh-aa", logs.AA), ("nimh-aaa", logs.AAA)]
FITTED = [*MC3000, ("nimh-aa", logs.ENELOOP_AT_0_3C), ("nicd-aa", logs.NICD)]
CHARGES = [(kind, cells.capacity_mah, cells.charge) for kind, cells in FITTED] + [
    ("nimh-aa", *each) for each in logs.HELD_OUT.items()
]


def cell(kind, charge_pct, *more, **named):
    return Cell(KINDS[kind], charge_pct, *more, **named)


def fall_mv(times, volts, share):
    """How far the voltage has fallen this share of the charge's length after its peak."""
    return 1000 * (volts.max() - np.interp(peak_s(times, volts) * (1 + share), times, volts))


@pytest.mark.parametrize(("kind", "capacity_mah", "charge"), CHARGES)
def test_a_charge_follows_the_measured_one(kind, capacity_mah, charge):
    times, volts = charge_curve(kind, capacity_mah, charge.amps)
    at = np.linspace(0.01, 1.02, 100) * charge.peak_s
    assert rms_mv(np.interp(at, times, volts), charge.volts(at)) < 15
    assert volts.max() * 1000 == pytest.approx(max(charge.mv), abs=15)
    assert peak_s(times, volts) == pytest.approx(charge.peak_s, rel=0.05)


@pytest.mark.parametrize(("kind", "measured"), FITTED)
def test_a_discharge_follows_the_measured_one(kind, measured):
    times, volts = discharge_curve(kind, measured.capacity_mah, measured.discharge_amps)
    at = np.array(logs.DISCHARGE_AT_PCT) / 100 * times[-1]
    assert rms_mv(np.interp(at, times, volts), np.array(measured.discharge_mv) / 1000) < 25


@pytest.mark.parametrize(("kind", "measured"), MC3000)
def test_the_capacity_is_what_comes_out_down_to_one_volt(kind, measured):
    _, volts = discharge_curve(kind, measured.capacity_mah, measured.discharge_amps)
    assert volts[-1] == pytest.approx(1.0, abs=0.025)


@pytest.mark.parametrize(("kind", "measured"), MC3000)
def test_the_peak_comes_at_each_cells_measured_time(kind, measured):
    for capacity_mah, measured_s in measured.peak_s_by_mah.items():
        curve = charge_curve(kind, capacity_mah, measured.charge.amps)
        assert peak_s(*curve) == pytest.approx(measured_s, rel=0.05)


@pytest.mark.parametrize(("kind", "measured"), MC3000)
def test_a_charge_to_3_mv_past_the_peak_is_as_efficient_and_as_warm_as_measured(kind, measured):
    charged = cell(kind, 0, measured.capacity_mah)
    times, volts = charge_curve(kind, measured.capacity_mah, measured.charge.amps)
    charged.run(measured.charge.amps, times[volts > volts.max() - 0.003][-1])
    assert 0.89 <= charged.charge * charged.capacity_mah / charged.in_mah <= 0.94
    assert 5 <= charged.temp_c - charged.ambient_c <= 12


@pytest.mark.parametrize("capacity_mah", [1691, 2010])
def test_the_usb_charger_ends_an_aa_cell_at_the_limit_as_it_would_the_measured_ones(capacity_mah):
    [slot] = charge_to_the_end([CellSpec("nimh-aa", 0, capacity_mah)])
    assert slot.reason == "max-voltage"


def test_the_fall_after_the_peak_is_like_the_sub_c_packs():
    times, volts = charge_curve("nimh-aa", 1632, 0.5, 1.6)
    for after_s, mv in logs.SUB_C_FALL_MV.items():
        fall_mv = 1000 * (volts.max() - np.interp(peak_s(times, volts) + after_s, times, volts))
        assert fall_mv == pytest.approx(mv, abs=10)


def test_the_step_under_load_is_like_the_measured_cells():
    """The resistive cell's is 72 mΩ for most of a discharge, and 236 mΩ in its last tenth."""
    assert cell("nimh-aa", 50, 2010).ohms == pytest.approx(0.051, abs=0.005)
    assert 0.072 < cell("nimh-aa-worn", 50, 1691).ohms < 0.236


def test_a_very_slow_charge_peaks_lower_and_has_a_flat_top():
    medium, slow = (charge_curve("nimh-aa", 1680, amps, 1.6) for amps in (0.5, 0.084))
    assert medium[1].max() > slow[1].max() + 0.02
    assert fall_mv(*medium, 0.06) > 5
    assert np.ptp(slow[1][-len(slow[1]) // 6 :]) < 0.002


def test_the_fall_after_the_peak_comes_from_heat():
    cooled, volts = cell("nimh-aa", 80), []
    for _ in range(600):
        cooled.temp_c = cooled.ambient_c
        cooled.run(1.0, 5)
        volts.append(cooled.open_volts)
    assert max(volts) - volts[-1] < 0.001
    _, free_volts = trace(cell("nimh-aa", 80), 1.0, 3000)
    assert free_volts.max() - free_volts[-1] > 0.02


def test_acceptance_falls_near_full():
    def accepted(charge_pct):
        each = cell("nimh-aa", charge_pct)
        each.run(0.5, 900)
        return (each.charge - charge_pct / 100) * each.capacity_mah / each.in_mah

    assert accepted(20) > 0.97 > accepted(90) > 0.3 > accepted(100)


def test_the_voltage_relaxes_and_the_charge_stays():
    resting = cell("nimh-aa", 40)
    resting.run(0.5, 1800)
    charge, just_after = resting.charge, resting.open_volts
    resting.run(0, 7200)
    assert 0.02 < just_after - resting.open_volts < 0.08
    assert resting.charge == charge
    assert resting.temp_c == pytest.approx(resting.ambient_c, abs=0.01)


def test_nicd_falls_further_than_nimh():
    nicd, nimh = (charge_curve(kind, 800, 0.4) for kind in ("nicd-aa", "nimh-aa"))
    assert fall_mv(*nicd, 0.06) > 1.5 * fall_mv(*nimh, 0.06)


@pytest.mark.parametrize("kind", ["nimh-aa", "nimh-aaa"])
def test_a_worn_cell_holds_less_and_sags_more(kind):
    healthy, worn = cell(kind, 50), cell(f"{kind}-worn", 50)
    assert worn.capacity_mah < 0.7 * healthy.capacity_mah
    assert worn.volts(-0.5) < healthy.volts(-0.5) - 0.05


@pytest.mark.parametrize("kind", ["nimh-aa-deep", "nimh-aaa-deep"])
def test_a_deeply_discharged_cell_starts_low_and_shows_a_hump(kind):
    deep = cell(kind, 50)
    assert (deep.charge_pct, deep.open_volts) == (0, pytest.approx(0.87, abs=0.04))
    _, volts = trace(deep, 0.5, 1500)
    assert volts[:100].max() > volts[100:].min() + 0.05


@pytest.mark.parametrize(
    ("charge_pct", "volts", "ohms"),
    [(100, 1.609, 0.244), (70, 1.387, 0.18), (50, 1.333, 0.211), (0, 0.978, 1.106)],
)
def test_an_alkaline_cell_rests_as_measured(charge_pct, volts, ohms):
    resting = cell("alkaline-aa", charge_pct)
    assert (resting.open_volts, resting.ohms) == pytest.approx((volts, ohms))


def test_li_ion_rests_between_its_usual_limits():
    volts = [cell("li-ion", charge_pct).open_volts for charge_pct in range(101)]
    assert (volts[0], volts[-1]) == pytest.approx((3.0, 4.2))
    assert volts == sorted(volts)


# PyBaMM's curves, as tests/benchmarks/bench_lithium.py runs them: the kind, the rate, the seconds
# to 3.0 or 4.2 V, and the mV at 5, 15, ... 95 % of that time.
# fmt: off
PYBAMM = [
    ("li-ion", -0.5, 6976, (4003, 3955, 3872, 3787, 3689, 3605, 3540, 3458, 3366, 3177)),
    ("li-ion", -1, 3358, (3931, 3850, 3770, 3684, 3584, 3513, 3452, 3378, 3288, 3156)),
    ("li-ion", 0.5, 6147, (3370, 3578, 3647, 3731, 3803, 3882, 3954, 4031, 4126, 4186)),
    ("li-ion", 1, 2440, (3453, 3647, 3713, 3779, 3848, 3916, 3980, 4038, 4096, 4164)),
    ("li-ion-power", -1, 3557, (4081, 3945, 3864, 3792, 3732, 3698, 3673, 3604, 3487, 3315)),
    ("li-ion-power", -4, 818, (3917, 3810, 3707, 3626, 3561, 3525, 3492, 3434, 3326, 3154)),
    ("li-ion-power", 1, 3068, (3435, 3585, 3692, 3790, 3824, 3838, 3890, 3931, 3990, 4072)),
]
# fmt: on


@pytest.mark.parametrize("capacity_mah", [10, 2500, 100_000])
@pytest.mark.parametrize(("kind", "rate", "seconds", "mv"), PYBAMM)
def test_li_ion_of_any_size_follows_its_reference(kind, rate, seconds, mv, capacity_mah):
    running, amps = cell(kind, 0 if rate > 0 else 100, capacity_mah), rate * capacity_mah / 1000
    volts = []
    for share in np.diff([0, *logs.DISCHARGE_AT_PCT]) / 100:
        running.run(amps, share * seconds)
        volts.append(running.volts(amps))
    assert rms_mv(volts, np.array(mv) / 1000) < 35
    assert running.temp_c < 55


def test_li_ion_stores_all_it_takes_and_has_no_peak():
    charged = cell("li-ion", 10)
    _, volts = trace(charged, 0.3, 7200)
    assert charged.charge == pytest.approx(1.1)
    assert (np.diff(volts) > 0).all()
    assert volts[-1] > 4.3


def test_li_ion_tapers_at_a_constant_voltage():
    charged, currents = cell("li-ion", 85), []
    for _ in range(4500):
        currents.append(min((4.2 - charged.open_volts) / charged.ohms, 0.5))
        charged.run(currents[-1], 1)
    assert currents == sorted(currents, reverse=True)
    assert currents[-1] < 0.01
    assert charged.charge_pct == pytest.approx(100, abs=0.5)


def test_a_pack_is_its_cells_in_series():
    one, three = cell("nimh-aa", 30), cell("nimh-aa", 30, series=3)
    for each in (one, three):
        each.run(0.5, 600)
    assert three.volts(0.5) == pytest.approx(3 * one.volts(0.5))
    assert (three.charge, three.in_mah, three.temp_c) == (one.charge, one.in_mah, one.temp_c)


def test_charge_in_and_out_are_counted_apart():
    counted = cell("nimh-aa", 50)
    counted.run(0.5, 720)
    counted.run(-0.15, 1200)
    assert (counted.in_mah, counted.out_mah) == pytest.approx((100, 50))


def test_the_length_of_a_step_hardly_matters_even_past_full():
    coarse, fine = cell("nimh-aaa", 85), cell("nimh-aaa", 85)
    coarse.run(0.5, 1800)
    for _ in range(3600):
        fine.run(0.5, 0.5)
    assert coarse.open_volts == pytest.approx(fine.open_volts, abs=0.0005)
    assert coarse.temp_c == pytest.approx(fine.temp_c, abs=0.1)


@pytest.mark.slow
@given(
    st.sampled_from(list(KINDS)),
    st.floats(0, 100),
    st.lists(st.tuples(st.floats(-3, 3), st.floats(0, 900)), max_size=4),
)
def test_no_abuse_breaks_the_model(kind, charge_pct, runs):
    abused = cell(kind, charge_pct)
    for amps, seconds in runs:
        abused.run(amps, seconds)
    assert 0 <= abused.open_volts < 5.5
    assert 0 <= abused.charge_pct <= 100
    assert abused.ambient_c - 1e-6 <= abused.temp_c < math.inf


def test_a_curve_meets_its_points_without_overshoot_and_is_level_outside():
    curve = Spline({0: 0.0, 1: 0.1, 2: 5.0, 4: 5.0})
    assert [curve.at(x)[0] for x in (-1, 0, 1, 2, 3, 9)] == pytest.approx([0, 0, 0.1, 5, 5, 5])
    values = [curve.at(x / 100)[0] for x in range(400)]
    assert values == sorted(values)
    assert curve.at(1.5)[1] == pytest.approx((curve.at(1.5001)[0] - curve.at(1.4999)[0]) / 0.0002)
