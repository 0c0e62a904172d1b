"""Puts a notice into words and hands it to the desktop."""

import logging
import os
import sys
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QSocketNotifier, Signal

from chargemon.desktop.bus import BusError, Notification, Notifications
from chargemon.desktop.notices import News, Notice
from chargemon.formats.phrases import BATTERY, STATE_TEXT
from chargemon.ui.language import translate_status
from htcharger.protocol.report import State

_log = logging.getLogger(__name__)


class Notifier(QObject):
    """Uses the freedesktop.org service, which Qt leaves unused unless the tray is on D-Bus too."""

    clicked = Signal()
    undelivered = Signal(object)
    """A `Notification` for the tray icon to show: the way on Windows and macOS."""

    def __init__(self) -> None:
        super().__init__()
        self._connection: tuple[Notifications, QSocketNotifier] | None = None

    def notify(self, notice: Notice, charger_name: str) -> None:
        words = Notification(*self._words(notice), is_fault=notice.news is not News.COMPLETE)
        self.show((notice.port, notice.slot), words, charger_name, notice.simulated)

    def notify_of_plug_in(self, charger_name: str, *, simulated: bool) -> None:
        words = Notification(self.tr("Charger plugged in"), self.tr("chargemon is watching it."))
        self.show("plug-in", words, charger_name, simulated)

    def show(
        self, subject: Hashable, words: Notification, charger_name: str, simulated: bool
    ) -> None:
        # The user's text goes into the title, where it cannot be taken for markup.
        title = f"{charger_name} · {words.title}" if charger_name else words.title
        if simulated:
            title = self.tr("{title} (simulated)").format(title=title)
        _log.info("Notification: %s", title)
        words = words._replace(title=title)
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

    def _words(self, notice: Notice) -> tuple[str, str]:
        match notice.news:
            case News.COMPLETE:
                state, advice = State.COMPLETE, self.tr("The cell is ready. You can take it out.")
            case News.REVERSED:
                state = State.REVERSED
                advice = self.tr(
                    "The cell is in the wrong way round, and both slots have stopped. "
                    "Take it out, then replug the charger."
                )
            case News.BAD:
                state = State.BAD
                advice = self.tr(
                    "This cell cannot be charged, and both slots have stopped. "
                    "Take it out, then replug the charger."
                )
            case News.HALTED:
                return self.tr("The charger has stopped"), self.tr(
                    "A cell was the wrong way round for a moment, or its USB supply is too weak. "
                    "Replug the charger, straight into the computer if you can."
                )
        battery = translate_status(BATTERY).format(number=notice.slot)
        return f"{battery}: {translate_status(STATE_TEXT[state])}", advice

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
