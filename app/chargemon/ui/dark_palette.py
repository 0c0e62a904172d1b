"""Dark dialogs under GNOME's dark style, where Qt takes its colours from GTK's light theme."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QApplication


def follow_dark_style() -> None:
    hints = QApplication.styleHints()
    # Queued, so that Qt has taken up the desktop's new colours by then.
    hints.colorSchemeChanged.connect(_choose_palette, Qt.ConnectionType.QueuedConnection)
    if hints.colorScheme() == Qt.ColorScheme.Dark:
        _choose_palette(hints.colorScheme())


def _choose_palette(scheme: Qt.ColorScheme) -> None:
    QApplication.setPalette(QPalette())  # with no colour set, it stands for the desktop's
    desktop = QApplication.palette()
    is_light = desktop.window().color().lightness() > desktop.windowText().color().lightness()
    if scheme == Qt.ColorScheme.Dark and is_light:
        QApplication.setPalette(QApplication.style().standardPalette())
    # Qt recolours a window later than its contents, and GNOME may keep the frame drawn in between.
    for widget in QApplication.topLevelWidgets():
        QApplication.sendEvent(widget, QEvent(QEvent.Type.ApplicationPaletteChange))
