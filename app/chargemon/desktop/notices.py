"""Decides what to notify the user of: one notice for each event of a cell or a charger."""

from collections import deque
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from chargemon.reading import Outage, Reading, Trouble
from chargemon.tracking.capacity import Verdict
from chargemon.tracking.stay import Stay
from chargemon.tracking.tracker import Situation
from htcharger.protocol.report import State


class News(Enum):
    COMPLETE = auto()
    REVERSED = auto()
    BAD = auto()
    HALTED = auto()
    """The charger stopped and reported no faulty cell, as after USB under-voltage."""
    UNPLUGGED = auto()
    SILENT = auto()
    PLUGGED_IN = auto()
    TEST_BEGUN = auto()
    TEST_COUNTED = auto()
    TEST_NOT_COUNTED = auto()

    @property
    def is_fault(self) -> bool:
        return self in (News.REVERSED, News.BAD, News.HALTED, *_LOSSES)


class Notice(NamedTuple):
    news: News
    port: str
    slot: int | None
    simulated: bool
    stay: Stay | None = None

    @property
    def subject(self) -> tuple[object, ...]:
        """A notice takes the place of the last one on the same subject."""
        return self.port, self.slot, self.news in _NEWS_OF_TEST.values(), self.news in _LOSSES


_MOST_REMEMBERED = 256
_LOST_AFTER_S = 20.0
_LOSSES = (News.UNPLUGGED, News.SILENT)
_NEWS_OF_STATE = {
    State.COMPLETE: News.COMPLETE,
    State.REVERSED: News.REVERSED,
    State.BAD: News.BAD,
}
_NEWS_OF_TEST = {
    Verdict.RUNNING: News.TEST_BEGUN,
    Verdict.COUNTED: News.TEST_COUNTED,
    Verdict.NOT_COUNTED: News.TEST_NOT_COUNTED,
}


class Announcer:
    """`open_stays` are an earlier run's. The results of their tests are not announced again."""

    def __init__(self, open_stays: Iterable[Stay] = ()) -> None:
        self._told: deque[tuple[int, News, float]] = deque(maxlen=_MOST_REMEMBERED)
        for stay in open_stays:
            if (test := stay.capacity_test) and test.state is not Verdict.RUNNING:
                self._told.append((stay.key, _NEWS_OF_TEST[test.state], test.start_s))
        self._seen_ports: set[str] = set()
        self._stopped_ports: set[str] = set()
        self._taken_out: dict[tuple[str, int], Stay] = {}

    def notices(self, situation: Situation) -> list[Notice]:
        reading = situation.event
        if not isinstance(reading, Reading):
            return []
        is_first = reading.port not in self._seen_ports
        self._seen_ports.add(reading.port)
        fresh: list[tuple[News, Stay | None]] = [*self._news_of_tests(situation, reading.port)]
        for slot, stay in zip(reading.slots, situation.stays, strict=True):
            if stay and slot.state is stay.state and (news := _NEWS_OF_STATE.get(stay.state)):
                # A top-up is no news, but a charge after a discharge is, and so is a fresh fault.
                counted = State.DISCHARGING if news is News.COMPLETE else stay.state
                told = stay.key, news, sum(each.state is counted for each in stay.tally.phases)
                if told not in self._told:
                    self._told.append(told)
                    # A stay that was split off by a new name has been in this state for a while.
                    if is_first or stay.duration_s == stay.tally.phases[-1].start_s:
                        fresh.append((news, stay))
        states = [slot.state for slot in reading.slots]
        if any(state.is_working for state in states) or not (
            situation.latched or State.STOPPED in states
        ):
            self._stopped_ports.discard(reading.port)
        elif situation.latched and reading.port not in self._stopped_ports:
            self._stopped_ports.add(reading.port)
            if not any(state.is_fault for state in states):
                fresh.append((News.HALTED, None))
        return [
            Notice(news, reading.port, stay.slot if stay else None, reading.simulated, stay)
            for news, stay in fresh
        ]

    def _news_of_tests(self, situation: Situation, port: str) -> Iterator[tuple[News, Stay]]:
        """It waits while a cell may still turn out to be the one that was there a moment ago."""
        for ended in situation.ended:
            if ended.part_of is None:
                self._taken_out[port, ended.stay.slot] = ended.stay
        for index, stay in enumerate(situation.stays):
            may_come_back = not stay and situation.lasting_states[index] is not State.EMPTY
            if may_come_back or (stay and stay.may_continue):
                continue
            gone = self._taken_out.pop((port, index + 1), None)
            for each in (None if gone and stay and gone.key == stay.key else gone, stay):
                if each and (test := each.capacity_test):
                    news = _NEWS_OF_TEST[test.state]
                    was_running = (each.key, News.TEST_BEGUN, test.start_s) in self._told
                    told = each.key, news, test.start_s
                    if told not in self._told and (each is stay or was_running):
                        self._told.append(told)
                        yield news, each


class LostChargerWatch:
    """Gives a notice when a working charger has stayed unplugged or silent for 20 s."""

    def __init__(self) -> None:
        self._working: dict[str, Reading] = {}
        self._lost: dict[str, tuple[float, Trouble]] = {}

    @property
    def is_waiting(self) -> bool:
        return bool(self._lost)

    def follow(self, situation: Situation, now_s: float) -> None:
        event, port = situation.event, situation.port or ""
        # A charger that has moved to another port has taken its stays along.
        is_working = any(stay and stay.state.is_working for stay in situation.stays)
        if isinstance(event, Outage) and is_working and event.trouble is not Trouble.ENDED:
            if port in self._working:
                self._lost[port] = self._lost.get(port, (now_s,))[0], event.trouble
            return
        self._lost.pop(port, None)
        self._working.pop(port, None)
        if isinstance(event, Reading) and is_working:
            self._working[port] = event

    def resumed(self, now_s: float) -> None:
        """Time asleep does not count, and USB needs a moment after it."""
        self._lost = {port: (now_s, trouble) for port, (_, trouble) in self._lost.items()}

    def notices(self, now_s: float) -> Iterator[Notice]:
        for port, (since_s, trouble) in list(self._lost.items()):
            if now_s - since_s >= _LOST_AFTER_S:
                del self._lost[port]
                news = News.UNPLUGGED if trouble is Trouble.NO_CHARGER else News.SILENT
                yield Notice(news, port, None, self._working.pop(port).simulated)


def is_over(notice: Notice, situation: Situation) -> bool:
    """Whether the notice's fault is gone. A lost connection alone does not prove that."""
    if situation.port != notice.port or not notice.news.is_fault:
        return False
    is_heard, states = isinstance(situation.event, Reading), situation.lasting_states
    if notice.news in _LOSSES:
        return is_heard or not any(situation.stays)
    if situation.latched or any(state.is_fault for state in states):
        return False
    return State.STOPPED not in states or any(state.is_working for state in states)
