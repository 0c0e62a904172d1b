"""The Chart tab: both slots live, and past charges to compare them with."""

from collections import deque

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from chargemon.history.charge import Charge, Sample
from chargemon.history.phases import Kind, phases
from chargemon.history.recorder import Recorder
from chargemon.history.store import Store
from chargemon.reading import Outage, Reading, Trouble
from chargemon.tracking.reports import Pace
from chargemon.ui.history.card import SlotCard
from chargemon.ui.history.charge_table import ChargeTable
from chargemon.ui.history.parts import Card, EmptyCard, splitter, stack
from chargemon.ui.history.plot import CurvePlot
from chargemon.ui.history.style import GAP_PX, MOST_COMPARED, Theme, other_colours
from chargemon.ui.history.tab import Tab
from chargemon.ui.history.text import cell_and_label, charge_name, mah_text, slot_name
from chargemon.ui.history.trace import Curve, CurveCache, Trace
from htcharger.errors import UserError
from htcharger.protocol.report import State

_REFRESH_MS = 1000
_SIMULATED_REFRESH_MS = 250
_MOST_UNSTORED = 18_000
_COMPARED_FIELDS = ("started", "cell", "label", Kind.CHARGE)


class ChartTab(Tab):
    """Curves come from the history. Readings that are not stored yet are added to their ends."""

    def __init__(self, recorder: Recorder, theme: Theme) -> None:
        refresh_ms = _SIMULATED_REFRESH_MS if recorder.simulated else _REFRESH_MS
        super().__init__(recorder, theme, refresh_ms)
        self._port: str | None = None
        self._latest: Reading | Outage | None = None
        self._pace = Pace()
        self._unstored: deque[tuple[Reading, bool]] = deque(maxlen=_MOST_UNSTORED)
        self._cache = CurveCache()
        self._live: list[tuple[Charge, Curve]] = []
        self._past: list[tuple[Charge, Curve]] = []
        self._progress: dict[int, tuple[Charge, str]] = {}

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
        self.table.chosen.connect(self._read_curves)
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

    def show_charger(self, port: str) -> None:
        if port != self._port:
            self._port, self._latest, self._live, self._pace = port, None, [], Pace()
            self._unstored.clear()
            self.plot.fit()
            if self.isVisible():
                self.refresh()

    def handle(self, event: Reading | Outage) -> None:
        """Unless the charger has come or gone, drawing waits for the window's own timer."""
        if isinstance(event, Outage):
            self._pace.interrupt()
        elif self.isVisible():
            after_gap = self._pace.is_after_gap(event.t_s) and self._latest is not None
            self._unstored.append((event, after_gap))
        is_news = not isinstance(self._latest, Reading) or isinstance(event, Outage)
        self._latest = event
        if is_news and self.isVisible():
            self._draw()

    def refresh(self) -> None:
        if self.recorder.simulated:
            self.recorder.hurry()
        if self.compare.isChecked():
            self.table.reload()
        self._read_curves()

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

    def _read_curves(self) -> None:
        compared = self.table.chosen_ids() if self.compare.isChecked() else []
        if len(compared) > MOST_COMPARED:
            self.tell(self.tr("The first {count} are drawn.").format(count=MOST_COMPARED))
        try:
            with self.recorder.open_store() as store:
                # A cell that is taken out stays on the chart until the next one goes in.
                shown = store.find([charge.id for charge, _ in self._live])
                by_slot = {each.slot: each for each in [*shown, *store.in_slots(self._port or "")]}
                live = [by_slot[slot] for slot in sorted(by_slot)]
                past = [each for each in store.find(compared[:MOST_COMPARED]) if each not in live]
                curves = self._cache.read(store, live + past)
                self._read_progress(store, live)
            self._live, self._past = curves[: len(live)], curves[len(live) :]
        except UserError as error:
            self.tell(str(error))
        stored_t_s = [charge.last_seen.t_s for charge, _ in self._live if charge.in_slot]
        while self._unstored and (
            not stored_t_s or self._unstored[0][0].cell_t_s <= min(stored_t_s)
        ):
            self._unstored.popleft()
        self._draw()

    def _read_progress(self, store: Store, charges: list[Charge]) -> None:
        known = self._progress
        self._progress = {
            each.slot: known[each.slot]
            if each.slot in known and known[each.slot][0] == each
            else (each, self._progress_text(store, each))
            for each in charges
            if each.in_slot
        }

    def _progress_text(self, store: Store, charge: Charge) -> str:
        if not (found := phases(store, charge)):
            return ""
        is_out = found[-1].kind is Kind.DISCHARGE
        text = self.tr("{mah} out") if is_out else self.tr("{mah} in")
        return text.format(mah=mah_text(found[-1].mah))

    def _draw(self) -> None:
        latest = self._latest or (Trouble.SILENT if self._port else Trouble.NO_CHARGER)
        for slot, card in enumerate(self.cards, 1):
            charge, progress = self._progress.get(slot, (None, ""))
            status = latest.trouble if isinstance(latest, Outage) else latest
            if isinstance(status, Reading) and status.slots[slot - 1].state is State.EMPTY:
                charge, progress = None, ""  # the history has yet to hear of it
            card.show_status(status, cell_and_label(charge) if charge else "", progress)
        traces = [self._live_trace(charge, curve) for charge, curve in self._live]
        traces += [
            Trace(charge_name(charge), colour, charge, curve, shaded=False)
            for (charge, curve), colour in zip(
                self._past, other_colours(self.theme.colours), strict=False
            )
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

    def _live_trace(self, charge: Charge, curve: Curve) -> Trace:
        index, samples = charge.slot - 1, []
        for reading, after_gap in self._unstored if charge.in_slot else ():
            slot, since_s = reading.slots[index], reading.cell_t_s - charge.last_seen.t_s
            if since_s > 0:
                if after_gap or slot.state is State.EMPTY:
                    break  # the history decides whether what follows is the same cell
                t_s = charge.duration_s + since_s
                samples.append(Sample(t_s, slot.state, slot.voltage_count, 0, False))
        if samples:
            curve = Curve(samples, curve)
        live = isinstance(self._latest, Reading) and charge.in_slot and self._latest
        estimate = live.estimates[index] if live else None
        name = cell_and_label(charge) or slot_name(charge.slot)
        colour = (self.theme.colours.slot1, self.theme.colours.slot2)[index]
        return Trace(name, colour, charge, curve, True, estimate)
