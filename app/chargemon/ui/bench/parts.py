"""Painted parts: the circuit board, a printed frame, a chip, a lamp, a switch, a focus ring."""

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPaintEvent, QPen, QRadialGradient
from PySide6.QtWidgets import QApplication, QCheckBox, QSizePolicy, QWidget

from chargemon.ui.bench import look
from htcharger.boards.interface import Led

_MIDDLE_LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft


class CircuitBoard(QWidget):
    """Green laminate with a mounting hole in each corner."""

    def paintEvent(self, event: QPaintEvent) -> None:
        area = QRectF(self.rect()).adjusted(1, 1, -1, -1)
        holes = area.adjusted(13, 13, -13, -13)
        with look.smooth_painter(self) as painter:
            painter.setPen(QPen(look.BOARD_EDGE, 2))
            painter.setBrush(look.BOARD)
            painter.drawRoundedRect(area, 12, 12)
            painter.setPen(QPen(look.GOLD.darker(125), 2.5))
            painter.setBrush(look.DESK)
            for x in (holes.left(), holes.right()):
                for y in (holes.top(), holes.bottom()):
                    painter.drawEllipse(QPointF(x, y), 5, 5)


class Outline(QWidget):
    """A silk-screened box around a group of parts."""

    def paintEvent(self, event: QPaintEvent) -> None:
        with look.smooth_painter(self) as painter:
            painter.setPen(QPen(look.TRACE.lighter(150), 1))
            painter.setBrush(look.BOARD.darker(112))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 8, 8)


class Chip(QWidget):
    """The controller, with its name on the package."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        self.setAccessibleName(name)
        self.setFont(look.scaled_font(self, 1.05, bold=True, fixed=True))
        metrics = self.fontMetrics()
        self.setFixedSize(metrics.horizontalAdvance(name) + 44, metrics.height() + 32)

    def paintEvent(self, event: QPaintEvent) -> None:
        package = QRectF(self.rect()).adjusted(0, 7, 0, -7)
        with look.smooth_painter(self) as painter:
            painter.setBrush(QColor("#c9ced2"))
            pins = self.width() // 9 - 1
            for pin in range(pins):
                x = self.width() / 2 + (pin - (pins - 1) / 2) * 9
                painter.drawRoundedRect(QRectF(x - 2, 1, 4, self.height() - 2), 1, 1)
            painter.setBrush(QColor("#191c1f"))
            painter.drawRoundedRect(package, 3, 3)
            painter.setBrush(QColor("#3b4147"))
            painter.drawEllipse(package.bottomLeft() + QPointF(8, -8), 2.5, 2.5)
            painter.setPen(look.SILK)
            painter.drawText(package, Qt.AlignmentFlag.AlignCenter, self._name)


class Lamp(QWidget):
    """An LED and its name. It blinks in real time, whatever the speed."""

    _SIZE = 28

    def __init__(self, name: str, colour: QColor) -> None:
        super().__init__()
        self.is_lit = False
        self._name = name
        self._colour = colour
        self.setAccessibleName(name)
        self.setFixedSize(
            self._SIZE + 8 + self.fontMetrics().horizontalAdvance(name),
            max(self._SIZE, self.fontMetrics().height()),
        )

    def show_led(self, led: Led, blink_phase: bool) -> None:
        words = {Led.OFF: self.tr("off"), Led.ON: self.tr("on"), Led.BLINK: self.tr("blinking")}
        if words[led] != self.accessibleDescription():
            self.setAccessibleDescription(words[led])
            self.setToolTip(words[led])
        is_lit = led is Led.ON or (led is Led.BLINK and blink_phase)
        if is_lit != self.is_lit:
            self.is_lit = is_lit
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        radius = self._SIZE / 2
        centre = QPointF(radius, self.height() / 2)
        with look.smooth_painter(self) as painter:
            if self.is_lit:
                glow = QRadialGradient(centre, radius)
                glow.setColorAt(0.3, self._colour)
                glow.setColorAt(1, QColor(self._colour.red(), self._colour.green(), 60, 0))
                painter.setBrush(glow)
                painter.drawEllipse(centre, radius, radius)
            dome = QRadialGradient(centre - QPointF(2, 2), 9)
            dome.setColorAt(0, QColor("white") if self.is_lit else self._colour.darker(280))
            dome.setColorAt(0.7, self._colour if self.is_lit else self._colour.darker(520))
            painter.setPen(QPen(self._colour.darker(150) if self.is_lit else look.WELL, 1))
            painter.setBrush(dome)
            painter.drawEllipse(centre, 7.5, 7.5)
            painter.setPen(look.SILK)
            painter.drawText(
                self.rect().adjusted(self._SIZE + 4, 0, 0, 0), _MIDDLE_LEFT, self._name
            )


class SlideSwitch(QCheckBox):
    """A check box to the keyboard and to a screen reader."""

    _WIDTH, _HEIGHT = 38, 18

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        text = self.fontMetrics().size(0, self.text())
        return QSize(self._WIDTH + 14 + text.width(), max(self._HEIGHT, text.height()) + 6)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def hitButton(self, position: QPoint) -> bool:
        return self.rect().contains(position)

    def paintEvent(self, event: QPaintEvent) -> None:
        body = QRectF(2, (self.height() - self._HEIGHT) / 2, self._WIDTH, self._HEIGHT)
        knob = body.adjusted(3, 3, -self._WIDTH / 2, -3)
        if self.isChecked():
            knob.moveRight(body.right() - 3)
        with look.smooth_painter(self) as painter:
            painter.setPen(QPen(look.SOFT_SILK.darker(140), 1))
            painter.setBrush(look.GOLD.darker(150) if self.isChecked() else look.WELL)
            painter.drawRoundedRect(body, 3, 3)
            painter.setBrush(look.SILK if self.isChecked() else look.SOFT_SILK.darker(115))
            painter.drawRoundedRect(knob, 2, 2)
            for offset in (-3, 0, 3):
                x = knob.center().x() + offset
                painter.drawLine(QPointF(x, knob.top() + 3), QPointF(x, knob.bottom() - 3))
            painter.setPen(look.SILK if self.isEnabled() else look.SOFT_SILK.darker(125))
            text_area = self.rect().adjusted(self._WIDTH + 10, 0, 0, 0)
            painter.drawText(text_area, _MIDDLE_LEFT, self.text())


class FocusRing(QWidget):
    """Marks the control that has the keyboard. Fusion's own ring is too faint on a dark board."""

    def __init__(self, page: QWidget) -> None:
        super().__init__(page)
        self._page = page
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()
        page.installEventFilter(self)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._follow()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with look.smooth_painter(self) as painter:
            painter.setPen(QPen(look.GOLD, 2))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 5, 5)

    def _follow(self, *_: object) -> None:
        focus = QApplication.focusWidget()
        by_keyboard = self.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)
        if focus and by_keyboard and self._page.isAncestorOf(focus):
            area = QRect(focus.mapTo(self._page, QPoint()), focus.size())
            self.setGeometry(area.adjusted(-3, -3, 3, 3))
            self.show()
        else:
            self.hide()
