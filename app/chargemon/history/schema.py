"""The history's tables, and the steps from each version of them to the next.

A new file takes every step, so that it and an upgraded one cannot differ.
"""

import sqlite3
from collections.abc import Callable
from itertools import chain

from chargemon.history.rows import SELECT_SAMPLES, sample_of
from chargemon.tracking.capacity import Verdict, capacity_tests, result_of
from chargemon.tracking.stay import Outcome, Tally

APPLICATION_ID = int.from_bytes(b"chgm")
_VERSION_1 = (
    """CREATE TABLE charges (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        port TEXT NOT NULL, slot INTEGER NOT NULL, started TEXT NOT NULL,
        seen_time TEXT NOT NULL, seen_t_s REAL NOT NULL, seen_boot TEXT NOT NULL,
        state TEXT NOT NULL, voltage_count INTEGER NOT NULL, outcome TEXT NOT NULL,
        size TEXT, label TEXT NOT NULL, in_slot INTEGER NOT NULL,
        duration_s REAL NOT NULL, charging_s REAL NOT NULL, discharging_s REAL NOT NULL,
        unwatched_s REAL NOT NULL, in_mah REAL NOT NULL, out_mah REAL NOT NULL,
        current_ma REAL NOT NULL, peak_count INTEGER, peak_at_s REAL, end_at_s REAL,
        may_continue INTEGER)""",
    "CREATE UNIQUE INDEX one_cell_a_slot ON charges (port, slot) WHERE in_slot",
    """CREATE TABLE samples (
        charge_id INTEGER NOT NULL REFERENCES charges ON DELETE CASCADE,
        t_ms INTEGER NOT NULL, state TEXT NOT NULL, voltage_count INTEGER NOT NULL,
        current_ma INTEGER NOT NULL, after_gap INTEGER NOT NULL,
        PRIMARY KEY (charge_id, t_ms)) WITHOUT ROWID""",
    """CREATE TABLE bookmarks (
        port TEXT PRIMARY KEY, writer TEXT NOT NULL,
        time TEXT NOT NULL, t_s REAL NOT NULL, boot TEXT NOT NULL,
        starting_until_t_s REAL) WITHOUT ROWID""",
    f"PRAGMA application_id = {APPLICATION_ID}",
)
_VERSION_2 = (
    "CREATE TABLE cells (name TEXT PRIMARY KEY NOT NULL, size TEXT, rated_mah INTEGER)",
    """ALTER TABLE charges
        ADD COLUMN cell TEXT REFERENCES cells ON UPDATE CASCADE ON DELETE SET NULL""",
    "CREATE INDEX charges_of_a_cell ON charges (cell) WHERE cell IS NOT NULL",
    """CREATE TABLE measurements (
        charge_id INTEGER NOT NULL REFERENCES charges ON DELETE CASCADE,
        at_s REAL NOT NULL, mah REAL NOT NULL, PRIMARY KEY (charge_id, at_s)) WITHOUT ROWID""",
)
_VERSION_3 = (
    "DROP TABLE bookmarks",
    "ALTER TABLE charges ADD COLUMN from_rest INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE charges ADD COLUMN test_state TEXT",
    "ALTER TABLE charges ADD COLUMN test_reason TEXT",
    "ALTER TABLE charges ADD COLUMN test_mah REAL NOT NULL DEFAULT 0",
)


def _judge_past_discharges(connection: sqlite3.Connection) -> None:
    """Fill in the columns of version 3. A measurement that is stored already stays as it is."""
    for charge_id, in_slot, outcome, *last in connection.execute(
        "SELECT id, in_slot, outcome, round(duration_s * 1000), state, voltage_count,"
        " round(current_ma), 0 FROM charges WHERE out_mah > 0 OR state = 'discharging'"
    ).fetchall():
        rows = connection.execute(
            f"{SELECT_SAMPLES} AND t_ms <= ? ORDER BY t_ms", [charge_id, last[0]]
        )
        tally = Tally.of(map(sample_of, [*rows, last]))
        tests = capacity_tests(tally.phases, None if in_slot else outcome != Outcome.INTERRUPTED)
        measured = "SELECT mah FROM measurements WHERE charge_id = ? ORDER BY at_s DESC"
        result: tuple[object, ...]
        if stored := connection.execute(measured, [charge_id]).fetchone():
            result = Verdict.COUNTED, None, stored[0]
        elif test := result_of(tests):
            result = test[:3]
            found = [(charge_id, t.end_s, t.mah) for t in tests if t.state is Verdict.COUNTED]
            connection.executemany("INSERT INTO measurements VALUES (?, ?, ?)", found)
        else:
            continue
        connection.execute(
            "UPDATE charges SET test_state = ?, test_reason = ?, test_mah = ? WHERE id = ?",
            [*result, charge_id],
        )


# Each runs once, on a file of the version before, and may use only that version's tables.
_STEPS: tuple[tuple[str | Callable[[sqlite3.Connection], None], ...], ...] = (
    _VERSION_1,
    _VERSION_2,
    (*_VERSION_3, _judge_past_discharges),
)
SCHEMA_VERSION = len(_STEPS)


def version_of(connection: sqlite3.Connection) -> int:
    version: int = connection.execute("PRAGMA user_version").fetchone()[0]
    return version


def upgrade(connection: sqlite3.Connection) -> None:
    """Bring a blank or an older database up to date, in one transaction."""
    # A commit rewrites whole pages, so small ones spare the disk.
    connection.execute("PRAGMA page_size = 1024")
    # Version 1 had a write-ahead log, which keeps the newest records outside the file.
    connection.execute("PRAGMA journal_mode = DELETE")
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        version = version_of(connection)  # another process may have been quicker
        if version >= SCHEMA_VERSION:
            return
        for action in chain(*_STEPS[version:]):
            if isinstance(action, str):
                connection.execute(action)
            else:
                action(connection)
        connection.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
