"""The list of cells, with each one's capacity, health and best match."""

from collections.abc import Sequence
from typing import Any

from chargemon.formats.phrases import QT_TRANSLATE_NOOP
from chargemon.history.cells import Cell, best_pairs
from chargemon.ui.history.style import Theme
from chargemon.ui.history.table import ROOT, Column, Entry, Index, Table, TableModel
from chargemon.ui.history.text import mah_text
from htcharger.protocol.report import State

_COLUMNS = (
    Column(QT_TRANSLATE_NOOP("History", "Cell"), 80, grows=True),
    Column(QT_TRANSLATE_NOOP("History", "Health"), 170, grows=True),
    Column(QT_TRANSLATE_NOOP("History", "Measured"), 80, is_number=True),
    Column(QT_TRANSLATE_NOOP("History", "Rated"), 80, is_number=True),
    Column(QT_TRANSLATE_NOOP("History", "Charges"), 60, is_number=True, spare=1),
    Column(QT_TRANSLATE_NOOP("History", "Size"), 40, spare=2),
    Column(QT_TRANSLATE_NOOP("History", "Best paired with"), 130, grows=True),
)


class CellModel(TableModel):
    def __init__(self) -> None:
        super().__init__(_COLUMNS, order=0, descending=False)
        self.cells: list[Cell] = []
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

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.cells)

    def entry(self, index: Index) -> Entry:
        cell = self.cells[index.row()]
        tone = State.BAD if cell.is_worn else None
        return (
            Entry(cell.name, is_strong=True, tone=tone, explanation=cell.name),
            self._health(cell),
            Entry(mah_text(cell.measured_mah), tone=tone) if cell.measured_mah else Entry(),
            Entry(mah_text(cell.rated_mah), is_muted=True) if cell.rated_mah else Entry(),
            Entry(str(cell.charge_count)),
            Entry(cell.size.value) if cell.size else Entry(),
            self._partner(cell),
        )[index.column()]

    def _value(self, cell: Cell) -> Any:
        """What the cell is sorted by."""
        figures = cell.health_percent, cell.measured_mah, cell.rated_mah, cell.charge_count
        values = cell.name.casefold(), *figures, cell.size, self._partners.get(cell.name)
        return values[self.order]

    def _health(self, cell: Cell) -> Entry:
        if cell.health_percent is None:
            text = self.tr("No rating") if cell.tests else self.tr("Not measured")
            return Entry(text, is_muted=True)
        health, share = f"{cell.health_percent:.0f} %", cell.health_percent / 100
        if cell.is_worn:
            text = self.tr("{health} · Worn").format(health=health)
            return Entry(text, tone=State.BAD, is_pill=True, gauge=share)
        return Entry(health, is_strong=True, tone=State.COMPLETE, gauge=share)

    def _partner(self, cell: Cell) -> Entry:
        if cell.name not in self._partners:
            return Entry()
        percent, name = self._partners[cell.name]
        text = self.tr("{name} ({percent} % apart)").format(name=name, percent=f"{percent:.1f}")
        return Entry(text, explanation=text)


class CellTable(Table):
    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, model := CellModel())
        self.listed = model
        self.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.setAccessibleName(self.tr("Cells"))

    def chosen(self) -> Cell | None:
        rows = self.selectionModel().selectedRows()
        return self.listed.cells[rows[0].row()] if rows else None

    def choose(self, name: str, column: int = 0) -> None:
        row = next((row for row, cell in enumerate(self.listed.cells) if cell.name == name), 0)
        self.setCurrentIndex(self.listed.index(row, column))

    def show_cells(self, cells: Sequence[Cell]) -> None:
        """The choice stays with its cell."""
        chosen, column = self.chosen(), max(self.currentIndex().column(), 0)
        self.listed.set_cells(cells)
        self.fit_columns()
        self.choose(chosen.name if chosen else "", column)

    def sort_by(self, section: int) -> None:
        model = self.listed
        model.order, model.descending = section, section == model.order and not model.descending
        self.show_cells(model.cells)
