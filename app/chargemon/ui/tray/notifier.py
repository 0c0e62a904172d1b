"""Puts a notice into words and hands it to the desktop."""

import logging
import sys
import threading

from PySide6.QtCore import QObject, Signal

from chargemon.desktop.notices import News, Notice
from chargemon.folders import shipped
from chargemon.formats.phrases import BATTERY, STATE_TEXT
from chargemon.ui.language import translate_status
from htcharger.protocol.report import State

_log = logging.getLogger(__name__)
_SERVICE = "org.freedesktop.Notifications"
_TIMEOUT_S = 5


class Notifier(QObject):
    """Uses the freedesktop.org service, which Qt leaves unused unless the tray is on D-Bus too."""

    undelivered = Signal(str, str)
    """A title and a body for the tray icon to show: the way on Windows and macOS."""

    def notify(self, notice: Notice, charger_name: str) -> None:
        # Services read markup in the body and none in the title, so the user's text goes there.
        title, body = self._words(notice)
        if charger_name:
            title = f"{charger_name} · {title}"
        if notice.simulated:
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
        from jeepney import DBusAddress, DBusErrorResponse, new_method_call
        from jeepney.io.blocking import open_dbus_connection
        from jeepney.wrappers import unwrap_msg

        service = DBusAddress("/org/freedesktop/Notifications", _SERVICE, _SERVICE)
        icon = shipped("packaging/linux/chargemon.svg").as_uri()
        hints = {"desktop-entry": ("s", "chargemon")}
        call = new_method_call(
            service, "Notify", "susssasa{sv}i", ("chargemon", 0, icon, title, body, [], hints, -1)
        )
        try:
            with open_dbus_connection(auth_timeout=_TIMEOUT_S) as bus:
                unwrap_msg(bus.send_and_get_reply(call, timeout=_TIMEOUT_S))
        except (OSError, KeyError, ValueError, RuntimeError, DBusErrorResponse) as error:
            _log.info("No notification service: %r", error)
            self.undelivered.emit(title, body)
