"""Paints what goes with the curves: states, peaks, ends, the legend and the readout."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

from PySide6.QtCore import QCoreApplication, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QLinearGradient, QPainter, QPen

from chargemon.history.charge import Outcome, volts
from chargemon.ui.history.style import Theme
from chargemon.ui.history.text import duration_text, outcome_text, state_text, time_left_text
from chargemon.ui.history.trace import Floats, Trace
from chargemon.ui.history.widgets import fill_rounded

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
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
        self, traces: Sequence[Trace], theme: Theme, mv_per_count: float, width: float
    ) -> None:
        self._traces = traces
        self._shaded = [trace for trace in traces if trace.shaded]
        self._theme = theme
        self._font = theme.font(12)
        self._metrics = QFontMetricsF(self._font)
        self._line, self._space, self._dot = theme.px(20), theme.px(6), theme.px(8)
        self._lane_step = self._line + theme.px(7 if any(t.estimate for t in traces) else 3)
        self._mv_per_count = mv_per_count
        self._legend = self._lay_out_legend(width)
        self._ceiling = self._legend[-1].bottom() if traces else 0
        self.headroom = self._ceiling + self._line + self._space
        """Pixels above the curves, for the legend and the peaks' labels."""
        self.footroom = len(self._shaded) * self._lane_step + 2 * self._space
        """Pixels below them, for the lanes of states."""

    def readout(self, t_s: float) -> list[tuple[Trace, str]]:
        return [
            (trace, f"{volts(seen[0], self._mv_per_count):.3f} V, {state_text(seen[1])}")
            for trace in self._traces
            if (seen := trace.curve.at(t_s))
        ]

    def paint_glow(
        self, painter: QPainter, view: View, trace: Trace, outlines: Iterable[list[QPointF]]
    ) -> None:
        """Tint what lies under each unbroken part of a curve, fading downwards."""
        floor = view.area.height() - self.footroom
        fade, colour = QLinearGradient(0, self.headroom, 0, floor), QColor(trace.colour)
        for place, alpha in ((0, 0.24 / len(self._shaded)), (1, 0)):
            colour.setAlphaF(alpha)
            fade.setColorAt(place, colour)
        painter.save()
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(fade)
        for points in outlines:
            feet = QPointF(points[-1].x(), floor), QPointF(points[0].x(), floor)
            painter.drawPolygon([*points, *feet])
        painter.restore()

    def paint_under(self, painter: QPainter, view: View, ticks_volts: Sequence[float]) -> None:
        painter.setFont(self._font)
        painter.setPen(QColor(self._theme.line))
        for y in (round(view.y(each)) for each in ticks_volts):
            painter.drawLine(0, y, round(view.area.width()), y)
        first_top = round(view.area.height() - self.footroom) + 2 * self._space
        for lane, trace in enumerate(self._shaded):
            self._paint_states(painter, view, trace, first_top + lane * self._lane_step)
            self._paint_time_left(painter, view, trace, first_top + lane * self._lane_step)

    def paint_over(self, painter: QPainter, view: View, cursor_s: float | None) -> None:
        painter.setFont(self._font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        taken: list[QRectF] = []
        for trace, place in zip(self._traces, self._legend, strict=True):
            self._paint_row(painter, place, trace.colour, self._name(trace))
            self._paint_peak_and_end(painter, view, trace, taken)
        caption = QCoreApplication.translate("Chart", "Voltage, by time since insertion")
        spare = QRectF(self._legend[-1].topRight(), QPointF(view.area.width(), self._ceiling))
        if self._metrics.horizontalAdvance(caption) <= spare.width():
            painter.setPen(QColor(self._theme.muted))
            painter.drawText(spare, _RIGHT, caption)
        if cursor_s is not None:
            self._paint_readout(painter, view, cursor_s)

    def _paint_states(self, painter: QPainter, view: View, trace: Trace, top: float) -> None:
        dot_px = self._dot + self._space if len(self._shaded) > 1 else 0
        for start_s, end_s, state in trace.curve.spans:
            box = self._lane_box(view, start_s, end_s, top)
            if box.width() > 0:
                box.setWidth(max(box.width() - self._theme.px(2), 1))
                colour = self._theme.colours.states[state]
                fill_rounded(painter, box, self._theme.tint(colour, 0.2), self._theme.px(5))
                box.setLeft(max(box.left(), dot_px))
                self._write_inside(painter, box, outcome_text(Outcome(state)))
        if dot_px:
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            at = QPointF(self._space + self._dot / 2, top + self._line / 2)
            self._paint_dot(painter, at, trace.colour)
            painter.restore()

    def _paint_time_left(self, painter: QPainter, view: View, trace: Trace, top: float) -> None:
        """A dashed box up to the likeliest end, and under it a bar over the range of ends."""
        if not (estimate := trace.estimate):
            return
        theme, now_s = self._theme, trace.curve.end_s
        ends_s = now_s + estimate.remaining_low_s, now_s + estimate.remaining_high_s
        likely = self._lane_box(view, *ends_s, top + self._line + theme.px(2))
        likely.setHeight(theme.px(3))
        if likely.width() > 0:
            fill_rounded(painter, likely, theme.tint(trace.colour, 0.6), likely.height() / 2)
        box = self._lane_box(view, now_s, now_s + estimate.remaining_s, top)
        if box.width() > 0:
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(trace.colour), theme.px(1), Qt.PenStyle.DashLine))
            runs_off = box.right() >= view.area.width()
            outline = box.adjusted(0.5, 0.5, self._line if runs_off else -0.5, -0.5)
            painter.drawRoundedRect(outline, theme.px(5), theme.px(5))
            painter.restore()
            after = QRectF(box.topRight(), QPointF(view.area.width(), box.bottom()))
            text = time_left_text(estimate)
            box.setLeft(max(box.left(), self._dot + self._space))  # clear of the lane's dot
            if not self._write_inside(painter, box, text):
                self._write_inside(painter, after, text)

    def _lane_box(self, view: View, start_s: float, end_s: float, top: float) -> QRectF:
        left, right = max(view.x(start_s), 0), min(view.x(end_s), view.area.width())
        return QRectF(left, top, right - left, self._line)

    def _write_inside(self, painter: QPainter, box: QRectF, text: str) -> bool:
        """Return whether it fits, and so was written."""
        fits = self._metrics.horizontalAdvance(text) + 2 * self._space <= box.width()
        if fits:
            painter.setPen(QColor(self._theme.text))
            painter.drawText(box.adjusted(self._space, 0, 0, 0), _LEFT, text)
        return fits

    def _paint_peak_and_end(
        self, painter: QPainter, view: View, trace: Trace, taken: list[QRectF]
    ) -> None:
        colour, scale = QColor(trace.colour), self._theme.scale
        labels: list[tuple[float, str]] = []
        seen = None if trace.end_at_s is None else trace.curve.at(round(trace.end_at_s, 3))
        if trace.end_at_s is not None and seen and trace.is_sound:
            end = QPointF(view.x(trace.end_at_s), view.y(volts(seen[0], self._mv_per_count)))
            if trace.shaded:
                painter.setPen(QPen(colour, scale, Qt.PenStyle.DotLine))
                painter.drawLine(end, QPointF(end.x(), view.area.height() - self.footroom))
                text = QCoreApplication.translate("Chart", "{outcome} after {time}").format(
                    outcome=outcome_text(trace.outcome), time=duration_text(trace.end_at_s)
                )
                labels.append((end.x(), text))
            self._paint_dot(painter, end, trace.colour)
        # Until a cell is full, its highest voltage may only be where the current was halved.
        if trace.peak and trace.outcome is Outcome.COMPLETE:
            peak_volts = volts(trace.peak[1], self._mv_per_count)
            peak = QPointF(view.x(trace.peak[0]), view.y(peak_volts))
            painter.setPen(QPen(colour, 1.5 * scale))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(peak, 5 * scale, 5 * scale)
            text = QCoreApplication.translate("Chart", "Peak {volts} V")
            labels.append((peak.x(), text.format(volts=f"{peak_volts:.3f}")))
        painter.setPen(colour)
        for x, text in labels:
            if 0 <= x <= view.area.width():
                self._label(painter, view, x, text, taken)

    def _label(
        self, painter: QPainter, view: View, x: float, text: str, taken: list[QRectF]
    ) -> None:
        """Write above the curves, where none can cross it, as near to `x` as there is room."""
        width = self._metrics.horizontalAdvance(text) + 2 * self._space
        centred = min(max(x - width / 2, 0), view.area.width() - width)
        lefts = [centred, *(each.right() for each in taken), *(e.left() - width for e in taken)]
        for left in sorted(lefts, key=lambda left: abs(left - centred)):
            box = QRectF(left, self._ceiling, width, self._line)
            is_free = not any(box.adjusted(1, 0, -1, 0).intersects(each) for each in taken)
            if is_free and left >= 0 and box.right() <= view.area.width() + 1:
                taken.append(box)
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
                return

    def _lay_out_legend(self, width: float) -> list[QRectF]:
        places, left, top = [], 0.0, 0.0
        for trace in self._traces:
            needed = (
                self._dot + 4 * self._space + self._metrics.horizontalAdvance(self._name(trace))
            )
            if left and left + needed > width:
                left, top = 0.0, top + self._line
            places.append(QRectF(left + self._space, top, needed, self._line))
            left += needed
        return places

    def _paint_readout(self, painter: QPainter, view: View, t_s: float) -> None:
        x = view.x(t_s)
        painter.setPen(QPen(QColor(self._theme.muted), 1))
        painter.drawLine(QPointF(x, self._ceiling), QPointF(x, view.area.height() - self.footroom))
        rows = [("", duration_text(t_s, with_seconds=True))]
        for trace, text in self.readout(t_s):
            rows.append((trace.colour, f"{self._name(trace)}: {text}"))
            count, _ = trace.curve.at(t_s) or (0, None)
            at = QPointF(x, view.y(volts(count, self._mv_per_count)))
            if self._ceiling <= at.y() <= view.area.height() - self.footroom:
                self._paint_dot(painter, at, trace.colour)
        width = (
            max(self._metrics.horizontalAdvance(text) for _, text in rows)
            + self._dot
            + 4 * self._space
        )
        card = QRectF(0, 0, width, len(rows) * self._line + self._space)
        fits_right = x + 2 * self._space + width < view.area.width()
        card.moveLeft(x + 2 * self._space if fits_right else max(x - 2 * self._space - width, 0))
        card.moveTop(max(view.area.height() - self.footroom - 1.5 * self._line - card.height(), 0))
        painter.setPen(QColor(self._theme.tint(self._theme.text, 0.2)))
        painter.setBrush(QColor(self._theme.card))
        painter.drawRoundedRect(card, self._theme.px(8), self._theme.px(8))
        for index, (colour, text) in enumerate(rows):
            top = card.top() + self._space / 2 + index * self._line
            self._paint_row(
                painter,
                QRectF(card.left() + 1.5 * self._space, top, width, self._line),
                colour,
                text,
            )

    def _paint_dot(self, painter: QPainter, at: QPointF, colour: str) -> None:
        painter.setPen(QPen(QColor(self._theme.card), 1.5 * self._theme.scale))
        painter.setBrush(QColor(colour))
        painter.drawEllipse(at, 0.6 * self._dot, 0.6 * self._dot)

    def _paint_row(self, painter: QPainter, row: QRectF, colour: str, text: str) -> None:
        """A line of text, after a dot of its colour if it has one."""
        if colour:
            self._paint_dot(painter, QPointF(row.left() + self._dot / 2, row.center().y()), colour)
            row = row.translated(self._dot + self._space, 0)
        painter.setPen(QColor(self._theme.text if colour else self._theme.muted))
        painter.drawText(row, _LEFT, text)

    def _name(self, trace: Trace) -> str:
        longest = _LONGEST_NAME_CHARACTERS * self._metrics.averageCharWidth()
        return self._metrics.elidedText(trace.name, Qt.TextElideMode.ElideRight, longest)
