"""Plays a recording as if its chargers were plugged in."""

import time
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from chargemon.reading import Trouble
from chargemon.sources.interface import Charger, ChargerError, Packet, VirtualLink
from chargemon.sources.recording import RecordedPacket, read_recording
from htcharger.errors import UserError

# Under the 2 s after which a reader gives a charger up. The packets keep their true times.
_LONGEST_PAUSE_S = 1.0
_ENTRIES_SEARCHED_FOR_CHARGERS = 2000


class ReplaySource:
    """Plays once, and keeps its place when a charger is opened again."""

    simulated = True

    def __init__(self, path: Path | str, speed: float | None = None) -> None:
        self._path = Path(path)
        self._speed = speed or 1.0
        self._players: dict[Charger, _Player] = {}

    def find(self) -> list[Charger]:
        if not self._players:
            source = f"replay:{self._path}"
            self._players = {
                Charger(source if number == 1 else f"{source}#{number}", source): _Player(
                    self._path, number, self._speed
                )
                for number in self._charger_numbers()
            }
        if playing := [charger for charger, player in self._players.items() if not player.ending]:
            return playing
        raise next(iter(self._players.values())).ending_error()

    def open(self, charger: Charger) -> "_Player":
        self.find()
        return self._players[charger]

    def _charger_numbers(self) -> list[int]:
        numbers = set()
        try:
            for entry in islice(read_recording(self._path), _ENTRIES_SEARCHED_FOR_CHARGERS):
                numbers.add(entry.charger)
        except UserError as error:
            if not numbers:  # otherwise it plays up to the damage, and tells of it there
                raise ChargerError(str(error)) from error
        if not numbers:
            raise ChargerError(f"{self._path} holds no reports. Record it again.")
        return sorted(numbers)


class _Player(VirtualLink):
    """The link to one recorded charger."""

    def __init__(self, path: Path, number: int, speed: float) -> None:
        self.ending: tuple[str, Trouble] | None = None
        self._path = path
        self._speed = speed
        self._entries: Iterator[RecordedPacket] = (
            entry for entry in read_recording(path) if entry.charger == number
        )
        self._upcoming: Packet | None = None
        self._last_t_s: float | None = None
        self._charger_t_s: float | None = None
        self._due = 0.0

    def read(self, timeout_s: float) -> Packet | None:
        packet = self._upcoming = self._upcoming or self._schedule_next()
        wait_s = self._due - time.monotonic()
        if wait_s > 0:
            time.sleep(min(wait_s, timeout_s))
        if wait_s > timeout_s:
            return None
        self._upcoming = None
        return packet

    def charger_t_s(self, packet: Packet) -> float | None:
        return self._charger_t_s

    def close(self) -> None:
        """The file stays open at its place until the recording ends."""

    def ending_error(self) -> ChargerError:
        assert self.ending
        return ChargerError(*self.ending)

    def _schedule_next(self) -> Packet:
        try:
            _, packet, self._charger_t_s = next(self._entries)
        except StopIteration:
            self.ending = self.ending or (f"The replay of {self._path} has ended.", Trouble.ENDED)
            raise self.ending_error() from None
        except UserError as error:
            self.ending = (str(error), Trouble.NO_CHARGER)
            raise self.ending_error() from error
        now = time.monotonic()
        if self._last_t_s is None or now - self._due > _LONGEST_PAUSE_S:
            self._due = now  # a reader that was away is not rushed through what it missed
        else:
            step_s = max(packet.t_s - self._last_t_s, 0.0)
            self._due += min(step_s / self._speed, _LONGEST_PAUSE_S)
        self._last_t_s = packet.t_s
        return packet
