"""A slot with a PWM buck stage, a sense resistor and a constant-current discharge load."""

from collections.abc import Callable
from functools import partial

from htcharger.boards.parts.adc import Adc
from htcharger.boards.parts.buck import BuckStage
from htcharger.boards.parts.holder import Holder
from htcharger.boards.parts.regulator import open_volts_after, regulated_amps
from htcharger.cells.cell import Cell

# A supply this far above anything that a cell can rest at is out of its reach within a step.
_HEADROOM_VOLTS = 1.0


class Channel:
    """The current is worked out when a pin is driven, and holds for up to `hold_s`."""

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
        hold_s: float,
    ) -> None:
        self.discharge_switch = False
        self.supply_volts = supply_volts
        self._holder = holder
        self._clock_us = clock_us
        self._adc = adc
        self._buck = buck
        self._sense_ohms = sense_ohms
        self._load_amps = load_ma / 1000
        self._hold_s = hold_s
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
        amps = self._buck.amps(duty, self.supply_volts, cell) if duty else 0.0
        if (
            not amps
            or self.supply_volts > cell.series * cell.kind.rest_volts.last_y + _HEADROOM_VOLTS
        ):
            return amps
        after = partial(open_volts_after, cell, seconds=self._hold_s)
        return regulated_amps(self.supply_volts, amps, cell.ohms, cell.open_volts, after)
