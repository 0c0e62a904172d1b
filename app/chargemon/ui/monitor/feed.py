"""Gives the watcher's events to the recorder, and its situations to MQTT and the GUI thread."""

import logging
import sys
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack

from PySide6.QtCore import QObject, Qt, Signal

from chargemon.desktop.notices import Announcer
from chargemon.history.recorder import Recorder
from chargemon.mqtt import start_from_config
from chargemon.reading import Outage, Reading
from chargemon.sources.interface import Source
from chargemon.tracking.stay import Stay
from chargemon.tracking.tracker import REPEAT_S, Situation
from chargemon.watcher import Watcher

_log = logging.getLogger(__name__)
_MOST_WAITING = 10_000
_PROGRESS_STEP_S = 15


class Feed(QObject):
    """Most reports say what the one before did, and those never wake the GUI thread."""

    arrived = Signal(list)
    """Situations, oldest first."""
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
        self._waiting: deque[Situation] = deque(maxlen=_MOST_WAITING)
        self._wake_is_due = False
        self._woken.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._on_close = ExitStack()
        self.recorder = Recorder(source.simulated, on_problem, mv_per_count)
        self._on_close.callback(self.recorder.close)
        self._announcer = Announcer(self.recorder.stays)
        self._sinks = [self._forward, self._announce]  # a notice comes after its situation
        if not source.simulated and (publisher := start_from_config(on_problem)):
            self._on_close.callback(publisher.close)
            self._sinks.append(publisher.handle)
        self.watcher = Watcher(source, self._take, mv_per_count, repeat_s=REPEAT_S, estimates=False)

    def set_mv_per_count(self, mv_per_count: float) -> None:
        self.watcher.mv_per_count = self.recorder.mv_per_count = mv_per_count

    def start(self) -> None:
        self.watcher.start()
        self._on_close.callback(self.watcher.stop)

    def close(self) -> None:
        self._on_close.close()
        self._waiting.clear()

    def _take(self, event: Reading | Outage) -> None:
        for situation in self.recorder.handle(event):
            for sink in self._sinks:
                try:
                    sink(situation)
                except Exception as error:  # the other sinks must still get it
                    sys.excepthook(type(error), error, error.__traceback__)

    def _announce(self, situation: Situation) -> None:
        for notice in self._announcer.notices(situation):
            self.noticed.emit(notice)

    def _forward(self, situation: Situation) -> None:
        event = situation.event
        if isinstance(event, Outage):
            self._looks.pop(event.port, None)
        else:
            look, before = _look(event, situation), self._looks.get(event.port)
            if look == before and not self.every_reading:
                return
            if before is None:
                _log.info("Reading the charger at %s", event.port)
            self._looks[event.port] = look
        self._waiting.append(situation)
        if not self._wake_is_due:
            self._wake_is_due = True
            self._woken.emit()

    def _deliver(self) -> None:
        self._wake_is_due = False
        if events := [self._waiting.popleft() for _ in range(len(self._waiting))]:
            self.arrived.emit(events)


def _look(reading: Reading, situation: Situation) -> object:
    """What a window could show of a reading.

    An estimate drifts a little with every report. Counting it in half points and half minutes
    ignores that drift, yet catches each change of a figure that is rounded or cut to a whole one.
    """
    estimates = [
        each and (each.percent // 0.5, each.remaining_s // 30) for each in reading.estimates
    ]
    stays = [
        stay and (stay.key, stay.cell, stay.label, stay.may_continue, _time_step(stay))
        for stay in situation.stays
    ]
    return reading.slots, situation.latched, situation.lasting_states, estimates, stays


def _time_step(stay: Stay) -> float:
    """It changes as often as the mAh so far may, or the minutes since the work ended."""
    if stay.state.is_working:
        return stay.duration_s // _PROGRESS_STEP_S
    end_at_s = stay.tally.result[1]
    return 0 if end_at_s is None else (stay.duration_s - end_at_s) // 60
