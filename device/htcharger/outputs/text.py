"""What `vcharger simulate` writes as text: the timeline, the final state, JSON and CSV."""

import csv
import io
import math
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence

from htcharger.boards.interface import Event, Led, SlotTruth, Value
from htcharger.boards.registry import board_class
from htcharger.outputs.frames import Frame, frame_interval_ms
from htcharger.scenarios.describe import (
    describe_action,
    describe_event,
    describe_signals,
    describe_state,
    describe_value,
    is_signal,
    shown_outputs,
)
from htcharger.scenarios.scenario import Scenario
from htcharger.simulation import Simulation
from htcharger.support.durations import clock_time, format_time

COLUMNS = ("t_s", "slot", "state", "volts", "current_ma", "charge_pct", "temp_c", "reason", "led")


class Timeline:
    """Turns frames into a line for each action, change of state, lamp and switch.

    A frame tells only that a lamp changed at some time since the frame before. So a second
    simulation follows behind, and goes through just those intervals again in small steps.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._replay = Simulation(scenario)
        self._board = type(self._replay.board)
        self._steps = deque(scenario.steps)
        self._decimals = 1 if frame_interval_ms(scenario.duration_s) > 1000 else 2
        self._time_width = len(clock_time(scenario.duration_s, self._decimals))
        self._signals: dict[str, str] = {}
        self._advice: str | None = None
        self._printed_until_s = 0.0

    def lines(self, frame: Frame) -> Iterator[str]:
        start_s, self._printed_until_s = self._printed_until_s, frame.t_s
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
        board = self._replay.board
        for event in self._replay.advance_to(t_s):
            slot = board.slots()[event.slot - 1]
            figures = f": {describe_cell_now(slot)}" if slot.cell else ""
            yield f"  {describe_event(event)}{figures}"
        if changes := self._changes(self._replay.led(), board.outputs()):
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


def outcome_json(scenario: Scenario, events: Sequence[Event], last: Frame) -> dict[str, object]:
    return {
        "events": [{**vars(event), "t_s": round(event.t_s, 3)} for event in events],
        "slots": [_slot_json(slot) for slot in last.slots],
        "led": last.led,
        "outputs": last.outputs,
        "board": scenario.board,
        "t_s": last.t_s,
    }


def outcome_lines(scenario: Scenario, last: Frame) -> Iterator[str]:
    yield f"After {format_time(last.t_s)}:"
    for slot in last.slots:
        text = f"  slot {slot.slot} {describe_state(slot.state, slot.reason)}"
        if slot.cell:
            text += f": {describe_cell_now(slot)}; {slot.in_mah:.0f} mAh in"
            text += f", {slot.out_mah:.0f} mAh out" if round(slot.out_mah) else ""
        yield text
    outputs = shown_outputs(board_class(scenario.board), last.led, last.outputs)
    signals = {name: value for name, value in outputs.items() if is_signal(value)}
    yield f"  {describe_signals(signals)}"
    for name, value in outputs.items():
        if name not in signals and value != "":
            yield f"  {name} {describe_value(value)}"


def describe_cell_now(slot: SlotTruth) -> str:
    return f"{slot.volts:z.3f} V, {slot.charge_pct:z.1f} % full, {slot.temp_c:z.1f} °C"


def _slot_json(slot: SlotTruth) -> dict[str, object]:
    return {
        "slot": slot.slot,
        "state": slot.state,
        "reason": slot.reason,
        "charge_pct": _rounded(slot.charge_pct, 1),
        "in_mah": _rounded(slot.in_mah, 1),
        "out_mah": _rounded(slot.out_mah, 1),
        "volts": _rounded(slot.volts, 3),
        "temp_c": _rounded(slot.temp_c, 1),
    }


def _rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals) + 0.0  # never -0.0


class CsvTable:
    """Passes a row for each slot of each frame to `write`, and keeps none."""

    def __init__(self, write: Callable[[bytes], object]) -> None:
        self._write = write
        self._has_header = False

    def add(self, frame: Frame) -> None:
        text = io.StringIO()
        rows = csv.writer(text, lineterminator="\n")
        if not self._has_header:
            rows.writerow([*COLUMNS, *frame.outputs])
            self._has_header = True
        outputs = [describe_value(value) for value in frame.outputs.values()]
        for slot, mean_ma in zip(frame.slots, frame.mean_currents_ma, strict=True):
            figures = [
                _fixed(slot.volts, 4),
                _fixed(mean_ma, 2),
                _fixed(slot.charge_pct, 2),
                _fixed(slot.temp_c, 2),
            ]
            time = f"{frame.t_s:.15g}"
            rows.writerow([time, slot.slot, slot.state, *figures, slot.reason, frame.led, *outputs])
        self._write(text.getvalue().encode())


def _fixed(value: float | None, decimals: int) -> str:
    return "" if value is None else f"{value:z.{decimals}f}"
