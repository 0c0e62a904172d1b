"""The QApplication behind every verb that opens a window or draws."""

import os
from enum import StrEnum
from typing import TYPE_CHECKING

from chargemon import __version__
from chargemon.desktop.qt_check import exiting_on_interrupt, require_display, require_libraries
from chargemon.folders import icon_file
from chargemon.settings import saved_settings

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

NAME = "chargemon"


@exiting_on_interrupt()
def make_application(language: str | None = None) -> "QApplication":
    """Raises UserError where Qt would abort. The language is the saved one unless given."""
    require_display()  # before Qt is imported, which fails too when a system library is missing
    from PySide6.QtCore import QLoggingCategory
    from PySide6.QtGui import QIcon
    from PySide6.QtWidgets import QApplication

    from chargemon.ui.dark_palette import follow_dark_style
    from chargemon.ui.language import use_language

    application = QApplication.instance()
    if application is None:
        # Qt names us to the desktop's portal, and warns at every start if that declines.
        QLoggingCategory.setFilterRules("qt.qpa.services.warning=false")
        application = QApplication([NAME, *_theme_options()])
        follow_dark_style()
    assert isinstance(application, QApplication)
    application.setApplicationName(NAME)
    application.setApplicationVersion(__version__)
    application.setDesktopFileName(NAME)
    application.setWindowIcon(QIcon(str(icon_file())))
    use_language(language or saved_settings().language)
    return application


@exiting_on_interrupt()
def make_offscreen_application() -> None:
    """Enough of Qt to paint into an image, with or without a display."""
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ.pop("QT_QPA_PLATFORMTHEME", None)  # GTK's would look for a display
    require_libraries()
    from PySide6.QtGui import QGuiApplication

    if not QGuiApplication.instance():
        QGuiApplication([NAME])


def _theme_options() -> list[str]:
    """On GNOME, Qt's usual theme misses a dark style that was chosen before the start."""
    is_gnome = "GNOME" in os.environ.get("XDG_CURRENT_DESKTOP", "").split(":")
    is_chosen = os.environ.get("QT_QPA_PLATFORMTHEME")
    return ["-platformtheme", "xdgdesktopportal"] if is_gnome and not is_chosen else []


class WindowMode(StrEnum):
    """The values of --window."""

    SHOW = "show"
    HIDE = "hide"
    ONLY = "only"
