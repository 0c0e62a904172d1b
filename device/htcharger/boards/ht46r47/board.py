"""Joins the cells, the circuit and the firmware of the HT46R47 charger."""

from collections.abc import Mapping

from htcharger.boards.base import AdaptorBoard
from htcharger.boards.ht46r47.firmware import Firmware
from htcharger.boards.ht46r47.parameters import (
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
from htcharger.boards.states import Phase, Stage
from htcharger.cells.cell import Cell
from htcharger.cells.kinds import KINDS, Chemistry
from htcharger.protocol.report import State

_NICKEL_SERIES = 2
_NICKEL_GAUGE_VOLTS = (2.5, 3.0)
_LITHIUM_GAUGE_SPAN_VOLTS = 0.5
# LED1 and LED2 of a slot.
_LEDS = {
    State.EMPTY: (Led.OFF, Led.OFF),
    State.CHARGING: (Led.OFF, Led.ON),
    State.DISCHARGING: (Led.ON, Led.OFF),
    Stage.WAITING: (Led.ON, Led.OFF),
    State.COMPLETE: (Led.ON, Led.ON),
}


class Ht46r47(AdaptorBoard[Firmware]):
    name = "ht46r47"
    title = "Two-slot charger for NiMH, NiCd and Li-ion (HA0052S)"
    slot_count = 2
    tick_us = TICK_US
    parameters = settings_of(Parameters)
    inputs = (
        Setting("discharge_first", False, "DIP switch 1: discharge nickel cells first", True),
        Setting("lithium", False, "DIP switch 2: charge Li-ion, not nickel", True),
    )
    supply = Setting("Supply", 12.0, "the power adaptor's voltage", True, (0, 15))
    # NiCd comes first, since it is small enough to fill within the timer.
    cell_kinds = tuple(
        sorted(
            (name for name, kind in KINDS.items() if kind.chemistry is not Chemistry.ALKALINE),
            key=lambda name: name != "nicd-aa",
        )
    )
    series_limits = (1, 4)

    def __init__(self, overrides: Mapping[str, Value], seed: int) -> None:
        super().__init__()
        self._parameters = parameters = with_overrides(Parameters, overrides)
        self._switches = {setting.name: False for setting in self.inputs}
        adc = Adc(ADC_BITS, noise_mv=parameters.noise_mv, seed=seed)
        self._circuits = tuple(
            Channel(
                *(holder, self._clock_us, adc, BuckStage(PWM_BITS, PATH_OHMS)),
                sense_ohms=SENSE_OHMS,
                load_ma=parameters.discharge_ma,
                supply_volts=float(self.supply.default),
                hold_s=parameters.charge_s,
            )
            for holder in self._holders
        )
        self._fit_microcontroller(self._circuits, parameters.reset_volts)

    def set_input(self, name: str, value: Value) -> None:
        if name not in self._switches:
            super().set_input(name, value)
        self._switches[name] = bool(value)
        self._wake()

    def set_discharge(self, slot: int, on: bool) -> None:
        self._holder(slot)
        self._circuits[slot - 1].discharge_switch = on
        self._wake()

    def outputs(self) -> Mapping[str, Value]:
        statuses = self._mcu.statuses
        leds = {
            f"slot{slot}_led{number}": led
            for slot, status in enumerate(statuses, 1)
            for number, led in enumerate(_LEDS[status.state], 1)
        }
        phases = (status.phase for status in statuses if status.phase is not Phase.OFF)
        return {**leds, "phase": next(phases, Phase.OFF)}

    def advice(self) -> str | None:
        for slot, holder in enumerate(self._holders, 1):
            if not (cell := holder.cell):
                continue
            is_lithium = cell.kind.chemistry is Chemistry.LITHIUM
            if is_lithium != self._switches["lithium"]:
                wrong, right = ("nickel", "true") if is_lithium else ("Li-ion", "false")
                return (
                    f"Slot {slot} holds {cell.kind.title} but is charged as {wrong}. "
                    f'Set the input "lithium" to {right}.'
                )
            if cell.series != (series := 1 if is_lithium else _NICKEL_SERIES):
                return f"Slot {slot} is made for {cell.kind.title} with series = {series}."
        return unnoticed_cell(self.name, self.slots()) or short_timer("timer_min", self.slots())

    def report(self) -> bytes:
        if not (firmware := self._mcu.firmware):
            return unpowered_report(self.slots())
        job, gauge_volts = firmware.job, _NICKEL_GAUGE_VOLTS
        if job and job.lithium:
            full_volts = self._parameters.lithium_volts
            gauge_volts = (full_volts - _LITHIUM_GAUGE_SPAN_VOLTS, full_volts)
        left_ticks = job.left_ticks(self._now_us // TICK_US) if job else 0
        return running_report(firmware.slots, gauge_volts, left_ticks * TICK_US / 1e6)

    def _boot(self, tick: int) -> Firmware:
        return Firmware(self._circuits, self._switches, self._parameters)

    def _series_for(self, cell: CellSpec) -> int:
        if cell.series is None and KINDS[cell.kind].chemistry is not Chemistry.LITHIUM:
            return _NICKEL_SERIES
        return super()._series_for(cell)

    def _meter(self, slot: int, cell: Cell) -> tuple[float, float]:
        """Leave out the discharge pulses."""
        job = self._mcu.firmware and self._mcu.firmware.job
        circuit = self._circuits[slot - 1]
        if job and job.pins is circuit and job.status.state is State.CHARGING:
            amps = circuit.amps(cell, job.strategy.loop.duty, load=False)
            return cell.volts(amps), amps
        return super()._meter(slot, cell)
