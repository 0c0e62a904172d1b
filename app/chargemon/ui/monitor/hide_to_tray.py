"""Shows and hides the window so that the user always has a window or an icon."""

from PySide6.QtCore import QCoreApplication, QObject, QTimer

from chargemon.ui.application import WindowMode
from chargemon.ui.monitor.window import MonitorWindow
from chargemon.ui.tray.icon import Tray

TRAY_TIMEOUT_MS = 4000
"""How long a hidden window waits for a tray: at login, and when a panel restarts."""


class HideToTray(QObject):
    def __init__(self, window: MonitorWindow, tray: Tray, mode: WindowMode) -> None:
        super().__init__()
        self._window = window
        self._tray = tray
        self._uses_tray = mode is not WindowMode.ONLY
        self._tray_timer = QTimer(self, singleShot=True, interval=TRAY_TIMEOUT_MS)
        self._tray_timer.timeout.connect(self._stop_waiting)
        tray.clicked.connect(self._toggle)
        tray.message_clicked.connect(window.reveal)
        tray.available_changed.connect(self._tray_changed)
        window.closed.connect(self._closed)
        self._tray_changed(self._has_tray())

    def hide(self) -> None:
        if self._has_tray():
            self._window.hide()
        else:
            self._window.showMinimized()

    def close(self) -> None:
        self._tray_timer.stop()
        self._window.closed.disconnect(self._closed)
        self._tray.close()

    def _has_tray(self) -> bool:
        return self._uses_tray and self._tray.check()

    def _toggle(self) -> None:
        if self._window.is_showing():
            self._window.hide()
        else:
            self._window.reveal()

    def _tray_changed(self, present: bool) -> None:
        if not present:
            self._tray_timer.start()

    def _stop_waiting(self) -> None:
        if not self._window.isVisible() and not self._has_tray():
            self._window.reveal(take_focus=False)

    def _closed(self) -> None:
        if not self._has_tray():
            QCoreApplication.exit(0)
