"""Runs a tracker on readings from any thread, and writes its stays on a thread of its own."""

import logging
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

from chargemon.history.charge import boot_id
from chargemon.history.database import HistoryError, UnusableHistoryError, file_stamp, history_file
from chargemon.history.earlier import earlier_charges
from chargemon.history.locks import ChargerLocks
from chargemon.history.stays import StayRecords
from chargemon.history.store import Store
from chargemon.reading import Outage, Reading
from chargemon.tracking.earlier import EarlierCharge
from chargemon.tracking.slots import Ended
from chargemon.tracking.stay import Outcome, Stay
from chargemon.tracking.tracker import Situation, Tracker
from htcharger.protocol.report import MV_PER_COUNT

# A change of state is written at once. Otherwise a write waits this long, to spare an SD card.
_WORKING_WRITE_S, _RESTING_WRITE_S = 28.0, 300.0
_LOOK_EVERY_S = 2.0
_LOCK_PATIENCE_S = 1.0

_log = logging.getLogger(__name__)


class _Written(NamedTuple):
    """A charger's situation when a write was last asked for."""

    t_s: float
    cell_t_s: float
    states: object


class Recorder:
    """With `simulated`, as for the demo, the records are kept in memory and not in the history.

    `on_problem` is called on any thread, once each time that writing begins to fail. If another
    program is recording a charger, this one only follows it, and takes over when that one ends.
    """

    def __init__(
        self, simulated: bool, on_problem: Callable[[str], None], mv_per_count: float = MV_PER_COUNT
    ) -> None:
        self.simulated = simulated
        self._on_problem = on_problem
        self._lock = threading.Lock()
        self._writing = threading.Lock()
        self._wake = threading.Event()
        self._path = history_file()
        self._locks = ChargerLocks(self._path)
        self._records = StayRecords()
        self._memory_store = Store(None) if simulated else None
        self._file: Store | None = None
        self._stamp: object = None
        """How the file looked when we last wrote to it, or found it unusable."""
        self._is_failing = False
        self._unwritten: dict[int, Ended] = {}
        self._written: dict[str | None, _Written] = {}
        self._learned_from: set[int] = set()
        self.is_due = False
        """Whether the recorder's thread will write at its next look."""
        self._error_at_start: HistoryError | None = None
        stays: list[Stay] = []
        earlier: list[EarlierCharge] = []
        try:
            with self.open_store() as store:
                stays = self._records.open_stays(store)
                earlier = earlier_charges(store)
        except HistoryError as error:  # the first write will tell
            self._stamp, self._error_at_start = file_stamp(self._path), error
        # Without a boot ID, steady times from another run cannot be trusted.
        self._tracker = Tracker(mv_per_count, stays, boot_id() or os.urandom(8).hex())
        self._tracker.earlier = earlier
        self._closed = False
        self._thread = threading.Thread(target=self._run, name="history", daemon=True)
        self._thread.start()

    @property
    def mv_per_count(self) -> float:
        return self._tracker.mv_per_count

    @mv_per_count.setter
    def mv_per_count(self, mv_per_count: float) -> None:
        self._tracker.mv_per_count = mv_per_count

    @property
    def earlier(self) -> Sequence[EarlierCharge]:
        return self._tracker.earlier

    @property
    def stays(self) -> list[Stay]:
        with self._lock:
            return self._tracker.stays

    @property
    def is_writing(self) -> bool:
        """A reader would have to wait for the disk, so one that comes regularly may skip a turn."""
        return self._writing.locked() and not self.simulated

    @property
    def has_unsaved(self) -> bool:
        """Whether something that was seen is not in the user's history."""
        in_memory = self._memory_store is not None and bool(self._memory_store.ids())
        return not self.simulated and (bool(self._unwritten) or in_memory)

    def handle(self, event: Reading | Outage) -> list[Situation]:
        """As `Tracker.handle`. This touches no file, and so neither waits nor fails."""
        if isinstance(event, Reading) and event.simulated and not self.simulated:
            return []
        with self._lock:
            return self._note(self._tracker.handle(event))

    def write_soon(self) -> None:
        """Write on the recorder's thread, without waiting for it."""
        self.is_due = True
        self._wake.set()

    def write(self) -> None:
        """Write all that is believed so far, on the caller's thread."""
        with self._writing:
            self.is_due = False
            self._synchronise()

    def flush(self) -> None:
        """As `write`, when no more reports will come to confirm the last one."""
        with self._lock:
            self._note(self._tracker.finish())
        self.write()

    @contextmanager
    def open_store(self, *, create: bool = False) -> Iterator[Store]:
        """The records, for a short while. Raises HistoryError."""
        if memory_store := self._memory_store_in_use():
            yield memory_store
        else:
            with Store(self._path, _LOCK_PATIENCE_S, create=create) as store:
                yield store
        self._wake.set()  # a cell may have been named

    def close(self) -> None:
        self._closed = True
        self._wake.set()
        self._thread.join()
        self.flush()
        self._close_file()
        self._locks.close()

    def _note(self, situations: list[Situation]) -> list[Situation]:
        for situation in situations:
            stays = [stay for stay in situation.stays if stay]
            for ended in (*situation.ended, *map(Ended, stays)):
                self._unwritten[ended.stay.key] = ended
            event, last = situation.event, self._written.get(situation.port)
            if isinstance(event, Outage):
                self._written.pop(event.port, None)
                self.write_soon()
                continue
            states = [(stay.key, len(stay.tally.phases), stay.started) for stay in stays]
            is_working = any(stay.state.is_working for stay in stays)
            if last is None or situation.ended or states != last.states:
                self.write_soon()
            elif max(event.t_s - last.t_s, event.cell_t_s - last.cell_t_s) >= (
                _WORKING_WRITE_S if is_working else _RESTING_WRITE_S
            ):
                self.is_due = True  # at the next look, so that a fast charger does not flood
            else:
                continue
            self._written[event.port] = _Written(event.t_s, event.cell_t_s, states)
        return situations

    def _run(self) -> None:
        while not self._closed:
            self._wake.wait(_LOOK_EVERY_S)
            self._wake.clear()
            if self.is_due or self._is_failing or self._memory_store:
                self.write()
            elif file_stamp(self._path) != self._stamp or self._can_take_over():
                with self._writing:
                    self._synchronise(only_if_edited=True)

    def _can_take_over(self) -> bool:
        ports = [port for port in list(self._written) if port and port not in self._locks]
        with self._writing:
            self.is_due |= any([self._locks.take(port) for port in ports])  # noqa: C419
        return self.is_due

    def _synchronise(self, *, only_if_edited: bool = False) -> None:
        """Take the user's edits from the file, and then write what has changed."""
        batch: dict[int, Ended] = {}
        was_touched = file_stamp(self._path) != self._stamp
        try:
            store = self._memory_store_in_use() or self._file_to_write()
            if store is None:
                if was_touched:
                    with suppress(HistoryError), self.open_store() as idle:
                        self._tracker.earlier = earlier_charges(idle)
                return
            records = self._records.copy()
            with store.transaction():
                was_edited = self._take_edits(store, records)
                if was_edited or not only_if_edited:
                    with self._lock:
                        batch, self._unwritten = self._unwritten, {}
                    self._write(store, records, batch)
            self._learn(store, batch, was_touched)
            with self._lock:
                records.keep_only(
                    [*self._tracker.stays, *(e.stay for e in self._unwritten.values())]
                )
            self._records, self._is_failing = records, False
        except HistoryError as error:
            with self._lock:
                self._unwritten = batch | self._unwritten
            self._close_file()
            if isinstance(error, UnusableHistoryError) and not self._memory_store:
                self._stamp = file_stamp(self._path)
                self._memory_store, self._is_failing = Store(None), False
                self._report(f"{error} Until then, charges are kept only in memory.")
                self._synchronise()
            else:
                self._report(f"{error} Readings are held in memory meanwhile.")
        except Exception as error:
            _log.exception("Readings could not be recorded")
            self._report(f"Some readings could not be recorded: {error!r}. See the log.")
        else:
            if self._file:
                self._stamp = file_stamp(self._path)
        if sys.platform == "win32":  # there, an open file cannot be deleted or moved
            self._close_file()

    def _learn(self, store: Store, batch: dict[int, Ended], was_touched: bool) -> None:
        """Read the earlier charges again after a new end, or after another program's write."""
        ends = {key for key, ended in batch.items() if ended.stay.outcome is Outcome.COMPLETE}
        if not self.simulated and (was_touched or ends - self._learned_from):
            self._tracker.earlier = earlier_charges(store)
        self._learned_from = ends

    def _take_edits(self, store: Store, records: StayRecords) -> bool:
        with self._lock:
            stays = {key: ended.stay for key, ended in self._unwritten.items()}
            stays |= {stay.key: stay for stay in self._tracker.stays}
        edits = list(records.edits(store, stays.values()))
        with self._lock:
            for edit in edits:
                ended = self._unwritten.pop(edit.key, None)
                if ended and not (edit.is_deleted or edit.successor):
                    described = ended.stay._replace(cell=edit.cell, label=edit.label)
                    self._unwritten[edit.key] = ended._replace(stay=described)
                self._note(edit.apply_to(self._tracker))
        return bool(edits)

    def _write(self, store: Store, records: StayRecords, batch: dict[int, Ended]) -> None:
        # A slot must be free before its next cell is written.
        for ended in sorted(
            batch.values(), key=lambda each: (each.part_of is None, not each.stay.left)
        ):
            if not (self._memory_store or self._locks.take(ended.stay.port)):
                continue
            if ended.part_of is None:
                records.write(store, ended.stay)
            else:
                records.withdraw(store, ended)

    def _memory_store_in_use(self) -> Store | None:
        if self._memory_store and not self.simulated and file_stamp(self._path) != self._stamp:
            self._memory_store = None  # the user has moved the file away, or put a backup there
        return self._memory_store

    def _file_to_write(self) -> Store | None:
        """Opening costs as much as writing, so that waits until somebody else touches the file."""
        if (stamp := file_stamp(self._path)) != self._stamp:
            self._close_file()
            self._error_at_start = None
        if not (self._unwritten or (stamp and self._tracker.stays)):
            self._stamp = stamp
            return None  # an empty charger makes no file
        if isinstance(self._error_at_start, UnusableHistoryError):
            raise self._error_at_start
        self._file = self._file or Store(self._path, _LOCK_PATIENCE_S, create=True)
        return self._file

    def _close_file(self) -> None:
        if self._file:
            self._file.close()
            self._file = None

    def _report(self, message: str) -> None:
        if not self._is_failing:
            self._is_failing = True
            self._on_problem(message)
