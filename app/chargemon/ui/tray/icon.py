"""The tray icon, in a tray that may be missing, late or restarted."""

import sys

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QPixmapCache
from PySide6.QtWidgets import QMenu, QSystemTrayIcon

from chargemon.desktop.bus import Notification
from chargemon.reading import Trouble
from chargemon.ui.charger_list import Overview
from chargemon.ui.tray.drawing import Look, look_of, tray_icon
from chargemon.ui.tray.status_text import tooltip

_POLL_MS = 5000
_POLL_WHILE_MISSING_MS = 1000
_MOST_TOOLTIP_UNITS = 127 if sys.platform == "win32" else None
_REPEAT_ICON_AFTER_MS = (1000, 4000, 15_000)
_BUS_TRAY = "org.kde.StatusNotifierWatcher"


class Tray(QObject):
    clicked = Signal()
    message_clicked = Signal()
    available_changed = Signal(bool)

    def __init__(self, menu: QMenu, *, simulated: bool) -> None:
        super().__init__()
        self.icon: QSystemTrayIcon | None = None
        self._menu = menu
        self._simulated = simulated
        self._look: Look = Trouble.NO_CHARGER
        self._tooltip = ""
        self._tray_was_replaced = False
        # Very coarse timers fire on whole seconds, and so share one wake-up.
        self._poll = QTimer(self, timerType=Qt.TimerType.VeryCoarseTimer)
        self._poll.timeout.connect(self.check)

    def check(self) -> bool:
        """Return whether the icon is in a tray, and keep looking from now on."""
        available = QSystemTrayIcon.isSystemTrayAvailable()
        self._poll.start(_POLL_MS if available else _POLL_WHILE_MISSING_MS)
        if available != bool(self.icon) or self._tray_was_replaced:
            self._tray_was_replaced = False
            # An icon made for one tray does not find the next, which may be of another kind.
            self._remove_icon()
            if available:
                self._add_icon()
            self.available_changed.emit(available)
        return available

    def close(self) -> None:
        self._poll.stop()
        self._remove_icon()

    def show_overview(self, overview: Overview) -> None:
        look, text = look_of(overview.shown.scene(self._simulated)), self._describe(overview)
        if look != self._look:
            self._look = look
            self._draw()
        if self.icon and text != self._tooltip:
            self.icon.setToolTip(text)
        self._tooltip = text

    def show_message(self, words: Notification) -> None:
        icons = QSystemTrayIcon.MessageIcon
        if self.icon:
            self.icon.showMessage(
                *words[:2], icons.Critical if words.is_fault else icons.Information
            )

    def _draw(self) -> None:
        if self.icon:
            self.icon.setIcon(tray_icon(self._look))
            QPixmapCache.clear()  # it would keep every icon that was ever shown, up to 10 MB

    def _describe(self, overview: Overview) -> str:
        title = self.tr("chargemon (simulated)") if self._simulated else "chargemon"
        return tooltip(title, overview, _MOST_TOOLTIP_UNITS)

    def _add_icon(self) -> None:
        self.icon = QSystemTrayIcon(tray_icon(self._look), self)
        self.icon.setToolTip(self._tooltip)
        self.icon.setContextMenu(self._menu)
        self.icon.activated.connect(self._activated)
        self.icon.messageClicked.connect(self.message_clicked)
        self.icon.show()
        if sys.platform == "linux" and self.icon.geometry().isEmpty():  # it is on D-Bus
            self._watch_bus_tray(self.icon)
            # GNOME's tray misses a change that is made while it first reads the icon.
            for delay_ms in _REPEAT_ICON_AFTER_MS:
                QTimer.singleShot(delay_ms, self.icon, self._draw)

    def _watch_bus_tray(self, icon: QSystemTrayIcon) -> None:
        """Qt offers the icon to a restarted tray only once, and may do so before that is ready."""
        from PySide6.QtDBus import QDBusConnection, QDBusServiceWatcher

        watcher = QDBusServiceWatcher(_BUS_TRAY, QDBusConnection.sessionBus(), parent=icon)
        watcher.serviceOwnerChanged.connect(self._note_replacement)

    def _note_replacement(self) -> None:
        self._tray_was_replaced = True
        self._poll.start(_POLL_WHILE_MISSING_MS)

    def _remove_icon(self) -> None:
        if self.icon:
            self.icon.hide()
            self.icon.deleteLater()
            self.icon = None

    def _activated(self, reason: QSystemTrayIcon.ActivationReason) -> None:
        if reason == QSystemTrayIcon.ActivationReason.Trigger:
            self.clicked.emit()
