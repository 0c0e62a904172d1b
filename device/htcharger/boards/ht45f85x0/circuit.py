"""The main board around the controller, with the charger and the loads plugged into it."""

from collections.abc import Callable
from dataclasses import dataclass

from htcharger.boards.calculator import divided
from htcharger.boards.ht45f85x0.design import VDD_VOLTS, short_circuit_amps
from htcharger.boards.ht45f85x0.pack import Pack
from htcharger.boards.ht45f85x0.parameters import ADC_BITS, NTC, Parameters
from htcharger.boards.ht45f85x0.pins import Counts, Levels, Switches
from htcharger.boards.parts.power import regulated_amps
from htcharger.boards.parts.sensors import Adc
from htcharger.cells.cell import Cell

_CHARGER_IN_VOLTS = 3.0
_SWITCH_OHMS = 0.01


@dataclass
class Outside:
    """What is plugged in or pressed. Charger and loads hold their current while they can."""

    charger_volts: float = 0.0
    charger_amps: float = 1.0
    load1_amps: float = 0.0
    load2_amps: float = 0.0
    short: bool = False
    button1: bool = False
    button2: bool = False
    calibrate: bool = False


class Circuit:
    """The currents are worked out by `refresh`, and hold until the next time."""

    def __init__(self, pack: Pack, clock_us: Callable[[], int], parameters: Parameters) -> None:
        self.outside = Outside()
        self.switches = Switches()
        self._pack = pack
        self._clock_us = clock_us
        self._parameters = parameters
        self._adc = Adc(ADC_BITS, VDD_VOLTS)
        self._monitor_gain = 1 + parameters.gain_error_pct / 100
        self.trip_amps = short_circuit_amps(
            parameters.r14_ohms, parameters.r17_ohms, parameters.r19_ohms
        )
        self._charge_amps = self._load1_amps = self._load2_amps = self._pack_volts = 0.0

    @property
    def vin_volts(self) -> float:
        """The higher of pack and charger. R10 and its capacitor ride out the pack's sag."""
        return max(self._pack_volts, self.outside.charger_volts)

    @property
    def calmode(self) -> bool:
        return self.outside.calibrate

    def levels(self) -> Levels:
        outside = self.outside
        load_in = self._parameters.jp1 and (outside.short or outside.load1_amps > 0)
        charger_in = outside.charger_volts >= _CHARGER_IN_VOLTS
        return Levels(charger_in, load_in, outside.button1, outside.button2)

    def comparator(self) -> bool:
        return self._load1_amps > self.trip_amps

    def convert(self) -> Counts:
        count, cell, parts = self._adc.count, self._pack.cell, self._parameters
        taps = self._pack.tap_means(cell) if cell else []
        return Counts(
            [count(volts * self._monitor_gain) for volts in taps],
            count(self._charge_amps * parts.r8_ohms * parts.charge_gain),
            count(self._load1_amps * parts.r14_ohms * parts.discharge_gain),
            count(self._load2_amps * parts.r30_ohms),
            count(divided(self.outside.charger_volts, parts.r46_ohms, parts.r47_ohms)),
            count(VDD_VOLTS * (NTC.share(cell.temp_c) if cell else 1.0)),
        )

    def drive(self, switches: Switches) -> None:
        self.switches = switches
        self.refresh()

    def refresh(self) -> None:
        pack = self._pack
        pack.catch_up(self._clock_us())
        self._charge_amps = self._load1_amps = self._load2_amps = self._pack_volts = 0.0
        if cell := pack.cell:
            self._pack_volts = pack.open_volts(cell)
            self._solve(cell)
        pack.set_amps(self._charge_amps - self._load1_amps - self._load2_amps, self._clock_us())

    def _solve(self, cell: Cell) -> None:
        outside, switches, volts, ohms = self.outside, self.switches, self._pack_volts, cell.ohms
        parts = self._parameters
        if switches.load1:
            most_amps = volts / (ohms + parts.r14_ohms + _SWITCH_OHMS)
            self._load1_amps = most_amps if outside.short else min(outside.load1_amps, most_amps)
            volts -= self._load1_amps * ohms
        if switches.load2:
            most_amps = volts / (ohms + parts.r30_ohms + _SWITCH_OHMS)
            self._load2_amps = min(outside.load2_amps, most_amps)
            volts -= self._load2_amps * ohms
        if switches.charge:
            drawn = self._load1_amps + self._load2_amps

            def after(amps: float) -> float:
                return self._pack.open_volts_after(cell, amps - drawn, parts.scan_s) - drawn * ohms

            path_ohms = ohms + parts.r8_ohms + _SWITCH_OHMS
            self._charge_amps = regulated_amps(
                outside.charger_volts, outside.charger_amps, path_ohms, volts, after
            )
