"""Runs the real monitor, and prints a line of JSON whenever its window shows something new."""

import json
import sys

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from chargemon.cli.main import main
from chargemon.ui.monitor.window import MonitorWindow


def _watch(application):
    last = None

    def look():
        nonlocal last
        for window in application.topLevelWidgets():
            if isinstance(window, MonitorWindow) and window.isVisible():
                scene = window.scene
                shown = [slot.state for slot in scene.slots] if scene.slots else scene.trouble
                if shown != last:
                    last = shown
                    print(json.dumps(shown), flush=True)

    QTimer(application, interval=100, timeout=look).start()


if __name__ == "__main__":
    _watch(QApplication(["chargemon"]))
    sys.exit(main(sys.argv[1:]))
