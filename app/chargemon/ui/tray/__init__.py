"""The tray icon, its menu and the notifications."""

from htcharger.support.lazy import lazy_exports

__getattr__ = lazy_exports(__name__, Tray="chargemon.ui.tray.icon")
