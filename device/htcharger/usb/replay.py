"""A recording in the place of a charger's firmware."""

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from htcharger.errors import UserError
from htcharger.protocol.report import REPORT_PERIOD_S, REPORT_SIZE
from htcharger.usb.address import MAX_CHARGERS
from htcharger.usb.recording import Entry, read_entries

LONGEST_SILENCE_S = 10.0
# A silence before and after. Linux discards what comes in the 50 ms after a device is opened, and
# hidapi what is still unread when it goes.
_MARGIN_S = 0.2


class Replay:
    """Sends one charger's packets in order, with their silences, and then replugs to start anew.

    It moves on only while a host reads, so the host misses none of the recording.
    """

    is_connected = True

    def __init__(self, path: Path, charger: int, beat_s: float) -> None:
        self.report = bytes(REPORT_SIZE)
        self.plug_count = 1
        self.clock = 0.0, 0.0
        self._path, self._charger = path, charger
        self._margin = [None] * (math.ceil(_MARGIN_S / beat_s) + 1)
        self._beats = self._play()

    def send(self) -> bytes | None:
        try:
            return next(self._beats)
        except StopIteration:
            self.plug_count += 1
            self._beats = self._play()
            return None

    def _play(self) -> Iterator[bytes | None]:
        yield from self._margin
        last_s = None
        for entry in self._entries():
            gap_s = 0.0 if last_s is None else min(entry.t_s - last_s, LONGEST_SILENCE_S)
            yield from [None] * (round(gap_s / REPORT_PERIOD_S) - 1)
            last_s, self.report = entry.t_s, entry.data
            self.clock = entry.t_s if entry.charger_t_s is None else entry.charger_t_s, 0.0
            yield entry.data
        yield from self._margin

    def _entries(self) -> Iterator[Entry]:
        with suppress(UserError):  # the file was checked at the start, so it has changed since
            yield from (each for each in read_entries(self._path) if each.charger == self._charger)


def load_replays(path: Path, beat_s: float) -> list[Replay]:
    """Check the whole file, and return a replay for each of its chargers."""
    chargers = sorted({entry.charger for entry in read_entries(path)})
    if not chargers:
        raise UserError(f"{path} holds no reports. Record it again.")
    if len(chargers) > MAX_CHARGERS:
        raise UserError(
            f"{path} holds {len(chargers)} chargers. At most {MAX_CHARGERS} can be served."
        )
    return [Replay(path, charger, beat_s) for charger in chargers]
