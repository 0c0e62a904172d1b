"""The two chargers that we present in the USB charger's report, and their shipped scenarios."""

from functools import cache
from itertools import groupby

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from htcharger.boards.interface import CellSpec
from htcharger.boards.registry import board_class
from htcharger.errors import UserError
from htcharger.outputs.frames import play
from htcharger.protocol.report import decode
from htcharger.scenarios.actions import Discharge, Insert, Remove, Replug, Set, Vbus, perform
from htcharger.scenarios.load import load_scenario, shipped_names
from tests.support.source_rig import Rig

BOARDS = ("ht46r47", "ht46r52a")
# The phases in order, and then each slot's states with their reasons.
STORIES = {
    "ht46r47-default": ("fast", "charging zero-delta", "waiting charging zero-delta"),
    "ht46r47-slow-start": ("slow fast", "charging zero-delta"),
    "ht46r47-negative-delta": ("fast", "charging negative-delta"),
    "ht46r47-discharge": ("slow fast", "discharging charging zero-delta"),
    "ht46r47-lithium": ("fast constant-voltage", "charging taper"),
    "ht46r47-lithium-deep": ("slow fast constant-voltage", "charging taper"),
    "ht46r47-max-voltage": ("fast", "charging max-voltage"),
    "ht46r47-timer": ("fast", "charging timer"),
    "ht46r47-full": ("fast fast", "charging zero-delta empty charging zero-delta"),
    "ht46r47-power-cut": ("fast fast", "charging under-voltage charging zero-delta"),
    "ht46r52a-default": ("slow fast", "charging negative-delta"),
    "ht46r52a-discharge": ("slow fast", "discharging charging negative-delta"),
    "ht46r52a-max-voltage": ("fast", "charging max-voltage"),
    "ht46r52a-timer": ("slow fast", "charging timer"),
    "ht46r52a-deep": ("slow fast", "charging negative-delta"),
    "ht46r52a-leds": ("slow fast", "charging discharging empty charging max-voltage"),
    "ht46r52a-parameters": ("fast", "charging negative-delta"),
    "ht46r52a-power-cut": ("fast fast", "charging under-voltage charging negative-delta"),
}


@cache
def frames(name):
    return list(play(load_scenario(name), 20_000))


def test_every_scenario_has_a_story():
    assert {name for name in shipped_names() if name.startswith(BOARDS)} == set(STORIES)


@pytest.mark.slow
@pytest.mark.parametrize("name", STORIES)
def test_it_tells_its_story(name):
    phases, *stories = STORIES[name]
    seen = [phase for phase, _ in groupby(frame.outputs["phase"] for frame in frames(name))]
    assert [phase for phase in seen if phase != "off"] == phases.split()
    events = [event for frame in frames(name) for event in frame.events]
    for slot, story in enumerate(stories, 1):
        assert [each.reason or each.state for each in events if each.slot == slot] == story.split()
    full_pct = 80 if "lithium" in name else 85  # 4.1 V does not fill a 4.2 V cell
    assert (frames(name)[-1].slots[0].charge_pct > full_pct) == (not name.endswith("timer"))


def test_the_led_scenario_shows_five_patterns():
    outputs = [frame.outputs for frame in play(load_scenario("ht46r52a-leds"), 5000)]
    assert len({(each["yellow_led"], each["red_led"]) for each in outputs}) == 5


def test_the_report_of_ht46r47_bit_by_bit():
    # Charging, 564 counts, 50 %, 1 h 10 min. Then no flag, and 532 counts.
    bench = Rig("ht46r47").connect(2.755).connect(2.6, slot=2).wait(600)
    assert bench.board.report().hex(" ", 4) == "148d0a51 03850000"


def test_the_report_of_ht46r52a_bit_by_bit():
    # Charging, 289 counts, 60 %, 5 h 50 min. It has no second slot.
    assert (
        Rig("ht46r52a").connect(1.411).wait(600).board.report().hex(" ", 4) == "14487265 00000000"
    )


@pytest.mark.parametrize(("volts", "percent"), [(3.0, 0), (3.86, 50), (4.06, 90)])
def test_lithium_has_a_scale_of_its_own(volts, percent):
    assert (
        decode(Rig("ht46r47", ["lithium"]).connect(volts).wait(5).board.report())[0].percent
        == percent
    )


@pytest.mark.parametrize("name", BOARDS)
def test_a_cell_stays_in_the_report_through_a_power_cut(name):
    bench = Rig(name).connect(1.3).wait(5)
    bench.board.set_vbus(0)
    slot = decode(bench.wait(5).board.report())[0]
    assert (slot.state, slot.volts) == ("stopped", pytest.approx(1.3, abs=0.005))


@pytest.mark.parametrize("name", BOARDS)
@pytest.mark.parametrize("supply_is_on", [False, True])
def test_an_idle_cell_is_kept_up_to_date_so_that_a_look_stays_cheap(name, supply_is_on):
    bench = Rig(name).connect(0.0)
    bench.board.set_vbus(5 if supply_is_on else 0)
    assert bench.wait(3600).source.age_s > 3500


def actions(board):
    slots = st.integers(1, board.slot_count)
    kinds = st.sampled_from([*board.cell_kinds, "alkaline-aa"])
    cells = st.builds(CellSpec, kinds, st.integers(0, 100), reversed=st.sampled_from([0, 0, 0, 1]))
    return st.one_of(
        st.builds(Insert, slots, cells),
        st.builds(Remove, slots),
        st.builds(Discharge, slots, st.booleans()),
        st.builds(Vbus, st.sampled_from([0, 3.5, board.supply.default, board.supply.limits[1]])),
        st.just(Replug()),
        *(st.builds(Set, st.just(each.name), st.booleans()) for each in board.inputs),
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", BOARDS)
@settings(max_examples=40)
@given(data=st.data())
def test_whatever_is_done_one_slot_works_the_report_agrees_and_slicing_changes_nothing(name, data):
    whole, sliced = (board_class(name)({}, 1) for _ in range(2))
    waits = st.sampled_from([0, 0.004, 0.5, 7, 90])
    script = st.lists(st.tuples(actions(type(whole)), waits), min_size=8, max_size=16)
    for action, wait_s in data.draw(script):
        try:
            perform(action, whole)
        except UserError:
            continue
        perform(action, sliced)
        start_s, events = whole.t_s, []
        for share in (0.13, 0.5, 0.77, 1):
            events += sliced.advance_to(start_s + wait_s * share)
            sliced.report(), sliced.slots(), sliced.outputs(), sliced.advice()
        assert whole.advance_to(start_s + wait_s) == events
        assert (whole.slots(), whole.report()) == (sliced.slots(), sliced.report())
        assert sum(slot.current_ma != 0 for slot in whole.slots()) <= 1
        if wait_s > 0.1:
            for truth, told in zip(whole.slots(), decode(whole.report()), strict=False):
                if truth.volts > 0.3 or not truth.cell:
                    assert told.state == truth.state.replace("waiting", "stopped")
