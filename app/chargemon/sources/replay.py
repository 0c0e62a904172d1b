"""Plays a recording as if its chargers were plugged in."""

import math
import time
from collections.abc import Iterator
from pathlib import Path

from chargemon.reading import Trouble
from chargemon.sources.interface import Charger, ChargerError, Packet, VirtualLink
from chargemon.sources.recording import RecordedPacket, read_recording
from chargemon.sources.turns import Turns
from htcharger.errors import UserError
from htcharger.usb.recording import chargers_in

# The packets keep their true times.
_LONGEST_PAUSE_S = 1.0


class ReplaySource:
    """Plays once, and keeps its place when a charger is opened again.

    The chargers share one clock, and their packets come in the order of the file at any speed.
    """

    simulated = True

    def __init__(self, path: Path | str, speed: float | None = None) -> None:
        self._path = Path(path)
        self._speed = speed or 1.0
        self._players: dict[Charger, _Player] = {}

    def find(self) -> list[Charger]:
        self._players = self._players or self._load()
        if playing := [charger for charger, player in self._players.items() if not player.ending]:
            return playing
        raise next(iter(self._players.values())).ending_error()

    def open(self, charger: Charger) -> "_Player":
        self.find()
        return self._players[charger]

    def _load(self) -> dict[Charger, "_Player"]:
        try:
            numbers = chargers_in(self._path)
        except UserError as error:
            raise ChargerError(str(error)) from error
        source, pace, turns = f"replay:{self._path}", _Pace(self._speed), Turns(numbers)
        return {
            Charger(source if number == 1 else f"{source}#{number}", source): _Player(
                self._path, number, pace, turns
            )
            for number in numbers
        }


class _Pace:
    """Says when each entry of the file is due."""

    def __init__(self, speed: float) -> None:
        self._speed = speed
        self._latest = -1, 0.0, -math.inf

    def due(self, place: int, t_s: float) -> float:
        last_place, last_t_s, due = self._latest
        if place > last_place:
            now = time.monotonic()
            if now - due > _LONGEST_PAUSE_S:
                due = now  # a reader that was away is not rushed through what it missed
            else:
                due += min(max(t_s - last_t_s, 0.0) / self._speed, _LONGEST_PAUSE_S)
            self._latest = place, t_s, due
        return due


class _Player(VirtualLink):
    """The link to one recorded charger."""

    may_pause = True

    def __init__(self, path: Path, number: int, pace: _Pace, turns: Turns) -> None:
        self.ending: tuple[str, Trouble] | None = None
        self._path = path
        self._number = number
        self._pace = pace
        self._turns = turns
        self._entries = self._own_entries()
        self._upcoming: tuple[int, RecordedPacket | UserError] | None = None
        self._charger_t_s: float | None = None

    def read(self, timeout_s: float) -> Packet | None:
        with self._turns.present(self._number):
            self._upcoming = self._upcoming or next(self._entries, None)
            if not self._upcoming:
                raise self._end(f"The replay of {self._path} has ended.", Trouble.ENDED)
            place, entry = self._upcoming
            if not self._turns.wait(self._number, place, timeout_s):
                return None
            if isinstance(entry, UserError):
                raise self._end(str(entry), Trouble.NO_CHARGER) from entry
            wait_s = self._pace.due(place, entry.packet.t_s) - time.monotonic()
            if wait_s > 0:
                time.sleep(min(wait_s, timeout_s))
            if wait_s > timeout_s:
                return None
        self._upcoming, self._charger_t_s = None, entry.charger_t_s
        return entry.packet

    def charger_t_s(self, packet: Packet) -> float | None:
        return self._charger_t_s

    def close(self) -> None:
        """The file stays open at its place until the recording ends."""

    def ending_error(self) -> ChargerError:
        assert self.ending
        return ChargerError(*self.ending)

    def _own_entries(self) -> Iterator[tuple[int, RecordedPacket | UserError]]:
        """Each with its place in the file. Damage has one too, so that all before it is played."""
        place = -1
        try:
            for place, entry in enumerate(read_recording(self._path)):
                if entry.charger == self._number:
                    yield place, entry
        except UserError as error:
            yield place + 1, error

    def _end(self, message: str, trouble: Trouble) -> ChargerError:
        self.ending = self.ending or (message, trouble)
        self._turns.leave(self._number)
        return self.ending_error()
