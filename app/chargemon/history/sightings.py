"""Cuts a charger's readings down to those that the history needs."""

from typing import NamedTuple

from chargemon.history.charge import Instant
from chargemon.history.outliers import OutlierFilter
from chargemon.history.pace import Pace
from chargemon.reading import Reading
from htcharger.protocol.report import Slot, State

REPEAT_S = 1.5
"""A watcher need pass on an unchanged report only this often, which is just short of a gap."""
_SAME_REPORT_EVERY_S = 1.0
_EMPTY_CHARGER_EVERY_S = 60.0
_STARTING_S = 10.0


class Sighting(NamedTuple):
    """A reading, cut down to what the history needs."""

    port: str
    instant: Instant
    slots: tuple[Slot, Slot]
    after_gap: bool


class Sighter:
    """One charger's readings, less those that only repeat the one before."""

    def __init__(self, boot: str) -> None:
        self.pace = Pace()
        self._outliers = OutlierFilter()
        self._boot = boot
        self._report = b""
        self._next_t_s = self._gap_t_s = 0.0
        self._held: Reading | None = None

    def take(self, reading: Reading) -> list[Sighting]:
        return [one for sound in self._outliers.take(reading) for one in self._take(sound)]

    def release(self) -> list[Sighting]:
        doubted = [one for each in self._outliers.release() for one in self._take(each)]
        return doubted + self._last_repeat()

    def _take(self, reading: Reading) -> list[Sighting]:
        after_gap = self.pace.is_after_gap(reading.t_s)
        if not after_gap and reading.report == self._report and reading.t_s < self._next_t_s:
            self._held = reading
            return []
        if after_gap:
            self._gap_t_s = reading.t_s
        else:
            self._held = None
        idle = reading.t_s > self._gap_t_s + _STARTING_S and all(
            slot.state is State.EMPTY for slot in reading.slots
        )
        self._report = reading.report
        self._next_t_s = reading.t_s + (_EMPTY_CHARGER_EVERY_S if idle else _SAME_REPORT_EVERY_S)
        return [*self._last_repeat(), self._sighting(reading, after_gap)]

    def _last_repeat(self) -> list[Sighting]:
        """The last repeat, which tells until when the cells were seen."""
        held, self._held = self._held, None
        return [self._sighting(held, False)] if held else []

    def _sighting(self, reading: Reading, after_gap: bool) -> Sighting:
        return Sighting(reading.port, Instant.of(reading, self._boot), reading.slots, after_gap)


def thinned(backlog: list[Sighting]) -> list[Sighting]:
    """Halve a backlog, keeping both sides of each gap and change: it costs detail, not charges."""
    dropped: set[int] = set()
    for port in {sighting.port for sighting in backlog}:
        own = [(index, each) for index, each in enumerate(backlog) if each.port == port]
        looks = [(each.slots[0].state, each.slots[1].state, each.after_gap) for _, each in own]
        dropped |= {
            own[place][0]
            for place in range(1, len(own) - 1, 2)
            if looks[place - 1] == looks[place] == looks[place + 1] and not own[place][1].after_gap
        }
    return [sighting for index, sighting in enumerate(backlog) if index not in dropped]
