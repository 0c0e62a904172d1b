"""Writes readings to a recording, and reads one back as packets."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, Self

from chargemon.reading import Reading
from chargemon.sources.interface import Packet
from htcharger.errors import UserError
from htcharger.usb.recording import (
    FORMAT,
    MOST_CHARGERS,
    entry_line,
    header_line,
    read_entries,
)

# Release 1's path to this module gives it another `Entry`, so that name must stay free.
from htcharger.usb.recording import Entry as FileEntry

__all__ = ["FORMAT", "RecordedPacket", "RecordingWriter", "read_recording"]


class RecordedPacket(NamedTuple):
    """An `Entry`, with its bytes and times as a source gives them."""

    charger: int
    packet: Packet
    charger_t_s: float | None = None


class RecordingWriter:
    """Writes each reading through at once. It never replaces a file that holds something."""

    def __init__(self, path: Path | str) -> None:
        self._path = path = Path(path)
        if path.is_file() and path.stat().st_size:
            raise UserError(f"{path} exists already. Delete it, or record to another file.")
        try:
            self._file = path.open("ab", buffering=0)
        except OSError as error:
            raise UserError(f"Cannot record to {path}: {error.strerror}.") from error
        self._first_t_s = 0.0
        self._numbers: dict[str, int] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.close()

    def write(self, reading: Reading) -> None:
        # The header waits for a report, so a run that found no charger can simply be repeated.
        if not self._numbers:
            self._first_t_s = reading.t_s
            self._write_line(header_line())
        number = self._numbers.setdefault(reading.port, len(self._numbers) + 1)
        if number > MOST_CHARGERS:
            raise UserError(f"{self._path} is full: a recording holds {MOST_CHARGERS} chargers.")
        t_s = reading.t_s - self._first_t_s
        entry = FileEntry(number, reading.report, reading.time, t_s, reading.charger_t_s)
        self._write_line(entry_line(entry))

    def _write_line(self, data: bytes) -> None:
        try:
            while data:
                data = data[self._file.write(data) :]
        except BrokenPipeError:
            raise
        except OSError as error:
            raise UserError(
                f"Cannot record to {self._path}: {error.strerror}. What is there still plays."
            ) from error


def read_recording(path: Path) -> Iterator[RecordedPacket]:
    """As `read_entries`: one at a time, and damage raises UserError when it is reached."""
    for charger, data, time, t_s, charger_t_s in read_entries(path):
        yield RecordedPacket(charger, Packet(data, time, t_s), charger_t_s)
