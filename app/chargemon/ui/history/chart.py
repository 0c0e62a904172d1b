"""The chart window: both slots live, and past charges to compare them with."""

from collections import deque

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from chargemon.history.charge import Charge, Sample
from chargemon.history.pace import Pace
from chargemon.history.recorder import Recorder
from chargemon.reading import Outage, Reading, Trouble
from chargemon.skin.format.model import Palette
from chargemon.ui.history.card import SlotCard
from chargemon.ui.history.plot import CurvePlot
from chargemon.ui.history.style import MOST_COMPARED, other_colours
from chargemon.ui.history.table import ChargeTable
from chargemon.ui.history.text import cell_and_label, charge_name, slot_name
from chargemon.ui.history.trace import Curve, CurveCache, Trace
from chargemon.ui.history.window import HistoryWindow
from htcharger.errors import UserError
from htcharger.protocol.report import State

_REFRESH_MS = 1000
_SIMULATED_REFRESH_MS = 250
_MOST_UNSTORED = 18_000
_COMPARED_FIELDS = ("id", "started", "cell", "label", "slot", "size", "outcome", "in_mah")


class ChartWindow(HistoryWindow):
    """Curves come from the history. Readings that are not stored yet are added to their ends."""

    def __init__(self, recorder: Recorder, palette: Palette) -> None:
        hint = QCoreApplication.translate(
            "ChartWindow",
            "Scroll to zoom, drag to pan. Keys: + and − zoom, arrows read, Shift+arrows pan.",
        )
        refresh_ms = _SIMULATED_REFRESH_MS if recorder.simulated else _REFRESH_MS
        super().__init__(recorder, palette, hint, refresh_ms)
        self._port: str | None = None
        self._latest: Reading | Outage | None = None
        self._pace = Pace()
        self._unstored: deque[tuple[Reading, bool]] = deque(maxlen=_MOST_UNSTORED)
        self._cache = CurveCache()
        self._live: list[tuple[Charge, Curve]] = []
        self._past: list[tuple[Charge, Curve]] = []
        simulated = recorder.simulated
        self.setWindowTitle(self.tr("Chart (simulated)") if simulated else self.tr("Chart"))

        self.cards = (SlotCard(1, palette), SlotCard(2, palette))
        self.plot = CurvePlot(palette)
        self.plot.empty_text = self.tr("Put a cell in, or choose Compare to see past charges.")
        self.table = ChargeTable(recorder, _COMPARED_FIELDS)
        self.table.setSelectionMode(ChargeTable.SelectionMode.MultiSelection)
        self.table.chosen.connect(self._read_curves)
        self.compare = self.button(self.tr("&Compare"), self._toggle_comparing)
        self.compare.setCheckable(True)
        self.export = self.button(self.tr("&Export…"), self._export)
        self._comparing = QWidget(visible=False)
        self._lay_out()
        self.add_shortcut(QKeySequence("Ctrl+S"), self._export)
        self.plot.setFocus()
        self.resize(1060, 700)

    def set_palette(self, palette: Palette) -> None:
        super().set_palette(palette)
        self.plot.set_palette(palette)
        for card in self.cards:
            card.set_palette(palette)
        self._draw()

    def show_charger(self, port: str) -> None:
        if port != self._port:
            self._port, self._latest, self._live, self._pace = port, None, [], Pace()
            self._unstored.clear()
            self.plot.fit()
            if self.isVisible():
                self.refresh()

    def handle(self, event: Reading | Outage) -> None:
        """Unless the charger has come or gone, drawing waits for the window's own timer."""
        self._port = self._port or event.port
        if event.port not in (self._port, None):
            return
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
        top = QHBoxLayout()
        for card in self.cards:
            top.addWidget(card, 1)
        bottom = QHBoxLayout()
        bottom.addWidget(self.message, 1)
        bottom.addWidget(self.button(self.tr("&Fit"), self.plot.fit))
        bottom.addWidget(self.compare)
        bottom.addWidget(self.export)
        side = QVBoxLayout(self._comparing)
        side.setContentsMargins(0, 0, 0, 0)
        side.addWidget(self.search_box(self.table))
        side.addWidget(self.table)
        middle = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=10)
        middle.addWidget(self.plot)
        middle.addWidget(self._comparing)
        middle.setStretchFactor(0, 1)
        middle.setSizes([600, self.fontMetrics().height() * 13])
        whole = QVBoxLayout(self)
        whole.setContentsMargins(14, 14, 14, 14)
        whole.setSpacing(10)
        whole.addLayout(top)
        whole.addWidget(middle, 1)
        whole.addLayout(bottom)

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
            self._live, self._past = curves[: len(live)], curves[len(live) :]
        except UserError as error:
            self.tell(str(error))
        stored_t_s = [charge.last_seen.t_s for charge, _ in self._live if charge.in_slot]
        while self._unstored and (
            not stored_t_s or self._unstored[0][0].cell_t_s <= min(stored_t_s)
        ):
            self._unstored.popleft()
        self._draw()

    def _draw(self) -> None:
        latest = self._latest or (Trouble.SILENT if self._port else Trouble.NO_CHARGER)
        for card in self.cards:
            card.show_status(latest.trouble if isinstance(latest, Outage) else latest)
        traces = [self._live_trace(charge, curve) for charge, curve in self._live]
        traces += [
            Trace(charge_name(charge), colour, charge, curve, shaded=False)
            for (charge, curve), colour in zip(
                self._past, other_colours(self.colours), strict=False
            )
        ]
        self.plot.show_traces(traces, self.recorder.mv_per_count)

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
        name = f"{slot_name(charge.slot)} {cell_and_label(charge)}".strip()
        colour = (self.colours.slot1, self.colours.slot2)[index]
        return Trace(name, colour, charge, curve, True, estimate)
