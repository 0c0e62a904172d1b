"""Plays a recording as if its chargers were plugged in."""

import math
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from chargemon.reading import Trouble
from chargemon.sources.interface import Charger, ChargerError, Packet, VirtualLink
from chargemon.sources.recording import RecordedPacket, read_recording
from htcharger.errors import UserError
from htcharger.usb.recording import chargers_in

# A longer pause is cut short, but the packets keep their recorded times.
_LONGEST_PAUSE_S = 1.0
_ABSENT_AFTER_S = 0.5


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
        source = f"replay:{self._path}"
        schedule, order = _Schedule(self._speed), FileOrder(numbers)
        return {
            Charger(source if number == 1 else f"{source}#{number}", source): _Player(
                self._path, number, schedule, order
            )
            for number in numbers
        }


class _Schedule:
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


class FileOrder:
    """Keeps the threads that play several chargers in the order of the file.

    It is a player's turn when no other is at an earlier place.

    A player stays at its place until it comes back for more, by when its packet has been dealt
    with. One that stays away is not waited for: perhaps nobody reads that charger.
    """

    def __init__(self, players: Iterable[int]) -> None:
        self._places = dict.fromkeys(players, 0)
        self._away_since: dict[int, float] = {}
        self._changed = threading.Condition()

    @contextmanager
    def present(self, player: int) -> Iterator[None]:
        self._away_since[player] = math.inf
        try:
            yield
        finally:
            self._away_since[player] = time.monotonic()

    def wait(self, player: int, place: int, timeout_s: float) -> bool:
        """Return whether the turn has come."""
        with self._changed:
            if self._places.get(player) != place:
                self._places[player] = place
                self._changed.notify_all()
            return self._changed.wait_for(lambda: self._is_first(place), timeout_s)

    def leave(self, player: int) -> None:
        with self._changed:
            self._places.pop(player, None)
            self._changed.notify_all()

    def _is_first(self, place: int) -> bool:
        now = time.monotonic()
        return all(
            now - self._away_since.setdefault(other, now) > _ABSENT_AFTER_S
            for other, others_place in self._places.items()
            if others_place < place
        )


class _Player(VirtualLink):
    """The link to one recorded charger."""

    may_pause = True

    def __init__(self, path: Path, number: int, schedule: _Schedule, order: FileOrder) -> None:
        self.ending: tuple[str, Trouble] | None = None
        self._path = path
        self._number = number
        self._schedule = schedule
        self._order = order
        self._entries = self._own_entries()
        self._upcoming: tuple[int, RecordedPacket | UserError] | None = None
        self._charger_t_s: float | None = None

    def read(self, timeout_s: float) -> Packet | None:
        with self._order.present(self._number):
            self._upcoming = self._upcoming or next(self._entries, None)
            if not self._upcoming:
                raise self._end(f"The replay of {self._path} has ended.", Trouble.ENDED)
            place, entry = self._upcoming
            if not self._order.wait(self._number, place, timeout_s):
                return None
            if isinstance(entry, UserError):
                raise self._end(str(entry), Trouble.NO_CHARGER) from entry
            wait_s = self._schedule.due(place, entry.packet.t_s) - time.monotonic()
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
        self._order.leave(self._number)
        return self.ending_error()
