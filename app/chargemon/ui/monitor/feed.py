"""Carries events from the watcher's threads to the history, to MQTT and to the GUI thread."""

import logging
import sys
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack

from PySide6.QtCore import QObject, Qt, Signal

from chargemon.desktop.notices import Announcer
from chargemon.history.recall import recall
from chargemon.history.recorder import Recorder
from chargemon.history.sightings import REPEAT_S
from chargemon.mqtt import start_from_config
from chargemon.reading import Outage, Reading
from chargemon.sources.interface import Source
from chargemon.watcher import Watcher

_log = logging.getLogger(__name__)
_MOST_WAITING = 10_000


class Feed(QObject):
    """Most reports say what the one before did, and those never wake the GUI thread."""

    arrived = Signal(list)
    """Readings and outages, oldest first."""
    noticed = Signal(object)
    _woken = Signal()

    def __init__(
        self, source: Source, mv_per_count: float, on_problem: Callable[[str], None]
    ) -> None:
        super().__init__()
        self.source = source
        self.every_reading = False
        """Set this to get the unchanged readings too."""
        self._looks: dict[str | None, object] = {}
        self._waiting: deque[Reading | Outage] = deque(maxlen=_MOST_WAITING)
        self._wake_is_due = False
        self._woken.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._announcer = Announcer()
        self.latches = self._announcer.latches
        self._on_close = ExitStack()
        self.recorder = Recorder(source.simulated, on_problem)
        self._on_close.callback(self.recorder.close)
        self._sinks = [self._announce, self._forward, self.recorder.handle]
        if not source.simulated and (publisher := start_from_config(on_problem)):
            self._on_close.callback(publisher.close)
            self._sinks.append(publisher.handle)
        self.watcher = Watcher(source, self._take, repeat_s=REPEAT_S, recall=recall)
        self.set_mv_per_count(mv_per_count)

    def set_mv_per_count(self, mv_per_count: float) -> None:
        self.watcher.mv_per_count = self.recorder.mv_per_count = mv_per_count

    def start(self) -> None:
        self.watcher.start()
        self._on_close.callback(self.watcher.stop)

    def close(self) -> None:
        self._on_close.close()
        self._waiting.clear()

    def _take(self, event: Reading | Outage) -> None:
        for sink in self._sinks:
            try:
                sink(event)
            except Exception as error:  # the other sinks must still get it
                sys.excepthook(type(error), error, error.__traceback__)

    def _announce(self, event: Reading | Outage) -> None:
        for notice in self._announcer.notices(event):
            self.noticed.emit(notice)

    def _forward(self, event: Reading | Outage) -> None:
        if isinstance(event, Outage):
            if event.port is None:
                self._looks.clear()
            self._looks.pop(event.port, None)
        else:
            look = _look(event), event.port in self.latches.ports
            before = self._looks.get(event.port)
            if look == before and not self.every_reading:
                return
            if before is None:
                _log.info("Reading the charger at %s", event.port)
            self._looks[event.port] = look
        self._waiting.append(event)
        if not self._wake_is_due:
            self._wake_is_due = True
            self._woken.emit()

    def _deliver(self) -> None:
        self._wake_is_due = False
        if events := [self._waiting.popleft() for _ in range(len(self._waiting))]:
            self.arrived.emit(events)


def _look(reading: Reading) -> object:
    """What a window could show of a reading.

    An estimate drifts a little with every report. Counting it in half points and half minutes
    ignores that drift, yet catches each change of a figure that is rounded or cut to a whole one.
    """
    return reading.slots, [
        estimate and (estimate.percent // 0.5, estimate.remaining_s // 30)
        for estimate in reading.estimates
    ]
