"""Decides when the wait for a state of the cells is over."""

from collections.abc import Iterable
from enum import IntEnum, StrEnum

from chargemon.reading import Reading
from htcharger.protocol.report import Slot, State

# A second's worth. Firmware may show an empty or idle slot for a moment as it starts.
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
        self._hopeless_reports = 0

    def slots_of(self, reading: Reading) -> list[Slot]:
        return [slot for slot in reading.slots if self._slot in (None, slot.slot)]

    def do_without(self, port: str | None) -> None:
        """Stop expecting a charger that never answered."""
        self._unheard.discard(port)

    def see(self, reading: Reading) -> Result | None:
        self.readings[reading.port] = reading
        self._unheard.discard(reading.port)
        result = None if self._unheard else self.result_so_far()
        if not result:
            self._hopeless_reports = 0
            return result
        self._hopeless_reports += 1
        return (
            result if self._hopeless_reports >= _REPORTS_TO_GIVE_UP * len(self.readings) else None
        )

    def result_so_far(self) -> Result | None:
        states = {slot.state for each in self.readings.values() for slot in self.slots_of(each)}
        states.discard(State.EMPTY)
        if self._until is Until.EMPTY:
            return None if states else Result.REACHED
        if self._until is Until.INSERTED:
            return Result.REACHED if states else None
        if any(state.is_fault or state is State.STOPPED for state in states):
            return Result.FAULT
        if self._until is Until.CHARGING:
            return Result.REACHED if State.CHARGING in states else None
        if not states:
            return Result.NO_CELL
        return Result.REACHED if states == {State.COMPLETE} else None
