"""Decides which readings are news: one notice for each event, however the reports flicker."""

from collections import defaultdict
from enum import Enum, auto
from typing import NamedTuple

from chargemon.latch import FAULT_IS_REAL_AFTER_S, Latches, has_fault, looks_latched
from chargemon.reading import Outage, Reading
from htcharger.protocol.report import State

OVER_AFTER_S = 5.0
"""How long a charger must report something else before the same state is news again."""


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


_NEWS_OF_STATE = {
    State.COMPLETE: News.COMPLETE,
    State.REVERSED: News.REVERSED,
    State.BAD: News.BAD,
}
_Condition = tuple[News, int]


class Announcer:
    """`latches` follows the same events, for whoever else needs to know."""

    def __init__(self) -> None:
        self.latches = Latches()
        self._chargers: defaultdict[str, _Charger] = defaultdict(_Charger)

    def notices(self, event: Reading | Outage) -> list[Notice]:
        self.latches.update(event)
        if isinstance(event, Outage):
            if event.port:
                self._chargers[event.port].interrupt()
            return []
        charger = self._chargers[event.port]
        fresh: list[tuple[News, int | None]] = [*charger.news_of_cells(event)]
        if charger.is_stop_news(event, is_latched=event.port in self.latches.ports):
            fresh.append((News.HALTED, None))
        return [Notice(news, event.port, slot, event.simulated) for news, slot in fresh]


class _Charger:
    def __init__(self) -> None:
        self._told: set[_Condition] = set()
        # When each condition began to differ from what the user was told.
        self._differs_since_s: dict[_Condition, float] = {}
        self._settled_report = b""
        self._stop_was_told = False

    def interrupt(self) -> None:
        """Time without reports shows nothing, for or against."""
        self._differs_since_s = {}

    def is_stop_news(self, reading: Reading, *, is_latched: bool) -> bool:
        """A stop is told once, and not at all if the cell that caused it is told of."""
        if is_latched and not self._stop_was_told:
            self._stop_was_told = any(news is not News.COMPLETE for news, _ in self._told)
            if self._stop_was_told or has_fault(reading.slots):
                return False
            self._stop_was_told = True
            return True
        if not is_latched and not looks_latched(reading.slots):
            self._stop_was_told = False
        return False

    def news_of_cells(self, reading: Reading) -> list[_Condition]:
        if reading.report == self._settled_report:
            return []
        t_s = reading.t_s
        present = [
            (_NEWS_OF_STATE[slot.state], slot.slot)
            for slot in reading.slots
            if slot.state in _NEWS_OF_STATE
        ]
        differing = self._told.symmetric_difference(present)
        since_s = self._differs_since_s = {
            condition: self._differs_since_s.get(condition, t_s) for condition in differing
        }
        fresh = [
            condition
            for condition in present
            if condition in differing and t_s - since_s[condition] >= FAULT_IS_REAL_AFTER_S
        ]
        over = [told for told in self._told & differing if t_s - since_s[told] >= OVER_AFTER_S]
        for condition in (*fresh, *over):
            self._told ^= {condition}
            del since_s[condition]
        self._settled_report = b"" if since_s else reading.report
        return fresh
