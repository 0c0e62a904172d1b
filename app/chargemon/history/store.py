"""Every query on the history."""

import threading
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple, Self

from chargemon.history.charge import Charge, Instant, Outcome, Sample
from chargemon.history.database import connect, damaged, explained, is_blank
from htcharger.errors import UserError
from htcharger.protocol.report import Size, State

LONGEST_LABEL = 200
_SEEN_COLUMNS = ("seen_time", "seen_t_s", "seen_boot")
_COLUMNS = (*(field.name for field in fields(Charge) if field.name != "last_seen"), *_SEEN_COLUMNS)
_SELECT = f"SELECT {', '.join(_COLUMNS)} FROM charges"
_SAVE = (
    f"INSERT INTO charges ({', '.join(_COLUMNS)}) VALUES (:{', :'.join(_COLUMNS)})"
    " ON CONFLICT (id) DO UPDATE SET "
    + ", ".join(
        f"{name} = excluded.{name}" for name in _COLUMNS if name not in ("id", "port", "slot")
    )
)
_SELECT_SAMPLES = "SELECT t_ms, state, voltage_count, current_ma, after_gap FROM samples"
_STATES = {state.value: state for state in State}


class NoSuchChargeError(UserError):
    def __init__(self, charge_id: int) -> None:
        super().__init__(f"There is no charge {charge_id}. See 'chargemon history list'.")


class Bookmark(NamedTuple):
    """How far a charger has been recorded, and by whom."""

    writer: str
    instant: Instant
    starting_until_t_s: float | None = None
    """Until then the firmware may still be finding its cells after a replug."""


class Store:
    """The history in a file, or in memory with no path. Threads may share one."""

    def __init__(self, path: Path | None, patience_s: float = 2.0) -> None:
        self._path = path
        self._connection = connect(path, patience_s)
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
                is_blank(self._connection, self._path)  # a newer release may have taken it over
                yield

    def ids(self, containing: str = "", order: str = "id", descending: bool = True) -> list[int]:
        """Those whose label, size or outcome holds the text, in the order of a field."""
        assert order in _COLUMNS
        searched = "label || ' ' || coalesce(size, '') || ' ' || outcome" if containing else "''"
        rows = self._rows(
            f"SELECT id, {searched} FROM charges"
            f" ORDER BY {order} COLLATE NOCASE {'DESC' if descending else 'ASC'}, id DESC"
        )
        wanted = containing.casefold()
        return [charge_id for charge_id, text in rows if wanted in text.casefold()]

    def newest(self, limit: int | None = None) -> list[Charge]:
        return self._charges("ORDER BY id DESC LIMIT ?", [limit or -1])

    def find(self, ids: Sequence[int]) -> list[Charge]:
        """Those that still exist, in the order asked for."""
        listed = ",".join(f"{charge_id:d}" for charge_id in ids)
        found = {charge.id: charge for charge in self._charges(f"WHERE id IN ({listed})", [])}
        return [found[charge_id] for charge_id in ids if charge_id in found]

    def charge(self, charge_id: int) -> Charge:
        if found := self.find([charge_id]):
            return found[0]
        raise NoSuchChargeError(charge_id)

    def in_slots(self, port: str) -> list[Charge]:
        return self._charges("WHERE port = ? AND in_slot", [port])

    def curve(self, charge: Charge, after_s: float = -1.0) -> list[Sample]:
        """The stored samples, and the moment at which the cell was last seen."""
        last = charge.last_sample()
        samples = self._samples(
            "WHERE charge_id = ? AND t_ms > ? AND t_ms <= ? ORDER BY t_ms",
            [charge.id, round(after_s * 1000), round(last.t_s * 1000)],
        )
        if last.t_s > (samples[-1].t_s if samples else after_s):
            samples.append(last)
        return samples

    def latest_sample(self, charge_id: int) -> Sample | None:
        found = self._samples("WHERE charge_id = ? ORDER BY t_ms DESC LIMIT 1", [charge_id])
        return found[0] if found else None

    def set_label(self, charge_id: int, label: str) -> None:
        label = " ".join(label.split())
        if len(label) > LONGEST_LABEL:
            raise UserError(f"A label has at most {LONGEST_LABEL} characters. Shorten it.")
        if any(unicodedata.category(character) in ("Cc", "Cs") for character in label):
            raise UserError("A label is plain text. Leave out the control characters.")
        with self.transaction():
            self._rows(
                "UPDATE charges SET label = ? WHERE id = ?", [label, self.charge(charge_id).id]
            )

    def delete(self, ids: Iterable[int]) -> None:
        """Delete all of them, or none if one is missing."""
        with self.transaction():
            for charge_id in dict.fromkeys(ids):
                self.discard(self.charge(charge_id))

    def discard(self, charge: Charge) -> None:
        self._rows("DELETE FROM charges WHERE id = ?", [charge.id])

    def save(self, charge: Charge) -> None:
        """Write a record. One whose id is 0 is new, and is given its id."""
        time, t_s, boot = charge.last_seen
        row = vars(charge) | dict(zip(_SEEN_COLUMNS, (time.isoformat(), t_s, boot), strict=True))
        row |= {"id": charge.id or None, "started": charge.started.isoformat()}
        with self._lock, explained(self._path):
            new_id = self._connection.execute(_SAVE, row).lastrowid
        charge.id = charge.id or new_id or 0

    def add_samples(self, charge_id: int, samples: Iterable[Sample]) -> None:
        rows = [(charge_id, round(t_s * 1000), *rest) for t_s, *rest in samples]
        with self._lock, explained(self._path):
            self._connection.executemany("REPLACE INTO samples VALUES (?, ?, ?, ?, ?, ?)", rows)

    def bookmark(self, port: str) -> Bookmark | None:
        for writer, time, t_s, boot, starting_until_t_s in self._rows(
            "SELECT writer, time, t_s, boot, starting_until_t_s FROM bookmarks WHERE port = ?",
            [port],
        ):
            with self._decoding():
                instant = Instant(datetime.fromisoformat(time), t_s, boot)
            return Bookmark(writer, instant, starting_until_t_s)
        return None

    def set_bookmark(self, port: str, bookmark: Bookmark) -> None:
        writer, (time, t_s, boot), starting_until_t_s = bookmark
        self._rows(
            "REPLACE INTO bookmarks VALUES (?, ?, ?, ?, ?, ?)",
            [port, writer, time.isoformat(), t_s, boot, starting_until_t_s],
        )

    def _rows(self, query: str, values: Sequence[object] = ()) -> list[Any]:
        with self._lock, explained(self._path):
            return self._connection.execute(query, values).fetchall()

    def _charges(self, clause: str, values: Sequence[object]) -> list[Charge]:
        rows = self._rows(f"{_SELECT} {clause}", values)
        with self._decoding():
            return [_charge(dict(zip(_COLUMNS, row, strict=True))) for row in rows]

    def _samples(self, clause: str, values: Sequence[object]) -> list[Sample]:
        rows = self._rows(f"{_SELECT_SAMPLES} {clause}", values)
        with self._decoding():
            return [
                Sample(t_ms / 1000, _STATES[state], count, current_ma, after_gap != 0)
                for t_ms, state, count, current_ma, after_gap in rows
            ]

    @contextmanager
    def _decoding(self) -> Iterator[None]:
        """SQLite checks its pages, but not the values in them."""
        try:
            yield
        except (KeyError, TypeError, ValueError) as error:
            raise damaged(self._path, error) from error


def _charge(row: dict[str, Any]) -> Charge:
    time = datetime.fromisoformat(row.pop("seen_time"))
    row["last_seen"] = Instant(time, row.pop("seen_t_s"), row.pop("seen_boot"))
    row["started"] = datetime.fromisoformat(row["started"])
    row["state"] = State(row["state"])
    row["outcome"] = Outcome(row["outcome"])
    row["size"] = row["size"] and Size(row["size"])
    row["in_slot"] = bool(row["in_slot"])
    return Charge(**row)
