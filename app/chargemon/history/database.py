"""Opens the history's SQLite file, and says in plain words what is wrong with it."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from chargemon.folders import data_dir
from htcharger.errors import UserError

SCHEMA_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"chgm")
_SCHEMA = (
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
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {SCHEMA_VERSION}",
)


class HistoryError(UserError):
    """The history cannot be used just now. It may be again later."""


class UnusableHistoryError(HistoryError):
    """The file is damaged, foreign or from a newer release, and must be left as it is."""


def history_file() -> Path:
    return data_dir() / "history.sqlite3"


def connect(path: Path | None, patience_s: float) -> sqlite3.Connection:
    """Open the file, making it if need be. With no path the database is in memory."""
    with explained(path):
        if path:
            path.parent.mkdir(parents=True, exist_ok=True)
        connection = sqlite3.connect(
            path or ":memory:", timeout=patience_s, isolation_level=None, check_same_thread=False
        )
        try:
            _prepare(connection, path)
        except BaseException:
            connection.close()
            raise
    return connection


def _prepare(connection: sqlite3.Connection, path: Path | None) -> None:
    if is_blank(connection, path):
        # A commit every few seconds rewrites whole pages, so small ones spare the disk.
        connection.execute("PRAGMA page_size = 1024")
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("BEGIN IMMEDIATE")
        if is_blank(connection, path):  # another process may have been quicker
            for statement in _SCHEMA:
                connection.execute(statement)
        connection.execute("COMMIT")
    for setting in (
        "synchronous = NORMAL",
        "foreign_keys = ON",
        "wal_autocheckpoint = 64",
        "journal_size_limit = 65536",
        "cache_size = -256",
    ):
        connection.execute(f"PRAGMA {setting}")


def is_blank(connection: sqlite3.Connection, path: Path | None) -> bool:
    """Tell a new database from ours, and refuse any other, without writing a byte."""
    application, version, tables = connection.execute(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master)"
        " FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if version > SCHEMA_VERSION and application in (0, _APPLICATION_ID):
        raise UnusableHistoryError(
            f"The history in {path} is from a newer chargemon (schema {version}), "
            "and is left untouched. Update chargemon to use it."
        )
    if tables and application != _APPLICATION_ID:
        raise UnusableHistoryError(
            f"{path} is another program's database, and is left untouched. "
            "Move it away to start a new history."
        )
    return not tables


@contextmanager
def explained(path: Path | None) -> Iterator[None]:
    """Turn whatever the file can do to us into a HistoryError."""
    try:
        yield
    except OSError as error:
        raise HistoryError(
            f"Cannot use the history in {path}: {error.strerror}. Check its folder."
        ) from error
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise HistoryError(
                f"The history in {path} is locked. Close the program that has it open."
            ) from error
        if code == sqlite3.SQLITE_FULL:
            raise HistoryError(f"The disk that holds {path} is full. Free some space.") from error
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR):
            raise damaged(path, error) from error
        raise HistoryError(
            f"Cannot use the history in {path}: {error}. Check free space and permissions."
        ) from error


def damaged(path: Path | None, cause: Exception) -> UnusableHistoryError:
    return UnusableHistoryError(
        f"The history in {path} is damaged ({cause}), and is left untouched. "
        "Move it away to start a new one."
    )
