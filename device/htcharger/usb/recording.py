"""The format of a recording: a header line, then a line of JSON for each packet and its times."""

import json
import math
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from htcharger import __version__
from htcharger.errors import UserError
from htcharger.support.textfile import sniff_encoding

FORMAT = 1
_FORMAT_KEY = "chargemon_recording"
_LONGEST_LINE = 4096
_LONGEST_S = 1e10
_PADDING = " \t\n\0\x1a\ufeff"


class Entry(NamedTuple):
    """`charger` counts from 1, in the order in which the chargers were first heard."""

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


def _line(fields: dict[str, object]) -> bytes:
    return json.dumps(fields).encode() + b"\n"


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
