"""What can be done to a board: by a scenario, by `vcharger ctl` or on the bench."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import assert_never

from htcharger.boards.interface import Board, CellSpec, Value
from htcharger.boards.parameters import check_setting, find_setting
from htcharger.cells.kinds import KINDS
from htcharger.errors import UserError
from htcharger.protocol.faults import Fault, FaultKind
from htcharger.protocol.report import REPORT_SIZE
from htcharger.support.tables import (
    Table,
    check_number,
    check_text,
    check_truth,
    check_whole_number,
    check_word,
    shown,
)

ACTION_KEYS = {
    "insert": ("slot", "cell", "charge_pct", "capacity_mah", "reversed", "series"),
    "remove": ("slot",),
    "discharge": ("slot", "on"),
    "vbus": ("volts",),
    "replug": (),
    "set": ("name", "value"),
    "unplug": (),
    "plug": (),
    "fault": ("kind", "rate", "count", "seed"),
    "report": ("hex",),
}
_USB_ACTIONS = ("unplug", "plug", "fault", "report")
CAPACITY_LIMITS_MAH = (10, 100_000)
ALL_KEYS = dict.fromkeys(key for keys in (("do",), *ACTION_KEYS.values()) for key in keys)


@dataclass(frozen=True)
class Insert:
    slot: int
    cell: CellSpec


@dataclass(frozen=True)
class Remove:
    slot: int


@dataclass(frozen=True)
class Discharge:
    slot: int
    on: bool


@dataclass(frozen=True)
class Vbus:
    volts: float


@dataclass(frozen=True)
class Replug:
    pass


@dataclass(frozen=True)
class Set:
    name: str
    value: Value


@dataclass(frozen=True)
class Unplug:
    pass


@dataclass(frozen=True)
class Plug:
    pass


@dataclass(frozen=True)
class Report:
    """Bytes to send in place of the firmware's. "none" restores the firmware's."""

    hex: str


Action = Insert | Remove | Discharge | Vbus | Replug | Set | Unplug | Plug | Fault | Report


def parse_action(table: Mapping[str, object], board: type[Board]) -> Action:
    """Read the keys of an [[event]], less `at`. Any value may also be given as text."""
    action_word = partial(check_word, words=ACTION_KEYS, what="an action")
    verb = Table(table, ALL_KEYS, "a key of an action").required("do", action_word, '"insert"')
    keys = Table(table, ("do", *ACTION_KEYS[verb]), f'a key of "{verb}"')
    if verb in _USB_ACTIONS:
        return _parse_usb_action(verb, keys, board)
    if verb == "replug":
        return Replug()
    if verb == "vbus":
        return Vbus(
            keys.required("volts", partial(_check_volts, board), shown(board.supply.default))
        )
    if verb == "set":
        return _parse_set(keys, board)
    slot = keys.required("slot", partial(_check_slot, board), "1")
    if verb == "insert":
        return Insert(slot, _parse_cell(keys, board))
    if verb == "discharge":
        return Discharge(slot, keys.optional("on", check_truth, True))
    return Remove(slot)


def action_table(action: Action) -> dict[str, Value]:
    """The inverse of `parse_action`."""
    table = {"do": type(action).__name__.lower(), **vars(action)}
    if isinstance(action, Insert):
        table |= vars(action.cell)
        table["cell"] = table.pop("kind")
    return {key: value for key, value in table.items() if value is not None}


def perform(action: Action, board: Board) -> None:
    """The board's part of an action. A `Simulation` handles the plug and the USB faults."""
    match action:
        case Insert(slot, cell):
            board.insert(slot, cell)
        case Remove(slot):
            board.remove(slot)
        case Discharge(slot, on):
            board.set_discharge(slot, on)
        case Vbus(volts):
            board.set_vbus(volts)
        case Replug():
            board.replug()
        case Set(name, value):
            board.set_input(name, value)
        case Unplug() | Plug() | Fault() | Report():
            pass
        case _:
            assert_never(action)


def _check_volts(board: type[Board], value: object) -> float:
    return float(check_setting(board.supply, value))


def _check_slot(board: type[Board], value: object) -> int:
    slot = check_whole_number(value)
    if not 1 <= slot <= board.slot_count:
        slots = ", ".join(str(number) for number in range(1, board.slot_count + 1))
        raise UserError(f"{board.name} has no slot {shown(slot)}. Choose from: {slots}.")
    return slot


def _check_series(board: type[Board], value: object) -> int:
    series, (fewest, most) = check_whole_number(value), board.series_limits
    if not fewest <= series <= most:
        span = f"{fewest} to {most}" if fewest < most else f"only {most}"
        raise UserError(f"{board.name} takes {span} in series, not {series}.")
    return series


def _parse_cell(keys: Table, board: type[Board]) -> CellSpec:
    kind = partial(check_word, words=KINDS, what="a kind of cell")
    return CellSpec(
        kind=keys.required("cell", kind, '"nimh-aa"'),
        charge_pct=keys.optional(
            "charge_pct", partial(check_number, limits=(0, 100)), CellSpec.charge_pct
        ),
        capacity_mah=keys.optional(
            "capacity_mah", partial(check_number, limits=CAPACITY_LIMITS_MAH), None
        ),
        reversed=keys.optional("reversed", check_truth, False),
        series=keys.optional("series", partial(_check_series, board), None),
    )


def _parse_usb_action(verb: str, keys: Table, board: type[Board]) -> Action:
    if board.why_no_report:
        raise UserError(f'key "do": {board.name} has no USB, so it cannot do "{verb}".')
    if verb == "report":
        return Report(keys.required("hex", _check_hex, '"16448573093c0000"'))
    if verb == "fault":
        kind = partial(check_word, words=list(FaultKind), what="a fault")
        return Fault(
            kind=FaultKind(keys.required("kind", kind, '"garble"')),
            rate=keys.optional("rate", partial(check_number, limits=(0, 1)), None),
            count=keys.optional("count", partial(check_whole_number, limits=(1, 10**9)), None),
            seed=keys.optional("seed", check_whole_number, None),
        )
    return Unplug() if verb == "unplug" else Plug()


def _check_hex(value: object) -> str:
    text = value.hex() if isinstance(value, bytes) else check_text(value)
    digits = re.sub(r"\b0x|[\s:,-]", "", text.lower())
    if not re.fullmatch(f"none|[0-9a-f]{{{2 * REPORT_SIZE}}}", digits):
        raise UserError(
            f'{shown(text)} is neither "none" nor {REPORT_SIZE} bytes in hex, '
            'such as "16448573093c0000".'
        )
    return digits


def _parse_set(keys: Table, board: type[Board]) -> Set:
    if not board.inputs:
        raise UserError(f'key "name": {board.name} has no input to set.')
    find = partial(find_setting, settings=board.inputs, what=f"an input of {board.name}")
    setting = keys.required("name", find, shown(board.inputs[0].name))
    value = keys.required("value", partial(check_setting, setting), shown(setting.default))
    return Set(setting.name, value)
