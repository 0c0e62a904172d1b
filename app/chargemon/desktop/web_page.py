"""Opens a web page in the user's browser."""

import sys

from PySide6.QtCore import QProcess, QProcessEnvironment, QUrl
from PySide6.QtGui import QDesktopServices

from htcharger.support.child_env import system_environment

HOLTEK_SITE = "https://www.holtek.com.cn"


def open_in_browser(url: str) -> bool:
    if sys.platform != "linux" or not getattr(sys, "frozen", False):
        return QDesktopServices.openUrl(QUrl(url))
    # Qt would pass on the bundle's library path, and that breaks the browser.
    environment = QProcessEnvironment()
    for name, value in system_environment().items():
        environment.insert(name, value)
    opener = QProcess()
    opener.setProcessEnvironment(environment)
    opener.setProgram("xdg-open")
    opener.setArguments([url])
    return bool(opener.startDetached())
