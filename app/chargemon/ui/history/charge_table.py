"""The list of charges. It reads only the rows in view, so a long history opens quickly."""

from collections.abc import Callable, Sequence
from datetime import datetime

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal

from chargemon.formats.phrases import QT_TRANSLATE_NOOP
from chargemon.history.charge import Charge, volts
from chargemon.history.recorder import Recorder
from chargemon.history.stages import Kind, latest_mah, stages
from chargemon.history.store import Store
from chargemon.tracking.capacity import Verdict
from chargemon.ui.history.style import Theme
from chargemon.ui.history.table import ROOT, Column, Entry, Index, Table, TableModel
from chargemon.ui.history.text import (
    capacity_test_of,
    duration_text,
    mah_text,
    marked_if_virtual,
    outcome_now,
    outcome_text,
    outcome_tone,
    started_text,
)
from htcharger.errors import UserError

_PAGE_ROWS = 16
_SELECTABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _SELECTABLE | Qt.ItemFlag.ItemIsEditable
_TEST = "capacity_test"
# Each key is a field of Charge, except those of the stages and the test.
_COLUMNS: dict[str, Column] = {
    "id": Column("#", 22, is_number=True, hide_order=2),
    "started": Column(QT_TRANSLATE_NOOP("History", "Started"), 114),
    "cell": Column(QT_TRANSLATE_NOOP("History", "Cell"), 48, grows=True),
    "label": Column(QT_TRANSLATE_NOOP("History", "Label"), 70, grows=True),
    "port": Column(QT_TRANSLATE_NOOP("History", "Charger"), 100, hide_order=9),
    "slot": Column(QT_TRANSLATE_NOOP("History", "Slot"), 10, is_number=True, hide_order=5),
    "size": Column(QT_TRANSLATE_NOOP("History", "Size"), 30, hide_order=6),
    "outcome": Column(QT_TRANSLATE_NOOP("History", "Outcome"), 84, hide_order=1),
    "charging_s": Column(
        QT_TRANSLATE_NOOP("History", "Charge time"), 76, is_number=True, hide_order=7
    ),
    "peak_count": Column(QT_TRANSLATE_NOOP("History", "Peak"), 50, is_number=True, hide_order=8),
    Kind.CHARGE: Column(QT_TRANSLATE_NOOP("History", "Charge"), 66, is_number=True, hide_order=3),
    Kind.DISCHARGE: Column(
        QT_TRANSLATE_NOOP("History", "Discharge"), 66, is_number=True, hide_order=4
    ),
    Kind.RECHARGE: Column(
        QT_TRANSLATE_NOOP("History", "Recharge"), 66, is_number=True, hide_order=4
    ),
    _TEST: Column(QT_TRANSLATE_NOOP("History", "Capacity test"), 116),
}


class ChargeModel(TableModel):
    failed = Signal(str)

    def __init__(
        self, recorder: Recorder, fields: Sequence[str], charger_title: Callable[[str], str]
    ) -> None:
        super().__init__([_COLUMNS[field] for field in fields], order=0, descending=True)
        self.fields = fields
        self.ids: list[int] = []
        self._recorder, self._charger_title = recorder, charger_title
        self._pages: dict[int, dict[int, dict[str, Entry]]] = {}
        self._stages: dict[tuple[int, datetime], tuple[float, dict[Kind, float]]] = {}

    def sorted_ids(self, store: Store, containing: str, cell: str | None) -> list[int]:
        field = self.fields[self.order]
        if field != _TEST and not isinstance(field, Kind):
            return store.ids(containing, field, self.descending, cell)

        def mah(charge: Charge) -> float:
            if isinstance(field, Kind):
                return self._mah_by_stage(store, charge).get(field, -1)
            test = charge.capacity_test
            return test.mah * (test.state is Verdict.COUNTED) if test else -1

        charges = store.find(store.ids(containing, cell=cell))
        return [charge.id for charge in sorted(charges, key=mah, reverse=self.descending)]

    def set_ids(self, ids: list[int]) -> None:
        self._pages.clear()
        if ids != self.ids:
            self.beginResetModel()
            self.ids = ids
            self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.ids)

    def entry(self, index: Index) -> Entry:
        return self._entries(index.row()).get(self.fields[index.column()], Entry())

    def data(self, index: Index, role: int = 0) -> object:
        if role == Qt.ItemDataRole.EditRole:
            return self.entry(index).explanation  # the label without "(virtual)"
        return super().data(index, role)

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

    def _entries(self, row: int) -> dict[str, Entry]:
        page = row // _PAGE_ROWS
        if page not in self._pages:
            self._pages[page] = {}
            try:
                with self._recorder.open_store() as store:
                    charges = store.find(self.ids[page * _PAGE_ROWS : (page + 1) * _PAGE_ROWS])
                    self._pages[page] = {each.id: self._describe(store, each) for each in charges}
            except UserError as error:
                self.failed.emit(str(error))
        return self._pages[page].get(self.ids[row], {})

    def _mah_by_stage(self, store: Store, charge: Charge) -> dict[Kind, float]:
        """It may take a whole curve to find these, so they are kept until the record grows."""
        key = charge.id, charge.started  # IDs start again when the store is replaced
        if key not in self._stages or self._stages[key][0] != charge.duration_s:
            self._stages[key] = charge.duration_s, latest_mah(stages(store, charge))
        return self._stages[key][1]

    def _describe(self, store: Store, charge: Charge) -> dict[str, Entry]:
        outcome = outcome_now(charge, simulated=self._recorder.simulated)
        label = marked_if_virtual(charge.label, charge)
        entries = {
            "id": Entry(str(charge.id), is_muted=True),
            "started": Entry(started_text(charge)),
            "label": Entry(label, is_muted=True, explanation=charge.label),
            "port": Entry(self._charger_title(charge.port), is_muted=True),
            "slot": Entry(str(charge.slot)),
            "outcome": Entry(outcome_text(outcome), tone=outcome_tone(outcome), has_dot=True),
            "charging_s": Entry(duration_text(charge.charging_s)),
        }
        for kind, mah in self._mah_by_stage(store, charge).items():
            entries[kind] = Entry(mah_text(mah))
        if charge.cell:
            entries["cell"] = Entry(charge.cell, is_strong=True, explanation=charge.cell)
        if charge.size:
            entries["size"] = Entry(charge.size.value)
        if peak := charge.peak_count:
            entries["peak_count"] = Entry(f"{volts(peak, self._recorder.mv_per_count):.3f} V")
        if test := capacity_test_of(store, charge, simulated=self._recorder.simulated):
            entries[_TEST] = Entry(
                test.brief, tone=test.tone, is_pill=True, explanation=test.detail
            )
        return entries


class ChargeTable(Table):
    chosen = Signal()
    """The selection, or a label, has changed."""

    def __init__(
        self,
        recorder: Recorder,
        theme: Theme,
        fields: Sequence[str] = tuple(_COLUMNS),
        charger_title: Callable[[str], str] = str,
    ) -> None:
        super().__init__(theme, model := ChargeModel(recorder, fields, charger_title))
        self.charges = model
        self._recorder = recorder
        self._containing = ""
        self._cell: str | None = None
        self.setAccessibleName(self.tr("Recorded charges"))
        self.setEditTriggers(Table.EditTrigger.DoubleClicked)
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
        model, is_name = self.charges, self.charges.fields[section] in ("label", "cell")
        model.descending = not model.descending if section == model.order else not is_name
        model.order = section
        self.reload()
        self.fit_columns()
        self.horizontalHeader().viewport().update()

    def edit_label(self) -> None:
        if self.currentIndex().isValid():
            index = self.currentIndex().siblingAtColumn(self.charges.fields.index("label"))
            self.setCurrentIndex(index)
            self.edit(index)

    def reload(self) -> None:
        """Catch up with the history. The selection stays with its charges."""
        if self.state() is Table.State.EditingState:
            return
        model, current = self.charges, self.currentIndex()
        try:
            with self._recorder.open_store() as store:
                ids = model.sorted_ids(store, self._containing, self._cell)
        except UserError as error:
            model.failed.emit(str(error))
            return
        old_ids, chosen = model.ids, set(self.chosen_ids())
        model.set_ids(ids)
        self.viewport().update()
        if ids == old_ids:
            return
        self.fit_columns()  # a reset forgets them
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
