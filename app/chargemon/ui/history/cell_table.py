"""The list of cells, with each one's capacity, health and best match."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt

from chargemon.formats.phrases import QT_TRANSLATE_NOOP
from chargemon.history.cells import Cell, best_pairs
from chargemon.ui.history.table import Column, Index

COLUMNS = (
    Column(QT_TRANSLATE_NOOP("History", "Cell"), ""),
    Column(QT_TRANSLATE_NOOP("History", "Size"), "AAA"),
    Column(QT_TRANSLATE_NOOP("History", "Charges"), "0000", True),
    Column(QT_TRANSLATE_NOOP("History", "Rated mAh"), "0000", True),
    Column(QT_TRANSLATE_NOOP("History", "Measured mAh"), "0000", True),
    Column(QT_TRANSLATE_NOOP("History", "Health"), "Worn · 100 %", True),
    Column(QT_TRANSLATE_NOOP("History", "Best paired with"), "Eneloop, set A, 1 (0.0 % apart)"),
)
_ROOT = QModelIndex()


class CellModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.cells: list[Cell] = []
        self.order, self.descending = 0, False
        self._partners: dict[str, tuple[float, str]] = {}

    def set_cells(self, cells: Sequence[Cell]) -> None:
        self.beginResetModel()
        self._partners = {}
        for one, two, percent in best_pairs(cells):
            self._partners |= {one.name: (percent, two.name), two.name: (percent, one.name)}
        known = [cell for cell in cells if self._value(cell) is not None]
        known.sort(key=self._value, reverse=self.descending)
        self.cells = known + [cell for cell in cells if self._value(cell) is None]
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.cells)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if orientation is Qt.Orientation.Vertical:
            return None
        return COLUMNS[section].header(role, self.descending if section == self.order else None)

    def data(self, index: Index, role: int = 0) -> object:
        if role == Qt.ItemDataRole.DisplayRole:
            return self._texts(self.cells[index.row()])[index.column()]
        is_alignment = role == Qt.ItemDataRole.TextAlignmentRole
        return COLUMNS[index.column()].alignment if is_alignment else None

    def _value(self, cell: Cell) -> Any:
        """What the cell is sorted by."""
        figures = cell.charge_count, cell.rated_mah, cell.measured_mah, cell.health_percent
        return (cell.name.casefold(), cell.size, *figures, self._partners.get(cell.name))[
            self.order
        ]

    def _texts(self, cell: Cell) -> list[str]:
        health = "–" if cell.health_percent is None else f"{cell.health_percent:.0f} %"
        if cell.is_worn:
            health = self.tr("Worn · {health}").format(health=health)
        partner = "–"
        if cell.name in self._partners:
            percent, name = self._partners[cell.name]
            partner = self.tr("{name} ({percent} % apart)").format(
                name=name, percent=f"{percent:.1f}"
            )
        capacities = (f"{mah:.0f}" if mah else "–" for mah in (cell.rated_mah, cell.measured_mah))
        return [
            cell.name,
            str(cell.size or "–"),
            str(cell.charge_count),
            *capacities,
            health,
            partner,
        ]
