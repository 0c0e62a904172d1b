"""Copies the history to a file and back, safely even while it is being written."""

import shutil
import sqlite3
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from chargemon.history.cells import all_cells
from chargemon.history.database import UnusableHistoryError, explained, history_file
from chargemon.history.schema import APPLICATION_ID
from chargemon.history.store import Store
from htcharger.errors import UserError
from htcharger.support.atomic import write_atomically

_APPLICATION_ID_IN_HEADER = slice(68, 72)
_HEADER_BYTES = 100
_PATIENCE_S = 5.0


def back_up(store: Store, path: Path) -> None:
    if not history_file().exists():
        raise UserError(f"There is no history to back up: {history_file()} does not exist yet.")
    if path.is_file():
        if path.samefile(history_file()):
            raise UserError(f"{path} is the history itself. Name another file.")
        with path.open("rb") as file:
            header = file.read(_HEADER_BYTES)
        if header and not _is_ours(header):
            raise UserError(f"{path} exists, and is no earlier backup. Name another file.")
    write_atomically(path, store.snapshot())


def restore(backup: Path) -> tuple[int, Path | None]:
    """Returns the number of charges, and where the history that was replaced is kept."""
    history = history_file().resolve()
    with backup.open("rb") as file:
        if not _is_ours(file.read(_HEADER_BYTES)):
            raise UserError(f"{backup} is no backup of the history. Nothing was changed.")
    if history.exists() and backup.samefile(history):
        raise UserError(f"{backup} is the history itself. Name a backup.")
    history.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=history.parent, prefix=".restore-") as folder:
        copy, checked = Path(folder, "copy"), Path(folder, "checked")
        for suffix in _present_suffixes(backup):  # opening the backup itself might upgrade it
            shutil.copyfile(f"{backup}{suffix}", f"{copy}{suffix}")
        try:
            with Store(copy) as store:
                charge_count = _read_everything(store)
                write_atomically(checked, store.snapshot())
        except UnusableHistoryError as error:
            cause = str(error).partition(", and is left")[0].replace(str(copy), str(backup))
            raise UserError(f"{cause}. Nothing was changed.") from error
        return charge_count, _swap_in(checked, history)


def is_backup(path: Path) -> bool:
    if not path.is_file():  # reading a pipe would use up its start
        return False
    with path.open("rb") as file:
        return _is_ours(file.read(_HEADER_BYTES))


def _is_ours(header: bytes) -> bool:
    return int.from_bytes(header[_APPLICATION_ID_IN_HEADER]) == APPLICATION_ID


def _read_everything(store: Store) -> int:
    """SQLite's own check does not look at the values."""
    all_cells(store)
    charges = store.newest()
    for charge in charges:
        store.curve(charge)
    return len(charges)


def _swap_in(new: Path, history: Path) -> Path | None:
    """The old file takes its journal along, since SQLite would play that into the new one."""
    names = (history.with_stem(f"{history.stem}-replaced-{number}") for number in count(1))
    kept = next(name for name in names if not _present_suffixes(name))
    with _writers_kept_out(history):
        if history.exists():
            new.chmod(history.stat().st_mode | stat.S_IRUSR | stat.S_IWUSR)
        for suffix in _present_suffixes(history):
            Path(f"{history}{suffix}").rename(f"{kept}{suffix}")
        new.replace(history)
    return kept if kept.exists() else None


@contextmanager
def _writers_kept_out(history: Path) -> Iterator[None]:
    """Taking the lock also undoes a write that a crash cut short."""
    with ExitStack() as stack:
        if history.exists():
            try:
                connection = sqlite3.connect(history, timeout=_PATIENCE_S)
                stack.enter_context(closing(connection)).execute("BEGIN EXCLUSIVE")
            except sqlite3.Error as error:
                if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                    with explained(history):
                        raise
                # Otherwise it is damaged or read-only, so that nobody writes to it.
        if sys.platform == "win32":  # there an open file cannot be moved, which is as good
            stack.close()
        yield


def _present_suffixes(database: Path) -> list[str]:
    """Those of the file itself and of the files that SQLite keeps beside it."""
    suffixes = ("", "-journal", "-wal", "-shm")
    return [suffix for suffix in suffixes if Path(f"{database}{suffix}").exists()]
