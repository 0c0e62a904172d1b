"""How a scenario ended, as JSON and as text, from the same values."""

from collections.abc import Iterator, Sequence

from htcharger.boards.interface import Event, SlotTruth
from htcharger.boards.registry import board_class
from htcharger.outputs.frames import Frame
from htcharger.scenarios.scenario import Scenario
from htcharger.scenarios.words import (
    describe_signals,
    describe_state,
    describe_value,
    is_signal,
    shown_outputs,
)
from htcharger.support.durations import format_time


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
