"""Fills a menu with the cells that the user can assign to some charges."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu, QWidget

from chargemon.history.cells import Cell, all_cells, are_side_by_side, assign, known_name, save_cell
from chargemon.history.charge import Charge
from chargemon.history.recorder import Recorder
from chargemon.history.store import Store
from chargemon.ui.history.cell_dialog import CellDialog
from htcharger.errors import UserError

_MOST_OFFERED = 20


class CellChoices(QObject):
    changed = Signal()
    failed = Signal(str)

    def __init__(self, recorder: Recorder, dialog_parent: QWidget) -> None:
        super().__init__(dialog_parent)
        self._recorder = recorder
        self._dialog_parent = dialog_parent

    def fill(self, menu: QMenu, find_charges: Callable[[Store], list[Charge]]) -> None:
        """Offer the cells of the right size that were used last. The rest are found by name."""
        menu.clear()
        charges: list[Charge] = []
        try:
            with self._recorder.open_store() as store:
                charges, cells, in_slots = find_charges(store), all_cells(store), store.still_in()
        except UserError as error:
            self.failed.emit(str(error))
        if not charges:
            menu.addAction(self.tr("No cell")).setEnabled(False)
            return
        ids, size = [charge.id for charge in charges], charges[0].size
        present = {charge.cell for charge in charges}
        elsewhere = {each.cell for each in in_slots if are_side_by_side(each, charges[0])} - present
        fitting = [cell for cell in cells if not size or cell.size in (size, None)]
        offered = sorted(fitting, key=_recency, reverse=True)[:_MOST_OFFERED]
        for name in [*(cell.name for cell in fitting if cell in offered), None]:
            choice = menu.addAction(name.replace("&", "&&") if name else self.tr("Not known"))
            choice.setCheckable(True)
            choice.setEnabled(name is None or name not in elsewhere)
            choice.setChecked(present == {name})
            choice.triggered.connect(partial(self._choose, name, ids))
        menu.addSeparator()
        names = [cell.name for cell in fitting]
        another = menu.addAction(self.tr("&Another cell…"))
        another.triggered.connect(lambda: self._ask(Cell("", size), names, ids))

    def _choose(self, name: str | None, ids: list[int]) -> None:
        try:
            with self._recorder.open_store() as store:
                assign(store, name, ids)
        except UserError as error:
            self.failed.emit(str(error))
        self.changed.emit()

    def _ask(self, blank: Cell, names: list[str], ids: list[int]) -> None:
        def save(cell: Cell) -> None:
            with self._recorder.open_store() as store:
                assign(store, known_name(store, cell.name) or save_cell(store, cell), ids)
            self.changed.emit()

        CellDialog(blank, save, self._dialog_parent, names).open()


def _recency(cell: Cell) -> float:
    """A cell that was named but never charged is about to be."""
    return cell.last_used.timestamp() if cell.last_used else float("inf")
