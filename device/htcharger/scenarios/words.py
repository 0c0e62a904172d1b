"""Actions and events in plain English, for the terminal and the plot."""

from typing import assert_never

from htcharger.boards.interface import Event, Value
from htcharger.scenarios.actions import Action, Discharge, Insert, Remove, Replug, Set, Vbus


def describe_action(action: Action) -> str:
    match action:
        case Insert(slot, cell):
            name = cell.kind if cell.series in (None, 1) else f"{cell.series} x {cell.kind}"
            capacity = f" of {cell.capacity_mah:g} mAh" if cell.capacity_mah else ""
            backwards = ", reversed" if cell.reversed else ""
            return f"insert {name} in slot {slot}, at {cell.charge_pct:g} %{capacity}{backwards}"
        case Remove(slot):
            return f"remove the cell from slot {slot}"
        case Discharge(slot, on):
            return f"switch discharge {describe_value(on)} for slot {slot}"
        case Vbus(volts):
            return f"set the supply to {volts:g} V"
        case Replug():
            return "replug"
        case Set(name, value):
            return f"set {name} to {describe_value(value)}"
        case _:
            assert_never(action)


def describe_event(event: Event) -> str:
    return f"slot {event.slot} {describe_state(event.state, event.reason)}"


def describe_state(state: str, reason: str | None) -> str:
    return f"{state} ({reason})" if reason else str(state)


def describe_value(value: Value) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return f"{value:g}" if isinstance(value, float) else str(value)
