"""Plays a scenario from start to end and looks at the board at even intervals."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from htcharger.boards.interface import Event, Led, SlotTruth, Value
from htcharger.boards.traces import TracePoint
from htcharger.scenarios.scenario import Scenario
from htcharger.simulation import Simulation

_INTERVALS_MS = (10_000, 5000, 2000, 1000, 500, 200, 100)
_FEWEST_FRAMES = 300


class Frame(NamedTuple):
    """The board at one time. The events, mean currents and traces are since the frame before."""

    t_s: float
    slots: tuple[SlotTruth, ...]
    mean_currents_ma: tuple[float, ...]
    events: list[Event]
    led: Led
    outputs: Mapping[str, Value]
    traces: tuple[TracePoint, ...]


def frame_interval_ms(duration_s: float) -> int:
    """Ten seconds, or less if the scenario is too short to give a curve at that rate."""
    fitting = (ms for ms in _INTERVALS_MS if duration_s * 1000 >= ms * _FEWEST_FRAMES)
    return next(fitting, _INTERVALS_MS[-1])


def play(scenario: Scenario, interval_ms: int | None = None) -> Iterator[Frame]:
    """Yield a frame at the start, after every interval, and at the end."""
    interval_ms = interval_ms or frame_interval_ms(scenario.duration_s)
    simulation = Simulation(scenario)
    board = simulation.board
    last_s, last_mah = 0.0, [0.0] * board.slot_count
    for index in range(math.ceil(round(scenario.duration_s * 1000 / interval_ms, 9)) + 1):
        t_s = min(index * interval_ms / 1000, scenario.duration_s)
        events = simulation.advance_to(t_s)
        slots = board.slots()
        net_mah = [
            removed + (slot.in_mah - slot.out_mah if slot.cell else 0.0)
            for slot, removed in zip(slots, simulation.removed_mah, strict=True)
        ]
        per_hour = 3600 / (t_s - last_s) if t_s > last_s else 0.0
        means = tuple((now - last) * per_hour for now, last in zip(net_mah, last_mah, strict=True))
        traces = tuple(board.traces(last_s))
        yield Frame(t_s, slots, means, events, simulation.led(), dict(board.outputs()), traces)
        last_s, last_mah = t_s, net_mah
