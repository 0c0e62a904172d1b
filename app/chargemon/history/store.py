"""The queries on charges and their curves."""

import threading
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar

from chargemon.history.charge import Charge, Sample
from chargemon.history.database import checked_version, connect, damaged, decoding, explained
from chargemon.history.rows import (
    CHARGE_COLUMNS,
    SEEN_COLUMNS,
    SELECT_SAMPLES,
    charge_of,
    number,
    sample_of,
)
from htcharger.errors import UserError

LONGEST_LABEL = 200
_SELECT = f"SELECT {', '.join(CHARGE_COLUMNS)} FROM charges"
_SAVE = (
    f"INSERT INTO charges ({', '.join(CHARGE_COLUMNS)}) VALUES (:{', :'.join(CHARGE_COLUMNS)})"
    " ON CONFLICT (id) DO UPDATE SET "
    + ", ".join(f"{name} = excluded.{name}" for name in CHARGE_COLUMNS if name != "id")
)
_Value = TypeVar("_Value")
_Parameters = Sequence[object] | Mapping[str, object]


class NoSuchChargeError(UserError):
    def __init__(self, charge_id: int) -> None:
        super().__init__(f"There is no charge {charge_id}. See 'chargemon history list'.")


class Measurement(NamedTuple):
    at_s: float
    """When the discharge ended, in seconds after the record began."""
    mah: float


class Store:
    """The history in a file, or in memory with no path. Threads may share one."""

    def __init__(
        self,
        path: Path | None,
        patience_s: float = 2.0,
        *,
        create: bool = False,
        read_only: bool = False,
    ) -> None:
        self._path = path
        self._connection = connect(path, patience_s, create=create, read_only=read_only)
        self._lock = threading.RLock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing, with other writers kept out."""
        with self._lock, explained(self._path):
            self._connection.execute("BEGIN IMMEDIATE")
            with self._connection:
                checked_version(self._connection, self._path)  # a newer release may have it by now
                yield

    def ids(
        self,
        containing: str = "",
        order: str = "id",
        descending: bool = True,
        cell: str | None = None,
    ) -> list[int]:
        """Those whose label, cell, size or outcome holds the text, in the order of a field."""
        assert order in CHARGE_COLUMNS
        searched = "printf('%s %s %s %s', label, cell, size, outcome)" if containing else "''"
        condition = "? IS NULL" if cell is None else "cell = ?"
        rows = self.execute(
            f"SELECT id, {searched} FROM charges WHERE {condition}"
            f" ORDER BY {order} COLLATE NOCASE {'DESC' if descending else 'ASC'}, id DESC",
            [cell],
        )
        wanted = containing.casefold()
        return [charge_id for charge_id, words in rows if wanted in words.casefold()]

    def newest(self, limit: int | None = None) -> list[Charge]:
        return self._charges("ORDER BY id DESC LIMIT ?", [limit or -1])

    def find(self, ids: Sequence[int]) -> list[Charge]:
        """Those that still exist, in the order asked for."""
        # One text for all IDs, since the connection keeps each statement that it has compiled.
        listed = self._charges("WHERE id IN (SELECT value FROM json_each(?))", [str(list(ids))])
        found = {charge.id: charge for charge in listed}
        return [found[charge_id] for charge_id in ids if charge_id in found]

    def charge(self, charge_id: int) -> Charge:
        if found := self.find([charge_id]):
            return found[0]
        raise NoSuchChargeError(charge_id)

    def in_slots(self, port: str) -> list[Charge]:
        return self._charges("WHERE port = ? AND in_slot", [port])

    def still_in(self) -> list[Charge]:
        """The records of the cells that were last seen in a slot, of any charger."""
        return self._charges("WHERE in_slot", [])

    def last_id(self) -> int:
        """The highest ID that this file has ever given out."""
        rows = self.read(lambda row: number(row[0]), "SELECT seq FROM sqlite_sequence")
        return int(max(rows, default=0))

    def of_cell(self, name: str) -> list[Charge]:
        return self._charges("WHERE cell = ? ORDER BY id DESC", [name])

    def curve(self, charge: Charge, after_s: float = -1.0) -> list[Sample]:
        """The stored samples, and the moment at which the cell was last seen."""
        last = charge.last_sample()
        samples = self._samples(
            "AND t_ms > ? AND t_ms <= ? ORDER BY t_ms",
            [charge.id, round(after_s * 1000), round(last.t_s * 1000)],
        )
        if last.t_s > (samples[-1].t_s if samples else after_s):
            samples.append(last)
        return samples

    def measurements(self, charge_id: int) -> list[Measurement]:
        query = "SELECT at_s, mah FROM measurements WHERE charge_id = ? ORDER BY at_s"
        return self.read(lambda row: Measurement(*map(number, row)), query, [charge_id])

    def set_label(self, charge_id: int, label: str) -> None:
        label = plain_text(label, "label", LONGEST_LABEL)
        with self.transaction():
            self.execute(
                "UPDATE charges SET label = ? WHERE id = ?", [label, self.charge(charge_id).id]
            )

    def delete(self, ids: Iterable[int]) -> None:
        """Delete all of them, or none if one is missing."""
        with self.transaction():
            for charge_id in dict.fromkeys(ids):
                self.discard(self.charge(charge_id))

    def discard(self, charge: Charge) -> None:
        self.execute("DELETE FROM charges WHERE id = ?", [charge.id])

    def save(self, charge: Charge) -> None:
        """Write a record. One whose id is 0 is new, and is given its id."""
        time, t_s, boot = charge.last_seen
        row = vars(charge) | dict(zip(SEEN_COLUMNS, (time.isoformat(), t_s, boot), strict=True))
        row |= {"id": charge.id or None, "started": charge.started.isoformat()}
        with self._lock, explained(self._path):
            new_id = self._connection.execute(_SAVE, row).lastrowid
        charge.id = charge.id or new_id or 0

    def add_samples(self, charge_id: int, samples: Iterable[Sample]) -> None:
        rows = [(charge_id, round(t_s * 1000), *rest) for t_s, *rest in samples]
        with self._lock, explained(self._path):
            self._connection.executemany("REPLACE INTO samples VALUES (?, ?, ?, ?, ?, ?)", rows)

    def snapshot(self) -> bytes:
        """The whole database, as a file would hold it, once it has passed SQLite's own check."""
        with self._lock, explained(self._path):
            ((verdict,),) = self.execute("PRAGMA quick_check(1)")
            if verdict != "ok":
                raise damaged(self._path, verdict.splitlines()[-1])
            return self._connection.serialize()

    def execute(self, query: str, values: _Parameters = ()) -> list[Any]:
        with self._lock, explained(self._path):
            return self._connection.execute(query, values).fetchall()

    def read(
        self, value_of: Callable[[Any], _Value], query: str, values: _Parameters = ()
    ) -> list[_Value]:
        rows = self.execute(query, values)
        with decoding(self._path):
            return [value_of(row) for row in rows]

    def _charges(self, clause: str, values: Sequence[object]) -> list[Charge]:
        return self.read(charge_of, f"{_SELECT} {clause}", values)

    def _samples(self, clause: str, values: Sequence[object]) -> list[Sample]:
        return self.read(sample_of, f"{SELECT_SAMPLES} {clause}", values)


def plain_text(typed: str, what: str, longest: int) -> str:
    words = " ".join(typed.split())
    if len(words) > longest:
        raise UserError(f"A {what} has at most {longest} characters. Shorten it.")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in words):
        raise UserError(f"A {what} is plain text. Leave out the control characters.")
    return words
