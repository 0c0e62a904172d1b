"""Decides which readings are news: one notice for each event, however the reports flicker."""

from enum import Enum, auto
from typing import NamedTuple

from chargemon.reading import Outage, Reading
from htcharger.protocol.report import State

OVER_AFTER_S = 5.0
"""How long a charger must report something else before the same state is news again."""


class News(Enum):
    COMPLETE = auto()
    REVERSED = auto()
    BAD = auto()
    HALTED = auto()
    """Stopped with no cell to blame, as after USB under-voltage."""


class Notice(NamedTuple):
    news: News
    port: str
    slot: int | None
    simulated: bool


_NEWS_OF_STATE = {
    State.COMPLETE: News.COMPLETE,
    State.REVERSED: News.REVERSED,
    State.BAD: News.BAD,
}
# A cell that was just put in also reads as stopped, until the charger takes it up.
_REAL_AFTER_S = {News.COMPLETE: 0.5, News.REVERSED: 0.5, News.BAD: 0.5, News.HALTED: 5.0}
_Condition = tuple[News, int | None]
_HALTED: _Condition = (News.HALTED, None)


class Announcer:
    def __init__(self) -> None:
        self._chargers: dict[str, _Charger] = {}

    def notices(self, event: Reading | Outage) -> list[Notice]:
        if isinstance(event, Outage):
            if event.port in self._chargers:
                self._chargers[event.port].interrupt()
            return []
        if event.port not in self._chargers:
            self._chargers[event.port] = _Charger()
        fresh = self._chargers[event.port].update(event)
        return [Notice(news, event.port, slot, event.simulated) for news, slot in fresh]


class _Charger:
    def __init__(self) -> None:
        self._told: set[_Condition] = set()
        # When each condition began to differ from what the user was told.
        self._differs_since_s: dict[_Condition, float] = {}
        self._settled_report = b""

    def interrupt(self) -> None:
        """Time without reports shows nothing, for or against."""
        self._differs_since_s = {}

    def update(self, reading: Reading) -> list[_Condition]:
        if reading.report == self._settled_report:
            return []
        t_s, present = reading.t_s, _conditions(reading)
        if any(slot.state.is_fault for slot in reading.slots):
            # That cell's notice also covers the stop, which outlasts the cell.
            self._told.add(_HALTED)
            present = [*present, _HALTED]
        differing = self._told.symmetric_difference(present)
        since_s = self._differs_since_s = {
            condition: self._differs_since_s.get(condition, t_s) for condition in differing
        }
        fresh = [
            condition
            for condition in present
            if condition in differing and t_s - since_s[condition] >= _REAL_AFTER_S[condition[0]]
        ]
        over = [told for told in self._told & differing if t_s - since_s[told] >= OVER_AFTER_S]
        for condition in (*fresh, *over):
            self._told ^= {condition}
            del since_s[condition]
        self._settled_report = b"" if since_s else reading.report
        return fresh


def _conditions(reading: Reading) -> list[_Condition]:
    states = {slot.state for slot in reading.slots}
    found: list[_Condition] = [
        (_NEWS_OF_STATE[slot.state], slot.slot)
        for slot in reading.slots
        if slot.state in _NEWS_OF_STATE
    ]
    if State.STOPPED in states and not any(state.is_working for state in states):
        found.append(_HALTED)
    return found
