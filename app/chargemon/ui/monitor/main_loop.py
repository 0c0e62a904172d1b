"""Runs the monitor as a program: until Quit, a signal or logout, and open to later launches."""

import gc
import linecache
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QTimer
from PySide6.QtGui import QSessionManager
from PySide6.QtWidgets import QApplication

from chargemon.desktop.instance import Request, answer_requests, own_displays
from chargemon.desktop.session import quitting_on_signals
from chargemon.ui.monitor.startup import Monitor
from htcharger.errors import UserError

_POLL_MS = 1000


def run_monitor(application: QApplication, monitor: Monitor) -> None:
    # Either of these would quit when a dialog closes while the window is in the tray.
    application.setQuitOnLastWindowClosed(False)
    application.setQuitLockEnabled(False)
    application.saveStateRequest.connect(_never_restart)
    # At logout, Windows may end the process before exec() returns.
    application.aboutToQuit.connect(monitor.stop)
    # PySide has Python read and keep the source of every module that is imported after it.
    monitor.started.connect(linecache.clearcache)
    # What exists by then stays for good, and each full collection of it would stall a frame.
    monitor.started.connect(gc.freeze)
    with quitting_on_signals(), monitor:
        application.exec()


def serve_launches(monitor: Monitor, folder: Path, source: str) -> None:
    """Once the monitor has started, do what later launches ask. `source` is what it watches."""

    def grant(request: Request) -> None:
        here = own_displays()
        if here and request.displays and set(here).isdisjoint(request.displays):
            raise UserError(
                f"A monitor is already running on another display, {here[0]}.\n"
                "Quit it there first, or use the terminal: chargemon watch"
            )
        if request.show:
            monitor.window.reveal()
        if request.source not in (None, source):
            raise UserError(
                f"A monitor is already running, on {source}.\n"
                f"Quit it first, or use the terminal: chargemon watch --source {request.source}"
            )
        for setting in ("skin", "mv_per_count"):
            if (value := getattr(request, setting)) is not None:
                monitor.change(setting, value, save=False)

    monitor.started.connect(lambda: _watch(monitor, folder, lambda: answer_requests(folder, grant)))


def _watch(monitor: Monitor, folder: Path, answer: Callable[[], None]) -> None:
    watcher = QFileSystemWatcher(monitor)
    watcher.directoryChanged.connect(answer)
    if not watcher.addPath(str(folder)):  # the system's limit on watches is reached
        timer = QTimer(monitor)
        timer.timeout.connect(answer)
        timer.start(_POLL_MS)
    answer()


def _never_restart(session: QSessionManager) -> None:
    """Starting at login is the user's choice in Option, not the session manager's."""
    session.setRestartHint(QSessionManager.RestartHint.RestartNever)
