"""The history browser: the list of charges, over the curves of those that are selected."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QCoreApplication, Qt, QTimer
from PySide6.QtGui import QKeySequence, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QSplitter, QVBoxLayout, QWidget

from chargemon.history.export import export
from chargemon.history.recorder import Recorder
from chargemon.skin.format.model import Palette
from chargemon.ui.history.cell_choices import CellChoices
from chargemon.ui.history.style import MOST_COMPARED, other_colours
from chargemon.ui.history.table import ChargeTable
from chargemon.ui.history.text import charge_name
from chargemon.ui.history.window import HistoryWindow
from htcharger.errors import UserError

if TYPE_CHECKING:
    from chargemon.ui.history.plot import CurvePlot

_REFRESH_MS = 3000


class HistoryBrowser(HistoryWindow):
    """The plot is added after the list has been painted, since pyqtgraph is slow to import."""

    def __init__(self, recorder: Recorder, palette: Palette) -> None:
        hint = QCoreApplication.translate(
            "HistoryBrowser",
            "Select several charges to compare them. "
            "The mAh are estimated: the charger does not report its current.",
        )
        super().__init__(recorder, palette, hint, _REFRESH_MS)
        self.plot: CurvePlot | None = None
        simulated = recorder.simulated
        self.setWindowTitle(self.tr("History (simulated)") if simulated else self.tr("History"))
        self.table = ChargeTable(recorder)
        self.table.chosen.connect(self._show_chosen)
        self.search = self.search_box(self.table)
        actions: tuple[tuple[str, str, Callable[[], None]], ...] = (
            (self.tr("&Label"), "F2", self.table.edit_label),
            (self.tr("&Export…"), "Ctrl+S", self._export),
            (self.tr("&Delete…"), "Del", self._ask_to_delete),
        )
        self._choices = CellChoices(recorder, self)
        self._choices.changed.connect(self.refresh)
        self._choices.failed.connect(self.tell)
        self.cell_menu = QMenu(self)
        self.cell_menu.aboutToShow.connect(self._fill_cell_menu)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(
            lambda at: self.cell_menu.popup(self.table.viewport().mapToGlobal(at))
        )
        which = self.button(
            self.tr("&Cell"),
            lambda: self.cell_menu.popup(which.mapToGlobal(which.rect().bottomLeft())),
        )
        self._buttons = [which, *(self.button(text, act, keys) for text, keys, act in actions)]
        self.add_shortcut(QKeySequence("Ctrl+T"), self._sort_by_current_column)

        top = QHBoxLayout()
        top.addWidget(self.search, 1)
        for button in self._buttons:
            top.addWidget(button)
        self._lower = QVBoxLayout(lower := QWidget())
        self._lower.setContentsMargins(0, 0, 0, 0)
        middle = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=10)
        middle.addWidget(self.table)
        middle.addWidget(lower)
        middle.setSizes([260, 370])
        whole = QVBoxLayout(self)
        whole.setContentsMargins(14, 14, 14, 10)
        whole.setSpacing(10)
        whole.addLayout(top)
        whole.addWidget(middle, 1)
        whole.addWidget(self.message)
        self.table.setFocus()
        self.resize(1140, 720)

    def set_palette(self, palette: Palette) -> None:
        super().set_palette(palette)
        if self.plot:
            self.plot.set_palette(palette)
            self._draw()

    def refresh(self) -> None:
        had_chosen = self.table.chosen_ids()
        self.table.reload()
        current = self.table.currentIndex()
        if not self.table.chosen_ids() and (had_chosen or not current.isValid()):
            self.table.selectRow(max(current.row(), 0))
        self._draw()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.plot:
            QTimer.singleShot(0, self, self._add_plot)

    def _add_plot(self) -> None:
        from chargemon.ui.history.plot import CurvePlot
        from chargemon.ui.history.trace import CurveCache

        if not self.plot:
            self._cache = CurveCache()
            self.plot = CurvePlot(self.colours)
            self._lower.addWidget(self.plot)
            self._draw()

    def _show_chosen(self) -> None:
        if len(self.table.chosen_ids()) > MOST_COMPARED:
            self.tell(self.tr("The first {count} are drawn.").format(count=MOST_COMPARED))
        self._draw()
        if self.plot:
            self.plot.fit()

    def _draw(self) -> None:
        ids = self.table.chosen_ids()
        for button in self._buttons:
            button.setEnabled(bool(ids))
        if not self.plot:
            return
        from chargemon.ui.history.trace import Trace

        curves = []
        try:
            with self.recorder.open_store() as store:
                curves = self._cache.read(store, store.find(ids[:MOST_COMPARED]))
        except UserError as error:
            self.tell(str(error))
        colours = [self.colours.slot1, self.colours.slot2, *other_colours(self.colours)]
        traces = [
            Trace(charge_name(charge), colour, charge, curve, shaded=len(curves) <= 2)
            for (charge, curve), colour in zip(curves, colours, strict=False)
        ]
        self.plot.empty_text = (
            self.tr("Select a charge to see its curve.")
            if self.table.charges.ids or self.search.text()
            else self.tr("No charges yet. They are recorded while the monitor runs.")
        )
        self.plot.show_traces(traces, self.recorder.mv_per_count)

    def _sort_by_current_column(self) -> None:
        self.table.sort_by(max(self.table.currentIndex().column(), 0))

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
            self.tr("Delete charge {id} for good?"),
            self.tr("Delete {count} charges for good?"),
        )
        question = one.format(id=ids[0]) if len(ids) == 1 else many.format(count=len(ids))
        self.ask_and_delete(question, lambda store: store.delete(ids))

    def _fill_cell_menu(self) -> None:
        self._choices.fill(self.cell_menu, lambda store: store.find(self.table.chosen_ids()))
