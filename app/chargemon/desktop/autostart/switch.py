"""Starting the monitor, hidden, at login."""

import sys
from typing import Protocol

from chargemon.desktop.autostart.windows import RunKey
from chargemon.desktop.autostart.xdg import DesktopEntry
from chargemon.installation import own_command
from htcharger.errors import UserError


class LoginItem(Protocol):
    def is_enabled(self) -> bool: ...
    def enable(self, command: list[str]) -> None: ...
    def disable(self) -> None: ...


def is_enabled() -> bool:
    """Asks the system every time, since the user may have changed it elsewhere."""
    return _entry().is_enabled()


def set_enabled(on: bool) -> None:
    try:
        if on:
            _entry().enable([*own_command(windowed=True), "--window", "hide"])
        else:
            _entry().disable()
    except OSError as error:
        place = f" {error.filename}:" if error.filename else ""
        raise UserError(f"Cannot change the start at login:{place} {error.strerror}.") from error


def _entry() -> LoginItem:
    if sys.platform == "win32":
        import winreg

        return RunKey(winreg)
    if sys.platform == "darwin":
        from chargemon.desktop.autostart.macos import LaunchAgent

        return LaunchAgent()

    return DesktopEntry()
