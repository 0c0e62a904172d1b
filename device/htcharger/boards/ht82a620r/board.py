"""Joins the cells, the circuit and the firmware of the HT82A620R charger."""

from collections.abc import Mapping

from htcharger.boards.base import BaseBoard
from htcharger.boards.ht82a620r.circuit import SlotCircuit
from htcharger.boards.ht82a620r.firmware import Firmware, SlotFirmware
from htcharger.boards.ht82a620r.parameters import TICK_US, VBUS_VOLTS, Parameters
from htcharger.boards.interface import CellSpec, Led, Setting, Value
from htcharger.boards.parameters import settings_of, with_overrides
from htcharger.boards.parts.holder import Holder
from htcharger.cells.cell import Cell
from htcharger.cells.kinds import KINDS
from htcharger.errors import UserError
from htcharger.protocol.report import State


class Ht82a620r(BaseBoard):
    name = "ht82a620r"
    title = "Two-slot USB charger for AA and AAA cells (HA0275T)"
    slot_count = 2
    tick_us = TICK_US
    parameters = settings_of(Parameters)
    supply = Setting("VBUS", VBUS_VOLTS, "the USB port's voltage", by_holtek=True, limits=(0, 6))
    cell_kinds = tuple(name for name, kind in KINDS.items() if kind.size)

    def __init__(self, overrides: Mapping[str, Value], seed: int) -> None:
        super().__init__()
        self._parameters = with_overrides(Parameters, overrides)
        self._circuits = tuple(
            SlotCircuit(holder, self._parameters, f"{seed}/{index}")
            for index, holder in enumerate(self._holders)
        )
        self._firmware = Firmware(self._circuits, self._parameters, tick=0)
        self._vbus_is_low = self._parameters.min_vbus_volts > VBUS_VOLTS
        self._polls_due = 0

    def insert(self, slot: int, cell: CellSpec) -> None:
        if cell.kind in KINDS and cell.kind not in self.cell_kinds:
            raise UserError(
                f"{self.name} holds only AA and AAA cells, and {cell.kind} is neither. "
                f"Choose from: {', '.join(self.cell_kinds)}."
            )
        super().insert(slot, cell)
        if inserted := self._holder(slot).cell:
            inserted.ambient_c = inserted.temp_c = self._parameters.ambient_c
            self._circuits[slot - 1].size_switch = inserted.kind.size

    def remove(self, slot: int) -> None:
        super().remove(slot)
        self._circuits[slot - 1].drive()

    def set_discharge(self, slot: int, on: bool) -> None:
        self._holder(slot)
        self._circuits[slot - 1].discharge_switch = on
        self._wake()

    def set_vbus(self, volts: float) -> None:
        self._catch_up()
        self._vbus_is_low = volts < self._parameters.min_vbus_volts
        for circuit in self._circuits:
            circuit.set_vbus(volts)
        self._wake()

    def replug(self) -> None:
        self._catch_up()
        tick = self._now_us // TICK_US
        self._firmware = Firmware(self._circuits, self._parameters, tick)
        # Looking at once keeps the first report from calling an occupied slot empty.
        self._poll(tick)
        self._wake()

    def led(self) -> Led:
        return self._firmware.led(self._now_us // TICK_US)

    def report(self) -> bytes:
        return self._firmware.report()

    def _notice_action(self) -> None:
        # A cell that was swapped within one tick takes two polls: out, then in.
        self._polls_due = 2

    def _run_tick(self, tick: int) -> int:
        if self._polls_due:
            self._polls_due -= 1
            self._poll(tick)
        first, second = self._firmware.slots
        if first.due <= tick:
            self._step(first, self._holders[0], tick)
        if second.due <= tick:
            self._step(second, self._holders[1], tick)
        if self._polls_due:
            return tick + 1
        return first.due if first.due < second.due else second.due

    def _step(self, slot: SlotFirmware, holder: Holder, tick: int) -> None:
        holder.catch_up(self._now_us)
        state = slot.state
        slot.step(tick)
        if slot.state is not state:
            self._catch_up()
            self._firmware.coordinate(tick)
            self._note_states()

    def _poll(self, tick: int) -> None:
        self._catch_up()
        self._firmware.poll(tick, self._vbus_is_low)
        self._note_states()

    def _catch_up(self) -> None:
        for holder in self._holders:
            holder.catch_up(self._now_us)

    def _note_states(self) -> None:
        for number, slot in enumerate(self._firmware.slots, start=1):
            self._note(number, slot.state, slot.reason)

    def _meter(self, slot: int, cell: Cell) -> tuple[float, float]:
        """Leave out the pauses. In a charge, give the voltage that a pause would show."""
        amps = self._holders[slot - 1].amps
        firmware, circuit = self._firmware.slots[slot - 1], self._circuits[slot - 1]
        if firmware.is_paused and not self._holders[slot - 1].was_opened:
            amps = circuit.amps(cell, firmware.loop.duty, firmware.state is State.DISCHARGING)
        return cell.volts(min(amps, 0.0)), amps
