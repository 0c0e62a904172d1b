"""Takes readings from any thread, and writes them to the history on a thread of its own."""

import logging
import sys
import threading
import time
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

# A write follows the sighting that is this much later than the last write, since a crash may lose
# five seconds and sightings come up to 1.6 s apart. If none comes, it waits for the second figure.
_WRITE_AFTER_S, _WRITE_WITHIN_S = 3.3, 4.9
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
        self._file: Store | None = None
        self._stamp: object = None
        """How the file looked when we last wrote to it, or found it unusable."""
        self._written_s = time.monotonic()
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
            is_due = self._backlog and time.monotonic() - self._written_s >= _WRITE_AFTER_S
            if (is_due or len(self._backlog) >= _BATCH) and not self._in_trouble:
                self._wake.set()

    @property
    def is_writing(self) -> bool:
        """A reader would have to wait for the disk, so one that comes regularly may skip a turn."""
        return self._writing.locked() and not self.simulated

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
        if throwaway := self._throwaway_in_use():
            yield throwaway
        else:
            with Store(self._path, _LOCK_PATIENCE_S, create=create) as store:
                yield store

    def close(self) -> None:
        self._closed = True
        self._wake.set()
        self._thread.join()
        self.flush()
        self._close_file()

    def _run(self) -> None:
        while not self._closed:
            self._wake.wait(_WRITE_WITHIN_S)
            self._wake.clear()
            self._write_backlog()

    def _write_backlog(self) -> None:
        with self._writing:
            self._written_s = time.monotonic()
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
            self._ledger.enter(self._throwaway_in_use() or self._file_to_write(), batch)
        except HistoryError as error:
            self._close_file()
            if isinstance(error, UnusableHistoryError) and not self._throwaway:
                self._stamp = _stamp(self._path)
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
            if self._file:
                self._stamp = _stamp(self._path)
        if sys.platform == "win32":  # there, an open file cannot be deleted or moved
            self._close_file()
        return True

    def _throwaway_in_use(self) -> Store | None:
        if self._throwaway and not self.simulated and _stamp(self._path) != self._stamp:
            self._throwaway = None  # the user has moved the file away, or put a backup there
        return self._throwaway

    def _file_to_write(self) -> Store:
        """Opening costs as much as writing, so that waits until somebody else touches the file."""
        if _stamp(self._path) != self._stamp:
            self._close_file()
        self._file = self._file or Store(self._path, _LOCK_PATIENCE_S, create=True)
        return self._file

    def _close_file(self) -> None:
        if self._file:
            self._file.close()
            self._file = None

    def _report(self, message: str) -> None:
        if not self._in_trouble:
            self._in_trouble = True
            self._on_problem(message)


def _stamp(path: Path) -> object:
    """It changes when the file is replaced, written to or removed."""
    with suppress(OSError):
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return None
