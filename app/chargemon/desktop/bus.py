"""The services of a Linux desktop that we call on its session bus."""

import sys
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from chargemon.folders import icon_file

# Now, and not at the first notification: hours later, the installation may have been replaced.
if sys.platform == "linux":
    import urllib.parse  # noqa: F401  # Path.as_uri would import it late, from Python 3.13 on

    from jeepney import (
        DBusAddress,
        DBusErrorResponse,
        HeaderFields,
        MatchRule,
        Message,
        MessageType,
        message_bus,
        new_method_call,
    )
    from jeepney.io.blocking import DBusConnection, open_dbus_connection
    from jeepney.wrappers import unwrap_msg

_NAME = "chargemon"
_TIMEOUT_S = 5
_GNOME_SUSPEND_FLAG = 4
# From freedesktop.org's Desktop Notifications Specification.
_NOTIFY_SIGNATURE = "susssasa{sv}i"
_CLICK_ACTION = ["default", ""]
_DEFAULT_TIME = -1
_NORMAL, _CRITICAL = 1, 2
_TIMED_OUT = 1


class BusError(Exception):
    """There is no bus, no such service on it, or that refuses."""


class _Service(NamedTuple):
    """Its path follows from its interface, which is its name unless given."""

    name: str
    interface: str = ""

    def request(self, method: str, signature: str, *values: object) -> "Message":
        interface = self.interface or self.name
        address = DBusAddress(f"/{interface.replace('.', '/')}", self.name, interface)
        return new_method_call(address, method, signature, values)

    def call(self, bus: "DBusConnection", method: str, signature: str, *values: object) -> Any:
        message = self.request(method, signature, *values)
        try:
            return unwrap_msg(bus.send_and_get_reply(message, timeout=_TIMEOUT_S))
        except (OSError, DBusErrorResponse) as error:
            raise BusError(f"{self.name}: {error!r}") from error


_NOTIFICATIONS = _Service("org.freedesktop.Notifications")
_GNOME_SESSION = _Service("org.gnome.SessionManager")
_POWER = _Service("org.freedesktop.PowerManagement", "org.freedesktop.PowerManagement.Inhibit")


class Notification(NamedTuple):
    """Services read markup in the body, and none in the title."""

    title: str
    body: str
    is_fault: bool = False
    """It has an icon of its own, and stays on the screen until it is closed or withdrawn."""


class Notifications:
    """One connection for all notifications, since GNOME removes those of a sender that has left.

    It never waits for the service. Call `receive` whenever `fileno` can be read. `on_click` gets
    the token with which Wayland lets a window take the focus, or an empty text.
    """

    def __init__(
        self, on_click: Callable[[str], None], on_refusal: Callable[[Notification, str], None]
    ) -> None:
        self._on_click, self._on_refusal = on_click, on_refusal
        self._unanswered: dict[int, tuple[Hashable, Notification]] = {}
        self._last_serials: dict[Hashable, int] = {}
        # An ID means something only to the process that gave it, so each is kept with its name.
        self._shown: dict[Hashable, tuple[str, int]] = {}
        self._token = ""
        self._bus = _connect()
        signals = MatchRule(type="signal", interface=_NOTIFICATIONS.name)
        self._send(message_bus.AddMatch(signals))

    def fileno(self) -> int:
        return int(self._bus.sock.fileno())

    def show(self, subject: Hashable, notification: Notification) -> None:
        """It takes the place of an earlier one on the same subject."""
        self.withdraw(subject)
        values = _notify_values(notification, is_tied_to_us=True)
        serial = self._last_serials[subject] = self._send(
            _NOTIFICATIONS.request("Notify", _NOTIFY_SIGNATURE, *values)
        )
        self._unanswered[serial] = subject, notification

    def withdraw(self, subject: Hashable) -> None:
        self._last_serials.pop(subject, None)
        if shown := self._shown.pop(subject, None):
            self._close(*shown)

    def receive(self) -> None:
        while True:
            try:
                message = self._bus.receive(timeout=0)
            except TimeoutError:
                return
            except OSError as error:
                raise BusError(f"the session bus has gone: {error}") from error
            if message.header.message_type is MessageType.signal:
                self._take_signal(message)
            else:
                self._take_answer(message)

    def close(self) -> None:
        self._bus.close()

    def _take_answer(self, answer: "Message") -> None:
        serial = answer.header.fields.get(HeaderFields.reply_serial)
        if serial not in self._unanswered:
            return
        subject, notification = self._unanswered.pop(serial)
        shown = answer.header.fields[HeaderFields.sender], *answer.body[:1]
        if answer.header.message_type is MessageType.error:
            self._on_refusal(notification, answer.header.fields[HeaderFields.error_name])
        elif self._last_serials.get(subject) == serial:
            self._shown[subject] = shown
        else:  # it was withdrawn before we knew its ID
            self._close(*shown)

    def _take_signal(self, signal: "Message") -> None:
        about = signal.header.fields[HeaderFields.sender], *signal.body[:1]
        for subject in [each for each, shown in self._shown.items() if shown == about]:
            match signal.header.fields[HeaderFields.member]:
                case "ActivationToken":
                    self._token = signal.body[1]
                case "ActionInvoked":
                    token, self._token = self._token, ""
                    self._on_click(token)
                case "NotificationClosed" if signal.body[1] != _TIMED_OUT:
                    del self._shown[subject]

    def _close(self, process: str, notification_id: int) -> None:
        service = _Service(process, _NOTIFICATIONS.name)
        self._send(service.request("CloseNotification", "u", notification_id))

    def _send(self, message: "Message") -> int:
        serial: int = next(self._bus.outgoing_serial)
        try:
            self._bus.send(message, serial=serial)
        except OSError as error:
            raise BusError(f"the session bus has gone: {error}") from error
        return serial


def notify_before_exit(title: str, body: str) -> None:
    values = _notify_values(Notification(title, body, is_fault=True), is_tied_to_us=False)
    with _connect() as bus:
        _NOTIFICATIONS.call(bus, "Notify", _NOTIFY_SIGNATURE, *values)


def _notify_values(notification: Notification, *, is_tied_to_us: bool) -> tuple[object, ...]:
    """If GNOME can tie it to our desktop entry, it removes it when this process ends."""
    title, body, is_fault = notification
    icon = icon_file(of_fault=is_fault).as_uri()
    hints: dict[str, object] = {"urgency": ("y", _CRITICAL if is_fault else _NORMAL)}
    if is_fault:  # GNOME shows the sender's icon only small and grey
        hints["image-path"] = ("s", icon)
    if not is_tied_to_us:
        return "Charger monitor", 0, icon, title, body, [], hints, _DEFAULT_TIME
    hints["desktop-entry"] = ("s", _NAME)
    return _NAME, 0, icon, title, body, _CLICK_ACTION, hints, _DEFAULT_TIME


@contextmanager
def sleep_inhibited(reason: str) -> Iterator[None]:
    """Ask GNOME's session manager, or else the power manager of Plasma, Xfce and others."""
    with _connect() as bus:
        try:
            cookie = _GNOME_SESSION.call(
                bus, "Inhibit", "susu", _NAME, 0, reason, _GNOME_SUSPEND_FLAG
            )
            service, release = _GNOME_SESSION, "Uninhibit"
        except BusError:
            cookie = _POWER.call(bus, "Inhibit", "ss", _NAME, reason)
            service, release = _POWER, "UnInhibit"
        yield
        with suppress(BusError):  # a service that has gone holds nothing
            service.call(bus, release, "u", *cookie)


def _connect() -> "DBusConnection":
    try:
        return open_dbus_connection(auth_timeout=_TIMEOUT_S)
    except KeyError as error:
        raise BusError(f"no session bus: {error} is not set") from error
    except (OSError, ValueError, RuntimeError) as error:
        raise BusError(f"no session bus: {error}") from error
