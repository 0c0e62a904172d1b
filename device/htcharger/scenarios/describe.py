"""Actions and events in plain English, for the terminal and the plot."""

from collections.abc import Iterator, Mapping
from enum import StrEnum
from typing import assert_never

from htcharger.boards.interface import Board, CellSpec, Event, Led, Value
from htcharger.cells.kinds import KINDS
from htcharger.protocol.faults import Fault, FaultKind
from htcharger.scenarios.actions import (
    Action,
    Discharge,
    Insert,
    Plug,
    Remove,
    Replug,
    Report,
    Set,
    Unplug,
    Vbus,
)


def describe_action(action: Action, board: type[Board]) -> str:
    match action:
        case Insert(slot, cell):
            name = cell.kind if cell.series in (None, 1) else f"{cell.series} x {cell.kind}"
            return ", ".join([f"insert {name} in slot {slot}", *_details(cell)])
        case Remove(slot):
            return f"remove the cell from slot {slot}"
        case Discharge(on=on) if board.has_discharge_key:
            return f"{'press' if on else 'release'} the discharge key"
        case Discharge(slot, on):
            return f"switch discharge {describe_value(on)} for slot {slot}"
        case Vbus(volts):
            return f"set the supply to {volts:g} V"
        case Replug():
            return "replug"
        case Set(name, value):
            return f"set {name} to {describe_value(value)}"
        case Unplug():
            return "unplug"
        case Plug():
            return "plug in"
        case Fault(FaultKind.NONE):
            return "end the USB fault"
        case Fault(kind, count=count):
            end = f", {count} at most" if count else ""
            return f"begin the USB fault {kind} in {action.share * 100:g} % of the reports{end}"
        case Report(digits):
            return "send the firmware's reports" if digits == "none" else f"send {digits} instead"
        case _:
            assert_never(action)


def _details(cell: CellSpec) -> Iterator[str]:
    if cell.capacity_mah:
        yield f"{cell.capacity_mah:g} mAh"
    if KINDS[cell.kind].always_starts_at is None:
        yield f"at {cell.charge_pct:g} %"
    if cell.reversed:
        yield "reversed"


def describe_event(event: Event) -> str:
    return f"slot {event.slot} {describe_state(event.state, event.reason)}"


def describe_state(state: str, reason: str | None) -> str:
    return f"{state} ({reason})" if reason else str(state)


def shown_outputs(board: type[Board], led: Led, outputs: Mapping[str, Value]) -> dict[str, Value]:
    return {"LED": led, **outputs} if board.has_led else dict(outputs)


def is_signal(value: Value) -> bool:
    """A lamp, a switch or a phase: not a figure or a status line, which change all the time."""
    return isinstance(value, StrEnum | bool)


def describe_signals(signals: Mapping[str, Value]) -> str:
    return ", ".join(f"{name} {describe_value(value)}" for name, value in signals.items())


def describe_value(value: Value) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return f"{value:g}" if isinstance(value, float) else str(value)
