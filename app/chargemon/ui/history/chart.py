"""The Chart tab: both slots live, and past charges to compare them with."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from chargemon.history.charge import Charge, Sample
from chargemon.history.recorder import Recorder
from chargemon.history.stages import Kind
from chargemon.reading import Outage, Reading, Trouble
from chargemon.tracking.stay import Stay
from chargemon.tracking.tracker import Situation
from chargemon.ui.history.card import SlotCard
from chargemon.ui.history.charge_table import ChargeTable
from chargemon.ui.history.parts import Card, EmptyCard, splitter, stack
from chargemon.ui.history.plot import CurvePlot
from chargemon.ui.history.style import GAP_PX, MOST_COMPARED, Theme, other_colours
from chargemon.ui.history.tab import Tab
from chargemon.ui.history.trace import Curve, CurveCache, Trace
from htcharger.errors import UserError

_REFRESH_MS = 1000
_SIMULATED_REFRESH_MS = 250
_COMPARED_FIELDS = ("started", "cell", "label", Kind.CHARGE)


class ChartTab(Tab):
    """The slots' curves come from the tracker, so they do not wait for the history's file."""

    def __init__(self, recorder: Recorder, theme: Theme) -> None:
        refresh_ms = _SIMULATED_REFRESH_MS if recorder.simulated else _REFRESH_MS
        super().__init__(recorder, theme, refresh_ms)
        self._port: str | None = None
        self._situation = Situation(Outage(None, Trouble.NO_CHARGER, ""))
        self._stays: dict[int, Stay] = {}
        self._curves: dict[int, tuple[tuple[Sample, ...], Curve]] = {}
        self._cache = CurveCache()
        self._past: list[tuple[Charge, Curve]] = []

        self.cards = (SlotCard(1, theme), SlotCard(2, theme))
        self.plot = CurvePlot(theme)
        self.empty = EmptyCard(
            theme,
            "chart",
            self.tr("No curves yet"),
            self.tr("Put a cell in, or choose Compare to see past charges."),
        )
        self.table = ChargeTable(recorder, theme, _COMPARED_FIELDS)
        self.table.setSelectionMode(ChargeTable.SelectionMode.MultiSelection)
        self.table.chosen.connect(self._read_compared)
        self._fit = self.tool("fit", self.tr("&Fit"), self.plot.fit)
        self._fit.setToolTip(
            self.tr(
                "Scroll to zoom, drag to pan. Keys: + and − zoom, arrows read, Shift+arrows pan."
            )
        )
        self.compare = self.tool("compare", self.tr("&Compare"), self._toggle_comparing)
        self.compare.setCheckable(True)
        self.export = self.tool("export", self.tr("&Export…"), self._export, "Ctrl+S")
        self._plot_card, self._comparing = Card(theme, self.plot), QWidget(visible=False)
        self._plot_card.hide()
        self._lay_out()
        self.setFocusProxy(self.empty)

    def show_situation(self, situation: Situation) -> None:
        """Unless a charger has come or gone, drawing waits for the tab's own timer."""
        before, self._situation = self._situation, situation
        is_another = situation.port not in (None, self._port)
        if is_another:
            self._port, self._stays = situation.port, {}
            self.plot.fit()
        # A cell that is taken out stays on the chart until the next one goes in.
        left = (ended.stay for ended in situation.ended if ended.part_of is None)
        self._stays |= {stay.slot: stay for stay in (*left, *situation.stays) if stay}
        has_come_or_gone = Outage in (type(before.event), type(situation.event))
        if (is_another or has_come_or_gone) and self.isVisible():
            self._draw()

    def refresh(self) -> None:
        if self.compare.isChecked():
            self.table.reload()
        self._read_compared()

    def _lay_out(self) -> None:
        theme, gap_px = self.theme, self.theme.px(GAP_PX)
        listed = Card(theme, self.table)
        stack(QVBoxLayout(self._comparing), gap_px, self.search_box(self.table), listed)
        self._comparing.setMinimumWidth(theme.px(330))
        stack(QVBoxLayout(curves := QWidget()), 0, self._plot_card, self.empty)
        lower = splitter(theme, Qt.Orientation.Horizontal, {curves: 2, self._comparing: 1})
        cards = stack(QHBoxLayout(), gap_px, *self.cards)
        stack(QVBoxLayout(whole := QWidget()), gap_px, cards).addWidget(lower, stretch=1)
        self.fill(whole)

    def _toggle_comparing(self) -> None:
        self._comparing.setVisible(self.compare.isChecked())
        (self.table if self.compare.isChecked() else self.plot).setFocus()
        self.refresh()

    def _export(self) -> None:
        kinds = {"png": self.tr("PNG picture"), "svg": self.tr("SVG drawing")}
        self.ask_and_save("chart", kinds, self.plot.export)

    def _read_compared(self) -> None:
        ids, self._past = self.table.chosen_ids() if self.compare.isChecked() else [], []
        if len(ids) > MOST_COMPARED:
            self.tell(self.tr("The first {count} are drawn.").format(count=MOST_COMPARED))
        if ids:
            drawn = [(stay.slot, stay.started) for stay in self._stays.values()]
            try:
                with self.recorder.open_store() as store:
                    charges = store.find(ids[:MOST_COMPARED])
                    past = [each for each in charges if (each.slot, each.started) not in drawn]
                    self._past = self._cache.read(store, past)
            except UserError as error:
                self.tell(str(error))
        self._draw()

    def _draw(self) -> None:
        for card in self.cards:
            card.show_situation(self._situation)
        traces = [self._live_trace(self._stays[slot]) for slot in sorted(self._stays)]
        colours = other_colours(self.theme.colours)
        traces += [
            Trace.of_charge(charge, colour, curve, shaded=False)
            for (charge, curve), colour in zip(self._past, colours, strict=False)
        ]
        self.plot.show_traces(traces, self.recorder.mv_per_count)
        if self._plot_card.isHidden() == bool(traces):
            had_focus = self.window().focusWidget() is self.focusProxy()
            self.empty.setHidden(bool(traces))
            self._plot_card.setVisible(bool(traces))
            self.setFocusProxy(self.plot if traces else self.empty)
            if had_focus:
                self.setFocus()
        for button in (self._fit, self.export):
            button.setEnabled(bool(traces))

    def _live_trace(self, stay: Stay) -> Trace:
        index, event = stay.slot - 1, self._situation.event
        samples, curve = self._curves.get(stay.slot, ((), Curve()))
        if samples is not stay.curve:
            self._curves[stay.slot] = stay.curve, (curve := Curve(stay.curve))
        if stay.duration_s > curve.end_s:
            curve = Curve([stay.tally.latest], curve)
        estimate = event.estimates[index] if isinstance(event, Reading) else None
        colour = (self.theme.colours.slot1, self.theme.colours.slot2)[index]
        return Trace.of_stay(stay, colour, curve, estimate)
