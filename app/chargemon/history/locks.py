"""Lets one program at a time write a charger's records. The lock ends with the program."""

import os
import sqlite3
import zlib
from contextlib import suppress
from pathlib import Path

from chargemon.folders import NoHomeError, state_dir


class ChargerLocks:
    """Each is a lock on an empty SQLite file, which works alike on every system."""

    def __init__(self, history: Path) -> None:
        self._history = history
        self._held: dict[str, sqlite3.Connection | None] = {}

    def __contains__(self, port: object) -> bool:
        return port in self._held

    def take(self, port: str) -> bool:
        """Return whether this charger is ours. With no way to lock, it is."""
        if port not in self._held:
            connection = None
            with suppress(OSError, NoHomeError):
                try:
                    connection = sqlite3.connect(
                        self._file(port), timeout=0, check_same_thread=False
                    )
                    connection.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
                except sqlite3.Error as error:
                    if connection:
                        connection.close()
                    if error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY:
                        return False
                    connection = None
            self._held[port] = connection
        return True

    def release(self, port: str) -> None:
        if connection := self._held.pop(port, None):
            connection.close()

    def close(self) -> None:
        for port in list(self._held):
            self.release(port)

    def _file(self, port: str) -> Path:
        name = f"{zlib.crc32(os.fsencode(f'{self._history} {port}')):08x}"  # hashlib takes 4 MB
        (folder := state_dir() / "recording").mkdir(parents=True, exist_ok=True)
        return folder / name
