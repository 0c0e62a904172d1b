"""Keeps the threads that play a recording's chargers in the order of the file."""

import math
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_ABSENT_AFTER_S = 0.5


class Turns:
    """It is a player's turn when no other is at an earlier place.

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
