"""The program's icon."""

from PySide6.QtGui import QIcon

from chargemon.folders import shipped


def app_icon() -> QIcon:
    return QIcon(str(shipped("packaging/linux/chargemon.svg")))
