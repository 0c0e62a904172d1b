"""One slot's present state, at the head of the chart."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from chargemon.formats.phrases import FAULT_ADVICE, LATCHED_TEXT, TROUBLE_TEXT, describe_slot
from chargemon.history.stages import Kind, stages_so_far
from chargemon.reading import Estimate, Outage
from chargemon.tracking.capacity import result_of
from chargemon.tracking.stay import Stay
from chargemon.tracking.tracker import Situation
from chargemon.ui.cell_status import capacity_note, is_under_test
from chargemon.ui.history.parts import Card, Line, Pill, pixmap, stack
from chargemon.ui.history.style import Theme
from chargemon.ui.history.text import (
    cell_and_label,
    duration_text,
    mah_text,
    slot_name,
    state_text,
    status_phrase,
    time_left_text,
    words_for_test,
)
from htcharger.protocol.report import Slot, State

_RING_PX, _STROKE_PX = 60, 6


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
            trouble = status_phrase(TROUBLE_TEXT[event.trouble])
            self.setAccessibleName(f"{name}: {trouble}")
            self.state.write(trouble, theme.muted)
            self._ring.show_symbol(event.trouble, theme.muted, filled=0)
            self._write([cell, name], "", [], is_fault=False)
            return
        slot, estimate = event.slots[self._number - 1], event.estimates[self._number - 1]
        self.setAccessibleName(describe_slot(slot, estimate, status_phrase))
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
            details = [note.text(status_phrase), "" if is_under_test(stay) else details[-1]]
        self._write([cell, name, slot.size or ""], volts, details, is_fault=is_fault)

    def _outlook(self, situation: Situation, slot: Slot, estimate: Estimate | None) -> str:
        if estimate:
            return time_left_text(estimate)
        if slot.remaining_min is not None:
            return self.tr("{time} left").format(time=duration_text(slot.remaining_min * 60))
        if slot.state.is_fault:
            return status_phrase(FAULT_ADVICE)
        return status_phrase(LATCHED_TEXT) if situation.latched else ""

    def _progress(self, stay: Stay) -> str:
        if not (stages := stages_so_far(stay)):
            return ""
        text = self.tr("{mah} out") if stages[-1].kind is Kind.DISCHARGE else self.tr("{mah} in")
        return text.format(mah=mah_text(stages[-1].mah))

    def _show_test(self, stay: Stay | None) -> None:
        if stay and (test := result_of(stay.capacity_tests)):
            words = words_for_test(test, stay.cell.rated_mah if stay.cell else None)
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
