"""Decides what is news: one notice for each thing that happens to a cell or a charger."""

from collections import deque
from enum import Enum, auto
from typing import NamedTuple

from chargemon.reading import Reading
from chargemon.tracking.tracker import Situation
from htcharger.protocol.report import State


class News(Enum):
    COMPLETE = auto()
    REVERSED = auto()
    BAD = auto()
    HALTED = auto()
    """Latched with no cell to blame, as after USB under-voltage or a fault that was too brief."""


class Notice(NamedTuple):
    news: News
    port: str
    slot: int | None
    simulated: bool


_MOST_REMEMBERED = 256
_NEWS_OF_STATE = {
    State.COMPLETE: News.COMPLETE,
    State.REVERSED: News.REVERSED,
    State.BAD: News.BAD,
}


class Announcer:
    def __init__(self) -> None:
        self._told: deque[tuple[int, News, int]] = deque(maxlen=_MOST_REMEMBERED)
        self._seen_ports: set[str] = set()
        self._stopped_ports: set[str] = set()

    def notices(self, situation: Situation) -> list[Notice]:
        reading = situation.event
        if not isinstance(reading, Reading):
            return []
        is_first = reading.port not in self._seen_ports
        self._seen_ports.add(reading.port)
        fresh: list[tuple[News, int | None]] = []
        for slot, stay in zip(reading.slots, situation.stays, strict=True):
            if stay and slot.state is stay.state and (news := _NEWS_OF_STATE.get(stay.state)):
                # A top-up is no news, but a charge after a discharge is, and so is a fresh fault.
                counted = State.DISCHARGING if news is News.COMPLETE else stay.state
                told = stay.key, news, sum(each.state is counted for each in stay.tally.phases)
                if told not in self._told:
                    self._told.append(told)
                    # A stay that was split off by a new name has been in this state for a while.
                    if is_first or stay.duration_s == stay.tally.phases[-1].start_s:
                        fresh.append((news, slot.slot))
        states = [slot.state for slot in reading.slots]
        if any(state.is_working for state in states) or not (
            situation.latched or State.STOPPED in states
        ):
            self._stopped_ports.discard(reading.port)
        elif situation.latched and reading.port not in self._stopped_ports:
            self._stopped_ports.add(reading.port)
            if not any(state.is_fault for state in states):
                fresh.append((News.HALTED, None))
        return [Notice(news, reading.port, slot, reading.simulated) for news, slot in fresh]
