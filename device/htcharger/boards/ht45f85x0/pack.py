"""A pack of equal cells, one of which may hold more or less charge than the others."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from htcharger.boards.parts.holder import US_PER_S, Holder
from htcharger.boards.parts.power import open_volts_after
from htcharger.boards.traces import BEFORE_JUMP_S, Quantity, TracePoint
from htcharger.cells.cell import ROOM_C, Cell

# Two for each change of current, in ten seconds of the quickest scans.
_KEPT_SNAPSHOTS = 2048


class _Snapshot(NamedTuple):
    t_s: float
    amps: float
    cell_volts: float
    odd_volts: float | None


class Pack:
    """The holder's cell stands for the equal ones. The odd one has a model only if it differs."""

    def __init__(self, holder: Holder) -> None:
        self.odd_cell = 1
        self._holder = holder
        self._odd = Holder()
        self._odd_pct = 0.0
        self._ambient_c = ROOM_C
        self._snapshots: deque[_Snapshot] = deque(maxlen=_KEPT_SNAPSHOTS)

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

    def set_amps(self, amps: float, now_us: int) -> None:
        before, self._holder.amps, self._odd.amps = self._holder.amps, amps, amps
        if amps != before and (cell := self.cell):
            t_s, odd = now_us / US_PER_S, self._odd.cell
            self._snapshots.append(_snapshot(t_s - BEFORE_JUMP_S, before, cell, odd))
            self._snapshots.append(_snapshot(t_s, amps, cell, odd))

    def traces(self, since_s: float, now_us: int) -> Iterator[TracePoint]:
        """Each jump of the current too, which may last too briefly to show in a frame."""
        if (cell := self._holder.look(now_us)) is None:
            return
        odd = self._odd.look(now_us)
        now = _snapshot(now_us / US_PER_S, self._holder.amps, cell, odd)
        recent = takewhile(lambda snapshot: snapshot.t_s >= since_s, reversed(self._snapshots))
        odd_name = f"cell {min(self.odd_cell, cell.series)}, the odd one"
        for t_s, amps, cell_volts, odd_volts in reversed([now, *recent]):
            yield TracePoint(Quantity.CURRENT_MA, "at each moment", t_s, amps * 1000)
            yield TracePoint(Quantity.CELL_VOLTS, "the equal cells", t_s, cell_volts)
            if odd_volts is not None:
                yield TracePoint(Quantity.CELL_VOLTS, odd_name, t_s, odd_volts)
        if odd:
            yield TracePoint(Quantity.CHARGE_PCT, odd_name, now.t_s, odd.charge_pct)

    def open_volts(self, cell: Cell) -> float:
        odd = self._odd.cell
        return cell.open_volts + (odd.open_volts - cell.open_volts / cell.series if odd else 0.0)

    def open_volts_after(self, cell: Cell, amps: float, seconds: float) -> float:
        volts = open_volts_after(cell, amps, seconds)
        if odd := self._odd.cell:
            volts += open_volts_after(odd, amps, seconds) - volts / cell.series
        return volts

    def tap_means(self, cell: Cell) -> list[float]:
        """For each n from 1, the mean voltage of the lowest n cells."""
        amps, odd = self._holder.amps, self._odd.cell
        volts = cell.volts(amps) / cell.series
        if odd is None:
            return [volts] * cell.series
        extra, position = odd.volts(amps) - volts, min(self.odd_cell, cell.series)
        return [volts + (extra / n if n >= position else 0.0) for n in range(1, cell.series + 1)]

    def look_volts(self, cell: Cell, now_us: int) -> float:
        """The pack's present voltage, changing nothing. `cell` is a copy from `Holder.look`."""
        amps = self._holder.amps
        volts = cell.volts(amps)
        if odd := self._odd.look(now_us):
            volts += odd.volts(amps) - volts / cell.series
        return volts


def _snapshot(t_s: float, amps: float, cell: Cell, odd: Cell | None) -> _Snapshot:
    return _Snapshot(t_s, amps, cell.volts(amps) / cell.series, odd.volts(amps) if odd else None)
