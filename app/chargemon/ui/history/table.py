"""The list of charges. It reads only the rows in view, so its size costs next to nothing."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NamedTuple

from PySide6.QtCore import (
    QAbstractTableModel,
    QCoreApplication,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtWidgets import QHeaderView, QTableView

from chargemon.formats.phrases import QT_TRANSLATE_NOOP
from chargemon.history.charge import Charge, volts
from chargemon.history.recorder import Recorder
from chargemon.ui.history.text import marked_if_simulated, outcome_text, started_text
from htcharger.errors import UserError
from htcharger.support.durations import hours_and_minutes

Index = QModelIndex | QPersistentModelIndex
_PAGE_ROWS = 64
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole


class Column(NamedTuple):
    title: str
    widest: str
    """The widest text that it is likely to hold. With none, the column takes the spare room."""
    is_number: bool = False

    @property
    def alignment(self) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if self.is_number else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter

    def heading(self, descending: bool | None) -> str:
        arrow = {None: "", True: " ↓", False: " ↑"}[descending]
        return QCoreApplication.translate("History", self.title) + arrow

    def header(self, role: int, descending: bool | None) -> object:
        """`descending` is None unless the table is sorted by this column."""
        if role == _Role.DisplayRole:
            return self.heading(descending)
        return self.alignment if role == _Role.TextAlignmentRole else None


_COLUMNS = {
    "id": Column("#", "00000", True),
    "started": Column(QT_TRANSLATE_NOOP("History", "Started"), "0000-00-00 00:00"),
    "cell": Column(QT_TRANSLATE_NOOP("History", "Cell"), "Eneloop 10"),
    "label": Column(QT_TRANSLATE_NOOP("History", "Label"), ""),
    "slot": Column(QT_TRANSLATE_NOOP("History", "Slot"), "0", True),
    "size": Column(QT_TRANSLATE_NOOP("History", "Size"), "AAA"),
    "outcome": Column(QT_TRANSLATE_NOOP("History", "Outcome"), "Discharging"),
    "charging_s": Column(QT_TRANSLATE_NOOP("History", "Charge time"), "00:00", True),
    "peak_count": Column(QT_TRANSLATE_NOOP("History", "Peak V"), "0.000", True),
    "in_mah": Column(QT_TRANSLATE_NOOP("History", "Est. mAh in"), "0000", True),
    "out_mah": Column(QT_TRANSLATE_NOOP("History", "Est. mAh out"), "0000", True),
}


class ChargeModel(QAbstractTableModel):
    """Columns are named by the fields of a Charge."""

    failed = Signal(str)

    def __init__(self, recorder: Recorder, fields: Sequence[str], parent: QObject) -> None:
        super().__init__(parent)
        self.fields = fields
        self.ids: list[int] = []
        self.order, self.descending = "id", True
        self._recorder = recorder
        self._pages: dict[int, dict[int, dict[str, str]]] = {}

    def set_ids(self, ids: list[int]) -> None:
        self._pages.clear()
        if ids != self.ids:
            self.beginResetModel()
            self.ids = ids
            self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.ids)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.fields)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if orientation is Qt.Orientation.Vertical:
            return None
        field = self.fields[section]
        return _COLUMNS[field].header(role, self.descending if field == self.order else None)

    def data(self, index: Index, role: int = 0) -> object:
        if role == _Role.EditRole:
            return self._texts(index.row()).get("bare label", "")
        if role == _Role.DisplayRole:
            return self._texts(index.row()).get(self.fields[index.column()], "")
        column = _COLUMNS[self.fields[index.column()]]
        return column.alignment if role == _Role.TextAlignmentRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if self.fields[index.column()] == "label" else _SELECTABLE

    def setData(self, index: Index, value: object, role: int = 0) -> bool:
        try:
            with self._recorder.open_store() as store:
                store.set_label(self.ids[index.row()], str(value))
        except UserError as error:
            self.failed.emit(str(error))
            return False
        self._pages.clear()
        self.dataChanged.emit(index, index)
        return True

    def _texts(self, row: int) -> dict[str, str]:
        page = row // _PAGE_ROWS
        if page not in self._pages:
            self._pages[page] = {}
            try:
                with self._recorder.open_store() as store:
                    charges = store.find(self.ids[page * _PAGE_ROWS : (page + 1) * _PAGE_ROWS])
                self._pages[page] = {charge.id: self._describe(charge) for charge in charges}
            except UserError as error:
                self.failed.emit(str(error))
        return self._pages[page].get(self.ids[row], {})

    def _describe(self, charge: Charge) -> dict[str, str]:
        now = charge.last_seen.time if self._recorder.simulated else datetime.now().astimezone()
        peak = charge.peak_count and volts(charge.peak_count, self._recorder.mv_per_count)
        return {
            "id": str(charge.id),
            "started": started_text(charge),
            "cell": charge.cell or "",
            "label": marked_if_simulated(charge.label, charge),
            "bare label": charge.label,
            "slot": str(charge.slot),
            "size": charge.size.value if charge.size else "–",
            "outcome": outcome_text(charge.outcome_at(now)),
            "charging_s": hours_and_minutes(charge.charging_s),
            "peak_count": f"{peak:.3f}" if peak else "–",
            "in_mah": f"{charge.in_mah:.0f}",
            "out_mah": f"{charge.out_mah:.0f}" if charge.out_mah else "–",
        }


_SELECTABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _SELECTABLE | Qt.ItemFlag.ItemIsEditable


def set_up_table(
    table: QTableView, columns: Sequence[Column], sort_by: Callable[[int], None]
) -> None:
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.setTabKeyNavigation(False)
    table.setAlternatingRowColors(True)
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 12)
    header = table.horizontalHeader()
    header.setHighlightSections(False)
    width_of: Callable[[str], int] = table.fontMetrics().horizontalAdvance
    for section, column in enumerate(columns):
        if column.widest:
            width = max(width_of(column.heading(descending=True)), width_of(column.widest))
            header.resizeSection(section, width + 22)
        else:
            header.setSectionResizeMode(section, QHeaderView.ResizeMode.Stretch)
    header.sectionPressed.disconnect()  # it would select the column, and so every row
    header.sectionClicked.connect(sort_by)


class ChargeTable(QTableView):
    chosen = Signal()
    """The selection, or a label, has changed."""

    def __init__(self, recorder: Recorder, fields: Sequence[str] = tuple(_COLUMNS)) -> None:
        super().__init__()
        self.charges = ChargeModel(recorder, fields, self)
        self._recorder = recorder
        self._containing = ""
        self._cell: str | None = None
        self.setModel(self.charges)
        self.setAccessibleName(self.tr("Recorded charges"))
        self.setEditTriggers(QTableView.EditTrigger.DoubleClicked)
        set_up_table(self, [_COLUMNS[field] for field in fields], self.sort_by)
        self.selectionModel().selectionChanged.connect(self.chosen)
        self.charges.dataChanged.connect(self.chosen)

    def chosen_ids(self) -> list[int]:
        # Asking for the selected rows would visit each of their cells.
        spans = self.selectionModel().selection().toList()
        rows = sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})
        return [self.charges.ids[row] for row in rows]

    def search(self, text: str) -> None:
        self._containing = text.strip()
        self.reload()

    def show_only(self, cell: str) -> None:
        self._cell = cell
        self.reload()

    def sort_by(self, section: int) -> None:
        model, field = self.charges, self.charges.fields[section]
        model.descending = (
            not model.descending if field == model.order else field not in ("label", "cell")
        )
        model.order = field
        self.reload()
        self.horizontalHeader().viewport().update()

    def edit_label(self) -> None:
        if self.currentIndex().isValid():
            index = self.currentIndex().siblingAtColumn(self.charges.fields.index("label"))
            self.setCurrentIndex(index)
            self.edit(index)

    def reload(self) -> None:
        """Catch up with the history. The selection stays with its charges."""
        if self.state() is QTableView.State.EditingState:
            return
        model, current = self.charges, self.currentIndex()
        try:
            with self._recorder.open_store() as store:
                ids = store.ids(self._containing, model.order, model.descending, self._cell)
        except UserError as error:
            model.failed.emit(str(error))
            return
        old_ids, chosen = model.ids, set(self.chosen_ids())
        model.set_ids(ids)
        self.viewport().update()
        if ids == old_ids:
            return
        rows = {charge_id: row for row, charge_id in enumerate(ids)}
        if ids and current.isValid():
            row = rows.get(old_ids[current.row()], min(current.row(), len(ids) - 1))
            index = model.index(row, current.column())
            self.setAutoScroll(False)
            self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.NoUpdate)
            self.setAutoScroll(True)
        self._select({rows[charge_id] for charge_id in chosen if charge_id in rows})
        self.chosen.emit()

    def _select(self, rows: set[int]) -> None:
        selection, last_column = QItemSelection(), self.charges.columnCount() - 1
        tops = sorted(row for row in rows if row - 1 not in rows)
        bottoms = sorted(row for row in rows if row + 1 not in rows)
        for top, bottom in zip(tops, bottoms, strict=True):
            selection.select(self.charges.index(top, 0), self.charges.index(bottom, last_column))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.Select)
