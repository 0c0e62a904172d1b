"""Takes readings from any thread, and writes them to the history on a thread of its own."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from chargemon.history.charge import boot_id
from chargemon.history.database import HistoryError, UnusableHistoryError, history_file
from chargemon.history.ledger import Ledger
from chargemon.history.sightings import Sighter, Sighting, thinned
from chargemon.history.store import Store
from chargemon.reading import Outage, Reading
from htcharger.protocol.report import MV_PER_COUNT

# With the step between sightings, this bounds what a crash can lose.
_WRITE_EVERY_S = 3.0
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
        self._ledger = Ledger()
        # Without a boot ID, steady times from another run cannot be trusted.
        self._boot = boot_id() or self._ledger.writer
        self._throwaway = Store(None) if simulated else None
        self._unusable_stamp: object = None
        self._in_trouble = False
        self._sighters: dict[str, Sighter] = {}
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
                for port, sighter in self._sighters.items():
                    if event.port in (port, None):
                        self._backlog += sighter.release()
                        sighter.pace.interrupt()
                return
            if event.simulated and not self.simulated:
                return
            if event.port not in self._sighters:
                self._sighters[event.port] = Sighter(self._boot)
            self._backlog += self._sighters[event.port].take(event)
            if len(self._backlog) > _LONGEST_BACKLOG:
                self._backlog = thinned(self._backlog)[-_LONGEST_BACKLOG * 3 // 4 :]
            if len(self._backlog) >= _BATCH and not self._in_trouble:
                self._wake.set()

    def hurry(self) -> None:
        """Write soon, on the recorder's thread."""
        self._wake.set()

    def flush(self) -> None:
        """Write everything taken so far, on the caller's thread."""
        with self._lock:
            for sighter in self._sighters.values():
                self._backlog += sighter.release()
        self._write_backlog()

    @contextmanager
    def open_store(self, *, create: bool = False) -> Iterator[Store]:
        """The records, for a short while. Raises HistoryError."""
        if self._throwaway and not self.simulated and _stamp(self._path) != self._unusable_stamp:
            self._throwaway = None  # the user has moved the file away, or put a backup there
        if throwaway := self._throwaway:
            yield throwaway
        else:
            with Store(self._path, _LOCK_PATIENCE_S, create=create) as store:
                yield store

    def close(self) -> None:
        self._closed = True
        self._wake.set()
        self._thread.join()
        self.flush()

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
            with self.open_store(create=True) as store:
                self._ledger.enter(store, batch)
        except HistoryError as error:
            if isinstance(error, UnusableHistoryError) and not self._throwaway:
                self._unusable_stamp = _stamp(self._path)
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

    def _report(self, message: str) -> None:
        if not self._in_trouble:
            self._in_trouble = True
            self._on_problem(message)


def _stamp(path: Path) -> object:
    """It changes when the file is replaced, written to or removed."""
    with suppress(OSError):
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns
    return None
