"""Copies the history to a file, safely even while it is being written."""

from pathlib import Path

from chargemon.history.database import history_file
from chargemon.history.schema import APPLICATION_ID
from chargemon.history.store import Store
from htcharger.errors import UserError
from htcharger.support.atomic import write_atomically

_APPLICATION_ID_IN_HEADER = slice(68, 72)


def back_up(store: Store, path: Path) -> None:
    if not history_file().exists():
        raise UserError(f"There is no history to back up: {history_file()} does not exist yet.")
    if path.is_file():
        if path.samefile(history_file()):
            raise UserError(f"{path} is the history itself. Name another file.")
        with path.open("rb") as file:
            header = file.read(_APPLICATION_ID_IN_HEADER.stop)
        if header and int.from_bytes(header[_APPLICATION_ID_IN_HEADER]) != APPLICATION_ID:
            raise UserError(f"{path} exists, and is no earlier backup. Name another file.")
    write_atomically(path, store.snapshot())
