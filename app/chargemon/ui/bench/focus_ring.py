"""A ring around the control that has the keyboard. Fusion's own is too faint on a dark board."""

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QWidget

from chargemon.ui.bench import look


class FocusRing(QWidget):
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
