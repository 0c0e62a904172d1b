"""Paints what goes with the curves: states, peaks, ends, the legend and the readout."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from PySide6.QtCore import QCoreApplication, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from chargemon.history.charge import Outcome, volts
from chargemon.skin.format.model import Palette
from chargemon.ui.history.style import blend, muted
from chargemon.ui.history.text import outcome_text, state_text
from chargemon.ui.history.trace import Floats, Trace
from htcharger.support.durations import clock_time, hours_and_minutes

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_SPACE = 6.0
_SWATCH = 16.0
_LONGEST_NAME_CHARACTERS = 30
_Values = TypeVar("_Values", float, Floats)


class View(NamedTuple):
    """The plot's area in pixels, and the times and voltages at its edges."""

    area: QRectF
    start_s: float
    end_s: float
    low_volts: float
    high_volts: float

    def x(self, t_s: _Values) -> _Values:
        return self.area.width() * (t_s - self.start_s) / (self.end_s - self.start_s)

    def y(self, volts: _Values) -> _Values:
        return self.area.height() * (self.high_volts - volts) / (self.high_volts - self.low_volts)


class Marks:
    def __init__(
        self,
        traces: Sequence[Trace],
        palette: Palette,
        font: QFont,
        mv_per_count: float,
        width: float,
    ) -> None:
        self._traces = traces
        self._shaded = [trace for trace in traces if trace.shaded]
        self._palette = palette
        self._font = font
        self._metrics = QFontMetricsF(font)
        self._line = round(self._metrics.height()) + 4.0
        self._mv_per_count = mv_per_count
        self._legend = self._lay_out_legend(width)
        self._ceiling = self._legend[-1].bottom() + _SPACE if traces else _SPACE
        self.headroom = self._ceiling + self._line + _SPACE
        """Pixels above the curves, for the legend and the peaks' labels."""
        self.footroom = len(self._shaded) * (self._line + 3) + _SPACE
        """Pixels below them, for the lanes of states."""

    def readout(self, t_s: float) -> list[tuple[Trace, str]]:
        return [
            (trace, f"{volts(seen[0], self._mv_per_count):.3f} V, {state_text(seen[1])}")
            for trace in self._traces
            if (seen := trace.curve.at(t_s))
        ]

    def paint_under(
        self, painter: QPainter, view: View, ticks_s: Sequence[float], ticks_volts: Sequence[float]
    ) -> None:
        painter.setFont(self._font)
        ceiling, floor = round(self._ceiling), round(view.area.height() - self.footroom)
        painter.setPen(QColor(self._palette.grid))
        for x in (round(view.x(t_s)) for t_s in ticks_s):
            painter.drawLine(x, ceiling, x, floor)
        for y in (round(view.y(each)) for each in ticks_volts):
            painter.drawLine(0, y, round(view.area.width()), y)
        for lane, trace in enumerate(self._shaded):
            top = floor + _SPACE / 2 + lane * (self._line + 3)
            name = self._name(trace) if len(self._shaded) > 1 else ""
            for start_s, end_s, state in trace.curve.spans:
                box = self._lane_box(view, start_s, end_s, top)
                if box.width() <= 0:
                    continue
                shade = QColor(self._palette.states[state])
                painter.fillRect(box, QColor(blend(shade.name(), self._palette.background, 0.3)))
                shade.setAlphaF(0.08 / len(self._shaded))
                painter.fillRect(QRectF(box.left(), ceiling, box.width(), floor - ceiling), shade)
                text = state_text(state)
                named = f"{name}: {text}" if name else text
                self._write_inside(painter, box, named, text, outcome_text(Outcome(state)))
            if estimate := trace.estimate:
                now_s = trace.curve.end_s
                likely = self._lane_box(
                    view, now_s + estimate.remaining_low_s, now_s + estimate.remaining_high_s, top
                )
                if likely.width() > 0:
                    painter.fillRect(
                        likely, QColor(blend(trace.colour, self._palette.background, 0.25))
                    )
                box = self._lane_box(view, now_s, now_s + estimate.remaining_s, top)
                if box.width() > 0:
                    painter.setPen(QPen(QColor(trace.colour), 1, Qt.PenStyle.DashLine))
                    painter.drawRect(box.adjusted(0, 0, -1, -1))
                    left = hours_and_minutes(estimate.remaining_s)
                    text = QCoreApplication.translate("Chart", "estimated {time} left")
                    self._write_inside(painter, box, text.format(time=left), f"≈ {left}")

    def paint_over(self, painter: QPainter, view: View, cursor_s: float | None) -> None:
        painter.setFont(self._font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        taken = list(self._legend)
        for trace, place in zip(self._traces, self._legend, strict=True):
            self._paint_row(painter, place, trace.colour, self._name(trace))
            self._paint_peak_and_end(painter, view, trace, taken)
        if cursor_s is not None:
            self._paint_readout(painter, view, cursor_s)

    def _lane_box(self, view: View, start_s: float, end_s: float, top: float) -> QRectF:
        left, right = max(view.x(start_s), 0), min(view.x(end_s), view.area.width())
        return QRectF(left, top, right - left, self._line)

    def _write_inside(self, painter: QPainter, box: QRectF, *wordings: str) -> None:
        """Write the first wording that fits, if any does."""
        for text in wordings:
            if self._metrics.horizontalAdvance(text) + 2 * _SPACE <= box.width():
                painter.setPen(QColor(self._palette.text))
                painter.drawText(box.adjusted(_SPACE, 0, 0, 0), _LEFT, text)
                return

    def _paint_peak_and_end(
        self, painter: QPainter, view: View, trace: Trace, taken: list[QRectF]
    ) -> None:
        charge, colour = trace.charge, QColor(trace.colour)
        if charge.end_at_s is not None and (seen := trace.curve.at(round(charge.end_at_s, 3))):
            end = QPointF(view.x(charge.end_at_s), view.y(volts(seen[0], self._mv_per_count)))
            painter.fillRect(QRectF(end.x() - 3.5, end.y() - 3.5, 7, 7), colour)
            if trace.shaded:
                foot = QPointF(end.x(), view.area.height() - self.footroom)
                painter.setPen(QPen(colour, 1, Qt.PenStyle.DashLine))
                painter.drawLine(end, foot)
                text = f"{outcome_text(charge.outcome)}, {hours_and_minutes(charge.end_at_s)}"
                self._label(painter, view, foot, text, trace, taken, beside=True)
        # Until a cell is full, its highest voltage may only be where the current was halved.
        if charge.peak_count and charge.peak_at_s and charge.outcome is Outcome.COMPLETE:
            peak_volts = volts(charge.peak_count, self._mv_per_count)
            peak = QPointF(view.x(charge.peak_at_s), view.y(peak_volts))
            painter.setPen(QPen(colour, 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(peak, 6.5, 6.5)
            text = QCoreApplication.translate("Chart", "Peak {volts} V")
            above = peak - QPointF(0, 9)
            self._label(painter, view, above, text.format(volts=f"{peak_volts:.3f}"), trace, taken)

    def _label(
        self,
        painter: QPainter,
        view: View,
        at: QPointF,
        text: str,
        trace: Trace,
        taken: list[QRectF],
        beside: bool = False,
    ) -> None:
        """Write above a point, in the first nearby place that is free."""
        if not 0 <= at.x() <= view.area.width():
            return
        width = self._metrics.horizontalAdvance(text) + _SPACE
        lefts = [-width - _SPACE, _SPACE] if beside else [-width / 2, -width - _SPACE, _SPACE]
        for rows in (1, 2):
            for left in lefts:
                box = QRectF(at.x() + left, at.y() - rows * self._line, width, self._line)
                if view.area.contains(box) and not any(box.intersects(each) for each in taken):
                    taken.append(box)
                    painter.setPen(QColor(trace.colour))
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
                    return

    def _lay_out_legend(self, width: float) -> list[QRectF]:
        places, left, top = [], 0.0, 0.0
        for trace in self._traces:
            needed = _SWATCH + 4 * _SPACE + self._metrics.horizontalAdvance(self._name(trace))
            if left and left + needed > width:
                left, top = 0.0, top + self._line
            places.append(QRectF(left + _SPACE, top, needed, self._line))
            left += needed
        return places

    def _paint_readout(self, painter: QPainter, view: View, t_s: float) -> None:
        x = view.x(t_s)
        painter.setPen(QPen(QColor(muted(self._palette)), 1))
        painter.drawLine(QPointF(x, self._ceiling), QPointF(x, view.area.height() - self.footroom))
        rows = [("", clock_time(t_s))]
        for trace, text in self.readout(t_s):
            rows.append((trace.colour, f"{self._name(trace)}: {text}"))
            count, _ = trace.curve.at(t_s) or (0, None)
            painter.setPen(QPen(QColor(self._palette.background), 2))
            painter.setBrush(QColor(trace.colour))
            painter.drawEllipse(QPointF(x, view.y(volts(count, self._mv_per_count))), 5, 5)
        width = (
            max(self._metrics.horizontalAdvance(text) for _, text in rows) + _SWATCH + 4 * _SPACE
        )
        card = QRectF(0, 0, width, len(rows) * self._line + _SPACE)
        fits_right = x + 2 * _SPACE + width < view.area.width()
        card.moveLeft(x + 2 * _SPACE if fits_right else max(x - 2 * _SPACE - width, 0))
        card.moveTop(max(view.area.height() - self.footroom - 1.5 * self._line - card.height(), 0))
        background, text_colour = self._palette.background, self._palette.text
        painter.setPen(QPen(QColor(blend(text_colour, background, 0.3)), 1))
        painter.setBrush(QColor(blend(text_colour, background, 0.04)))
        painter.drawRoundedRect(card, 5, 5)
        for index, (colour, text) in enumerate(rows):
            top = card.top() + _SPACE / 2 + index * self._line
            self._paint_row(
                painter, QRectF(card.left() + 1.5 * _SPACE, top, width, self._line), colour, text
            )

    def _paint_row(self, painter: QPainter, row: QRectF, colour: str, text: str) -> None:
        """A line of text, after a stroke of its colour if it has one."""
        if colour:
            painter.fillRect(QRectF(row.left(), row.center().y() - 1.5, _SWATCH, 3), QColor(colour))
            row = row.translated(_SWATCH + _SPACE, 0)
        painter.setPen(QColor(self._palette.text))
        painter.drawText(row, _LEFT, text)

    def _name(self, trace: Trace) -> str:
        longest = _LONGEST_NAME_CHARACTERS * self._metrics.averageCharWidth()
        return self._metrics.elidedText(trace.name, Qt.TextElideMode.ElideRight, longest)
