"""The format of a recording: a header line, then a line of JSON for each packet and its times.

A capture of Wireshark's and a file of hid-recorder's are read as if they were recordings.
"""

import json
import math
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from htcharger import __version__
from htcharger.errors import UserError
from htcharger.support.textfile import sniff_encoding
from htcharger.usb.traces.devices import Chargers, Packet, find_chargers
from htcharger.usb.traces.hid_recorder import is_hid_recorder, read_hid_recorder

FORMAT = 1
MOST_CHARGERS = 64
_FORMAT_KEY = "chargemon_recording"
_LONGEST_LINE = 4096
_LONGEST_S = 1e10
_PADDING = " \t\n\0\x1a\ufeff"
# pcapng, and pcap in microseconds, in nanoseconds and as patched for Linux, in either byte order.
_CAPTURE_STARTS = ("0a0d0d0a", "a1b2c3d4", "a1b23c4d", "a1b2cd34")
_GZIP_START = b"\x1f\x8b"
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class _TooManyError(UserError):
    pass


class Entry(NamedTuple):
    """`charger` counts from 1, in the order in which the chargers first sent a report."""

    charger: int
    data: bytes
    time: datetime
    t_s: float
    charger_t_s: float | None = None


def header_line() -> bytes:
    return _line({_FORMAT_KEY: FORMAT, "program": __version__})


def entry_line(entry: Entry) -> bytes:
    fields: dict[str, object] = {
        "t_s": round(entry.t_s, 3),
        "time": entry.time.isoformat(timespec="milliseconds"),
        "report": entry.data.hex(),
    }
    if entry.charger > 1:
        fields["charger"] = entry.charger
    if entry.charger_t_s is not None:
        fields["charger_t_s"] = round(entry.charger_t_s, 3)
    return _line(fields)


def read_entries(path: Path) -> Iterator[Entry]:
    """Yield the entries one at a time, so that a recording may be of any length.

    A cut-off end is passed over. Any other damage raises UserError when it is reached.
    """
    return _within_limit(_entries(path, lambda _: True), path)


def chargers_in(path: Path) -> list[int]:
    """The chargers' numbers. Damage after the first report is left for whoever plays up to it."""
    numbers: set[int] = set()

    def may_be_new(line: str) -> bool:
        return 1 not in numbers or '"charger"' in line

    try:
        for entry in _within_limit(_entries(path, may_be_new), path):
            numbers.add(entry.charger)
    except UserError as error:
        if not numbers or isinstance(error, _TooManyError):
            raise
    if not numbers:
        raise UserError(f"{path} holds no reports. Record it again.")
    return sorted(numbers)


def _within_limit(entries: Iterator[Entry], path: Path) -> Iterator[Entry]:
    numbers = set()
    for entry in entries:
        numbers.add(entry.charger)
        if len(numbers) > MOST_CHARGERS:
            raise _TooManyError(f"{path} is over the limit of {MOST_CHARGERS} chargers.")
        yield entry


def _entries(path: Path, is_wanted: Callable[[str], bool]) -> Iterator[Entry]:
    """`is_wanted` spares parsing a line of our own format."""
    try:
        if path.exists() and not path.is_file():
            raise UserError(f"{path} is not a file. Name one written by 'watch --record'.")
        if _start_of(path).startswith(_GZIP_START):
            raise UserError(f"{path} is compressed. Unpack it first, with gunzip.")
        if _is_capture(path) or is_hid_recorder(_numbered_lines(path)):
            yield from _traced_entries(path)
        else:
            yield from _recorded_entries(path, is_wanted)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}.") from error


def _start_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4)


def _is_capture(path: Path) -> bool:
    start = _start_of(path)
    return start.hex() in _CAPTURE_STARTS or start[::-1].hex() in _CAPTURE_STARTS


def _trace(path: Path) -> Iterator[Packet]:
    if _is_capture(path):
        from htcharger.usb.traces.wireshark import read_capture

        with path.open("rb") as file:
            yield from read_capture(file, str(path))
    else:
        yield from read_hid_recorder(_numbered_lines(path), str(path))


@lru_cache(maxsize=1)
def _traced_chargers(path: Path, *version: int) -> Chargers:
    """This reads the whole file, and each charger's player asks."""
    return find_chargers(_trace(path), str(path))


def _traced_entries(path: Path) -> Iterator[Entry]:
    status = path.stat()
    numbers, first_s, last_s = _traced_chargers(path, status.st_size, status.st_mtime_ns)
    # hid-recorder notes no date, but it last wrote to the file at the last report.
    epoch_s = 0.0 if _is_capture(path) else status.st_mtime - last_s
    for device, t_s, data in _trace(path):
        if device in numbers:
            time = _local_time(epoch_s + t_s)
            yield Entry(numbers[device], data, time, round(t_s - first_s, 6))


def _local_time(since_1970_s: float) -> datetime:
    time = _EPOCH + timedelta(seconds=since_1970_s)
    try:
        return time.astimezone()
    except OSError:  # Windows has no local time for the start of 1970, where a trace may begin
        return time


def _recorded_entries(path: Path, is_wanted: Callable[[str], bool]) -> Iterator[Entry]:
    lines = _numbered_lines(path)
    _check_header(next(lines, (1, ""))[1], path)
    for number, line in lines:
        if not is_wanted(line):
            continue
        try:
            fields = _parse_object(line)
        except ValueError:
            if "}" not in line and next(lines, None) is None:
                return
            raise UserError(f"{path}: line {number} is damaged. Delete that line.") from None
        try:
            yield _entry(fields)
        except ValueError as error:
            raise UserError(
                f"{path}: line {number}: {error}. Correct or delete that line."
            ) from None


def _line(fields: dict[str, object]) -> bytes:
    return json.dumps(fields).encode() + b"\n"


def _numbered_lines(path: Path) -> Iterator[tuple[int, str]]:
    with path.open(encoding=sniff_encoding(_start_of(path)), errors="replace") as file:
        for number, line in enumerate(iter(lambda: file.readline(_LONGEST_LINE), ""), 1):
            if line := line.strip(_PADDING):
                yield number, line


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
            "Make one with 'chargemon watch --record', hid-recorder or Wireshark."
        )
    if version > FORMAT:
        raise UserError(
            f"{path} is a format {version} recording, and this program reads format {FORMAT}. "
            "Update chargemon."
        )


def _entry(fields: dict[str, Any]) -> Entry:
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
    return Entry(charger, report, time, t_s, charger_t_s)


def _seconds(fields: dict[str, Any], key: str) -> float:
    seconds = fields.get(key, math.nan)
    if type(seconds) not in (int, float) or not abs(seconds) < _LONGEST_S:
        raise ValueError(f'"{key}" must be a number of seconds')
    return float(seconds)
