"""Each value of HA0084T from both sides, as shipped and as a user sets it in NiMH.inc."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from htcharger.boards.interface import CellSpec
from htcharger.errors import UserError
from htcharger.scenarios.load import parse_scenario
from tests.support.source_rig import Rig, charged

BOARD = "ht46r52a"
COUNT = 5 / 4096
PEAK = 1250 * COUNT


def rig(**parameters):
    """Past its lamp test, and half-way between two seconds."""
    return Rig(BOARD, **parameters).wait(1.5)


def leds(bench):
    return " ".join(bench.board.outputs()[f"{colour}_led"] for colour in ("green", "yellow", "red"))


@pytest.mark.parametrize(("parameters", "count"), [({}, 82), ({"v01": 400}, 400)])
def test_a_cell_is_present_above_v01(parameters, count):
    assert rig(**parameters).connect(count * COUNT).wait(5).slot.state == "empty"
    assert rig(**parameters).connect((count + 1) * COUNT).wait(5).slot.state == "charging"


@pytest.mark.parametrize(("parameters", "count"), [({}, 1024), ({"v125": 900}, 900)])
def test_the_fast_charge_starts_above_v125(parameters, count):
    bench = rig(**parameters).connect(count * COUNT).wait(10)
    assert (bench.slot.current_ma, leds(bench)) == (pytest.approx(70, abs=10), "on on blink")
    bench.hold((count + 1) * COUNT, 3)
    assert (bench.slot.current_ma, leds(bench)) == (pytest.approx(575, abs=10), "on on off")


@pytest.mark.parametrize(
    ("parameters", "first_volts", "least_ma", "most_ma"),
    [
        ({}, 1.0, 58, 78),
        ({}, 1.3, 566, 586),
        ({"v20mv": 0x280, "v30mv": 0x300}, 1.0, 97.6, 117.2),
        ({"v250mv": 0x780, "v260mv": 0x800}, 1.3, 293, 312.5),
    ],
)
def test_the_current_roams_its_band_and_never_leaves_it(parameters, first_volts, least_ma, most_ma):
    bench = rig(fall_mv=1000.0, **parameters).connect(first_volts).wait(2.5)
    millivolts = [*range(100), *range(100, 0, -1)]
    currents = [bench.hold(first_volts + mv / 1000, 1).slot.current_ma for mv in millivolts]
    assert least_ma < min(currents) < least_ma + 3
    assert most_ma - 3 < max(currents) < most_ma


@pytest.mark.parametrize(("parameters", "count"), [({}, 1270), ({"v155": 1200}, 1200)])
def test_a_charge_ends_above_v155(parameters, count):
    bench = rig(**parameters).connect(count * COUNT).wait(30)
    assert bench.ending == "charging"
    assert bench.hold((count + 1) * COUNT, 2).ending == "max-voltage"
    assert (bench.slot.current_ma, leds(bench)) == (0, "on on on")


def test_v155_also_ends_a_slow_charge():
    assert rig(v125=2000).connect(1.3).wait(5).hold(1.56, 5).ending == "max-voltage"


def test_a_cell_over_the_limit_gets_no_current():
    bench = rig().connect(1.56).wait(10)
    assert (bench.ending, bench.slot.in_mah) == ("max-voltage", 0)


@pytest.mark.parametrize(("parameters", "seconds"), [({}, 64), ({"vpk_time": 10}, 10)])
def test_a_fall_must_last_vpk_time(parameters, seconds):
    bench = rig(**parameters).connect(PEAK).wait(10.5).hold(PEAK - 0.02, seconds - 1)
    assert bench.ending == "charging"
    assert bench.wait(1).ending == "negative-delta"


def test_a_fall_that_recovers_counts_from_the_start_again():
    bench = rig().connect(PEAK).wait(10.5).hold(PEAK - 0.02, 55).hold(PEAK, 5)
    assert bench.hold(PEAK - 0.02, 63).ending == "charging"


@pytest.mark.parametrize(("counts", "ending"), [(1, "charging"), (2, "negative-delta")])
def test_a_fall_must_be_more_than_2_mv(counts, ending):
    assert rig().connect(PEAK).wait(10).hold(PEAK - counts * COUNT, 100).ending == ending


@pytest.mark.parametrize(("peak", "ending"), [(1.479, "charging"), (1.481, "negative-delta")])
def test_a_fall_from_a_low_peak_is_ignored(peak, ending):
    assert rig().connect(peak).wait(10).hold(1.35, 100).ending == ending


@pytest.mark.parametrize("volts", [1.2, 1.4])
@pytest.mark.parametrize(("parameters", "seconds"), [({}, 6 * 3600), ({"charging_time": 2}, 180)])
def test_a_charge_ends_after_charging_time(volts, parameters, seconds):
    bench = rig(**parameters).connect(volts).wait(seconds - 0.5)
    assert bench.ending == "charging"
    assert (bench.wait(1).ending, leds(bench)) == ("timer", "on on on")


# 819 counts are the flowchart's 1.0 V.
@pytest.mark.parametrize(("parameters", "count"), [({}, 942), ({"v115": 819}, 819)])
def test_a_discharge_takes_50_ma_and_ends_under_v115(parameters, count):
    bench = rig(charging_time=1, **parameters).connect(count * COUNT)
    bench.board.set_discharge(1, True)
    assert (bench.wait(100).slot.current_ma, leds(bench)) == (-50, "on blink on")
    assert bench.hold((count - 1) * COUNT, 2).slot.state == "charging"
    assert bench.hold(1.4, 80).slot.current_ma == pytest.approx(575, abs=10)


def test_the_switch_discharges_each_new_cell_once_and_never_a_full_one():
    bench = rig().connect(1.2)
    bench.board.set_discharge(1, True)
    bench.wait(5).hold(1.0, 5).hold(1.6, 10)
    for on in (False, True):
        bench.board.set_discharge(1, on)
        bench.hold(1.3, 60)
    bench.board.remove(1)
    bench.connect(1.3).wait(5).board.set_discharge(1, False)
    story = " ".join(event.state for event in bench.wait(1).events)
    assert story == "discharging charging complete empty discharging charging"


def test_at_power_up_all_leds_light_for_a_second_and_no_current_flows():
    bench = Rig(BOARD).connect(1.3).wait(0.99)
    assert (leds(bench), bench.slot.in_mah) == ("on on on", 0)
    assert leds(bench.wait(0.02)) == "on on off"
    bench.board.remove(1)
    assert leds(bench.wait(0.01)) == "on off off"


@pytest.mark.parametrize(
    ("supply", "state", "lamps"),
    [(2.99, "stopped", "off off off"), (3.01, "charging", "on on off")],
)
def test_the_controller_stops_under_3_v(supply, state, lamps):
    bench = rig().connect(1.3).wait(5)
    bench.board.set_vbus(supply)
    assert (bench.wait(1).slot.state, leds(bench)) == (state, lamps)


def test_a_scenario_may_spell_the_parameters_as_nimh_inc_does():
    text = f'board = "{BOARD}"\n[parameters]\nVpk_time = 30\nV250mv = 0xE00'
    assert parse_scenario(text).parameters == {"vpk_time": 30, "v250mv": 0xE00}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("[parameters]\nV20mv = 0x200", r"v20mv \(512\) must be under v30mv \(512\)"),
        ("[parameters]\nV260mv = 0x800", r"v250mv \(3712\) must be under v260mv \(2048\)"),
        ("[parameters]\nV155 = 1.55", "1.55 is not a whole number"),
        ('[[event]]\nat = "0s"\ndo = "insert"\nslot = 1\ncell = "li-ion"', "li-ion is neither"),
    ],
)
def test_what_cannot_work_is_refused(lines, message):
    with pytest.raises(UserError, match=message):
        parse_scenario(f'board = "{BOARD}"\n{lines}')


_SIZES_MAH = {"nimh-aa": (800, 2100), "nimh-aaa": (500, 1100), "nicd-aa": (500, 1000)}


@pytest.mark.slow
@settings(max_examples=15)
@given(data=st.data(), kind=st.sampled_from([*_SIZES_MAH, "nimh-aa-deep", "nimh-aaa-deep"]))
def test_an_ordinary_cell_ends_full_and_not_on_the_timer(data, kind):
    capacity_mah = data.draw(st.integers(*_SIZES_MAH[kind.removesuffix("-deep")]))
    cell = CellSpec(kind, data.draw(st.integers(0, 100)), capacity_mah)
    board, slot = charged(BOARD, cell, seed=data.draw(st.integers(1, 100)))
    assert slot.reason in ("negative-delta", "max-voltage")
    assert slot.charge_pct > 90
    assert slot.in_mah < 1.3 * capacity_mah
    assert board.advice() is None
