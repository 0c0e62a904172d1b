"""A slot with a PWM buck stage, a sense resistor and a constant-current discharge load."""

from collections.abc import Callable

from htcharger.boards.parts.adc import Adc
from htcharger.boards.parts.buck import BuckStage
from htcharger.boards.parts.holder import Holder
from htcharger.cells.cell import Cell


class Channel:
    """The current is worked out when a pin is driven, and holds until the next time."""

    def __init__(
        self,
        holder: Holder,
        clock_us: Callable[[], int],
        adc: Adc,
        buck: BuckStage,
        *,
        sense_ohms: float,
        load_ma: float,
        supply_volts: float,
    ) -> None:
        self.discharge_switch = False
        self.supply_volts = supply_volts
        self._holder = holder
        self._clock_us = clock_us
        self._adc = adc
        self._buck = buck
        self._sense_ohms = sense_ohms
        self._load_amps = load_ma / 1000
        self._duty = 0
        self._load = False

    def contact_lost(self) -> bool:
        return self._holder.contact_lost()

    def read_voltage(self) -> int:
        holder = self._holder
        holder.catch_up(self._clock_us())
        if not (holder.cell and holder.spec) or holder.spec.reversed:
            return 0
        return self._adc.read(holder.cell.volts(holder.amps))

    def read_current(self) -> int:
        return self._adc.count(self._holder.amps * self._sense_ohms)

    def drive(self, duty: int = 0, *, load: bool = False) -> None:
        holder = self._holder
        holder.catch_up(self._clock_us())
        self._duty, self._load = duty, load
        holder.amps = self.amps(holder.cell, duty, load) if holder.cell else 0.0

    def refresh(self) -> None:
        self.drive(self._duty, load=self._load)

    def amps(self, cell: Cell, duty: int, load: bool) -> float:
        if self._holder.was_opened:
            return 0.0
        if load:
            return -min(self._load_amps, cell.open_volts / (cell.ohms + self._sense_ohms))
        return self._buck.amps(duty, self.supply_volts, cell) if duty else 0.0
