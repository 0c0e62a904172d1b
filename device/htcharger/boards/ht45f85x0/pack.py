"""A pack of equal cells, one of which may hold more or less charge than the others."""

from dataclasses import replace

from htcharger.boards.parts.holder import Holder
from htcharger.cells.cell import ROOM_C, Cell


class Pack:
    """The holder's cell stands for the equal ones. The odd one is simulated only if it differs."""

    def __init__(self, holder: Holder) -> None:
        self.odd_cell = 1
        self._holder = holder
        self._odd = Holder()
        self._odd_pct = 0.0
        self._ambient_c = ROOM_C

    @property
    def cell(self) -> Cell | None:
        return self._holder.cell

    def connect(self, now_us: int) -> None:
        """Follow an insertion or a removal."""
        if cell := self.cell:
            cell.ambient_c = cell.temp_c = self._ambient_c
        self.set_odd_pct(self._odd_pct, now_us)

    def set_odd_pct(self, odd_pct: float, now_us: int) -> None:
        self._odd_pct = odd_pct
        self.catch_up(now_us)
        cell, spec = self.cell, self._holder.spec
        if not (cell and spec and odd_pct):
            self._odd.remove()
            return
        self._odd.insert(spec, 1, now_us)
        kind = replace(cell.kind, always_starts_at=None)
        charge_pct = cell.charge * 100 + odd_pct
        self._odd.cell = Cell(kind, charge_pct, cell.capacity_mah, 1, self._ambient_c)

    def set_ambient_c(self, ambient_c: float, now_us: int) -> None:
        self._ambient_c = ambient_c
        self.catch_up(now_us)
        for cell in filter(None, (self.cell, self._odd.cell)):
            cell.ambient_c = ambient_c

    def catch_up(self, now_us: int) -> None:
        self._holder.catch_up(now_us)
        self._odd.catch_up(now_us)

    def set_amps(self, amps: float) -> None:
        self._holder.amps = self._odd.amps = amps

    def open_volts(self, cell: Cell) -> float:
        odd = self._odd.cell
        return cell.open_volts + (odd.open_volts - cell.open_volts / cell.series if odd else 0.0)

    def tap_means(self, cell: Cell) -> list[float]:
        """For each n from 1, the mean voltage of the lowest n cells."""
        amps, odd = self._holder.amps, self._odd.cell
        volts = cell.volts(amps) / cell.series
        if odd is None:
            return [volts] * cell.series
        extra, position = odd.volts(amps) - volts, min(self.odd_cell, cell.series)
        return [volts + (extra / n if n >= position else 0.0) for n in range(1, cell.series + 1)]

    def look_volts(self, cell: Cell, now_us: int) -> float:
        """The voltage across the pack for an onlooker, whose copy of the equal cells this is."""
        amps = self._holder.amps
        volts = cell.volts(amps)
        if odd := self._odd.look(now_us):
            volts += odd.volts(amps) - volts / cell.series
        return volts
