"""The plot of voltage against the time since insertion. Only this module imports pyqtgraph."""

import math
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtSvg import QSvgGenerator

# isort: split
import pyqtgraph as pg  # after PySide6, so that it picks that binding

from chargemon.history.charge import Outcome
from chargemon.ui.history.marks import Marks, View
from chargemon.ui.history.style import Theme
from chargemon.ui.history.text import duration_text
from chargemon.ui.history.trace import Trace, outlines
from htcharger.errors import UserError
from htcharger.support.atomic import write_atomically

_TIME_STEPS_S = (5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14_400, 43_200, 86_400)
_VOLT_STEPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)
_SHORTEST_FIT_S = 600.0
# The time left would otherwise squeeze a young curve against the axis.
_LEAST_CURVE_SHARE = 0.25
_PIXELS_PER_COLUMN = 2
_PNG_SCALE = 2
_ZOOM_KEYS = {Qt.Key.Key_Plus: 0.7, Qt.Key.Key_Equal: 0.7, Qt.Key.Key_Minus: 1 / 0.7}
_ARROW_KEYS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class CurvePlot(pg.PlotWidget):  # type: ignore[misc]
    """The pointer and the keys move through time, and the voltage axis follows what is in view."""

    def __init__(self, theme: Theme) -> None:
        axes = {
            "bottom": _Axis("bottom", theme, _TIME_STEPS_S, 84, _time_text),
            "left": _Axis("left", theme, _VOLT_STEPS, 30, lambda volts: f"{volts:.2f} V"),
        }
        axes["bottom"].setHeight(theme.px(22))
        axes["left"].setWidth(theme.px(48))
        super().__init__(background=theme.card, axisItems=axes, enableMenu=False)
        self._theme = theme
        self.traces: Sequence[Trace] = ()
        self.cursor_s: float | None = None
        self.empty_text = ""
        self._mv_per_count = 1.0
        self._following = True
        self._lines: list[Any] = []
        self._box = self.plotItem.getViewBox()
        self._box.setMouseEnabled(x=True, y=False)
        self._box.disableAutoRange()
        self._box.setLimits(xMin=0, xMax=1e9, minXRange=30)
        self.plotItem.hideButtons()
        self.plotItem.setContentsMargins(0, theme.px(2), theme.px(10), 0)
        self._layers = [
            _Layer(self._box, -200, self._paint_under),
            _Layer(self._box, 200, self._paint_over),
        ]
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(self.tr("Voltage chart"))
        self.setMinimumSize(theme.px(300), theme.px(150))
        self._draw_visible()
        self._box.sigXRangeChanged.connect(self._draw_visible)
        self._box.sigResized.connect(self._draw_visible)
        self._box.sigRangeChangedManually.connect(self._stop_following)

    def show_traces(self, traces: Sequence[Trace], mv_per_count: float) -> None:
        self.traces, self._mv_per_count = traces, mv_per_count
        while len(self._lines) > len(traces):
            self.scene().removeItem(self._lines.pop())
        while len(self._lines) < len(traces):
            self._lines.append(line := pg.PlotCurveItem(antialias=True, skipFiniteCheck=True))
            line.setSegmentedLineMode("on")  # Qt strokes one long, wide path very slowly
            line.setParentItem(self._layers[0])
        for line, trace in zip(self._lines, traces, strict=True):
            width = self._theme.scale * (2 if trace.shaded else 1.5)
            line.setPen(pg.mkPen(trace.colour, width=width, cosmetic=False))
            line.setZValue(int(trace.shaded))
        for side in ("left", "bottom"):
            self.plotItem.showAxis(side, bool(traces))
        if self._following:
            self.fit()
        self._draw_visible()

    def fit(self) -> None:
        """Show the whole of each charge, but not the days that a full cell then sat there."""
        ends_s = [_SHORTEST_FIT_S]
        for trace in [each for each in self.traces if each.is_sound] or self.traces:
            ahead_s = trace.estimate.remaining_high_s if trace.estimate else 0
            end_s = min(trace.curve.end_s + ahead_s, trace.curve.end_s / _LEAST_CURVE_SHARE)
            ends_s.append(min(end_s, (trace.end_at_s or math.inf) * 1.2 + _SHORTEST_FIT_S))
        self._following = True
        self._box.setXRange(0, _round_up(max(ends_s) * 1.02), padding=0)

    def export(self, path: Path) -> None:
        """Write what is in view as PNG or SVG, as the file's name says."""
        buffer, size = QBuffer(), self.viewport().size()
        if path.suffix.lower() == ".svg":
            # pyqtgraph's own exporter loses custom items, and breaks on some versions of Qt.
            svg = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
            svg.setOutputDevice(buffer)
            svg.setSize(size)
            svg.setViewBox(QRectF(0, 0, size.width(), size.height()))
            svg.setResolution(self.logicalDpiX())
            svg.setTitle(self.accessibleName())
            self._render(QPainter(svg), size)
            # Qt names a font such as "Sans Serif", and a viewer that lacks it may draw no text.
            data = re.sub(rb'(font-family="[^"]*)', rb"\1, sans-serif", buffer.data().data())
        elif path.suffix.lower() == ".png":
            image = QImage(size * _PNG_SCALE, QImage.Format.Format_RGB32)
            image.setDevicePixelRatio(_PNG_SCALE)
            self._render(QPainter(image), size)
            image.save(buffer, "PNG")  # type: ignore[call-overload]
            data = bytes(buffer.data().data())
        else:
            raise UserError(self.tr("End the file's name in .png or .svg."))
        write_atomically(path, data)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, (start_s, end_s) = Qt.Key(event.key()), self._box.viewRange()[0]
        centre_s = (start_s + end_s) / 2 if self.cursor_s is None else self.cursor_s
        if key in _ZOOM_KEYS:
            self._stop_following()
            self._box.scaleBy(x=_ZOOM_KEYS[key], center=(centre_s, 0))
        elif key in _ARROW_KEYS and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._pan(_ARROW_KEYS[key] * (end_s - start_s) / 8)
            self._move_cursor(None)
        elif key in _ARROW_KEYS:
            t_s = max(centre_s + _ARROW_KEYS[key] * (end_s - start_s) / 100, 0)
            if not start_s <= t_s <= end_s:
                self._pan(t_s - centre_s)
            self._move_cursor(t_s)
        elif key in (Qt.Key.Key_Home, Qt.Key.Key_0):
            self.fit()
            self._move_cursor(None)
        else:
            event.ignore()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        point = self.mapToScene(event.position().toPoint())
        inside = self._box.sceneBoundingRect().contains(point)
        self._move_cursor(self._box.mapSceneToView(point).x() if inside else None)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.fit()

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._move_cursor(None)

    def _pan(self, by_s: float) -> None:
        self._stop_following()
        self._box.translateBy(x=by_s)

    def _stop_following(self) -> None:
        self._following = False

    def _move_cursor(self, t_s: float | None) -> None:
        self.cursor_s = t_s
        lines = []
        if t_s is not None:
            lines = [f"{trace.name}: {text}" for trace, text in self._marks.readout(t_s)]
            lines.insert(0, duration_text(t_s, with_seconds=True))
        self.setAccessibleDescription("\n".join(lines))
        self.viewport().update()

    def _draw_visible(self) -> None:
        """Curves are laid out in pixels: many SVG viewers ignore a stroke that must not scale."""
        start_s, end_s = self._box.viewRange()[0]
        width, height = self._box.width(), self._box.height()
        marks = self._marks = Marks(self.traces, self._theme, self._mv_per_count, width)
        columns = max(int(width) // self._theme.px(_PIXELS_PER_COLUMN), 50)
        parts = [trace.curve.visible(start_s, end_s, columns) for trace in self.traces]
        in_view = [
            (trace, counts)
            for trace, (t_s, counts, _) in zip(self.traces, parts, strict=True)
            if len(t_s) and t_s[-1] >= start_s and trace.outcome is not Outcome.REVERSED
        ]
        seen = [counts for trace, counts in in_view if trace.is_sound]
        seen = seen or [counts for _, counts in in_view]
        volts_per_count = self._mv_per_count / 1000
        low = min((counts.min() * volts_per_count for counts in seen), default=1.21)
        high = max((counts.max() * volts_per_count for counts in seen), default=1.49)
        # In steps, so that the axis holds still for most of a pan.
        step = 0.02 if high - low < 0.15 else 0.05
        low, high = step * (math.ceil(low / step) - 1), step * (math.floor(high / step) + 1)
        per_pixel = (high - low) / max(height - marks.headroom - marks.footroom, 20)
        self.plotItem.getAxis("left").limits = (low - 1e-6, high + 1e-6)
        edges = low - marks.footroom * per_pixel, high + marks.headroom * per_pixel
        self._box.setYRange(*edges, padding=0)
        view = self._view()
        for line, (t_s, counts, joined) in zip(self._lines, parts, strict=True):
            volts = counts * volts_per_count
            fits = (low <= volts) & (volts <= high)
            joined[:-1] &= fits[:-1] & fits[1:]
            line.setData(view.x(t_s), view.y(volts), connect=joined)
        self.viewport().update()

    def _view(self) -> View:
        (start_s, end_s), (low, high) = self._box.viewRange()
        return View(self._box.rect(), start_s, end_s, low, high)

    def _paint_under(self, painter: QPainter) -> None:
        view, volts = self._view(), self.plotItem.getAxis("left")
        _, ticks = volts.ticks(view.low_volts, view.high_volts, view.area.height())
        for trace, line in zip(self.traces, self._lines, strict=True):
            # The tint takes a third of a frame, so a view that is being panned goes without.
            if trace.shaded and trace.is_sound and self._following:
                x, y = line.getData()
                self._marks.paint_glow(painter, view, trace, outlines(x, y, line.opts["connect"]))
        self._marks.paint_under(painter, view, ticks if self.traces else [])

    def _paint_over(self, painter: QPainter) -> None:
        if self.traces:
            self._marks.paint_over(painter, self._view(), self.cursor_s)
        else:
            painter.setFont(self._theme.font())
            painter.setPen(QColor(self._theme.muted))
            painter.drawText(self._box.rect(), Qt.AlignmentFlag.AlignCenter, self.empty_text)

    def _render(self, painter: QPainter, size: QSize) -> None:
        area = QRectF(0, 0, size.width(), size.height())
        cursor_s, self.cursor_s = self.cursor_s, None
        for line in self._lines:
            line.setSegmentedLineMode("off")
        with painter:
            painter.fillRect(area, QColor(self._theme.card))
            self.scene().prepareForPaint()
            self.scene().render(painter, area, self.mapToScene(area.toRect()).boundingRect())
        for line in self._lines:
            line.setSegmentedLineMode("on")
        self.cursor_s = cursor_s


class _Axis(pg.AxisItem):  # type: ignore[misc]
    """Ticks at the smallest of `steps` that leaves `least_pixels` between them."""

    def __init__(
        self,
        side: str,
        theme: Theme,
        steps: Sequence[float],
        least_pixels: int,
        text: Callable[[float], str],
    ) -> None:
        super().__init__(side, maxTickLength=0)
        self._steps, self._least_pixels, self._text = steps, theme.px(least_pixels), text
        self.limits = (0.0, math.inf)
        self.enableAutoSIPrefix(False)
        self.setStyle(tickTextOffset=theme.px(4), tickFont=theme.font(11.5))
        self.setStyle(hideOverlappingLabels=theme.px(10))
        self.setPen(theme.card)
        self.setTextPen(theme.muted)

    def ticks(self, low: float, high: float, pixels: float) -> tuple[float, list[float]]:
        least = (high - low) * self._least_pixels / max(pixels, 1)
        coarse = self._steps[-1] * math.ceil(least / self._steps[-1])
        step = next((step for step in self._steps if step >= least), coarse)
        low, high = max(low, self.limits[0]), min(high, self.limits[1])
        return step, [step * n for n in range(math.ceil(low / step), math.floor(high / step) + 1)]

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        return [self.ticks(low, high, pixels)]

    def tickStrings(self, values: list[float], scale: float, step: float) -> list[str]:
        return [self._text(value) for value in values]


class _Layer(pg.GraphicsWidget):  # type: ignore[misc]
    """Painted in pixels, under or over the curves."""

    def __init__(self, box: Any, depth: int, paint: Callable[[QPainter], None]) -> None:
        super().__init__(box)
        self._paint = paint
        self.setZValue(depth)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        box.sigResized.connect(self._cover)

    def paint(self, painter: QPainter, *_: object) -> None:
        self._paint(painter)

    def _cover(self, box: Any) -> None:
        self.setGeometry(box.rect())


def _time_text(t_s: float) -> str:
    return duration_text(t_s, with_seconds=True) if t_s else "0"


def _round_up(t_s: float) -> float:
    """By up to a tenth, so that a growing curve does not move the axis with every report."""
    return math.pow(1.1, math.ceil(math.log(t_s, 1.1)))
