"""A battery holder, and the cell or pack in it, filled to its true charge."""

from PySide6.QtCore import QCoreApplication, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QSizePolicy

from chargemon.ui.bench import look
from htcharger.boards.interface import CellSpec, SlotTruth
from htcharger.cells.kinds import KINDS, Chemistry
from htcharger.protocol.report import Size

_STEEL = QColor("#c5cbd0")
_WRAPPERS = {
    Chemistry.NICKEL: QColor("#2767b5"),
    Chemistry.ALKALINE: QColor("#9a5520"),
    Chemistry.LITHIUM: QColor("#7a479f"),
}
_END_ROOM = 44  # for a contact, and the sign printed beside it


def kind_title(kind: str) -> str:
    """The name of a kind of cell. Chemical symbols and sizes are the same in every language."""
    title = KINDS[kind].title
    for english, translated in (
        ("alkaline", QCoreApplication.translate("Holder", "Alkaline")),
        ("high power", QCoreApplication.translate("Holder", "high power")),
        ("worn", QCoreApplication.translate("Holder", "worn")),
        ("deeply discharged", QCoreApplication.translate("Holder", "deeply discharged")),
        ("at 0 V", QCoreApplication.translate("Holder", "at 0 V")),
    ):
        title = title.replace(english, translated)
    return title


class Holder(QAbstractButton):
    """A click puts a cell in or takes it out. The keyboard has the button beside it."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[CellSpec | None, int, int, str] = (None, 0, 0, "")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(380, max(92, 5 * self.fontMetrics().height()))

    def show_slot(self, slot: SlotTruth) -> None:
        shown = (slot.cell, slot.series, round(slot.charge_pct or 0), slot.state)
        if shown != self._shown:
            self._shown = shown
            self.setAccessibleName(
                _title(slot.cell, slot.series) if slot.cell else self.tr("Empty")
            )
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        tray, cell = QRectF(self.rect()), self._shown[0]
        space = tray.adjusted(_END_ROOM, 13, 12 - _END_ROOM, -13)
        if cell and KINDS[cell.kind].size is Size.AAA:
            space.adjust(space.width() * 0.12, space.height() * 0.12, 0, -space.height() * 0.12)
        with look.smooth_painter(self) as painter:
            painter.setBrush(QColor("#272c31"))
            painter.drawRoundedRect(tray, 8, 8)
            painter.setBrush(look.WELL)
            painter.drawRoundedRect(tray.adjusted(22, 7, -22, -7), 5, 5)
            self._paint_contacts(painter, tray, space.left() if cell else _END_ROOM + 34)
            if cell:
                self._paint_cells(painter, cell, space)
            else:
                painter.setFont(self.font())
                painter.setPen(look.SOFT_SILK)
                painter.drawText(tray, Qt.AlignmentFlag.AlignCenter, self.tr("Click to insert"))

    def _paint_contacts(self, painter: QPainter, tray: QRectF, spring_end: float) -> None:
        middle = tray.center().y()
        painter.setBrush(_STEEL)
        painter.drawRect(QRectF(22, middle - 20, 3, 40))
        painter.drawRoundedRect(QRectF(tray.right() - 32, middle - 16, 10, 32), 2, 2)
        painter.setPen(QPen(_STEEL, 1.6, j=Qt.PenJoinStyle.RoundJoin))
        painter.drawPolyline(
            [
                QPointF(25 + (spring_end - 25) * turn / 9, middle + (-1) ** turn * (18 - turn))
                for turn in range(10)
            ]
        )
        painter.setPen(look.SILK)
        painter.setFont(look.scaled_font(self, 1.3, bold=True))
        for sign, x in (("−", 0), ("+", tray.right() - 22)):
            painter.drawText(QRectF(x, 0, 22, tray.height()), Qt.AlignmentFlag.AlignCenter, sign)

    def _paint_cells(self, painter: QPainter, cell: CellSpec, space: QRectF) -> None:
        _, series, percent, state = self._shown
        kind = KINDS[cell.kind]
        painter.save()
        if cell.reversed:
            painter.translate(space.left() + space.right(), 0)
            painter.scale(-1, 1)
        width = space.width() / series
        for index in range(series):
            place = QRectF(space.left() + index * width, space.top(), width, space.height())
            _paint_can(painter, place, _WRAPPERS[kind.chemistry])
        painter.restore()

        gauge = QRectF(0, 0, space.width() * 0.66, 11)
        gauge.moveCenter(space.center() + QPointF(0, space.height() * 0.2))
        title_area = QRectF(space.left(), space.top() + 3, space.width(), space.height() * 0.55)
        painter.setFont(look.scaled_font(self, 1.05, bold=True))
        painter.setPen(Qt.PenStyle.NoPen)
        if series > 1:  # a label across the pack, or the joints would run through the letters
            painter.setBrush(_WRAPPERS[kind.chemistry].darker(150))
            painter.drawRoundedRect(gauge.adjusted(-8, -space.height() * 0.48, 8, 6), 4, 4)
        painter.setBrush(look.WELL)
        painter.drawRoundedRect(gauge, 3, 3)
        level = gauge.adjusted(2, 2, -2, -2)
        level.setWidth(level.width() * min(max(percent, 0), 100) / 100)
        painter.setBrush(look.state_colour(state))
        painter.drawRoundedRect(level, 1.5, 1.5)
        painter.setPen(QColor("white"))
        painter.drawText(title_area, Qt.AlignmentFlag.AlignCenter, _title(cell, series))


def _title(cell: CellSpec, series: int) -> str:
    return kind_title(cell.kind) if series == 1 else f"{series} × {kind_title(cell.kind)}"


def _paint_can(painter: QPainter, place: QRectF, wrapper: QColor) -> None:
    """One cell, with its positive end to the right."""
    nub = min(7.0, place.width() / 10)
    can = place.adjusted(0, 0, -nub, 0)
    tip = QRectF(can.right() - 3, can.center().y() - can.height() / 6, nub + 3, can.height() / 3)
    collar = QRectF(can.right() - 3 * nub, can.top(), 2 * nub, can.height())
    painter.setPen(Qt.PenStyle.NoPen)
    for area, colour, radius in ((tip, _STEEL, 2), (can, wrapper, 5), (collar, _STEEL, 0)):
        roundness = QLinearGradient(area.topLeft(), area.bottomLeft())
        for position, darkness in ((0, 150), (0.14, 78), (0.32, 100), (1, 200)):
            roundness.setColorAt(position, colour.darker(darkness))
        painter.setBrush(roundness)
        painter.drawRoundedRect(area, radius, radius)
