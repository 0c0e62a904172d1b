"""Recordings: a header line, then a line of JSON for each raw report with its times."""

import json
import math
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple, Self

from chargemon.reading import Reading
from chargemon.sources.interface import Packet
from htcharger import __version__
from htcharger.errors import UserError
from htcharger.support.textfile import sniff_encoding

FORMAT = 1
_FORMAT_KEY = "chargemon_recording"
_LONGEST_LINE = 4096
_LONGEST_S = 1e10
_PADDING = " \t\n\0\x1a\ufeff"


class RecordedPacket(NamedTuple):
    """`charger` counts from 1, in the order in which the chargers were first heard."""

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
            self._write_line({_FORMAT_KEY: FORMAT, "program": __version__})
        line: dict[str, object] = {
            "t_s": round(reading.t_s - self._first_t_s, 3),
            "time": reading.time.isoformat(timespec="milliseconds"),
            "report": reading.report.hex(),
        }
        if (number := self._numbers.setdefault(reading.port, len(self._numbers) + 1)) > 1:
            line["charger"] = number
        if reading.charger_t_s is not None:
            line["charger_t_s"] = round(reading.charger_t_s, 3)
        self._write_line(line)

    def _write_line(self, fields: dict[str, object]) -> None:
        data = json.dumps(fields).encode() + b"\n"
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
    """Yield the entries one at a time, so that a recording may be of any length.

    A cut-off last line is passed over. Any other damage raises UserError when it is reached.
    """
    lines = _numbered_lines(path)
    _check_header(next(lines, (1, ""))[1], path)
    for number, line in lines:
        try:
            fields = _parse_object(line)
        except ValueError:
            if "}" not in line and next(lines, None) is None:
                return
            raise UserError(f"{path}: line {number} is damaged. Delete that line.") from None
        try:
            yield _entry(fields)
        except ValueError as error:
            raise UserError(f"{path}: line {number}: {error}. Mend or delete that line.") from None


def _numbered_lines(path: Path) -> Iterator[tuple[int, str]]:
    try:
        if path.exists() and not path.is_file():
            raise UserError(f"{path} is not a file. Name one written by 'watch --record'.")
        with path.open("rb") as raw:
            encoding = sniff_encoding(raw.read(4))
        with path.open(encoding=encoding, errors="replace") as file:
            for number, line in enumerate(iter(lambda: file.readline(_LONGEST_LINE), ""), 1):
                if line := line.strip(_PADDING):
                    yield number, line
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}.") from error


def _parse_object(line: str) -> dict[str, Any]:
    try:
        fields = json.loads(line)
    except RecursionError:
        fields = None
    if not isinstance(fields, dict):
        raise ValueError("not a JSON object")
    return fields


def _check_header(line: str, path: Path) -> None:
    try:
        version = _parse_object(line).get(_FORMAT_KEY)
    except ValueError:
        version = None
    if type(version) is not int or version < 1:
        raise UserError(
            f'{path} is not a recording: its first line must be {{"{_FORMAT_KEY}": {FORMAT}}}. '
            "Make one with 'chargemon watch --record'."
        )
    if version > FORMAT:
        raise UserError(
            f"{path} is a format {version} recording, and this program reads format {FORMAT}. "
            "Update chargemon."
        )


def _entry(fields: dict[str, Any]) -> RecordedPacket:
    t_s, charger = _seconds(fields, "t_s"), fields.get("charger", 1)
    charger_t_s = _seconds(fields, "charger_t_s") if "charger_t_s" in fields else None
    if type(charger) is not int or charger < 1:
        raise ValueError('"charger" must be a whole number from 1')
    try:
        report = bytes.fromhex(fields["report"])
    except (KeyError, TypeError, ValueError):
        raise ValueError('"report" must be bytes in hex') from None
    try:
        time = datetime.fromisoformat(fields["time"])
        time = time if time.tzinfo else time.astimezone()
    except (KeyError, TypeError, ValueError, OverflowError, OSError):
        raise ValueError('"time" must be like 2025-01-31T18:30:00+08:00') from None
    return RecordedPacket(charger, Packet(report, time, t_s), charger_t_s)


def _seconds(fields: dict[str, Any], key: str) -> float:
    seconds = fields.get(key, math.nan)
    if type(seconds) not in (int, float) or not abs(seconds) < _LONGEST_S:
        raise ValueError(f'"{key}" must be a number of seconds')
    return float(seconds)
