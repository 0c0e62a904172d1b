"""The readable timeline: a line for each action, change of state, lamp and switch."""

import math
from collections import deque
from collections.abc import Iterator, Mapping

from htcharger.boards.interface import Led, Value
from htcharger.outputs.frames import Frame, frame_interval_ms
from htcharger.outputs.outcome import describe_cell_now
from htcharger.scenarios.scenario import Scenario
from htcharger.scenarios.words import (
    describe_action,
    describe_event,
    describe_signals,
    describe_value,
    is_signal,
    shown_outputs,
)
from htcharger.simulation import Simulation
from htcharger.support.durations import clock_time


class Timeline:
    """Turns frames into lines.

    A frame tells only that a lamp changed at some time since the frame before. So a second
    simulation follows behind, and goes through just those intervals again in small steps.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._follower = Simulation(scenario)
        self._board = type(self._follower.board)
        self._steps = deque(scenario.steps)
        self._decimals = 1 if frame_interval_ms(scenario.duration_s) > 1000 else 2
        self._time_width = len(clock_time(scenario.duration_s, self._decimals))
        self._signals: dict[str, str] = {}
        self._advice: str | None = None
        self._told_until_s = 0.0

    def lines(self, frame: Frame) -> Iterator[str]:
        start_s, self._told_until_s = self._told_until_s, frame.t_s
        has_step = self._steps and self._steps[0].at_s <= frame.t_s
        if frame.events or has_step or self._changes(frame.led, frame.outputs):
            for t_s in self._times_to_look(start_s, frame):
                time = clock_time(t_s, self._decimals).rjust(self._time_width)
                yield from (f"{time}  {text}" for text in self._look(t_s))

    def _times_to_look(self, start_s: float, frame: Frame) -> list[float]:
        per_s = 10**self._decimals
        ticks = range(math.ceil(start_s * per_s), math.floor(frame.t_s * per_s))
        times = {frame.t_s, *(tick / per_s for tick in ticks), *(each.t_s for each in frame.events)}
        for step in self._steps:
            if step.at_s > frame.t_s:
                break
            times.add(step.at_s)
        return sorted(times)

    def _look(self, t_s: float) -> Iterator[str]:
        while self._steps and self._steps[0].at_s <= t_s:
            yield f"> {describe_action(self._steps.popleft().action, self._board)}"
        board = self._follower.board
        for event in self._follower.advance_to(t_s):
            slot = board.slots()[event.slot - 1]
            figures = f": {describe_cell_now(slot)}" if slot.cell else ""
            yield f"  {describe_event(event)}{figures}"
        if changes := self._changes(self._follower.led(), board.outputs()):
            self._signals |= changes
            yield f"  {describe_signals(changes)}"
        if (advice := board.advice()) and advice != self._advice:
            yield f"  Note: {advice}"
        self._advice = advice

    def _changes(self, led: Led, outputs: Mapping[str, Value]) -> dict[str, str]:
        """Lamps, switches and phases that differ from what was last told. All begin as off."""
        signals = {
            name: describe_value(value)
            for name, value in shown_outputs(self._board, led, outputs).items()
            if is_signal(value)
        }
        return {name: now for name, now in signals.items() if now != self._signals.get(name, "off")}
