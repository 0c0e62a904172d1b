"""Hands a notification to the desktop."""

import logging
import os
import sys
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QSocketNotifier, Signal

from chargemon.desktop.bus import BusError, Notification, Notifications

_log = logging.getLogger(__name__)


class Notifier(QObject):
    """Uses the freedesktop.org service, which Qt leaves unused unless the tray is on D-Bus too."""

    clicked = Signal()
    undelivered = Signal(object)
    """A `Notification` for the tray icon to show instead, as on Windows and macOS."""

    def __init__(self) -> None:
        super().__init__()
        self._connection: tuple[Notifications, QSocketNotifier] | None = None

    def show(self, subject: Hashable, words: Notification) -> None:
        _log.info("Notification: %s", words.title)
        if sys.platform != "linux":
            self.undelivered.emit(words)
            return
        try:
            self._connected().show(subject, words)
        except BusError as error:
            self.close()
            self._refused(words, str(error))

    def withdraw(self, subject: Hashable) -> None:
        if self._connection:
            with self._closing_on_error():
                self._connection[0].withdraw(subject)

    def close(self) -> None:
        if self._connection:
            (service, listener), self._connection = self._connection, None
            listener.setEnabled(False)
            listener.deleteLater()
            service.close()

    def _connected(self) -> Notifications:
        if not self._connection:
            service = Notifications(self._clicked, self._refused)
            listener = QSocketNotifier(service.fileno(), QSocketNotifier.Type.Read, self)
            listener.activated.connect(self._receive)
            self._connection = service, listener
        return self._connection[0]

    def _receive(self) -> None:
        with self._closing_on_error():
            self._connected().receive()

    @contextmanager
    def _closing_on_error(self) -> Iterator[None]:
        try:
            yield
        except BusError as error:
            _log.info("Notifications: %s", error)
            self.close()

    def _clicked(self, token: str) -> None:
        if token:
            os.environ["XDG_ACTIVATION_TOKEN"] = token  # Qt uses it for the next window it raises
        self.clicked.emit()

    def _refused(self, words: Notification, reason: str) -> None:
        _log.info("No notification service: %s", reason)
        self.undelivered.emit(words)
