"""Buttons under the skin, such as "Watch a demo", which work with every skin."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import (
    QAction,
    QColor,
    QKeyEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QRegion,
)
from PySide6.QtWidgets import QAbstractButton, QWidget

from chargemon.skin.format.model import Palette
from chargemon.skin.paint.fonts import default_typeface

_GAP_PX, _HEIGHT_PX, _PADDING_PX, _TYPE_PX = 6, 28, 16, 13


class ActionButton(QAbstractButton):
    """Does what one of the menu's actions does, in the skin's colours and at its scale."""

    def __init__(self, action: QAction, palette: Palette, scale: float, parent: QWidget) -> None:
        super().__init__(parent)
        self._colours = palette
        self.setObjectName("action")
        self.setText(action.iconText())
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.clicked.connect(action.trigger)
        font = self.font()
        font.setFamilies([default_typeface().family, *font.families()])
        font.setPixelSize(round(_TYPE_PX * scale))
        font.setBold(True)
        self.setFont(font)
        width_px = self.fontMetrics().horizontalAdvance(self.text()) + 2 * _PADDING_PX * scale
        self.resize(round(width_px), round(_HEIGHT_PX * scale))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        paper, ink = QColor(self._colours.background), QColor(self._colours.text)
        if self.underMouse() or self.hasFocus():
            paper, ink = ink, paper
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setBrush(paper)
            painter.setPen(QPen(QColor(self._colours.text), 1))
            painter.drawPath(_pill(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)))
            painter.setPen(ink)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.text())


def place_under(skin_area: QRect, buttons: Sequence[ActionButton], scale: float) -> QRegion:
    """Place the buttons in a row, centred under the skin, and return their shape."""
    gap_px, shape = round(_GAP_PX * scale), QRegion()
    row_px = sum(button.width() + gap_px for button in buttons) - gap_px
    left_px = max((skin_area.width() - row_px) // 2, 0)
    for button in buttons:
        button.move(left_px, skin_area.height() + gap_px)
        button.show()
        left_px += button.width() + gap_px
        shape += QRegion(_pill(QRectF(button.geometry())).toFillPolygon().toPolygon())
    return shape


def _pill(box: QRectF) -> QPainterPath:
    path = QPainterPath()
    path.addRoundedRect(box, box.height() / 2, box.height() / 2)
    return path
