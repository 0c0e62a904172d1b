import sys

from tests.support.commands import run


def test_dialogs_follow_a_dark_style_that_leaves_the_desktop_s_colours_light():
    # The offscreen platform has no dark mode, so a style brings the dark colours.
    script = """
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QDialog, QProxyStyle
from chargemon.ui.application import make_application

class Style(QProxyStyle):
    def standardPalette(self):
        return QPalette(QColor("#323232" if scheme == Qt.ColorScheme.Dark else "#efefef"))

application, scheme = make_application(), None
application.setStyle(Style())
dialog = QDialog()
dialog.show()
for scheme in (Qt.ColorScheme.Dark, Qt.ColorScheme.Light):
    application.styleHints().colorSchemeChanged.emit(scheme)
    application.sendPostedEvents(None, QEvent.Type.MetaCall)  # no frame is drawn before this
    print(dialog.palette().window().color().lightness() < 128)
"""
    assert run([sys.executable, "-c", script]).stdout.split() == ["True", "False"]
