"""The spare battery's slot: a regulator of current and voltage, a load and two sensors."""

from collections.abc import Callable

from htcharger.boards.cradle.design import CV_MARGIN_VOLTS, NICKEL_LIMIT_VOLTS, NICKEL_PER_LI_ION
from htcharger.boards.cradle.parameters import ADC_BITS, NTC, READING_S, Parameters
from htcharger.boards.parts.holder import Holder
from htcharger.boards.parts.power import open_volts_after, regulated_amps
from htcharger.boards.parts.sensors import Adc
from htcharger.cells.cell import Cell
from htcharger.cells.kinds import Chemistry

_DROPOUT_VOLTS = 0.5
_PASS_OHMS = 1.0
_LOAD_OHMS = 1.0


def nickel_cells(cell: Cell) -> int:
    """The row of the divider table that suits this pack. The cradle is taken as built for it."""
    return cell.series * (NICKEL_PER_LI_ION if cell.kind.chemistry is Chemistry.LITHIUM else 1)


class SpareSlot:
    """The current is worked out when a pin is driven, and holds until the next time.

    CHB is chopped far faster than a cell responds, so the cell sees the mean.
    """

    def __init__(
        self,
        holder: Holder,
        clock_us: Callable[[], int],
        parameters: Parameters,
        seed: int,
        supply_volts: float,
    ) -> None:
        self.supply_volts = supply_volts
        self.kdisc = False
        self.forced_typeb: bool | None = None
        self.chb_share = 0.0
        self.cvb = self.discb = False
        self._holder = holder
        self._clock_us = clock_us
        self._parameters = parameters
        self._presses = 0
        self._vcc_factor = 1 + parameters.vcc_error_pct / 100
        self._batb = Adc(ADC_BITS, NICKEL_LIMIT_VOLTS * self._vcc_factor, parameters.noise_mv, seed)
        self._tsb = Adc(ADC_BITS, 1.0)

    def set_key(self, down: bool) -> None:
        self.kdisc = down
        self._presses += down

    def key_presses(self) -> int:
        presses, self._presses = self._presses, 0
        return presses

    def contact_lost(self) -> bool:
        return self._holder.contact_lost()

    def typeb(self) -> bool:
        if self.forced_typeb is not None:
            return self.forced_typeb
        cell = self._holder.cell
        return cell is None or cell.kind.chemistry is not Chemistry.LITHIUM

    def read_batb(self, *, paused: bool = False) -> int:
        holder = self._holder
        holder.catch_up(self._clock_us())
        if not (holder.cell and holder.spec) or holder.spec.reversed:
            return 0
        amps = 0.0 if paused else holder.amps / (self.chb_share or 1.0)
        return self._batb.read(holder.cell.volts(amps) / nickel_cells(holder.cell))

    def read_tsb(self) -> int:
        cell = self._holder.cell
        return self._tsb.count(NTC.share(cell.temp_c) if cell else 1.0)

    def drive(self, chb_share: float = 0.0, *, cvb: bool = False, discb: bool = False) -> None:
        self.chb_share, self.cvb, self.discb = chb_share, cvb, discb
        self.refresh()

    def refresh(self) -> None:
        holder = self._holder
        holder.catch_up(self._clock_us())
        holder.amps = self._peak_amps(holder.cell) * (self.chb_share or 1.0) if holder.cell else 0.0

    def _peak_amps(self, cell: Cell) -> float:
        parameters = self._parameters
        if self._holder.was_opened:
            return 0.0
        if self.discb:
            return -min(parameters.discharge_ma / 1000, cell.open_volts / (cell.ohms + _LOAD_OHMS))
        if not self.chb_share:
            return 0.0
        cells = nickel_cells(cell)
        held_volts = cells * NICKEL_LIMIT_VOLTS
        if self.cvb:
            held_volts = cells / NICKEL_PER_LI_ION * parameters.li_ion_volts + CV_MARGIN_VOLTS

        def after(amps: float) -> float:
            return open_volts_after(cell, amps * self.chb_share, READING_S)

        amps = parameters.fast_ma / 1000
        for limit_volts, ohms in (
            (held_volts * self._vcc_factor, cell.ohms),
            (self.supply_volts - _DROPOUT_VOLTS, cell.ohms + _PASS_OHMS),
        ):
            amps = regulated_amps(limit_volts, amps, ohms, cell.open_volts, after)
        return amps
