"""A slot's contacts: the cell between them, and the current through it as time passes."""

from htcharger.boards.interface import CellSpec
from htcharger.cells.cell import Cell
from htcharger.cells.kinds import KINDS

US_PER_S = 1_000_000


class Holder:
    """`amps` holds until it is changed, so call `catch_up` before changing it."""

    def __init__(self) -> None:
        self.spec: CellSpec | None = None
        self.cell: Cell | None = None
        self.amps = 0.0
        self._cell_us = 0

    def insert(self, spec: CellSpec, series: int, now_us: int) -> None:
        self.spec = spec
        self.cell = Cell(KINDS[spec.kind], spec.charge_pct, spec.capacity_mah, series)
        self.amps = 0.0
        self._cell_us = now_us

    def remove(self) -> None:
        self.spec = self.cell = None
        self.amps = 0.0

    def catch_up(self, now_us: int) -> None:
        """Bring the cell to the present. Only firmware and actions may: it changes the rounding."""
        if self.cell:
            self.cell.run(self.amps, (now_us - self._cell_us) / US_PER_S)
        self._cell_us = now_us

    def look(self, now_us: int) -> Cell | None:
        """A copy of the cell as it is at present."""
        if self.cell is None:
            return None
        cell = self.cell.copy()
        cell.run(self.amps, (now_us - self._cell_us) / US_PER_S)
        return cell
