"""Joins the spare battery, the phone, the circuit and the firmware of the cradle."""

from collections.abc import Iterable, Mapping

from htcharger.boards.base import AdaptorBoard
from htcharger.boards.cradle.circuit import SpareSlot, nickel_cells
from htcharger.boards.cradle.design import (
    FEWEST_CELLS,
    MOST_CELLS,
    NICKEL_PER_LI_ION,
    check_li_ion_volts,
)
from htcharger.boards.cradle.firmware import Firmware, Pattern
from htcharger.boards.cradle.parameters import TICK_US, Parameters
from htcharger.boards.cradle.phone import Phone
from htcharger.boards.interface import CellSpec, Led, Setting, Value
from htcharger.boards.parameters import settings_of, with_overrides
from htcharger.boards.parts.advice import short_timer, unnoticed_cell
from htcharger.boards.parts.firmware import NEVER
from htcharger.boards.states import Reason, Stage
from htcharger.boards.traces import Limit, Quantity, TracePoint
from htcharger.cells.cell import ROOM_C
from htcharger.cells.kinds import KINDS, Chemistry
from htcharger.errors import UserError
from htcharger.protocol.report import State

_SPARE, _PHONE = 1, 2
_NEARLY_FULL_PCT = 80
_TYPEB = {"auto": None, "nickel": True, "lithium": False}
# Red on /BFAST and green on /BFULL. In one two-colour LED, both together are yellow.
_LEDS = {
    State.EMPTY: (Led.OFF, Led.OFF),
    Stage.WAITING: (Led.BLINK, Led.OFF),
    State.CHARGING: (Led.ON, Led.OFF),
    Stage.TRICKLE: (Led.ON, Led.OFF),
    State.COMPLETE: (Led.OFF, Led.ON),
    State.DISCHARGING: (Led.ON, Led.ON),
}


class _Controllers:
    """The cradle's controller and the phone's, which start and stop with the same supply."""

    def __init__(self, cradle: Firmware, phone: Phone) -> None:
        self.cradle = cradle
        self.slots = (cradle.status, phone.status)
        self._phone = phone

    def step(self, tick: int) -> int:
        return min(self._phone.step(tick) or NEVER, self.cradle.step(tick))

    def notice_change(self) -> None:
        self.cradle.notice_change()


class Cradle(AdaptorBoard[_Controllers]):
    name = "cradle"
    title = "Phone cradle: a spare battery in slot 1, the phone in slot 2"
    slot_count = 2
    tick_us = TICK_US
    has_discharge_key = True
    parameters = settings_of(Parameters)
    inputs = (
        Setting(
            "type_pin",
            "auto",
            "the TYPEB pin, read at insertion; auto follows the pack",
            choices=tuple(_TYPEB),
        ),
        Setting("phone_pulses", False, "near full the phone pulses, and does not taper"),
        Setting("ambient_c", ROOM_C, "temperature of the air", limits=(-20, 80)),
        Setting("warmer_c", 0.0, "a spare goes in this much warmer than the air", limits=(-40, 60)),
    )
    supply = Setting("Supply", 12.0, "the power adaptor's voltage", limits=(0, 15))
    cell_kinds = ("li-ion", "li-ion-power", "nimh-aaa", "nimh-aa", "nicd-aa")
    series_limits = (1, MOST_CELLS)
    why_no_report = (
        "It has no USB, and the 8-byte report cannot describe its phone or a pack over 5 V."
    )

    def __init__(self, overrides: Mapping[str, Value], seed: int) -> None:
        self._parameters = parameters = with_overrides(Parameters, overrides)
        check_li_ion_volts(parameters.li_ion_volts)
        super().__init__()
        supply_volts = float(self.supply.default)
        spare, phone = self._holders
        self._spare = SpareSlot(spare, self._clock_us, parameters, seed, supply_volts)
        self._phone = Phone(phone, self._clock_us, parameters, supply_volts)
        self._fit_microcontroller((self._spare, self._phone), parameters.reset_volts)
        self._ambient_c, self._warmer_c = ROOM_C, 0.0

    def insert(self, slot: int, cell: CellSpec) -> None:
        if slot == _PHONE and cell.kind in KINDS:
            is_lithium = KINDS[cell.kind].chemistry is Chemistry.LITHIUM
            if not is_lithium or cell.reversed or cell.series not in (None, 1):
                raise UserError(
                    "Slot 2 is the phone, which holds one Li-ion cell the right way round. "
                    "Put any other battery in slot 1."
                )
        super().insert(slot, cell)
        if inserted := self._holder(slot).cell:
            inserted.ambient_c = self._ambient_c
            inserted.temp_c = self._ambient_c + (self._warmer_c if slot == _SPARE else 0.0)

    def set_discharge(self, slot: int, on: bool) -> None:
        self._holder(slot)
        if slot == _PHONE and on:
            raise UserError("The cradle cannot discharge the phone. Its key is for slot 1.")
        if slot == _SPARE:
            self._spare.set_key(on)
        self._wake()

    def set_input(self, name: str, value: Value) -> None:
        match name:
            case "type_pin":
                self._spare.forced_typeb = _TYPEB[str(value)]
            case "phone_pulses":
                self._phone.pulses = bool(value)
            case "warmer_c":
                self._warmer_c = float(value)
            case "ambient_c":
                self._ambient_c = float(value)
                for holder in self._holders:
                    holder.catch_up(self._now_us)
                    if holder.cell:
                        holder.cell.ambient_c = self._ambient_c
            case _:
                super().set_input(name, value)
        self._wake()

    def outputs(self) -> Mapping[str, Value]:
        status, spare = self._mcu.statuses[0], self._spare
        red, green = _LEDS[status.state]
        return {
            "red_bfast": red,
            "green_bfull": green,
            "chb": {0.0: Led.OFF, 1.0: Led.ON}.get(spare.chb_share, Led.BLINK),
            "discb": spare.discb,
            "cvb": spare.cvb,
            "pulse": self._mcu.firmware.cradle.watch.pattern
            if self._mcu.firmware
            else Pattern.HIGH,
            "phase": status.phase,
        }

    def traces(self, since_s: float) -> Iterable[TracePoint]:
        return self._phone.traces(since_s)

    def limits(self) -> Iterable[Limit]:
        parameters = self._parameters
        return (
            Limit(Quantity.TEMP_C, "trickle above", parameters.hot_c),
            Limit(Quantity.TEMP_C, "no fast start above", parameters.warm_c),
        )

    def advice(self) -> str | None:
        spare, phone = (holder.cell for holder in self._holders)
        if spare and self._mcu.firmware and self._mcu.statuses[0].state is not State.EMPTY:
            is_nickel = self._mcu.firmware.cradle.is_nickel
            if is_nickel == (spare.kind.chemistry is Chemistry.LITHIUM):
                return (
                    f"Slot 1 holds {spare.kind.title} but is charged as "
                    f'{"nickel" if is_nickel else "Li-ion"}. Set the input "type_pin" to "auto", '
                    "and put the battery in again."
                )
        if spare and spare.open_volts / nickel_cells(spare) <= self._parameters.present_volts:
            return "The spare has too little voltage to be noticed, so slot 1 seems empty."
        ended_hot = self._mcu.statuses[0].reason is Reason.TEMPERATURE_RISE
        if spare and ended_hot and spare.charge_pct < _NEARLY_FULL_PCT:
            return "The spare is not full: the cradle takes any quick warming for a full battery."
        if phone and self._phone.standby_holds_pulse_low:
            return "The phone draws more than full_ma on standby, so the spare never gets its turn."
        timer = short_timer("timer_min", self.slots())
        if timer and spare and spare.temp_c > self._parameters.warm_c:
            return "The timer ended slot 1 before it was full. It is too warm for a fast charge."
        return unnoticed_cell(self.name, self.slots()) or timer

    def _boot(self, tick: int) -> _Controllers:
        return _Controllers(Firmware(self._spare, self._phone, self._parameters), self._phone)

    def _series_for(self, cell: CellSpec) -> int:
        kind = KINDS[cell.kind]
        worth = NICKEL_PER_LI_ION if kind.chemistry is Chemistry.LITHIUM else 1
        fewest, most = FEWEST_CELLS // worth, MOST_CELLS // worth
        if cell.series is not None and not fewest <= cell.series <= most:
            raise UserError(
                f"cradle takes {kind.title} with series = {fewest} to {most}, not {cell.series}."
            )
        return cell.series or fewest
