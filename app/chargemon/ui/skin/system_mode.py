"""Whether the desktop is in its light or its dark mode."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication


def is_dark_mode() -> bool:
    return QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
