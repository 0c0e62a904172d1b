"""The Cells window: every named cell, over the chosen one's capacity and charges."""

from collections.abc import Callable

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QTableView, QVBoxLayout

from chargemon.history.cells import Cell, all_cells, remove_cell, save_cell
from chargemon.history.recorder import Recorder
from chargemon.skin.format.model import Palette
from chargemon.ui.history.capacity_plot import CapacityPlot
from chargemon.ui.history.cell_dialog import CellDialog
from chargemon.ui.history.cell_table import COLUMNS, CellModel
from chargemon.ui.history.table import ChargeTable, set_up_table
from chargemon.ui.history.window import HistoryWindow
from htcharger.errors import UserError

_REFRESH_MS = 3000


class CellsWindow(HistoryWindow):
    def __init__(self, recorder: Recorder, palette: Palette) -> None:
        hint = QCoreApplication.translate(
            "CellsWindow",
            "To measure a cell, charge it until it is complete, then turn its switch (S1 or S2) on "
            "and let the monitor watch until it is empty. The current is derived, not measured.",
        )
        super().__init__(recorder, palette, hint, _REFRESH_MS)
        self.setWindowTitle(
            self.tr("Cells (simulated)") if recorder.simulated else self.tr("Cells")
        )
        self._stored: list[Cell] | None = None
        self.model = CellModel(self)
        self.table = QTableView()
        self.table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.table.setModel(self.model)
        self.table.setAccessibleName(self.tr("Cells"))
        set_up_table(self.table, COLUMNS, self._sort_by)
        self.table.selectionModel().selectionChanged.connect(self._show_chosen)
        self.table.doubleClicked.connect(self._edit)
        self.plot = CapacityPlot(palette)
        self.charges = ChargeTable(
            recorder, ("id", "started", "label", "outcome", "in_mah", "out_mah")
        )
        self.charges.charges.failed.connect(self.tell)
        actions: tuple[tuple[str, str, Callable[[], None]], ...] = (
            (self.tr("&New…"), "Ctrl+N", self._add),
            (self.tr("&Edit…"), "F2", self._edit),
            (self.tr("&Delete…"), "Del", self._ask_to_delete),
        )
        self.buttons = [self.button(text, act, keys) for text, keys, act in actions]
        self.add_shortcut(
            QKeySequence("Ctrl+T"),
            lambda: self._sort_by(max(self.table.currentIndex().column(), 0)),
        )
        self._lay_out()
        self.table.setFocus()
        self.resize(1140, 680)

    def set_palette(self, palette: Palette) -> None:
        super().set_palette(palette)
        self.plot.colours = palette

    def refresh(self) -> None:
        try:
            with self.recorder.open_store() as store:
                cells = all_cells(store)
        except UserError as error:
            self.tell(str(error))
            return
        if cells != self._stored:
            self._stored = cells
            self._list_cells()
        self._show_chosen()

    def chosen(self) -> Cell | None:
        rows = self.table.selectionModel().selectedRows()
        return self.model.cells[rows[0].row()] if rows else None

    def _lay_out(self) -> None:
        lower = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=10)
        lower.addWidget(self.plot)
        lower.addWidget(self.charges)
        lower.setSizes([420, 680])
        middle = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=10)
        middle.addWidget(self.table)
        middle.addWidget(lower)
        middle.setSizes([300, 300])
        bottom = QHBoxLayout()
        bottom.addWidget(self.message, 1)
        for button in self.buttons:
            bottom.addWidget(button)
        whole = QVBoxLayout(self)
        whole.setContentsMargins(14, 14, 14, 14)
        whole.setSpacing(10)
        whole.addWidget(middle, 1)
        whole.addLayout(bottom)

    def _list_cells(self) -> None:
        chosen, column = self.chosen(), max(self.table.currentIndex().column(), 0)
        self.model.set_cells(self._stored or [])
        self._choose(chosen.name if chosen else "", column)
        if self.table.isHidden() == bool(self._stored):
            for table in (self.table, self.charges):
                table.setVisible(bool(self._stored))
            (self.table if self._stored else self.buttons[0]).setFocus()

    def _choose(self, name: str, column: int = 0) -> None:
        row = next((row for row, cell in enumerate(self.model.cells) if cell.name == name), 0)
        self.table.setCurrentIndex(self.model.index(row, column))

    def _sort_by(self, section: int) -> None:
        model = self.model
        model.order, model.descending = section, section == model.order and not model.descending
        self._list_cells()

    def _show_chosen(self) -> None:
        cell = self.chosen()
        for button in self.buttons[1:]:
            button.setEnabled(cell is not None)
        no_cells = self.tr(
            "No cells yet. Write a name on each cell, and choose it in the monitor's menu "
            "when the cell is in a slot, or later in the history."
        )
        untested = self.tr("This cell has not been measured. Only a discharge from full does that.")
        self.plot.show_cell(cell, untested if cell else no_cells)
        self.charges.show_only(cell.name if cell else "")

    def _add(self) -> None:
        CellDialog(Cell(""), lambda cell: self._keep(cell, None), self).open()

    def _edit(self) -> None:
        if old := self.chosen():
            CellDialog(old, lambda cell: self._keep(cell, old.name), self).open()

    def _keep(self, cell: Cell, old_name: str | None) -> None:
        with self.recorder.open_store(create=True) as store:
            name = save_cell(store, cell, old_name)
        self.refresh()
        self._choose(name)

    def _ask_to_delete(self) -> None:
        if cell := self.chosen():
            question = self.tr("Delete the cell {name}? Its charges stay in the history.")
            self.ask_and_delete(
                question.format(name=cell.name), lambda store: remove_cell(store, cell.name)
            )
