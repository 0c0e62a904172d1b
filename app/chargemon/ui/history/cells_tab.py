"""The Cells tab: every named cell, over the chosen one's capacity and charges."""

from collections.abc import Sequence
from contextlib import suppress
from math import ceil
from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from chargemon.formats.phrases import QT_TRANSLATE_NOOP
from chargemon.history.cells import (
    WORN_BELOW_PERCENT,
    CapacityTest,
    Cell,
    all_cells,
    best_pairs,
    remove_cell,
    save_cell,
)
from chargemon.history.recorder import Recorder
from chargemon.history.stages import Kind
from chargemon.ui.history.cell_dialog import CellDialog
from chargemon.ui.history.charge_table import ChargeTable
from chargemon.ui.history.style import GAP_PX, Theme
from chargemon.ui.history.tab import Tab
from chargemon.ui.history.table import ROOT, Column, Entry, Index, Table, TableModel
from chargemon.ui.history.text import TestSummary, capacity_test_of, mah_text
from chargemon.ui.history.widgets import (
    Card,
    EmptyCard,
    Line,
    Pill,
    fill_rounded,
    paragraph,
    splitter,
    stack,
)
from htcharger.errors import UserError
from htcharger.protocol.report import State

_REFRESH_MS = 3000
_CHARGE_FIELDS = ("started", "outcome", Kind.CHARGE, "capacity_test")
_COLUMNS = (
    Column(QT_TRANSLATE_NOOP("History", "Cell"), 80, grows=True),
    Column(QT_TRANSLATE_NOOP("History", "Health"), 170, grows=True),
    Column(QT_TRANSLATE_NOOP("History", "Measured"), 80, is_number=True),
    Column(QT_TRANSLATE_NOOP("History", "Rated"), 80, is_number=True),
    Column(QT_TRANSLATE_NOOP("History", "Charges"), 60, is_number=True, hide_order=1),
    Column(QT_TRANSLATE_NOOP("History", "Size"), 40, hide_order=2),
    Column(QT_TRANSLATE_NOOP("History", "Best paired with"), 130, grows=True),
)
_Align = Qt.AlignmentFlag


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

    def _last_attempt(self, cell: Cell) -> TestSummary | None:
        # The list of charges shows any error of the history.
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
        """The selected cell stays selected."""
        chosen, column = self.chosen(), max(self.currentIndex().column(), 0)
        self.listed.set_cells(cells)
        self.fit_columns()
        self.choose(chosen.name if chosen else "", column)

    def sort_by(self, section: int) -> None:
        model = self.listed
        model.order, model.descending = section, section == model.order and not model.descending
        self.show_cells(model.cells)


class CapacityCard(Card):
    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, padding=14)
        self._theme = theme
        self.name, self.worn = Line(theme, 17, strong=True), Pill(theme)
        self.result, self.plot = Line(theme, 13, theme.muted), _CapacityPlot(theme)
        self.advice = paragraph(theme)
        self.advice.setAlignment(_Align.AlignTop)
        self.advice.setContentsMargins(0, theme.px(10), 0, 0)
        self.column.setSpacing(theme.px(2))
        self.add(stack(QHBoxLayout(), theme.px(8), self.name, self.worn, None))
        self.add(self.result)
        for part in (self.plot, self.advice):
            self.column.addWidget(part, stretch=1)

    def show_cell(self, cell: Cell, attempt: TestSummary | None) -> None:
        """`attempt` is the last test of a cell that has no result yet."""
        self.name.write(cell.name)
        self.worn.write(self.tr("Worn") if cell.is_worn else "", self._theme.fault)
        self.mark("fault", cell.is_worn)
        self.result.write(attempt.brief if attempt else self._result_text(cell))
        how = self.tr(
            "To measure a cell, charge it until it is complete, then turn its switch (S1 or "
            "S2) on and let the monitor watch until it is empty."
        )
        self.advice.setText(f"{attempt.detail}\n\n{how}" if attempt else how)
        self.plot.show_cell(cell)
        self.plot.setVisible(bool(cell.tests))
        self.advice.setHidden(bool(cell.tests))

    def _result_text(self, cell: Cell) -> str:
        if cell.measured_mah is None:
            return self.tr("This cell has not been measured.")
        if cell.health_percent is None:
            text = self.tr("{mah}. Give its rating under Edit to see its health.")
        else:
            text = self.tr("{mah}, {percent} % of its rating")
        return text.format(mah=mah_text(cell.measured_mah), percent=round(cell.health_percent or 0))


class _CapacityPlot(QWidget):
    """A bar for each of the latest measurements. A few bars do not need the slow pyqtgraph."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme, self._cell = theme, Cell("")
        self.setAccessibleName(self.tr("Measured capacity over time"))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumHeight(theme.px(90))

    def show_cell(self, cell: Cell) -> None:
        self._cell = cell
        tests = (f"{each.time:%Y-%m-%d}: {mah_text(each.mah)}" for each in cell.tests)
        self.setAccessibleDescription(", ".join(tests))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, cell, px = self._theme, self._cell, self._theme.px
        if not cell.tests:
            return
        area = QRectF(self.rect()).adjusted(0, px(14), -px(44), -px(18))
        tests = cell.tests[-max(int(area.width() // px(42)), 1) :]
        top_mah = max(cell.rated_mah or 1, *(test.mah for test in tests))
        step = min(area.width() / len(tests), px(84))

        def y(mah: float) -> int:
            return round(area.bottom() - area.height() * mah / top_mah)

        with QPainter(self) as painter:
            painter.setFont(theme.font(11))
            if rated := cell.rated_mah:
                worn = rated * WORN_BELOW_PERCENT / 100
                for mah, name in ((rated, self.tr("Rated")), (worn, self.tr("Worn"))):
                    painter.setPen(
                        QPen(QColor(theme.tint(theme.text, 0.3)), 1, Qt.PenStyle.DashLine)
                    )
                    painter.drawLine(0, y(mah), round(area.right()), y(mah))
                    at = QPointF(area.right() + px(6), y(mah))
                    _write(painter, at, _Align.AlignLeft, name, theme.muted)
            # Counted from the newest, so that it always has its date.
            dated = range(len(tests) - 1, -1, -ceil(px(76) / step))
            for place, test in enumerate(tests):
                x, colour = step * (place + 0.5), self._colour(test)
                bar = QRectF(QPointF(x - px(19), y(test.mah)), QPointF(x + px(19), area.bottom()))
                is_latest = test is tests[-1]
                fill_rounded(painter, bar, colour if is_latest else theme.tint(colour, 0.25), px(6))
                fits = bar.height() > px(20)
                at = QPointF(x, bar.top() + (px(11) if fits else -px(9)))
                ink = theme.card if is_latest and fits else theme.text
                _write(painter, at, _Align.AlignHCenter, f"{test.mah:,.0f}", ink)
                if place in dated:
                    at = QPointF(max(x, px(34)), area.bottom() + px(11))
                    _write(painter, at, _Align.AlignHCenter, f"{test.time:%Y-%m-%d}", theme.muted)

    def _colour(self, test: CapacityTest) -> str:
        if not self._cell.rated_mah:
            return self._theme.accent
        is_worn = self._cell._replace(tests=[test]).is_worn
        return self._theme.colours.states[State.BAD if is_worn else State.COMPLETE]


def _write(painter: QPainter, at: QPointF, side: Qt.AlignmentFlag, text: str, colour: str) -> None:
    painter.setPen(QColor(colour))
    painter.drawText(QRectF(at, at), side | _Align.AlignVCenter | Qt.TextFlag.TextDontClip, text)
