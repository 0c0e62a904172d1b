import threading
from contextlib import closing

import pytest

from htcharger.live import Clock, LiveSimulation
from htcharger.scenarios.load import load_scenario
from htcharger.scenarios.scenario import Scenario
from htcharger.simulation import Simulation
from tests.support.commands import wait_for


def test_a_jump_between_beats_ends_where_a_plain_one_does():
    plain, resting = (LiveSimulation(load_scenario("default"), 0) for _ in range(2))
    plain.advance(3630.5)
    resting.advance_between_beats(3630.5)
    assert resting.status == plain.status


@pytest.mark.slow
def test_a_long_jump_of_one_charger_does_not_stop_the_time_of_another(monkeypatch):
    jumping, other = LiveSimulation(Scenario(), 1), LiveSimulation(Scenario(), 100)
    has_begun, may_end = threading.Event(), threading.Event()
    advance_to = Simulation.advance_to

    def advance_slowly(simulation, t_s):
        if threading.current_thread() is jump:
            has_begun.set()
            may_end.wait(60)
        return advance_to(simulation, t_s)

    monkeypatch.setattr(Simulation, "advance_to", advance_slowly)
    jump = threading.Thread(target=jumping.advance, args=[3600])
    with closing(Clock([jumping, other])):
        jump.start()
        try:
            has_begun.wait(60)
            began_s = other.status.t_s
            wait_for(lambda: other.status.t_s > began_s + 50, "the other charger's time")
        finally:
            may_end.set()
            jump.join()
    assert jumping.status.t_s >= 3600


def test_a_look_during_a_long_jump_shows_the_short_step_before_it(monkeypatch):
    live, seen_s = LiveSimulation(Scenario(), 0), []
    advance_to = Simulation.advance_to

    def look_and_advance(simulation, t_s):
        if t_s > simulation.t_s:
            seen_s.append(live.status.t_s)
        return advance_to(simulation, t_s)

    live.advance(5)
    monkeypatch.setattr(Simulation, "advance_to", look_and_advance)
    live.advance(3600)
    assert (seen_s, live.status.t_s) == ([5], 3605)
