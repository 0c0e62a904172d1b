"""The cradle and the HT45F85x0 board as wholes: their scenarios, and any use at all."""

from contextlib import suppress
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from htcharger.boards.interface import CellSpec
from htcharger.boards.registry import board_class
from htcharger.errors import UserError
from htcharger.scenarios.actions import Discharge, Insert, Remove, Replug, Set, Vbus, perform
from htcharger.scenarios.load import load_scenario, shipped_names
from htcharger.simulation import Simulation

BOARDS = ("cradle", "ht45f85x0")
OVER_LOAD = "discharging fault:discharge-over-current"
# The states of slot 1, in order.
STORIES = {
    "cradle-default": "waiting charging complete:taper",
    "cradle-pulsing-phone": "waiting charging",
    "cradle-phone-first": "charging waiting charging",
    "cradle-standby": "waiting",
    "cradle-nickel": "charging complete:negative-delta",
    "cradle-li-ion": "charging complete:taper",
    "cradle-discharge": "charging discharging charging complete:negative-delta",
    "cradle-warm": "charging",
    "cradle-hot": "charging trickle:over-temperature charging",
    "cradle-temperature-rise": "charging complete:temperature-rise",
    "ht45f85x0-default": (
        "charging complete:taper idle asleep discharging fault:under-voltage asleep:under-voltage"
    ),
    "ht45f85x0-over-voltage": "charging fault:over-voltage discharging",
    "ht45f85x0-under-voltage": "discharging fault:under-voltage asleep:under-voltage charging",
    "ht45f85x0-over-current": (
        f"idle {OVER_LOAD} idle discharging idle {OVER_LOAD} {OVER_LOAD} discharging idle "
        "charging fault:charge-over-current idle charging"
    ),
    "ht45f85x0-short-circuit": "discharging fault:short-circuit discharging",
    "ht45f85x0-wrong-charger": "idle " + "fault:charger-voltage idle " * 2 + "charging",
    "ht45f85x0-temperature": (
        "charging fault:over-temperature charging fault:under-temperature charging"
    ),
    "ht45f85x0-sleep": "idle asleep idle asleep discharging idle asleep charging",
    "ht45f85x0-zero-volts": "off:under-voltage charging",
    "ht45f85x0-calibration": "fault:over-voltage calibrating calibrated idle",
}


def played(name, slice_s):
    scenario = load_scenario(name)
    simulation, events = Simulation(scenario), []
    board = simulation.board
    while board.t_s < scenario.duration_s:
        events += simulation.advance_to(min(board.t_s + slice_s, scenario.duration_s))
        seen = board.slots(), board.outputs(), board.advice()
    return events, seen


@cache
def played_whole(name):
    return played(name, 1e9)


def test_every_scenario_has_a_story():
    assert {name for name in shipped_names() if name.startswith(BOARDS)} == set(STORIES)


@pytest.mark.parametrize("name", STORIES)
def test_it_tells_its_story(name):
    events = [event for event in played_whole(name)[0] if event.slot == 1]
    told = [":".join(filter(None, (event.state, event.reason))) for event in events]
    assert told == STORIES[name].split()


@pytest.mark.slow
@pytest.mark.parametrize("name", STORIES)
def test_neither_slicing_nor_looking_changes_a_bit(name):
    assert played(name, load_scenario(name).duration_s / 317) == played_whole(name)


def test_the_warm_battery_turns_fast_as_it_passes_40_c():
    simulation = Simulation(load_scenario("cradle-warm"))
    simulation.advance_to(1)
    while simulation.board.outputs()["phase"] == "slow":
        simulation.advance_to(simulation.t_s + 1)
    assert simulation.board.slots()[0].temp_c == pytest.approx(40, abs=0.2)


def values(setting):
    if setting.choices:
        return st.sampled_from(setting.choices)
    if isinstance(setting.default, bool):
        return st.booleans()
    numbers = st.integers if isinstance(setting.default, int) else st.floats
    return numbers(*setting.limits)


def uses(board):
    slots = st.integers(1, board.slot_count)
    cells = st.builds(
        CellSpec,
        st.sampled_from(board.cell_kinds),
        st.floats(0, 100),
        st.sampled_from([None, 10, 2500, 100_000]),
        series=st.none() | st.integers(*board.series_limits),
    )
    actions = st.one_of(
        st.builds(Insert, slots, cells),
        st.builds(Remove, slots),
        st.builds(Discharge, slots, st.booleans()),
        st.builds(Vbus, values(board.supply)),
        st.just(Replug()),
        *(st.builds(Set, st.just(each.name), values(each)) for each in board.inputs),
    )
    pauses = st.sampled_from([0, 0.0004, 0.3, 7, 90])
    first = st.tuples(st.builds(Insert, st.just(1), cells), pauses)
    return st.tuples(first, st.lists(st.tuples(actions, pauses), min_size=5, max_size=25))


@pytest.mark.slow
@pytest.mark.parametrize("name", BOARDS)
@settings(max_examples=40)
@given(data=st.data())
def test_any_use_leaves_the_board_sound(name, data):
    board = board_class(name)({}, 1)
    names = list(board.outputs())
    first, rest = data.draw(uses(type(board)))
    for action, pause_s in (first, *rest):
        with suppress(UserError):
            perform(action, board)
        board.advance_to(board.t_s + pause_s)
        assert list(board.outputs()) == names
        for slot in board.slots() if pause_s > 0.1 else ():
            assert slot.cell or slot.state == "empty"
            assert slot.state not in ("waiting", "asleep", "off", "stopped") or not slot.current_ma
            assert slot.current_ma > -120_000
