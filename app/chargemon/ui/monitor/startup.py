"""Starts the monitor: its `Face` at once, and its `Wiring` when the window has been painted.

Loading the history, the tray and the dialogs first would make the user wait for the window.
"""

from collections.abc import Mapping
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, Self

from PySide6.QtCore import QCoreApplication, QObject, Qt, QTimer, Signal

from chargemon.sources.interface import Source
from chargemon.ui.monitor.face import Face
from chargemon.ui.monitor.window_mode import WindowMode

if TYPE_CHECKING:
    from chargemon.sources.demo import DemoSource
    from chargemon.ui.monitor.wiring import Wiring

# A locked screen may never ask for a frame.
_FRAME_PATIENCE_MS = 500


class Monitor(QObject):
    """Runs inside a `with` block, in a QApplication's event loop.

    `overrides` are settings for this run only. Given a `demo`, it offers that one's bench.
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
        self._face = face = Face(overrides or {}, simulated=source.simulated, demo=demo is not None)
        self.window, self.settings, self.problems = face.window, face.settings, face.problems
        self.change = face.change
        self.wiring: Wiring | None = None
        self._start_timer = QTimer(self, singleShot=True)
        self._start_timer.timeout.connect(self._start)
        self._running = ExitStack()
        self._failure: Exception | None = None

    def __enter__(self) -> Self:
        if self.mode is WindowMode.HIDE:
            self._start_timer.start(0)
        else:
            self._start_timer.start(_FRAME_PATIENCE_MS)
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
            from chargemon.ui.monitor.wiring import Wiring

            wiring = Wiring(self._face, self.source, self.mode, self.demo)
            self.wiring = self._running.enter_context(wiring)
        except Exception as error:
            # Half a monitor would look alive and watch nothing.
            self._failure = error
            QCoreApplication.exit(1)
        else:
            self.started.emit()
