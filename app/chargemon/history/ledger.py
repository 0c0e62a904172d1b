"""Enters sightings into the records, a charger at a time.

Each call starts from what the store holds, so a restart, a rolled-back write, a deleted record, a
restored backup and a second process all take the same path. A bookmark for each charger says how
far its readings are entered. What lies before it is passed over, so that two processes enter each
reading once. If it lies before what we have entered ourselves, the file has been replaced, and
what is missing is a gap.

A charger that was last seen before another one appeared, and is still missing a few seconds later,
is gone, and its records are closed. If that was only a moment before, it may be the same charger on
another port, so its cells are compared with the new ones.
"""

import logging
import os
from collections.abc import Sequence
from datetime import timedelta

from chargemon.history.charge import Instant, Outcome
from chargemon.history.sightings import Sighting
from chargemon.history.slot_book import SlotBook
from chargemon.history.store import Bookmark, Store

_STARTING_S = 5.0
_HANDOVER_S = 1.0
_ROLL_CALL = timedelta(seconds=8)

_log = logging.getLogger(__name__)


class Ledger:
    def __init__(self) -> None:
        self.writer = os.urandom(8).hex()
        self._reached: dict[str, Instant] = {}
        self._appeared: dict[str, Instant] = {}

    def enter(self, store: Store, sightings: Sequence[Sighting]) -> None:
        """Enter them in one transaction. If that fails, they may be entered again."""
        reached, appeared = dict(self._reached), dict(self._appeared)
        waiting: dict[str, list[Sighting]] = {}

        def enter_waiting() -> None:
            for port, own in waiting.items():
                self._enter_charger(store, own, reached.get(port))
                reached[port] = own[-1].instant
            waiting.clear()

        with store.transaction():
            for sighting in sightings:
                port, now = sighting.port, sighting.instant
                waiting.setdefault(port, []).append(sighting)
                if sighting.after_gap:
                    appeared[port] = now
                elif port in appeared and now.time - appeared[port].time >= _ROLL_CALL:
                    enter_waiting()
                    _close_missing_chargers(store, port, appeared.pop(port))
            enter_waiting()
        self._reached, self._appeared = reached, appeared

    def _enter_charger(
        self, store: Store, sightings: list[Sighting], reached: Instant | None
    ) -> None:
        port = sightings[0].port
        bookmark = store.bookmark(port)
        if reached and not (bookmark and _is_entered_already(reached, bookmark.instant)):
            _log.info("The history was replaced or deleted. Recording goes on in the new file.")
            sightings[0] = sightings[0]._replace(after_gap=True)
        books = [SlotBook(store, number, store.latest_in(port, number)) for number in (1, 2)]
        starting_until_t_s = bookmark.starting_until_t_s if bookmark else None
        for sighting in sightings:
            now, last = sighting.instant, bookmark.instant if bookmark else None
            is_ours = bookmark and bookmark.writer == self.writer
            if last and not is_ours and _is_entered_already(now, last):
                continue
            if sighting.after_gap:
                starting_until_t_s = now.t_s + _STARTING_S
            if starting_until_t_s is not None and now.t_s >= starting_until_t_s:
                starting_until_t_s = None
            for book in books:
                # A record that sat out the firmware's start has not been seen since the gap.
                missed = book.charge is not None and book.charge.last_seen != last
                seen = sighting._replace(after_gap=True) if missed else sighting
                book.see(seen, starting=starting_until_t_s is not None)
            bookmark = Bookmark(self.writer, now, starting_until_t_s)
        for book in books:
            book.save()
        assert bookmark
        store.set_bookmark(port, bookmark)


def _close_missing_chargers(store: Store, port: str, appeared: Instant) -> None:
    for old in store.in_other_chargers(port):
        if old.simulated == appeared.is_virtual and old.last_seen.time < appeared.time:
            SlotBook(store, old.slot, old).close(Outcome.INTERRUPTED)
            new = SlotBook(store, old.slot, store.latest_in(port, old.slot))
            new.compare_with_moved(old)


def _is_entered_already(now: Instant, entered: Instant) -> bool:
    """Two processes stamp one report a little differently, hence the margin."""
    steady_s = now.t_s - entered.t_s
    wall_s = now.time.timestamp() - entered.time.timestamp()
    same_boot = now.boot == entered.boot or abs(steady_s - wall_s) < _HANDOVER_S
    return same_boot and max(steady_s, wall_s) < _HANDOVER_S
