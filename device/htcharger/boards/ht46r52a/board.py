"""Joins the cell, the circuit and the firmware of the HT46R52A charger."""

from collections.abc import Mapping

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
from htcharger.boards.parts.adc import Adc
from htcharger.boards.parts.buck import BuckStage
from htcharger.boards.reporting import ReportingCharger
from htcharger.boards.words import Phase
from htcharger.cells.cell import Cell
from htcharger.cells.kind import Chemistry
from htcharger.cells.kinds import KINDS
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


class Ht46r52a(ReportingCharger[Firmware]):
    name = "ht46r52a"
    title = "One-cell NiMH charger (HA0084T)"
    slot_count = 1
    tick_us = TICK_US
    parameters = settings_of(Parameters)
    supply = Setting("Supply", 5.0, "the power adaptor's voltage", limits=(0, 5.5))
    cell_kinds = tuple(name for name, kind in KINDS.items() if kind.chemistry is Chemistry.NICKEL)
    timer_parameter = "charging_time"

    def __init__(self, overrides: Mapping[str, Value], seed: int) -> None:
        self._parameters = with_overrides(Parameters, overrides)
        super().__init__(
            Adc(ADC_BITS, noise_mv=self._parameters.noise_mv, seed=seed),
            BuckStage(PWM_BITS, PATH_OHMS),
            sense_ohms=SENSE_OHMS,
            load_ma=self._parameters.discharge_ma,
            reset_volts=self._parameters.reset_volts,
        )

    def insert(self, slot: int, cell: CellSpec) -> None:
        if cell.kind in KINDS and KINDS[cell.kind].chemistry is Chemistry.LITHIUM:
            raise UserError(
                f"{self.name} holds one AA or AAA cell, and {cell.kind} is neither. "
                f"Choose from: {', '.join(self.cell_kinds)}."
            )
        super().insert(slot, cell)

    def outputs(self) -> Mapping[str, Value]:
        (status,), firmware = self._statuses(), self._firmware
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

    def _boot(self, tick: int) -> Firmware:
        return Firmware(self._circuits[0], self._parameters, tick)

    def _meter(self, slot: int, cell: Cell) -> tuple[float, float]:
        """In a charge, give the voltage with the current off, which is what the limits watch."""
        _, amps = super()._meter(slot, cell)
        return cell.volts(min(amps, 0.0)), amps

    def _gauge(self, firmware: Firmware, tick: int) -> tuple[float, float, int]:
        return *_GAUGE_VOLTS, firmware.charge.left_ticks(tick)
