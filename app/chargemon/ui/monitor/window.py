"""The frameless window around the skin."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QAction,
    QCloseEvent,
    QContextMenuEvent,
    QCursor,
    QGuiApplication,
    QHideEvent,
    QKeyEvent,
    QMouseEvent,
    QMoveEvent,
    QScreen,
    QShowEvent,
)
from PySide6.QtGui import Qt as GuiQt
from PySide6.QtWidgets import QApplication, QWidget

from chargemon.skin.format.model import Skin
from chargemon.skin.scene import Scene
from chargemon.ui.monitor.action_buttons import ActionButton, place_under
from chargemon.ui.placement import (
    fitting_scale,
    inside,
    is_wayland,
    reachable_position,
)
from chargemon.ui.skin.view import SkinView, is_dark_mode

_MOVE_ENDS_AFTER_MS = 500
_BUTTON_ROW_PX = 36


class MonitorWindow(QWidget):
    first_painted = Signal()
    closed = Signal()
    showing_changed = Signal(bool)
    menu_requested = Signal(QPoint)
    move_ended = Signal(QPoint)

    def __init__(self, skin: Skin, scale: float, position: tuple[int, int] | None) -> None:
        super().__init__(None, Qt.WindowType.Window | Qt.WindowType.FramelessWindowHint)
        self.setAttribute(Qt.WidgetAttribute.WA_TranslucentBackground)
        self.setAttribute(Qt.WidgetAttribute.WA_AlwaysShowToolTips)  # it seldom has the focus
        self.scene = Scene()
        self._dark = is_dark_mode()
        self.view = SkinView(skin, self)
        self.view.installEventFilter(self)
        self._button_texts: dict[QAction, str] = {}
        self._buttons: list[ActionButton] = []
        self._press: QPoint | None = None
        self._move_timer = QTimer(self, singleShot=True, interval=_MOVE_ENDS_AFTER_MS)
        self._move_timer.timeout.connect(self.report_position)
        self._move_timer.timeout.connect(self._fit_screen)  # it may be on another one now
        self._has_position = not is_wayland()
        self._position = QPoint(*position) if position and self._has_position else None
        self.set_look(skin, scale)
        application = QGuiApplication.instance()
        assert isinstance(application, QGuiApplication)
        application.screenAdded.connect(self._follow_screen)
        application.screenRemoved.connect(self._screens_changed)
        for screen in application.screens():
            self._follow_screen(screen)

    @property
    def skin(self) -> Skin:
        return self.view.skin

    def set_look(self, skin: Skin, scale: float) -> None:
        if skin is not self.skin:
            self.view.set_skin(skin)
        self._chosen_scale = scale
        self._lay_out()

    def set_buttons(self, actions: Sequence[QAction]) -> None:
        """Show these of the menu's actions as buttons under the skin."""
        if (texts := {action: action.iconText() for action in actions}) != self._button_texts:
            self._button_texts = texts
            self._lay_out()

    def _fitting_scale(self) -> float:
        size = QSize(self.skin.width, self.skin.height + _BUTTON_ROW_PX * bool(self._button_texts))
        return fitting_scale(size, self._chosen_scale, self._screen_area().size())

    def _screen_area(self) -> QRect:
        screen = None if self._position is None else QGuiApplication.screenAt(self._position)
        return (screen or self.screen()).availableGeometry()

    def _fit_screen(self) -> None:
        if self._fitting_scale() != self._scale:
            self._lay_out()

    def _lay_out(self) -> None:
        is_placed = self.testAttribute(Qt.WidgetAttribute.WA_Moved)
        was_on_screen = is_placed and self._screen_area().contains(self.geometry())
        self._scale = self._fitting_scale()
        self.view.set_scale(self._scale)
        for button in self._buttons:
            button.setParent(None)
            button.deleteLater()
        self._buttons = [
            ActionButton(action, self.skin.palette, self._scale, self)
            for action in self._button_texts
        ]
        button_shape = place_under(self.view.rect(), self._buttons, self._scale)
        self.setFixedSize(self.view.rect().united(button_shape.boundingRect()).size())
        # With no compositor, transparent pixels would be black.
        self.setMask(self.view.window_mask() + button_shape)
        if (was_on_screen or self._scale < self._chosen_scale) and self._position is not None:
            self._position = inside(QRect(self._position, self.size()), self._screen_area())
        self._stay_on_screen()

    def set_scene(self, scene: Scene, explanation: str = "") -> None:
        self.scene = scene._replace(dark=self._dark)
        self.view.set_scene(self.scene)
        self.setWindowTitle(self.tr("chargemon (simulated)") if scene.simulated else "chargemon")
        if explanation and scene.slots is None:  # an error is long, and may hold a server's text
            explanation = GuiQt.convertFromPlainText(
                explanation, Qt.WhiteSpaceMode.WhiteSpaceNormal
            )
        elif GuiQt.mightBeRichText(explanation):  # a cell's name may look like markup
            explanation = GuiQt.convertFromPlainText(explanation)
        self.setToolTip(explanation)

    def set_dark(self, dark: bool) -> None:
        self._dark, self.scene = dark, self.scene._replace(dark=dark)
        self.view.set_scene(self.scene)

    def set_always_on_top(self, on: bool) -> None:
        if on != bool(self.windowFlags() & Qt.WindowType.WindowStaysOnTopHint):
            was_visible = self.isVisible()
            self.setWindowFlag(Qt.WindowType.WindowStaysOnTopHint, on)  # which hides it
            if was_visible:
                self.reveal(take_focus=False)

    def is_showing(self) -> bool:
        return self.isVisible() and not self.isMinimized()

    def reveal(self, *, take_focus: bool = True) -> None:
        if is_wayland() and take_focus and not self.isActiveWindow():
            self.hide()  # it may be minimised, and only a new window may come to the front
        if not self.is_showing():
            self._stay_on_screen()
            self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating, not take_focus)
            self.showNormal()
        self.raise_()
        if take_focus:
            self.activateWindow()

    def menu_position(self) -> QPoint:
        """Under the pointer after a click, and in the middle after a key."""
        return QCursor.pos() if self.underMouse() else self.mapToGlobal(self.rect().center())

    def report_position(self) -> None:
        self._move_timer.stop()
        if self._position is not None:
            self.move_ended.emit(self._position)

    def _follow_screen(self, screen: QScreen) -> None:
        screen.geometryChanged.connect(self._screens_changed)
        screen.availableGeometryChanged.connect(self._fit_screen)

    def _screens_changed(self) -> None:
        QTimer.singleShot(0, self, self._stay_on_screen)  # once Qt's list of them has settled
        QTimer.singleShot(0, self, self._fit_screen)

    def _stay_on_screen(self) -> None:
        if self._position is not None:
            screens = [screen.availableGeometry() for screen in QGuiApplication.screens()]
            self.move(reachable_position(QRect(self._position, self.size()), screens))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            self.view.removeEventFilter(self)
            self.first_painted.emit()
        return False

    def showEvent(self, event: QShowEvent) -> None:
        self.showing_changed.emit(not self.isMinimized())

    def hideEvent(self, event: QHideEvent) -> None:
        self.showing_changed.emit(False)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.WindowStateChange:
            self.showing_changed.emit(self.is_showing())
        super().changeEvent(event)

    def moveEvent(self, event: QMoveEvent) -> None:
        if self._has_position and self.is_showing():
            self._position = self.pos()
            self._move_timer.start()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        on_left = event.button() == Qt.MouseButton.LeftButton
        self._press = event.position().toPoint() if on_left else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._press is None or not event.buttons() & Qt.MouseButton.LeftButton:
            return
        dragged = event.position().toPoint() - self._press
        if self._has_position:
            self.move(self.pos() + dragged)
        elif dragged.manhattanLength() >= QApplication.startDragDistance():
            self._press = None
            self.windowHandle().startSystemMove()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._press = None

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_requested.emit(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_F10:  # many keyboards have no Menu key
            self.menu_requested.emit(self.menu_position())
        else:
            super().keyPressEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.accept()  # a window that refuses to close blocks logout
        self.closed.emit()
