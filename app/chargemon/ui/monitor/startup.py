"""Starts the monitor, and runs it until Quit, a signal or logout.

The window is painted first. Only then does the `Controller` load the history, the tray and the
dialogs, so that the user does not wait for those.
"""

import gc
import linecache
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from PySide6.QtCore import QCoreApplication, QFileSystemWatcher, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QSessionManager
from PySide6.QtWidgets import QApplication

from chargemon.desktop.instance import Request, answer_requests, own_displays
from chargemon.desktop.session import quitting_on_signals
from chargemon.sources.interface import Source
from chargemon.ui.application import WindowMode
from chargemon.ui.monitor.window_setup import WindowSetup
from htcharger.errors import UserError

if TYPE_CHECKING:
    from chargemon.sources.demo import DemoSource
    from chargemon.ui.monitor.controller import Controller

# A locked screen may never ask for a frame.
_FRAME_TIMEOUT_MS = 500
_POLL_MS = 1000


class Monitor(QObject):
    """Runs inside a `with` block, in a QApplication's event loop.

    `overrides` are settings for this run only. With a `demo`, the menu can open its bench.
    """

    started = Signal()

    def __init__(
        self,
        source: Source,
        mode: WindowMode = WindowMode.SHOW,
        overrides: Mapping[str, Any] | None = None,
        demo: "DemoSource | None" = None,
    ) -> None:
        super().__init__()
        self.source, self.mode, self.demo = source, mode, demo
        self._setup = setup = WindowSetup(
            overrides or {}, simulated=source.simulated, demo=demo is not None
        )
        self.window, self.settings, self.problems = setup.window, setup.settings, setup.problems
        self.change = setup.change
        self.controller: Controller | None = None
        self._start_timer = QTimer(self, singleShot=True)
        self._start_timer.timeout.connect(self._start)
        self._running = ExitStack()
        self._failure: Exception | None = None

    def __enter__(self) -> Self:
        if self.mode is WindowMode.HIDE:
            self._start_timer.start(0)
        else:
            self._start_timer.start(_FRAME_TIMEOUT_MS)
            self.window.first_painted.connect(self._hurry, Qt.ConnectionType.QueuedConnection)
            self.window.reveal()
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()
        if self._failure:
            raise self._failure

    def stop(self) -> None:
        self._start_timer.stop()
        self._running.close()
        self.window.hide()

    def _hurry(self) -> None:
        if self._start_timer.isActive():
            self._start_timer.start(0)

    def _start(self) -> None:
        try:
            from chargemon.ui.monitor.controller import Controller

            controller = Controller(self._setup, self.source, self.mode, self.demo)
            self.controller = self._running.enter_context(controller)
        except Exception as error:
            # Half a monitor would look alive and watch nothing.
            self._failure = error
            QCoreApplication.exit(1)
        else:
            self.started.emit()


def run_monitor(application: QApplication, monitor: Monitor) -> None:
    # Either of these would quit when a dialog closes while the window is in the tray.
    application.setQuitOnLastWindowClosed(False)
    application.setQuitLockEnabled(False)
    application.saveStateRequest.connect(_never_restart)
    # At logout, Windows may end the process before exec() returns.
    application.aboutToQuit.connect(monitor.stop)
    # PySide makes Python cache the source of every module that is imported after it.
    monitor.started.connect(linecache.clearcache)
    monitor.started.connect(lambda: gc.collect())
    # What is left is never freed, and scanning it in each full collection would stall a frame.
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
