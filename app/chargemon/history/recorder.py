"""Takes readings from any thread, and writes them to the history on a thread of its own."""

import logging
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from chargemon.history.charge import Instant, boot_id
from chargemon.history.database import HistoryError, UnusableHistoryError, history_file
from chargemon.history.ledger import Sighting, enter
from chargemon.history.outliers import OutlierFilter
from chargemon.history.pace import Pace
from chargemon.history.store import Store
from chargemon.reading import Outage, Reading
from htcharger.protocol.report import MV_PER_COUNT, State

# Together these bound what a crash can lose.
_WRITE_EVERY_S = 3.0
_SAME_REPORT_EVERY_S = 1.0
_EMPTY_CHARGER_EVERY_S = 60.0
_STARTING_S = 10.0
_BATCH = 250
_LONGEST_BACKLOG = 4000
_LOCK_PATIENCE_S = 1.0

_log = logging.getLogger(__name__)


class Recorder:
    """A `simulated` one keeps its records in memory, out of the user's history.

    `on_problem` is called on the recorder's thread, once for each spell of trouble.
    `mv_per_count` is the scale at which the chart and the browser show the stored counts.
    """

    def __init__(self, simulated: bool, on_problem: Callable[[str], None]) -> None:
        self.simulated = simulated
        self.mv_per_count = MV_PER_COUNT
        self._on_problem = on_problem
        self._path = history_file()
        self._writer = os.urandom(8).hex()
        # Without a boot ID, steady times from another run cannot be trusted.
        self._boot = boot_id() or self._writer
        self._throwaway = Store(None) if simulated else None
        self._file: Store | None = None
        self._in_trouble = False
        self._feeds: dict[str, _Feed] = {}
        self._backlog: list[Sighting] = []
        self._lock = threading.Lock()
        self._writing = threading.Lock()
        self._wake = threading.Event()
        self._closed = False
        self._thread = threading.Thread(target=self._run, name="history", daemon=True)
        self._thread.start()

    def handle(self, event: Reading | Outage) -> None:
        """Take note of an event. This touches no file, and so neither waits nor fails."""
        with self._lock:
            if isinstance(event, Outage):
                for port, feed in self._feeds.items():
                    if event.port in (port, None):
                        self._backlog += feed.release()
                        feed.pace.interrupt()
                return
            if event.simulated and not self.simulated:
                return
            if event.port not in self._feeds:
                self._feeds[event.port] = _Feed(self._boot)
            self._backlog += self._feeds[event.port].take(event)
            if len(self._backlog) > _LONGEST_BACKLOG:
                self._backlog = _thinned(self._backlog)
            if len(self._backlog) >= _BATCH and not self._in_trouble:
                self._wake.set()

    def hurry(self) -> None:
        """Write soon, on the recorder's thread."""
        self._wake.set()

    def flush(self) -> None:
        """Write everything taken so far, on the caller's thread."""
        with self._lock:
            for feed in self._feeds.values():
                self._backlog += feed.release()
        self._write_backlog()

    @contextmanager
    def open_store(self) -> Iterator[Store]:
        """The records, for a window. Raises HistoryError."""
        if throwaway := self._throwaway:
            yield throwaway
        else:
            with Store(self._path, _LOCK_PATIENCE_S) as store:
                yield store

    def close(self) -> None:
        self._closed = True
        self._wake.set()
        self._thread.join()
        self.flush()
        self._close_file()

    def _run(self) -> None:
        while not self._closed:
            self._wake.wait(_WRITE_EVERY_S)
            self._wake.clear()
            self._write_backlog()

    def _write_backlog(self) -> None:
        with self._writing:
            while True:
                with self._lock:
                    batch = self._backlog[: 2 * _BATCH]
                    del self._backlog[: 2 * _BATCH]
                if not batch:
                    return
                if not self._write(batch):
                    with self._lock:
                        self._backlog[:0] = batch
                    return

    def _write(self, batch: list[Sighting]) -> bool:
        """Return whether the batch is done with, as opposed to worth another try."""
        try:
            enter(self._store_to_write(), self._writer, batch)
        except HistoryError as error:
            self._close_file()
            if isinstance(error, UnusableHistoryError) and not self._throwaway:
                self._throwaway, self._in_trouble = Store(None), False
                self._report(f"{error} Until then, charges are kept only in memory.")
                return self._write(batch)
            self._report(f"{error} Readings are held in memory meanwhile.")
            return False
        except Exception as error:
            _log.exception("Readings could not be recorded")
            self._report(f"Some readings could not be recorded: {error!r}. See the log.")
        else:
            self._in_trouble = False
        return True

    def _store_to_write(self) -> Store:
        """Follow the user, who may delete the file or move an unusable one away at any time."""
        if not (self.simulated or self._path.exists()):
            self._close_file()
            self._throwaway = None
        if self._throwaway:
            return self._throwaway
        self._file = self._file or Store(self._path, _LOCK_PATIENCE_S)
        return self._file

    def _close_file(self) -> None:
        if self._file:
            self._file.close()
            self._file = None

    def _report(self, message: str) -> None:
        if not self._in_trouble:
            self._in_trouble = True
            self._on_problem(message)


class _Feed:
    """One charger's readings, less those that only repeat the one before."""

    def __init__(self, boot: str) -> None:
        self.pace = Pace()
        self._outliers = OutlierFilter()
        self._boot = boot
        self._report = b""
        self._next_t_s = self._gap_t_s = 0.0
        self._held: Reading | None = None

    def take(self, reading: Reading) -> list[Sighting]:
        return [one for sound in self._outliers.take(reading) for one in self._take(sound)]

    def release(self) -> list[Sighting]:
        doubted = [one for each in self._outliers.release() for one in self._take(each)]
        return doubted + self._last_repeat()

    def _take(self, reading: Reading) -> list[Sighting]:
        after_gap = self.pace.is_after_gap(reading.t_s)
        if not after_gap and reading.report == self._report and reading.t_s < self._next_t_s:
            self._held = reading
            return []
        if after_gap:
            self._gap_t_s = reading.t_s
        else:
            self._held = None
        idle = reading.t_s > self._gap_t_s + _STARTING_S and all(
            slot.state is State.EMPTY for slot in reading.slots
        )
        self._report = reading.report
        self._next_t_s = reading.t_s + (_EMPTY_CHARGER_EVERY_S if idle else _SAME_REPORT_EVERY_S)
        return [*self._last_repeat(), self._sighting(reading, after_gap)]

    def _last_repeat(self) -> list[Sighting]:
        """The last repeat, which tells until when the cells were seen."""
        held, self._held = self._held, None
        return [self._sighting(held, False)] if held else []

    def _sighting(self, reading: Reading, after_gap: bool) -> Sighting:
        instant, is_virtual = Instant.of(reading, self._boot), reading.charger_t_s is not None
        return Sighting(reading.port, instant, reading.slots, after_gap, is_virtual)


def _thinned(backlog: list[Sighting]) -> list[Sighting]:
    """Halve a backlog, keeping both sides of each gap and change: it costs detail, not charges."""
    kept: list[Sighting] = []
    for port in dict.fromkeys(sighting.port for sighting in backlog):
        own = [sighting for sighting in backlog if sighting.port == port]
        states = [(each.slots[0].state, each.slots[1].state, each.after_gap) for each in own]
        kept += [
            sighting
            for index, sighting in enumerate(own)
            if index % 2 == 0
            or index == len(own) - 1
            or sighting.after_gap
            or not states[index - 1] == states[index] == states[index + 1]
        ]
    return kept[-_LONGEST_BACKLOG * 3 // 4 :]
