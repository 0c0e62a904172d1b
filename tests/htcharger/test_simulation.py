import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from htcharger.boards.interface import CellSpec
from htcharger.errors import UserError
from htcharger.scenarios.actions import Discharge, Insert, Remove, Replug, Vbus
from htcharger.scenarios.load import load_scenario
from htcharger.scenarios.scenario import Scenario, Step
from htcharger.simulation import Simulation

AA = Insert(1, CellSpec("nimh-aa"))


def test_a_step_is_done_when_the_clock_reaches_it():
    simulation = Simulation(Scenario(steps=(Step(0, AA), Step(60, Remove(1)))))
    assert simulation.board.slots()[0].cell == AA.cell
    assert [event.state for event in simulation.advance_to(59.999)] == ["charging"]
    assert simulation.board.slots()[0].cell
    simulation.advance_to(60)
    assert simulation.board.slots()[0].cell is None


@pytest.mark.slow
@settings(max_examples=20)
@given(st.lists(st.floats(0, 120), max_size=30))
def test_how_time_is_sliced_changes_nothing(stops):
    whole, sliced = Simulation(load_scenario("tour")), Simulation(load_scenario("tour"))
    events = [event for t_s in [*sorted(stops), 120] for event in sliced.advance_to(t_s)]
    assert events == whole.advance_to(120)
    assert sliced.board.slots() == whole.board.slots()


def test_the_controls_follow_steps_and_actions_alike():
    simulation = Simulation(Scenario(steps=(Step(1, Discharge(2, True)), Step(2, Replug()))))
    first_plug = simulation.plug_count
    simulation.advance_to(5)
    simulation.apply(Vbus(4.5))
    assert (simulation.switches, simulation.vbus_volts) == ((False, True), 4.5)
    assert simulation.plug_count == first_plug + 1


@pytest.mark.parametrize(
    "action",
    [Vbus(float("nan")), Discharge(0, True), Remove(1), Insert(1, CellSpec("nimh-aa", -5))],
)
def test_a_refused_action_changes_nothing(action):
    simulation = Simulation(Scenario())
    with pytest.raises(UserError):
        simulation.apply(action)
    assert (simulation.switches, simulation.vbus_volts) == ((False, False), 5)
    assert [slot.cell for slot in simulation.board.slots()] == [None, None]


def test_a_step_that_someone_forestalled_is_skipped_and_the_rest_play(caplog):
    simulation = Simulation(Scenario(steps=(Step(60, AA), Step(90, Vbus(4.5)))))
    simulation.apply(Insert(1, CellSpec("nimh-aaa")))
    simulation.advance_to(100)
    assert "Skipped the scenario's event at 1m: Slot 1 already holds" in caplog.text
    assert (simulation.board.slots()[0].cell.kind, simulation.vbus_volts) == ("nimh-aaa", 4.5)


def test_time_never_runs_back_or_for_ever():
    simulation = Simulation(Scenario())
    simulation.advance_to(10)
    simulation.advance_to(5)
    assert simulation.t_s == 10
    with pytest.raises(ValueError, match="inf"):
        simulation.advance_to(float("inf"))
