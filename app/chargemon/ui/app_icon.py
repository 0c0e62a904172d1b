"""The program's icon."""

from PySide6.QtGui import QIcon

from chargemon.folders import icon_file


def app_icon() -> QIcon:
    return QIcon(str(icon_file()))
