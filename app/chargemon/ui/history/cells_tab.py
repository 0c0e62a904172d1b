"""The Cells tab: every named cell, over the chosen one's capacity and charges."""

from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QWidget

from chargemon.history.cells import Cell, all_cells, remove_cell, save_cell
from chargemon.history.recorder import Recorder
from chargemon.history.stages import Kind
from chargemon.ui.history.capacity_plot import CapacityCard
from chargemon.ui.history.cell_dialog import CellDialog
from chargemon.ui.history.cell_table import CellTable
from chargemon.ui.history.charge_table import ChargeTable
from chargemon.ui.history.parts import Card, EmptyCard, splitter, stack
from chargemon.ui.history.style import GAP_PX, Theme
from chargemon.ui.history.tab import Tab
from chargemon.ui.history.text import TestWords, capacity_test_of
from htcharger.errors import UserError

_REFRESH_MS = 3000
_CHARGE_FIELDS = ("started", "outcome", Kind.CHARGE, "capacity_test")


class CellsTab(Tab):
    def __init__(self, recorder: Recorder, theme: Theme) -> None:
        super().__init__(recorder, theme, _REFRESH_MS)
        self._stored: list[Cell] | None = None
        self.table = CellTable(theme)
        self.table.selectionModel().selectionChanged.connect(self._show_chosen)
        self.table.doubleClicked.connect(self._edit)
        self.capacity = CapacityCard(theme)
        self.charges = ChargeTable(recorder, theme, _CHARGE_FIELDS)
        self.charges.charges.failed.connect(self.tell)
        self._first_cell = self.button(self.tr("Add a cell…"), self._add)
        self._first_cell.setDefault(True)
        advice = self.tr(
            "Write a name on each cell and add it here. This tab then shows which cells are worn, "
            "and which belong together."
        )
        self.empty = EmptyCard(theme, "empty", self.tr("No cells yet"), advice, self._first_cell)
        self.buttons = [
            self.tool("new", self.tr("&New…"), self._add, "Ctrl+N"),
            self.tool("edit", self.tr("&Edit…"), self._edit, "F2"),
            self.tool("delete", self.tr("&Delete…"), self._ask_to_delete, "Del"),
        ]
        self.add_shortcut("Ctrl+T", self.table.sort_by_current_column)
        row = stack(QHBoxLayout(lower := QWidget()), theme.px(GAP_PX))
        row.addWidget(self.capacity, stretch=1)
        row.addWidget(charges := Card(theme, self.charges), stretch=1)
        charges.setMinimumWidth(theme.px(310))
        self._whole = splitter(
            theme, Qt.Orientation.Vertical, {Card(theme, self.table): 1, lower: 1}
        )
        self.empty.hide()
        self.fill(self._whole, self.empty)
        self.setFocusProxy(self.table)

    def refresh(self) -> None:
        cells = self._stored or []
        try:
            with self.recorder.open_store() as store:
                cells = all_cells(store)
        except UserError as error:
            self.tell(str(error))
        if cells != self._stored:
            had_any, self._stored = bool(self._stored), cells
            self.table.show_cells(cells)
            self.empty.setHidden(bool(cells))
            self._whole.setVisible(bool(cells))
            if not (had_any and cells):
                self.setFocusProxy(self.table if cells else self._first_cell)
                self.setFocus()
        self._show_chosen()

    def _show_chosen(self) -> None:
        cell = self.table.chosen()
        for button in self.buttons[1:]:
            button.setEnabled(cell is not None)
        if cell:
            self.capacity.show_cell(cell, None if cell.tests else self._last_attempt(cell))
            self.charges.show_only(cell.name)

    def _last_attempt(self, cell: Cell) -> TestWords | None:
        # The list of charges tells of the history's troubles.
        with suppress(UserError), self.recorder.open_store() as store:
            for charge in store.of_cell(cell.name):
                if test := capacity_test_of(store, charge, simulated=self.recorder.simulated):
                    return test
        return None

    def _add(self) -> None:
        CellDialog(Cell(""), lambda cell: self._keep(cell, None), self).open()

    def _edit(self) -> None:
        if old := self.table.chosen():
            CellDialog(old, lambda cell: self._keep(cell, old.name), self).open()

    def _keep(self, cell: Cell, old_name: str | None) -> None:
        with self.recorder.open_store(create=True) as store:
            name = save_cell(store, cell, old_name)
        self.refresh()
        self.table.choose(name)

    def _ask_to_delete(self) -> None:
        if cell := self.table.chosen():
            question = self.tr("Delete the cell {name}? Its charges stay in the history.")
            self.ask_and_delete(
                question.format(name=cell.name), lambda store: remove_cell(store, cell.name)
            )
