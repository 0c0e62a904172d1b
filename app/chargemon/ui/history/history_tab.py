"""The History tab: the list of charges, over the curves of those that are selected."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QMenu, QScrollArea, QVBoxLayout, QWidget

from chargemon.history.charge import Charge
from chargemon.history.export import export
from chargemon.history.recorder import Recorder
from chargemon.history.stages import Kind, Stage, stages
from chargemon.history.store import Store
from chargemon.ui.history.cell_choices import CellChoices
from chargemon.ui.history.charge_table import ChargeTable
from chargemon.ui.history.style import GAP_PX, MOST_COMPARED, Theme, other_colours
from chargemon.ui.history.tab import Tab
from chargemon.ui.history.text import (
    capacity_test_of,
    cell_and_label,
    duration_text,
    mah_text,
    stage_text,
    started_text,
)
from chargemon.ui.history.widgets import Card, EmptyCard, Line, Pill, paragraph, splitter, stack
from htcharger.errors import UserError

if TYPE_CHECKING:
    from chargemon.ui.history.plot import CurvePlot

_REFRESH_MS = 3000
_WIDTH_PX = 290


class HistoryTab(Tab):
    """The plot is added after the list has been painted, since pyqtgraph is slow to import."""

    labels_from_px = 900

    def __init__(
        self, recorder: Recorder, theme: Theme, charger_title: Callable[[str], str]
    ) -> None:
        super().__init__(recorder, theme, _REFRESH_MS)
        self.plot: CurvePlot | None = None
        self.table = ChargeTable(recorder, theme, charger_title=charger_title)
        self.table.chosen.connect(self._show_chosen)
        self.summary = ChargeSummary(theme, charger_title)
        self.empty = EmptyCard(
            theme,
            "silent",
            self.tr("No charges yet"),
            self.tr(
                "Each charge is listed here with its curve. The monitor records while it runs."
            ),
        )
        self.search = self.search_box(self.table)
        self.search.setFixedWidth(theme.px(130))
        self.tool_row.addWidget(self.search)
        self._choices = CellChoices(recorder, self)
        self._choices.changed.connect(self.refresh)
        self._choices.failed.connect(self.tell)
        self.cell_menu = QMenu(self)
        self.cell_menu.aboutToShow.connect(self._fill_cell_menu)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(
            lambda at: self.cell_menu.popup(self.table.viewport().mapToGlobal(at))
        )
        self.buttons = [
            self.tool("empty", self.tr("&Cell"), self._offer_cells),
            self.tool("edit", self.tr("&Label"), self.table.edit_label, "F2"),
            self.tool("export", self.tr("&Export…"), self._export, "Ctrl+S"),
            self.tool("delete", self.tr("&Delete…"), self._ask_to_delete, "Del"),
        ]
        self.add_shortcut("Ctrl+T", self.table.sort_by_current_column)
        self._plot_card = Card(theme)
        stack(QHBoxLayout(lower := QWidget()), theme.px(GAP_PX), self._plot_card, self.summary)
        self._whole = splitter(
            theme, Qt.Orientation.Vertical, {Card(theme, self.table): 4, lower: 5}
        )
        self.empty.hide()
        self.fill(self._whole, self.empty)
        self.setFocusProxy(self.table)

    def refresh(self) -> None:
        had_chosen = self.table.chosen_ids()
        self.table.reload()
        current = self.table.currentIndex()
        if not self.table.chosen_ids() and (had_chosen or not current.isValid()):
            self.table.selectRow(max(current.row(), 0))
        has_any = bool(self.table.charges.ids or self.search.text())
        self.empty.setHidden(has_any)
        self._whole.setVisible(has_any)
        self.search.setEnabled(has_any)
        self.setFocusProxy(self.table if has_any else self.empty)
        self._draw()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.plot and self.empty.isHidden():
            QTimer.singleShot(0, self, self._add_plot)

    def _add_plot(self) -> None:
        from chargemon.ui.history.plot import CurvePlot
        from chargemon.ui.history.trace import CurveCache

        if not self.plot:
            self._cache = CurveCache()
            self.plot = CurvePlot(self.theme)
            self._plot_card.add(self.plot)
            self._draw()

    def _show_chosen(self) -> None:
        if len(self.table.chosen_ids()) > MOST_COMPARED:
            self.tell(self.tr("The first {count} are drawn.").format(count=MOST_COMPARED))
        self._draw()
        if self.plot:
            self.plot.fit()

    def _draw(self) -> None:
        ids, charges, curves = self.table.chosen_ids(), [], []
        for button in self.buttons:
            button.setEnabled(bool(ids))
        try:
            with self.recorder.open_store() as store:
                charges = store.find(ids[:MOST_COMPARED])
                curves = self._cache.read(store, charges) if self.plot else []
                if len(charges) == 1:
                    self.summary.show_charge(store, charges[0], simulated=self.recorder.simulated)
        except UserError as error:
            self.tell(str(error))
        self.summary.setVisible(len(charges) == 1)
        if not self.plot:
            return
        from chargemon.ui.history.trace import Trace

        palette = self.theme.colours
        colours = [palette.slot1, palette.slot2, *other_colours(palette)]
        traces = [
            Trace.of_charge(charge, colour, curve, shaded=len(curves) <= 2)
            for (charge, curve), colour in zip(curves, colours, strict=False)
        ]
        self.plot.empty_text = (
            self.tr("Select a charge to see its curve, or several to compare them.")
            if self.table.charges.ids
            else self.tr("No charge matches the search.")
        )
        self.plot.show_traces(traces, self.recorder.mv_per_count)

    def _offer_cells(self) -> None:
        button = self.buttons[0]
        self.cell_menu.popup(button.mapToGlobal(button.rect().bottomLeft()))

    def _export(self) -> None:
        ids = self.table.chosen_ids()

        def save(path: Path) -> None:
            if self.plot and path.suffix.lower() in (".png", ".svg"):
                self.plot.export(path)
                return
            with self.recorder.open_store() as store:
                export(store, store.find(ids), path, self.recorder.mv_per_count)

        kinds = {
            "csv": self.tr("CSV table"),
            "json": self.tr("JSON data"),
            "png": self.tr("PNG picture"),
            "svg": self.tr("SVG drawing"),
        }
        self.ask_and_save(f"charge-{ids[0]}" if len(ids) == 1 else "charges", kinds, save)

    def _ask_to_delete(self) -> None:
        ids = self.table.chosen_ids()
        one, many = (
            self.tr("Delete charge {id} permanently?"),
            self.tr("Delete {count} charges permanently?"),
        )
        question = one.format(id=ids[0]) if len(ids) == 1 else many.format(count=len(ids))
        self.ask_and_delete(question, lambda store: store.delete(ids))

    def _fill_cell_menu(self) -> None:
        self._choices.fill(self.cell_menu, lambda store: store.find(self.table.chosen_ids()))


class ChargeSummary(Card):
    def __init__(self, theme: Theme, charger_title: Callable[[str], str]) -> None:
        super().__init__(theme, padding=4)
        self._theme, self._charger_title = theme, charger_title
        self.title, self.place = Line(theme, 17, strong=True), Line(theme, 12, theme.muted)
        self.result, self.reason = Pill(theme), paragraph(theme, size=12)
        self._test_title = Line(theme, strong=True)
        self._test_title.write(self.tr("Capacity test"))
        self._rows = [
            (Line(theme), Line(theme, 12, theme.muted), Line(theme, strong=True)) for _ in Kind
        ]
        figures = QGridLayout()
        figures.setSpacing(theme.px(6))
        figures.setColumnStretch(0, 1)
        for row, lines in enumerate(self._rows):
            for place, line in enumerate(lines):
                figures.addWidget(line, row, place)
                if place:
                    line.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            lines[-1].setMinimumWidth(theme.px(76))
        heading = stack(QVBoxLayout(), theme.px(2), self.title, self.place)
        test = stack(QHBoxLayout(), 0, self._test_title, None, self.result)
        column = stack(QVBoxLayout(page := QWidget()), theme.px(9), heading)
        column.addLayout(figures)
        column.addLayout(stack(QVBoxLayout(), theme.px(3), test, self.reason))
        column.addStretch(1)
        column.setContentsMargins(*map(theme.px, (12, 9, 12, 4)))
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setWidget(page)
        self.add(scroll)
        self.setFixedWidth(theme.px(_WIDTH_PX))

    def show_charge(self, store: Store, charge: Charge, *, simulated: bool) -> None:
        self.title.write(cell_and_label(charge) or started_text(charge))
        slot = self.tr("Slot {number}").format(number=charge.slot)
        place = self._charger_title(charge.port), slot, charge.size
        self.place.write(" · ".join(filter(None, place)))
        latest: list[Stage] = [*{stage.kind: stage for stage in stages(store, charge)}.values()]
        for row, lines in enumerate(self._rows):
            for line in lines:
                line.setVisible(row < len(latest))
        for (name, time, amount), stage in zip(self._rows, latest, strict=False):
            name.write(stage_text(stage.kind))
            time.write(duration_text(stage.duration_s))
            amount.write(mah_text(stage.mah))
        test = capacity_test_of(store, charge, simulated=simulated)
        self._test_title.setVisible(test is not None)
        if test:
            self.result.write(test.brief, self._theme.colours.states[test.tone])
            self.reason.setText(test.detail)
        else:
            self.result.hide()
            note = self.tr("The mAh are estimated: the charger does not report its current.")
            self.reason.setText(note if latest else "")
