"""Starting the monitor at login: one switch, and a module for each system's way."""

from chargemon.desktop.autostart.switch import is_enabled, set_enabled

__all__ = ["is_enabled", "set_enabled"]
