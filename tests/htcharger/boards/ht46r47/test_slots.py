"""The DIP switches, the LEDs, the taking of turns, and real cells."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from htcharger.boards.interface import CellSpec
from htcharger.errors import UserError
from tests.support.source_rig import Rig, charged

BOARD = "ht46r47"


def leds(bench, slot):
    outputs = bench.board.outputs()
    return f"{outputs[f'slot{slot}_led1']} {outputs[f'slot{slot}_led2']}"


@pytest.mark.parametrize(
    ("inputs", "state", "lamps"),
    [
        ((), "charging", "off on"),
        (("discharge_first",), "discharging", "on off"),
        (("lithium",), "charging", "off on"),
        (("discharge_first", "lithium"), "charging", "off on"),
    ],
)
def test_holteks_tables_of_switches_and_leds(inputs, state, lamps):
    bench = Rig(BOARD, inputs).connect(2.9).wait(5)
    assert (bench.slot.state, leds(bench, 1), leds(bench, 2)) == (state, lamps, "off off")


@pytest.mark.slow
def test_the_second_cell_waits_with_no_current_and_then_has_its_own_80_minutes():
    bench = Rig(BOARD).connect(2.9, slot=2).wait(5).connect(2.9, slot=1).wait(60)
    assert (bench.states, bench.slot.in_mah) == (["waiting", "charging"], 0)
    assert leds(bench, 1) == "on off"
    bench.wait(3 * 3600)
    done, start, end = bench.events[-3:]
    assert [(each.slot, each.state) for each in (done, start)] == [(2, "complete"), (1, "charging")]
    assert end.t_s - start.t_s == pytest.approx(80 * 60, abs=2)
    assert leds(bench, 1) == leds(bench, 2) == "on on"


def test_removing_the_charging_cell_gives_the_other_its_turn_at_once():
    bench = Rig(BOARD).connect(2.9).connect(2.9, slot=2).wait(5)
    bench.board.remove(1)
    assert bench.wait(0.02).states == ["empty", "charging"]


def test_a_full_cell_is_not_charged_again_until_it_is_put_in_anew():
    bench = Rig(BOARD).connect(2.9).wait(10).hold(2.8, 20)
    in_mah = bench.slot.in_mah
    bench.board.set_input("discharge_first", True)
    assert (bench.hold(2.3, 3600).ending, bench.slot.in_mah) == ("negative-delta", in_mah)
    bench.board.set_input("discharge_first", False)
    bench.board.remove(1)
    bench.connect(2.9).wait(1)
    assert [event.state for event in bench.events[-2:]] == ["empty", "charging"]


def test_the_discharge_action_is_switch_1_for_one_slot():
    bench = Rig(BOARD).connect(2.9).wait(5)
    bench.board.set_discharge(2, True)
    assert bench.wait(1).slot.state == "charging"
    bench.board.set_discharge(1, True)
    assert bench.wait(1).slot.state == "discharging"
    bench.board.set_discharge(1, False)
    assert bench.wait(1).slot.state == "charging"


def test_switch_2_takes_effect_during_a_charge():
    bench = Rig(BOARD).connect(4.2).wait(30)
    assert bench.ending == "charging"
    bench.board.set_input("lithium", True)
    assert bench.wait(3).ending == "taper"


def test_an_unknown_input_is_refused():
    with pytest.raises(UserError, match='no input "nickel"'):
        Rig(BOARD, ["nickel"])


@pytest.mark.slow
@settings(max_examples=8)
@given(
    kind=st.sampled_from(["nimh-aa", "nimh-aaa", "nicd-aa", "nimh-aaa-deep"]),
    charge_pct=st.integers(0, 100),
    capacity_mah=st.integers(500, 1100),
)
def test_given_time_a_nickel_pair_ends_full_on_its_peak(kind, charge_pct, capacity_mah):
    _, slot = charged(BOARD, CellSpec(kind, charge_pct, capacity_mah), timer_min=400.0)
    assert slot.reason in ("zero-delta", "negative-delta")
    assert slot.charge_pct > 90
    assert slot.in_mah < 1.3 * capacity_mah


@pytest.mark.slow
def test_without_our_guard_a_flat_pair_would_end_on_its_early_hump():
    cell = CellSpec("nimh-aa-deep", capacity_mah=800)
    assert charged(BOARD, cell, timer_min=400.0)[1].charge_pct > 90
    assert charged(BOARD, cell, timer_min=400.0, arm_volts=0.0)[1].charge_pct < 20


@pytest.mark.parametrize("charge_pct", [0, 50, 80])
def test_a_lithium_cell_tapers_and_stays_at_4100_mv(charge_pct):
    bench = Rig(BOARD, ["lithium"])
    bench.board.insert(1, CellSpec("li-ion", charge_pct, 500))
    volts = [bench.wait(10).slot.volts for _ in range(480)]
    assert (bench.ending, max(volts)) == ("taper", pytest.approx(4.1, abs=0.01))


@pytest.mark.parametrize(
    ("cell", "inputs", "words"),
    [
        (CellSpec("li-ion", 95), (), 'Set the input "lithium" to true'),
        (CellSpec("nicd-aa"), ["lithium"], 'Set the input "lithium" to false'),
        (CellSpec("nicd-aa", series=1), (), "series = 2"),
        (CellSpec("li-ion", series=2), ["lithium"], "series = 1"),
        (CellSpec("nicd-aa", reversed=True), (), "seems empty"),
        (CellSpec("alkaline-aa"), (), "alkaline"),
        (CellSpec("nimh-aa", 30), (), 'a longer "timer_min"'),
    ],
)
def test_what_the_board_cannot_notice_is_explained(cell, inputs, words):
    board, _ = charged(BOARD, cell, inputs, hours=0.1, timer_min=1.0)
    assert words in board.advice()


def test_a_proper_charge_needs_no_advice():
    assert charged(BOARD, CellSpec("nicd-aa", 95))[0].advice() is None
