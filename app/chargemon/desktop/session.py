"""The ways in which a desktop session pauses or ends the monitor."""

import signal
import socket
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from PySide6.QtCore import QCoreApplication, QObject, QSocketNotifier, Qt, QTimer, Signal

from chargemon.sources.interface import steady_seconds

_POLL_MS = 2000
_ASLEEP_AFTER_S = 4.0


class ResumeDetector(QObject):
    """Timers stand still during sleep and the steady clock does not, on every platform."""

    resumed = Signal()

    def __init__(self, clock: Callable[[], float] = steady_seconds) -> None:
        super().__init__()
        self._clock = clock
        self._last_check_s = clock()
        self._timer = QTimer(self, timerType=Qt.TimerType.VeryCoarseTimer)
        self._timer.timeout.connect(self.check)
        self._timer.start(_POLL_MS)

    def close(self) -> None:
        self._timer.stop()

    def check(self) -> None:
        before_s, self._last_check_s = self._last_check_s, self._clock()
        if self._last_check_s - before_s > _ASLEEP_AFTER_S:
            self.resumed.emit()


@contextmanager
def quitting_on_signals() -> Iterator[None]:
    """Let Ctrl-C, SIGTERM and a closed terminal end the event loop, so that clean-up runs."""
    # Python handles a signal only when it next runs, so the socket wakes it from Qt's loop.
    receiver, sender = socket.socketpair()
    with receiver, sender, ExitStack() as undo:
        sender.setblocking(False)
        undo.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(sender.fileno()))
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            number = getattr(signal, name, None)
            if number and signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
                undo.callback(signal.signal, number, signal.signal(number, lambda *_: None))
        notifier = QSocketNotifier(receiver.fileno(), QSocketNotifier.Type.Read)
        notifier.activated.connect(lambda: QCoreApplication.exit(0))
        undo.callback(notifier.setEnabled, False)
        yield
