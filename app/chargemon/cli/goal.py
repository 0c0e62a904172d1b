"""Decides when the wait for a state of the cells is over."""

import math
from collections.abc import Iterable
from enum import IntEnum, StrEnum

from chargemon.cli.witness import Witness
from chargemon.latch import Latches, is_held_up, looks_latched
from chargemon.reading import Outage, Reading
from chargemon.sources.receiver import SILENCE_S
from htcharger.protocol.report import Slot, State

# A second's worth. Firmware may show an empty slot for a moment as it starts.
_REPORTS_TO_GIVE_UP = 5


class Until(StrEnum):
    COMPLETE = "complete"
    CHARGING = "charging"
    INSERTED = "inserted"
    EMPTY = "empty"


class Result(IntEnum):
    """The values are exit statuses. 1 and 2 mean what they do for every verb."""

    REACHED = 0
    FAULT = 3
    NO_CELL = 4
    TIMED_OUT = 5


class Goal:
    """Watches one `slot`, or both, of every charger at `ports`."""

    def __init__(self, until: Until, slot: int | None, ports: Iterable[str]) -> None:
        self.readings: dict[str, Reading] = {}
        self._until = until
        self._slot = slot
        self._unheard: set[str | None] = set(ports)
        self._began_s = math.inf
        self._witness = Witness()
        self._latches = Latches()
        self._empty_reports = 0

    def slots_of(self, reading: Reading) -> list[Slot]:
        return [slot for slot in reading.slots if self._slot in (None, slot.slot)]

    def see(self, event: Reading | Outage) -> Result | None:
        """A charger that has not answered is no longer expected after an outage."""
        self._unheard.discard(event.port)
        if isinstance(event, Reading) and event.simulated:
            self._began_s = min(self._began_s, event.t_s)
            if event.t_s - self._began_s > SILENCE_S:
                self._unheard.clear()  # a replay's other chargers had not yet been plugged in
        for reading in self._witness.believed(event):
            if (result := self._judge(reading)) is not None:
                return result
        if isinstance(event, Outage):
            self._latches.update(event)
        return None

    def _judge(self, reading: Reading) -> Result | None:
        self._latches.update(reading)
        self.readings[reading.port] = reading
        knows_all = not self._unheard and self._witness.ports <= self.readings.keys()
        result = self.result_so_far() if knows_all else None
        self._empty_reports = self._empty_reports + 1 if result is Result.NO_CELL else 0
        if result is Result.NO_CELL:
            is_sure = self._empty_reports >= _REPORTS_TO_GIVE_UP * len(self.readings)
        else:
            is_sure = result is not Result.FAULT or bool(self._held_up() & self._latches.ports)
        return result if is_sure else None

    def _held_up(self) -> set[str]:
        """The ports of the chargers that seem to have latched on a cell that is waited for."""
        return {
            port
            for port, reading in self.readings.items()
            if looks_latched(reading.slots) and any(map(is_held_up, self.slots_of(reading)))
        }

    def result_so_far(self) -> Result | None:
        states = {slot.state for each in self.readings.values() for slot in self.slots_of(each)}
        states.discard(State.EMPTY)
        if self._until is Until.EMPTY:
            return None if states else Result.REACHED
        if self._until is Until.INSERTED:
            return Result.REACHED if states else None
        if self._held_up():
            return Result.FAULT
        if self._until is Until.CHARGING:
            return Result.REACHED if State.CHARGING in states else None
        if not states:
            return Result.NO_CELL
        return Result.REACHED if states == {State.COMPLETE} else None
