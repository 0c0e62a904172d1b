"""The CPU time that each board takes to play its default scenario. The last column has the time for
playing it ten times in a row, which should be about ten times as long.
"""

import time
from dataclasses import replace

from htcharger.boards.registry import BOARD_NAMES, DEFAULT_BOARD, board_class
from htcharger.scenarios.actions import Insert, Remove, Replug, Set
from htcharger.scenarios.load import load_scenario
from htcharger.scenarios.scenario import Step
from htcharger.simulation import Simulation
from tests.benchmarks.figure import Figure


def repeated(scenario, times):
    """Every round starts afresh, so that ten rounds are ten times the work."""
    slots = {step.action.slot for step in scenario.steps if isinstance(step.action, Insert)}
    inputs = board_class(scenario.board).inputs
    resets = [*map(Remove, slots), *(Set(each.name, each.default) for each in inputs), Replug()]
    one_round = [*scenario.steps, *(Step(scenario.duration_s, action) for action in resets)]
    steps = tuple(
        Step(index * scenario.duration_s + at_s, action)
        for index in range(times)
        for at_s, action in one_round
    )
    return replace(scenario, steps=steps, duration_s=times * scenario.duration_s)


def cpu_s(scenario):
    start_s = time.process_time()
    Simulation(scenario).advance_to(scenario.duration_s)
    return time.process_time() - start_s


def measure():
    for board in BOARD_NAMES:
        scenario = load_scenario("default" if board == DEFAULT_BOARD else f"{board}-default")
        once_s = min(cpu_s(repeated(scenario, 1)) for _ in range(3))
        tenfold_s = cpu_s(repeated(scenario, 10))
        name = f"`{board}`, default scenario of {scenario.duration_s / 3600:.3g} h: CPU time"
        beside = f"ten times in a row: {tenfold_s:.2f} s ({tenfold_s / once_s:.1f} ×)"
        yield Figure(name, once_s, "s", beside=beside)
