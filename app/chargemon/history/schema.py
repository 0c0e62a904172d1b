"""The history's tables, and the steps from each version of them to the next.

A new file takes every step, so that it and an upgraded one cannot differ.
"""

import sqlite3

from chargemon.history.capacity import measurements
from chargemon.history.rows import SELECT_SAMPLES, sample_of

SCHEMA_VERSION = 2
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


def version_of(connection: sqlite3.Connection) -> int:
    version: int = connection.execute("PRAGMA user_version").fetchone()[0]
    return version


def upgrade(connection: sqlite3.Connection) -> None:
    """Bring a blank or an older database up to date, in one transaction."""
    # A commit every few seconds rewrites whole pages, so small ones spare the disk.
    connection.execute("PRAGMA page_size = 1024")
    # Version 1 had a write-ahead log, which keeps the newest records outside the file.
    connection.execute("PRAGMA journal_mode = DELETE")
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        version = version_of(connection)  # another process may have been quicker
        if version >= SCHEMA_VERSION:
            return
        for statements in (_VERSION_1, _VERSION_2)[version:]:
            for statement in statements:
                connection.execute(statement)
        _measure_past_discharges(connection)
        connection.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")


def _measure_past_discharges(connection: sqlite3.Connection) -> None:
    for (charge_id,) in connection.execute("SELECT id FROM charges WHERE out_mah > 0").fetchall():
        rows = connection.execute(f"{SELECT_SAMPLES} ORDER BY t_ms", [charge_id])
        found = [(charge_id, *each) for each in measurements([*map(sample_of, rows)])]
        connection.executemany("INSERT INTO measurements VALUES (?, ?, ?)", found)
