"""Turns a recording into records.

The recording is played into a history in memory, by the same rules as a live charger. Each record
is then copied over, unless the history has that charge already, from the monitor or an import.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from chargemon.history.charge import Charge, Outcome
from chargemon.history.ledger import Ledger
from chargemon.history.sightings import Sighter, Sighting
from chargemon.history.slot_book import SlotBook
from chargemon.history.store import Store
from chargemon.reading import Reading
from chargemon.sources.recording import read_recording
from htcharger.protocol.report import REPORT_SIZE, decode

_PORT = "recording"
_BATCH = 2000
_SAME_CELL_COUNTS = 4
_SAME_MOMENT_S = 60.0


class Imported(NamedTuple):
    added: int
    """These are new, or have grown since an earlier import."""
    known: int


def play(path: Path, on_progress: Callable[[int], object]) -> Store:
    """The recording's records, in memory. `on_progress` hears how many reports have been read."""
    played, ledger, sightings = Store(None), Ledger(), _sightings(path, on_progress)
    while batch := list(islice(sightings, _BATCH)):
        ledger.enter(played, batch)
    for charge in played.in_other_chargers(""):
        SlotBook(played, charge.slot, charge).close(Outcome.INTERRUPTED)
    return played


def merge(played: Store, history: Store) -> Imported:
    """Copy all that is new, or nothing."""
    added = known = 0
    with history.transaction():
        before = history.newest()
        for charge in reversed(played.newest()):
            twins = (each for each in before if _is_same_charge(played, charge, history, each))
            twin, curve = next(twins, None), played.curve(charge)
            if twin and not _has_grown_into(twin, charge):
                known += 1
                continue
            charge.id, charge.label, charge.cell = (
                (twin.id, twin.label, twin.cell) if twin else (0, "", None)
            )
            if twin:
                history.discard(twin)
            history.save(charge)
            history.add_samples(charge.id, curve)
            history.measure(charge)
            added += 1
    return Imported(added, known)


def _sightings(path: Path, on_progress: Callable[[int], object]) -> Iterator[Sighting]:
    sighters: dict[str, Sighter] = {}
    for count, (charger, packet, charger_t_s) in enumerate(read_recording(path)):
        on_progress(count)
        if len(packet.data) == REPORT_SIZE:
            port = _PORT if charger == 1 else f"{_PORT}#{charger}"
            if port not in sighters:
                sighters[port] = Sighter(boot=_PORT)
            figures = packet.data, decode(packet.data), (None, None), packet.time, packet.t_s
            reading = Reading(*figures, str(path), port, False, charger_t_s=charger_t_s)
            yield from sighters[port].take(reading)
    for sighter in sighters.values():
        yield from sighter.release()


def _has_grown_into(stored: Charge, played: Charge) -> bool:
    """A recording may have been imported while it was still being made."""
    is_same_start = (stored.port, stored.started) == (played.port, played.started)
    return is_same_start and played.duration_s > stored.duration_s


def _is_same_charge(played: Store, one: Charge, history: Store, other: Charge) -> bool:
    """Both were in the same slot at the same time, and the later begins on the earlier's curve."""
    if (one.slot, one.size) != (other.slot, other.size):
        return False
    (store, early), (late_store, late) = sorted(
        [(played, one), (history, other)], key=lambda each: each[1].started
    )
    if late.started > early.last_seen.time:
        return False
    # A virtual charger's time does not keep step with the clock, so all of its curve may fit.
    at_s = (late.started - early.started).total_seconds()
    counts = [
        sample.voltage_count
        for sample in store.curve(early)
        if early.simulated or abs(sample.t_s - at_s) <= _SAME_MOMENT_S
    ] or [early.voltage_count]
    first = late_store.curve(late)[0].voltage_count
    return min(counts) - _SAME_CELL_COUNTS <= first <= max(counts) + _SAME_CELL_COUNTS
