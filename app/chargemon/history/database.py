"""Opens the history's SQLite file, and says in plain words what is wrong with it.

Between writes the one file is whole, so the user may copy, replace or delete it at any time.
"""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

from chargemon.folders import data_dir
from chargemon.history.rows import BAD_VALUE
from chargemon.history.schema import APPLICATION_ID, SCHEMA_VERSION, upgrade
from htcharger.errors import UserError


class HistoryError(UserError):
    """The history cannot be used just now. It may be again later."""


class UnusableHistoryError(HistoryError):
    """The file is damaged, foreign or from a newer release, and must be left as it is."""


def history_file() -> Path:
    return data_dir() / "history.sqlite3"


def file_stamp(path: Path) -> object:
    """It changes when the file is replaced, written to or removed."""
    with suppress(OSError):
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return None


def connect(
    path: Path | None, patience_s: float, *, create: bool = False, read_only: bool = False
) -> sqlite3.Connection:
    """Without `create`, a file that is missing or blank reads as an empty history in memory."""
    with explained(path), ExitStack() as on_failure:
        if path and create and not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
        elif not (path and path.exists()):
            path, create = None, True
        connection = on_failure.enter_context(closing(_open(path, patience_s, create)))
        version = checked_version(connection, path)
        if not (version or create):
            return connect(None, patience_s)
        if version < SCHEMA_VERSION:
            if read_only:
                return _upgraded_copy(connection)
            try:
                with decoding(path):
                    upgrade(connection)
            except sqlite3.OperationalError:
                if create:
                    raise
                return _upgraded_copy(connection)
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA cache_size = -256")
        on_failure.pop_all()
        return connection


def _open(path: Path | None, patience_s: float, create: bool) -> sqlite3.Connection:
    address = ":memory:"
    if path:
        address = f"file:{quote(os.fsencode(path), safe='')}?mode={'rwc' if create else 'rw'}"
        # Reading a read-only file of version 1 leaves these behind, and just as read-only.
        for leftover in (f"{path}-shm", f"{path}-wal"):
            with suppress(OSError):
                shutil.copymode(path, leftover)
    return sqlite3.connect(
        address, timeout=patience_s, isolation_level=None, check_same_thread=False, uri=True
    )


def _upgraded_copy(connection: sqlite3.Connection) -> sqlite3.Connection:
    """An older file can be read even if it is read-only, or an older monitor has it open."""
    copy = _open(None, 0, True)
    copy.execute(f"PRAGMA page_size = {connection.execute('PRAGMA page_size').fetchone()[0]}")
    connection.backup(copy)
    upgrade(copy)
    copy.execute("PRAGMA query_only = ON")
    return copy


def checked_version(connection: sqlite3.Connection, path: Path | None) -> int:
    """It is 0 for a blank database. One that is not ours is refused, without writing a byte."""
    application, version, tables = connection.execute(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master)"
        " FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if version > SCHEMA_VERSION and application in (0, APPLICATION_ID):
        raise UnusableHistoryError(
            f"The history in {path} is from a newer chargemon (schema {version}), "
            "and is left untouched. Update chargemon to use it."
        )
    if (tables or version) and application != APPLICATION_ID:
        raise UnusableHistoryError(
            f"{path} is another program's database, and is left untouched. "
            "Move it away to start a new history."
        )
    return int(version)


@contextmanager
def decoding(path: Path | None) -> Iterator[None]:
    try:
        yield
    except BAD_VALUE as error:
        raise damaged(path, error) from error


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


def damaged(path: Path | None, cause: object) -> UnusableHistoryError:
    return UnusableHistoryError(
        f"The history in {path} is damaged ({cause}), and is left untouched. "
        "Run 'chargemon history restore BACKUP', or move it away to start a new one."
    )
