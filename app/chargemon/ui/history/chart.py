"""The Chart tab: both slots live, and past charges to compare them with."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from chargemon.formats.phrases import FAULT_ADVICE, LATCHED_TEXT, TROUBLE_TEXT, describe_slot
from chargemon.history.charge import Charge, Sample
from chargemon.history.recorder import Recorder
from chargemon.history.stages import Kind, stages_so_far
from chargemon.reading import Estimate, Outage, Reading, Trouble
from chargemon.tracking.capacity import result_of
from chargemon.tracking.stay import Stay
from chargemon.tracking.tracker import Situation
from chargemon.ui.cell_status import capacity_note, is_under_test
from chargemon.ui.history.charge_table import ChargeTable
from chargemon.ui.history.plot import CurvePlot
from chargemon.ui.history.style import GAP_PX, MOST_COMPARED, Theme, other_colours
from chargemon.ui.history.tab import Tab
from chargemon.ui.history.text import (
    cell_and_label,
    duration_text,
    mah_text,
    slot_name,
    state_text,
    summarise_test,
    time_left_text,
)
from chargemon.ui.history.trace import Curve, CurveCache, Trace
from chargemon.ui.history.widgets import Card, EmptyCard, Line, Pill, pixmap, splitter, stack
from chargemon.ui.language import translate_status
from htcharger.errors import UserError
from htcharger.protocol.report import Slot, State

_REFRESH_MS = 1000
_SIMULATED_REFRESH_MS = 250
_COMPARED_FIELDS = ("started", "cell", "label", Kind.CHARGE)
_RING_PX, _STROKE_PX = 60, 6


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


class SlotCard(Card):
    def __init__(self, number: int, theme: Theme) -> None:
        super().__init__(theme, padding=10)
        self._number, self._theme = number, theme
        self._ring = _Ring(theme)
        curve_colour = (theme.colours.slot1, theme.colours.slot2)[number - 1]
        self.name, self.volts = (
            Line(theme, 13, curve_colour, strong=True),
            Line(theme, 13, theme.muted),
        )
        self.state, self.detail = Line(theme, 18, strong=True), Line(theme, 13, theme.muted)
        heading = stack(QHBoxLayout(), theme.px(8), self.name, None, self.volts)
        self.test = Pill(theme)
        state = stack(QHBoxLayout(), theme.px(8), self.state, None, self.test)
        words = stack(QVBoxLayout(), theme.px(2), heading, state, self.detail)
        self.add(row := stack(QHBoxLayout(), theme.px(14), self._ring, words))
        row.setContentsMargins(theme.px(4), 0, theme.px(6), 0)
        # Both cards keep one size, whatever they say.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_situation(self, situation: Situation) -> None:
        theme, name, event = self._theme, slot_name(self._number), situation.event
        stay = situation.stays[self._number - 1]
        self._show_test(stay)
        cell = cell_and_label(stay) if stay else ""
        if isinstance(event, Outage):
            trouble = translate_status(TROUBLE_TEXT[event.trouble])
            self.setAccessibleName(f"{name}: {trouble}")
            self.state.write(trouble, theme.muted)
            self._ring.show_symbol(event.trouble, theme.muted, filled=0)
            self._write([cell, name], "", [], is_fault=False)
            return
        slot, estimate = event.slots[self._number - 1], event.estimates[self._number - 1]
        self.setAccessibleName(describe_slot(slot, estimate, translate_status))
        colour, is_fault = theme.colours.states[slot.state], slot.state.is_fault
        is_plain = not is_fault and slot.state is not State.EMPTY
        self.state.write(state_text(slot.state), theme.text if is_plain else colour)
        percent = estimate.percent if estimate else slot.percent
        if percent is None:
            self._ring.show_symbol(slot.state, colour, filled=slot.state is State.COMPLETE)
        else:
            self._ring.show_percent(percent, colour)
        has_volts = slot.volts is not None and slot.state is not State.REVERSED
        volts = f"{slot.volts:.3f} V" if has_volts else ""
        details = [self._outlook(situation, slot, estimate), self._progress(stay) if stay else ""]
        # As the monitor's window says it: when a test will end, or why it cannot count.
        if stay and slot.state is State.DISCHARGING and (note := capacity_note(stay, event)):
            details = [note.text(translate_status), "" if is_under_test(stay) else details[-1]]
        self._write([cell, name, slot.size or ""], volts, details, is_fault=is_fault)

    def _outlook(self, situation: Situation, slot: Slot, estimate: Estimate | None) -> str:
        if estimate:
            return time_left_text(estimate)
        if slot.remaining_min is not None:
            return self.tr("{time} left").format(time=duration_text(slot.remaining_min * 60))
        if slot.state.is_fault:
            return translate_status(FAULT_ADVICE)
        return translate_status(LATCHED_TEXT) if situation.latched else ""

    def _progress(self, stay: Stay) -> str:
        if not (stages := stages_so_far(stay)):
            return ""
        text = self.tr("{mah} out") if stages[-1].kind is Kind.DISCHARGE else self.tr("{mah} in")
        return text.format(mah=mah_text(stages[-1].mah))

    def _show_test(self, stay: Stay | None) -> None:
        if stay and (test := result_of(stay.capacity_tests)):
            words = summarise_test(test, stay.cell.rated_mah if stay.cell else None)
            self.test.write(words.brief, self._theme.colours.states[words.tone])
            self.test.setToolTip(words.detail)
        else:
            self.test.hide()

    def _write(self, names: list[str], volts: str, details: list[str], *, is_fault: bool) -> None:
        self.name.write(" · ".join(filter(None, names)))
        self.volts.write(volts)
        self.detail.write(" · ".join(filter(None, details)))
        self.mark("fault", is_fault)


class _Ring(QWidget):
    """A gauge, around its percent or around the state's icon."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self._symbol, self._colour, self._filled = "", theme.muted, 0.0
        self.setFixedSize(theme.px(_RING_PX), theme.px(_RING_PX))

    def show_percent(self, percent: float, colour: str) -> None:
        self.show_symbol("", colour, percent / 100)

    def show_symbol(self, symbol: str, colour: str, filled: float) -> None:
        if (symbol, colour, filled) != (self._symbol, self._colour, self._filled):
            self._symbol, self._colour, self._filled = symbol, colour, filled
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, inset = self._theme, self._theme.px(_STROKE_PX) / 2 + 0.5
        ring = QRectF(self.rect()).adjusted(inset, inset, -inset, -inset)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            pen = QPen(QColor(theme.tint(self._colour, 0.16)), theme.px(_STROKE_PX))
            pen.setCapStyle(Qt.PenCapStyle.RoundCap)
            painter.setPen(pen)
            painter.drawEllipse(ring)
            pen.setColor(QColor(self._colour))
            painter.setPen(pen)
            painter.drawArc(ring, 90 * 16, round(-360 * 16 * self._filled))
            if self._symbol:
                corner = ring.center() - QPointF(theme.px(12), theme.px(12))
                painter.drawPixmap(corner, pixmap(self._symbol, self._colour, 2 * theme.px(12)))
            else:
                percent = int(round(100 * self._filled, 6))
                painter.setFont(theme.font(14 if percent < 100 else 12, strong=True))
                painter.setPen(QColor(theme.text))
                painter.drawText(ring, Qt.AlignmentFlag.AlignCenter, f"{percent}\u200a%")
