"""The QApplication behind every verb that opens a window."""

import builtins
from typing import TYPE_CHECKING

from chargemon import __version__
from chargemon.desktop.qt_check import require_display
from chargemon.folders import settings_file
from chargemon.settings import read_settings

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

NAME = "chargemon"


def make_application(language: str | None = None) -> "QApplication":
    """Raises UserError where Qt would abort. The language is the saved one unless given."""
    require_display()  # before Qt is imported, which fails too when a system library is missing
    from PySide6.QtWidgets import QApplication

    _drop_pyside_import_hook()
    from chargemon.ui.app_icon import app_icon
    from chargemon.ui.language import use_language

    application = QApplication.instance() or QApplication([NAME])
    assert isinstance(application, QApplication)
    application.setApplicationName(NAME)
    application.setApplicationVersion(__version__)
    application.setDesktopFileName(NAME)
    application.setWindowIcon(app_icon())
    use_language(language or read_settings(settings_file()).language)
    return application


def _drop_pyside_import_hook() -> None:
    """The hook serves `from __feature__ import ...`, which nothing here uses.

    It reads and keeps the source of every module imported after PySide, which takes megabytes.
    """
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
