"""Widgets that paint nothing, laid over a skin's buttons and panels.

Being Qt's own button and text field, they behave as every keyboard user and screen reader expects.
"""

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QWidget

from chargemon.skin.format.model import Element
from chargemon.skin.scene import Action

_KEYBOARD = (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
_LOOK_EVENTS = (QEvent.Type.Enter, QEvent.Type.Leave, QEvent.Type.FocusIn, QEvent.Type.FocusOut)


class ButtonControl(QAbstractButton):
    activated = Signal(Action)
    look_changed = Signal()

    def __init__(self, element: Element, parent: QWidget) -> None:
        self.element = element
        self.hovered = False
        super().__init__(parent)
        self.setObjectName(element.values["action"])
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.pressed.connect(self.look_changed)
        self.released.connect(self.look_changed)
        self.clicked.connect(self._activate)

    def set_name(self, name: str) -> None:
        self.setAccessibleName(name)
        if self.element.values["image"] and not self.element.values["text"]:
            self.setToolTip(name)

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        kind = event.type()
        if kind in (QEvent.Type.Enter, QEvent.Type.Leave, QEvent.Type.Hide):
            self.hovered = kind == QEvent.Type.Enter
        if kind in _LOOK_EVENTS:
            self.look_changed.emit()
        return handled

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        pass

    def _activate(self) -> None:
        self.activated.emit(self.element.values["action"])


class HeadingControl(QAbstractButton):
    """Lies over a text that says which slot or cell this is. The keyboard has the menu instead."""

    def __init__(self, element: Element, parent: QWidget) -> None:
        super().__init__(parent)
        self.element = element
        self.setObjectName(f"heading{element.slot}")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._pressed_at = QPointF()
        self.hide()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self._pressed_at = event.globalPosition()
        event.ignore()  # the window hears it too, since this may be the start of a drag

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        moved_px = (event.globalPosition() - self._pressed_at).manhattanLength()
        if moved_px >= QApplication.startDragDistance():
            self.setDown(False)
        event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        pass


class PanelControl(QLineEdit):
    """A read-only field, which has both an accessible name and an accessible value."""

    focus_changed = Signal()

    def __init__(self, number: int, parent: QWidget) -> None:
        super().__init__(parent)
        self.shows_focus = False
        self.setObjectName(f"slot{number}")
        self.setReadOnly(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setAcceptDrops(False)
        # Otherwise each new value would repaint the skin beneath.
        self.setUpdatesEnabled(False)

    def set_value(self, value: str) -> None:
        if value != self.text():
            self.setText(value)

    def focusInEvent(self, event: QFocusEvent) -> None:
        # A window gives its first field the focus on opening; that deserves no ring.
        self.shows_focus = event.reason() in _KEYBOARD
        self.focus_changed.emit()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.shows_focus = False
        self.focus_changed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        pass
