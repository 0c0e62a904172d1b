"""A slot's contacts: the cell between them, and the current through it as time passes."""

from htcharger.boards.interface import CellSpec
from htcharger.cells.cell import Cell
from htcharger.cells.kinds import KINDS

US_PER_S = 1_000_000
# A cell takes seconds to relax, so a pause this brief is averaged into the step that follows it.
_BRIEF_PAUSE_US = 50_000


class Holder:
    """`amps` holds until it is changed, so call `catch_up` before changing it."""

    def __init__(self) -> None:
        self.spec: CellSpec | None = None
        self.cell: Cell | None = None
        self.was_opened = False
        """Whether a cell was taken out since `contact_lost` was last asked."""
        self.amps = 0.0
        self._cell_us = self._amps_since_us = 0

    def insert(self, spec: CellSpec, series: int, now_us: int) -> None:
        self.spec = spec
        self.cell = Cell(KINDS[spec.kind], spec.charge_pct, spec.capacity_mah, series)
        self.amps = 0.0
        self._cell_us = self._amps_since_us = now_us

    def remove(self) -> None:
        self.spec = self.cell = None
        self.amps = 0.0
        self.was_opened = True

    def contact_lost(self) -> bool:
        lost, self.was_opened = self.was_opened, False
        return lost

    def catch_up(self, now_us: int) -> None:
        """Bring the cell to the present. Only firmware and actions may: it changes the rounding."""
        if self.amps or now_us - self._cell_us > _BRIEF_PAUSE_US:
            if self.cell:
                self._run(self.cell, now_us)
            self._cell_us = now_us
        self._amps_since_us = now_us

    def look(self, now_us: int) -> Cell | None:
        """A copy of the cell as it is at present."""
        if self.cell is None:
            return None
        cell = self.cell.copy()
        self._run(cell, now_us)
        return cell

    def _run(self, cell: Cell, now_us: int) -> None:
        if span_us := now_us - self._cell_us:
            cell.run(self.amps * (now_us - self._amps_since_us) / span_us, span_us / US_PER_S)
