"""One cell's measured capacity over time. A few points do not need pyqtgraph's slow import."""

from math import ceil

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from chargemon.history.cells import WORN_BELOW_PERCENT, Cell
from chargemon.skin.format.model import Palette
from chargemon.ui.history.style import blend, muted

_STEPS_MAH = (50, 100, 200, 500, 1000, 2000, 5000, 10_000)
_MOST_GRID_LINES = 6
_Align = Qt.AlignmentFlag


class CapacityPlot(QWidget):
    def __init__(self, palette: Palette) -> None:
        super().__init__()
        self.colours = palette
        self._cell: Cell | None = None
        self._empty_text = ""
        self.setAccessibleName(self.tr("Measured capacity over time"))
        self.setMinimumSize(380, 220)

    def show_cell(self, cell: Cell | None, empty_text: str) -> None:
        self._cell, self._empty_text = cell, empty_text
        tests = [f"{each.time:%Y-%m-%d}: {each.mah:.0f} mAh" for each in cell.tests] if cell else []
        self.setAccessibleDescription(", ".join(tests) or empty_text)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, whole = self.colours, QRectF(self.rect())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(blend(colours.text, colours.background, 0.15)))
            painter.drawRoundedRect(whole.adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
            painter.setPen(QColor(muted(colours)))
            if self._cell and self._cell.tests:
                line = self.fontMetrics().height()
                self._text(painter, QPointF(14, line + 2), _Align.AlignLeft, self._title())
                area = whole.adjusted(3.4 * line, 2.8 * line, -line, -2 * line)
                self._paint_tests(painter, area, self._cell)
            else:
                flags = _Align.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(whole.adjusted(40, 10, -40, -10), flags, self._empty_text)

    def _title(self) -> str:
        return f"{self.accessibleName()} (mAh)"

    def _paint_tests(self, painter: QPainter, area: QRectF, cell: Cell) -> None:
        colours, line = self.colours, self.fontMetrics().height()
        most = 1.05 * max(cell.rated_mah or 0, *(test.mah for test in cell.tests))
        step = next((each for each in _STEPS_MAH if most / each <= _MOST_GRID_LINES), most)
        top_mah = ceil(most / step) * step

        def y(mah: float) -> float:
            return area.bottom() - area.height() * mah / top_mah

        def rule(mah: float, pen: QPen) -> None:
            painter.setPen(pen)
            painter.drawLine(QPointF(area.left(), y(mah)), QPointF(area.right(), y(mah)))
            painter.setPen(QColor(muted(colours)))

        for mah in (step * count for count in range(round(top_mah / step) + 1)):
            rule(mah, QPen(QColor(colours.grid)))
            self._text(painter, QPointF(area.left() - 8, y(mah)), _Align.AlignRight, f"{mah:.0f}")
        if rated := cell.rated_mah:
            worn = rated * WORN_BELOW_PERCENT / 100
            for mah, name in ((rated, self.tr("Rated")), (worn, self.tr("Worn"))):
                rule(mah, QPen(QColor(muted(colours)), 1, Qt.PenStyle.DashLine))
                self._text(
                    painter, QPointF(area.right(), y(mah) - line / 2), _Align.AlignRight, name
                )

        first, last = cell.tests[0].time, cell.tests[-1].time
        left, width = area.left() + 2.5 * line, area.width() - 6.5 * line
        shares = [
            (test.time - first) / (last - first) if last > first else 0.5 for test in cell.tests
        ]
        points = [
            QPointF(left + width * share, y(test.mah))
            for share, test in zip(shares, cell.tests, strict=True)
        ]
        for point, time in ((points[0], first), (points[-1], last))[: len(points)]:
            below = QPointF(point.x(), area.bottom() + line)
            self._text(painter, below, _Align.AlignHCenter, f"{time:%Y-%m-%d}")
        painter.setPen(QPen(QColor(colours.slot1), 2))
        painter.drawPolyline(points)
        painter.setBrush(QColor(colours.slot1))
        for point in points:
            painter.drawEllipse(point, 3, 3)

    def _text(self, painter: QPainter, at: QPointF, side: Qt.AlignmentFlag, text: str) -> None:
        flags = side | _Align.AlignVCenter | Qt.TextFlag.TextDontClip
        painter.drawText(QRectF(at, at), flags, text)
