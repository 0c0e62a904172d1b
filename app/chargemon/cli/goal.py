"""Decides when the wait for a state of the cells is over."""

import math
from collections.abc import Iterable
from enum import IntEnum, StrEnum

from chargemon.reading import Reading, Trouble
from chargemon.sources.receiver import SILENCE_S
from chargemon.tracking.tracker import Situation
from htcharger.protocol.report import Slot, State

# Firmware may show an empty slot for a moment as it starts.
_GIVE_UP_AFTER_S = 1.0
_HELD_UP = {State.REVERSED, State.BAD, State.STOPPED}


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
        self._numbers = (1, 2) if slot is None else (slot,)
        self._unheard: set[str | None] = set(ports)
        self._situations: dict[str, Situation] = {}
        self._began_s = self._no_cell_since_s = math.inf

    def slots_of(self, reading: Reading) -> list[Slot]:
        return [reading.slots[number - 1] for number in self._numbers]

    def see(self, situation: Situation) -> Result | None:
        """A charger that has not answered is no longer expected after an outage."""
        event = situation.event
        self._unheard.discard(event.port)
        if not isinstance(event, Reading):
            if event.port in self._situations and event.trouble is not Trouble.ENDED:
                self._situations[event.port] = situation
            return None
        if event.port not in self._situations:
            self._give_up_on_the_missing()
        self._situations[event.port], self.readings[event.port] = situation, event
        self._began_s = min(self._began_s, event.t_s)
        if event.simulated and event.t_s - self._began_s > SILENCE_S:
            self._unheard.clear()  # a replay's other chargers had not yet been plugged in
        result = None if self._unheard else self._result()
        if result is not Result.NO_CELL:
            self._no_cell_since_s = math.inf
            return result
        self._no_cell_since_s = min(self._no_cell_since_s, event.t_s)
        return result if event.t_s - self._no_cell_since_s >= _GIVE_UP_AFTER_S else None

    def last_result(self) -> Result | None:
        """A replay has ended, so what its last reports say will not be taken back."""
        for port, reading in self.readings.items():
            first, second = (slot.state for slot in reading.slots)
            has_stopped = State.STOPPED in (first, second) and not (
                first.is_working or second.is_working
            )
            latched = self._situations[port].latched or has_stopped
            self._situations[port] = Situation(
                reading, latched=latched, lasting_states=(first, second)
            )
        return self._result()

    def _give_up_on_the_missing(self) -> None:
        """A charger on a new port takes the place of any that is unplugged."""
        for port, situation in list(self._situations.items()):
            if not isinstance(situation.event, Reading):
                del self._situations[port], self.readings[port]

    def _result(self) -> Result | None:
        states: set[State] = set()
        is_held_up = False
        for situation in self._situations.values():
            own = {situation.lasting_states[number - 1] for number in self._numbers}
            states |= own - {State.EMPTY}
            is_held_up |= situation.latched and bool(own & _HELD_UP)
        if self._until is Until.EMPTY:
            return None if states else Result.REACHED
        if self._until is Until.INSERTED:
            return Result.REACHED if states else None
        if is_held_up:
            return Result.FAULT
        if self._until is Until.CHARGING:
            return Result.REACHED if State.CHARGING in states else None
        if not states:
            return Result.NO_CELL
        return Result.REACHED if states == {State.COMPLETE} else None
