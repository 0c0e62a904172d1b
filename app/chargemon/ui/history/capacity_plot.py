"""One cell's measured capacity over time. A few points do not need pyqtgraph's slow import."""

from math import ceil

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from chargemon.history.cells import WORN_BELOW_PERCENT, CapacityTest, Cell
from chargemon.ui.history.parts import Card, Line, Pill, fill_rounded, paragraph, stack
from chargemon.ui.history.style import Theme
from chargemon.ui.history.text import TestWords, mah_text
from htcharger.protocol.report import State

_Align = Qt.AlignmentFlag


class CapacityCard(Card):
    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, padding=14)
        self._theme = theme
        self.name, self.worn = Line(theme, 17, strong=True), Pill(theme)
        self.result, self.plot = Line(theme, 13, theme.muted), _CapacityPlot(theme)
        self.advice = paragraph(theme)
        self.advice.setAlignment(_Align.AlignTop)
        self.advice.setContentsMargins(0, theme.px(10), 0, 0)
        self.column.setSpacing(theme.px(2))
        self.add(stack(QHBoxLayout(), theme.px(8), self.name, self.worn, None))
        self.add(self.result)
        for part in (self.plot, self.advice):
            self.column.addWidget(part, stretch=1)

    def show_cell(self, cell: Cell, attempt: TestWords | None) -> None:
        """`attempt` is the last test of a cell that has no result yet."""
        self.name.write(cell.name)
        self.worn.write(self.tr("Worn") if cell.is_worn else "", self._theme.fault)
        self.mark("fault", cell.is_worn)
        self.result.write(attempt.brief if attempt else self._result_text(cell))
        how = self.tr(
            "To measure a cell, charge it until it is complete, then turn its switch (S1 or "
            "S2) on and let the monitor watch until it is empty."
        )
        self.advice.setText(f"{attempt.detail}\n\n{how}" if attempt else how)
        self.plot.show_cell(cell)
        self.plot.setVisible(bool(cell.tests))
        self.advice.setHidden(bool(cell.tests))

    def _result_text(self, cell: Cell) -> str:
        if cell.measured_mah is None:
            return self.tr("This cell has not been measured.")
        if cell.health_percent is None:
            text = self.tr("{mah}. Give its rating under Edit to see its health.")
        else:
            text = self.tr("{mah}, {percent} % of its rating")
        return text.format(mah=mah_text(cell.measured_mah), percent=round(cell.health_percent or 0))


class _CapacityPlot(QWidget):
    """A bar for each of the latest measurements, against the rating and the limit of wear."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme, self._cell = theme, Cell("")
        self.setAccessibleName(self.tr("Measured capacity over time"))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumHeight(theme.px(90))

    def show_cell(self, cell: Cell) -> None:
        self._cell = cell
        tests = (f"{each.time:%Y-%m-%d}: {mah_text(each.mah)}" for each in cell.tests)
        self.setAccessibleDescription(", ".join(tests))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, cell, px = self._theme, self._cell, self._theme.px
        if not cell.tests:
            return
        area = QRectF(self.rect()).adjusted(0, px(14), -px(44), -px(18))
        tests = cell.tests[-max(int(area.width() // px(42)), 1) :]
        top_mah = max(cell.rated_mah or 1, *(test.mah for test in tests))
        step = min(area.width() / len(tests), px(84))

        def y(mah: float) -> int:
            return round(area.bottom() - area.height() * mah / top_mah)

        with QPainter(self) as painter:
            painter.setFont(theme.font(11))
            if rated := cell.rated_mah:
                worn = rated * WORN_BELOW_PERCENT / 100
                for mah, name in ((rated, self.tr("Rated")), (worn, self.tr("Worn"))):
                    painter.setPen(
                        QPen(QColor(theme.tint(theme.text, 0.3)), 1, Qt.PenStyle.DashLine)
                    )
                    painter.drawLine(0, y(mah), round(area.right()), y(mah))
                    at = QPointF(area.right() + px(6), y(mah))
                    _write(painter, at, _Align.AlignLeft, name, theme.muted)
            # Counted from the newest, so that it always has its date.
            dated = range(len(tests) - 1, -1, -ceil(px(76) / step))
            for place, test in enumerate(tests):
                x, colour = step * (place + 0.5), self._colour(test)
                bar = QRectF(QPointF(x - px(19), y(test.mah)), QPointF(x + px(19), area.bottom()))
                is_latest = test is tests[-1]
                fill_rounded(painter, bar, colour if is_latest else theme.tint(colour, 0.25), px(6))
                fits = bar.height() > px(20)
                at = QPointF(x, bar.top() + (px(11) if fits else -px(9)))
                ink = theme.card if is_latest and fits else theme.text
                _write(painter, at, _Align.AlignHCenter, f"{test.mah:,.0f}", ink)
                if place in dated:
                    at = QPointF(max(x, px(34)), area.bottom() + px(11))
                    _write(painter, at, _Align.AlignHCenter, f"{test.time:%Y-%m-%d}", theme.muted)

    def _colour(self, test: CapacityTest) -> str:
        if not self._cell.rated_mah:
            return self._theme.accent
        is_worn = self._cell._replace(tests=[test]).is_worn
        return self._theme.colours.states[State.BAD if is_worn else State.COMPLETE]


def _write(painter: QPainter, at: QPointF, side: Qt.AlignmentFlag, text: str, colour: str) -> None:
    painter.setPen(QColor(colour))
    painter.drawText(QRectF(at, at), side | _Align.AlignVCenter | Qt.TextFlag.TextDontClip, text)
