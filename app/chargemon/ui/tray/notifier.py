"""Puts a notice into words and hands it to the desktop."""

import logging
import sys
import threading

from PySide6.QtCore import QObject, Signal

from chargemon.desktop import bus
from chargemon.desktop.notices import News, Notice
from chargemon.formats.phrases import BATTERY, STATE_TEXT
from chargemon.ui.language import translate_status
from htcharger.protocol.report import State

_log = logging.getLogger(__name__)


class Notifier(QObject):
    """Uses the freedesktop.org service, which Qt leaves unused unless the tray is on D-Bus too."""

    undelivered = Signal(str, str)
    """A title and a body for the tray icon to show: the way on Windows and macOS."""

    def notify(self, notice: Notice, charger_name: str) -> None:
        self._tell(*self._words(notice), charger_name, notice.simulated)

    def notify_of_plug_in(self, charger_name: str, *, simulated: bool) -> None:
        title, body = self.tr("Charger plugged in"), self.tr("chargemon is watching it.")
        self._tell(title, body, charger_name, simulated)

    def _tell(self, title: str, body: str, charger_name: str, simulated: bool) -> None:
        # The user's text goes into the title, where it cannot be taken for markup.
        if charger_name:
            title = f"{charger_name} · {title}"
        if simulated:
            title = self.tr("{title} (simulated)").format(title=title)
        _log.info("Notification: %s", title)
        if sys.platform == "linux":
            threading.Thread(
                target=self._send, args=(title, body), name="notification", daemon=True
            ).start()
        else:
            self.undelivered.emit(title, body)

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

    def _send(self, title: str, body: str) -> None:
        try:
            bus.notify(title, body)
        except bus.BusError as error:
            _log.info("No notification service: %s", error)
            self.undelivered.emit(title, body)
