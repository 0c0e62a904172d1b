"""Joins the cell, the circuit and the firmware of the HT46R52A charger."""

from collections.abc import Mapping

from htcharger.boards.base import AdaptorBoard
from htcharger.boards.ht46r52a.firmware import Firmware
from htcharger.boards.ht46r52a.parameters import (
    ADC_BITS,
    PATH_OHMS,
    PWM_BITS,
    SENSE_OHMS,
    TICK_US,
    Parameters,
)
from htcharger.boards.interface import CellSpec, Led, Setting, Value
from htcharger.boards.parameters import settings_of, with_overrides
from htcharger.boards.parts.advice import short_timer, unnoticed_cell
from htcharger.boards.parts.power import BuckStage, Channel
from htcharger.boards.parts.reporting import running_report, unpowered_report
from htcharger.boards.parts.sensors import Adc
from htcharger.boards.states import Phase
from htcharger.cells.cell import Cell
from htcharger.cells.kinds import KINDS, Chemistry
from htcharger.errors import UserError
from htcharger.protocol.report import State

_GAUGE_VOLTS = (1.25, 1.5)
# The yellow and the red LED.
_LEDS: Mapping[str, tuple[Led, Led]] = {
    State.EMPTY: (Led.OFF, Led.OFF),
    Phase.FAST: (Led.ON, Led.OFF),
    State.COMPLETE: (Led.ON, Led.ON),
    Phase.SLOW: (Led.ON, Led.BLINK),
    State.DISCHARGING: (Led.BLINK, Led.ON),
}


class Ht46r52a(AdaptorBoard[Firmware]):
    name = "ht46r52a"
    title = "One-cell NiMH charger (HA0084T)"
    slot_count = 1
    tick_us = TICK_US
    parameters = settings_of(Parameters)
    supply = Setting("Supply", 5.0, "the power adaptor's voltage", limits=(0, 5.5))
    cell_kinds = tuple(name for name, kind in KINDS.items() if kind.chemistry is Chemistry.NICKEL)

    def __init__(self, overrides: Mapping[str, Value], seed: int) -> None:
        super().__init__()
        self._parameters = parameters = with_overrides(Parameters, overrides)
        adc = Adc(ADC_BITS, noise_mv=parameters.noise_mv, seed=seed)
        self._circuits = tuple(
            Channel(
                *(holder, self._clock_us, adc, BuckStage(PWM_BITS, PATH_OHMS)),
                sense_ohms=SENSE_OHMS,
                load_ma=parameters.discharge_ma,
                supply_volts=float(self.supply.default),
                hold_s=1.0,
            )
            for holder in self._holders
        )
        self._fit_microcontroller(self._circuits, parameters.reset_volts)

    def insert(self, slot: int, cell: CellSpec) -> None:
        if cell.kind in KINDS and KINDS[cell.kind].chemistry is Chemistry.LITHIUM:
            raise UserError(
                f"{self.name} holds one AA or AAA cell, and {cell.kind} is neither. "
                f"Choose from: {', '.join(self.cell_kinds)}."
            )
        super().insert(slot, cell)

    def set_discharge(self, slot: int, on: bool) -> None:
        self._holder(slot)
        self._circuits[slot - 1].discharge_switch = on
        self._wake()

    def outputs(self) -> Mapping[str, Value]:
        (status,), firmware = self._mcu.statuses, self._mcu.firmware
        if firmware is None:
            yellow = red = Led.OFF
        elif self._now_us < firmware.ready_tick * TICK_US:
            yellow = red = Led.ON
        else:
            yellow, red = _LEDS[
                firmware.charge.phase if status.state is State.CHARGING else status.state
            ]
        green = Led.ON if firmware else Led.OFF
        return {"green_led": green, "yellow_led": yellow, "red_led": red, "phase": status.phase}

    def advice(self) -> str | None:
        return unnoticed_cell(self.name, self.slots()) or short_timer("charging_time", self.slots())

    def report(self) -> bytes:
        if not (firmware := self._mcu.firmware):
            return unpowered_report(self.slots())
        left_ticks = firmware.charge.left_ticks(self._now_us // TICK_US)
        return running_report(firmware.slots, _GAUGE_VOLTS, left_ticks * TICK_US / 1e6)

    def _boot(self, tick: int) -> Firmware:
        return Firmware(self._circuits[0], self._parameters, tick)

    def _meter(self, slot: int, cell: Cell) -> tuple[float, float]:
        """In a charge, give the voltage with the current off, which is what the limits watch."""
        _, amps = super()._meter(slot, cell)
        return cell.volts(min(amps, 0.0)), amps
