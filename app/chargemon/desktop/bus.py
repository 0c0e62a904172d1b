"""The services of a Linux desktop that we call on its session bus."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from chargemon.folders import icon_file

# Now, and not at the first notification: hours later, the installation may have been replaced.
if sys.platform == "linux":
    from jeepney import DBusAddress, DBusErrorResponse, new_method_call
    from jeepney.io.blocking import DBusConnection, open_dbus_connection
    from jeepney.wrappers import unwrap_msg

_NAME = "chargemon"
_TIMEOUT_S = 5
_GNOME_SUSPEND_FLAG = 4


class BusError(Exception):
    """There is no bus, no such service on it, or that refuses."""


class _Service(NamedTuple):
    """Its path follows from its interface, which is its name unless given."""

    name: str
    interface: str = ""

    def call(self, bus: "DBusConnection", method: str, signature: str, *values: object) -> Any:
        interface = self.interface or self.name
        address = DBusAddress(f"/{interface.replace('.', '/')}", self.name, interface)
        message = new_method_call(address, method, signature, values)
        try:
            return unwrap_msg(bus.send_and_get_reply(message, timeout=_TIMEOUT_S))
        except (OSError, DBusErrorResponse) as error:
            raise BusError(f"{self.name}: {error!r}") from error


_NOTIFICATIONS = _Service("org.freedesktop.Notifications")
_GNOME_SESSION = _Service("org.gnome.SessionManager")
_POWER = _Service("org.freedesktop.PowerManagement", "org.freedesktop.PowerManagement.Inhibit")


def notify(title: str, body: str) -> None:
    """Services read markup in the body, and none in the title."""
    icon = icon_file().as_uri()
    hints = {"desktop-entry": ("s", _NAME)}
    with _connect() as bus:
        _NOTIFICATIONS.call(
            bus, "Notify", "susssasa{sv}i", _NAME, 0, icon, title, body, [], hints, -1
        )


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
