"""Follows the charger at one port: its link, its latch and its two slots."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from chargemon.reading import Outage, Reading, Trouble
from chargemon.tracking.estimates import StayEstimator
from chargemon.tracking.identity import Gap, SlotReading
from chargemon.tracking.reports import LONG_JUMP_S, ReportFilter
from chargemon.tracking.slots import Ended, SlotTracker
from chargemon.tracking.stay import Outcome, Stay
from htcharger.protocol.report import Slot, State

_STOP_IS_REAL_AFTER_S = 5.0
_CLOCK_STEP_S = 2.0
_JUST_STARTED_S = 2.0
_SHORTEST_GAP_S = 5.0
_GAP_STEPS = 8
_FORGETTING = 0.8


class Situation(NamedTuple):
    """What is believed of one charger. With no port, it says that the source offers none."""

    event: Reading | Outage
    """The last believed reading, with our estimates, or the reason why there is none."""
    stays: tuple[Stay | None, Stay | None] = (None, None)
    """The cells in its slots. During an outage they are the ones that were last seen."""
    latched: bool = False
    """Only a replug will start it again."""
    lasting_states: tuple[State, State] = (State.EMPTY, State.EMPTY)
    """Each slot's state, but not yet EMPTY while that may be a loose contact or a restart."""
    ended: tuple[Ended, ...] = ()
    """The stays that have ended since the situation before this one."""
    moved_from: str | None = None
    """The port that it has left since then."""

    @property
    def port(self) -> str | None:
        return self.event.port


class _GapDetector:
    """Tells a gap from the usual step between readings, which is long in a thinned recording."""

    def __init__(self) -> None:
        self._t_s: float | None = None
        self._step_s: float | None = None

    def interrupt(self) -> None:
        self._t_s = None

    def is_after_gap(self, t_s: float) -> bool:
        before, self._t_s = self._t_s, t_s
        if before is None or t_s < before:
            return True
        step_s, usual_s = t_s - before, self._step_s
        if step_s:  # a paused simulation says nothing of its speed
            self._step_s = max(step_s, (usual_s or 0) * _FORGETTING)
        longest_s = math.inf if usual_s is None else max(_SHORTEST_GAP_S, _GAP_STEPS * usual_s)
        return step_s > min(longest_s, LONG_JUMP_S)


class ChargerTracker:
    def __init__(self, port: str, keys: Iterator[int], gap: Gap) -> None:
        self.port = port
        self.event: Reading | Outage = Outage(port, Trouble.NO_CHARGER, "")
        self.slots = [SlotTracker(number, keys) for number in (1, 2)]
        self.filter = ReportFilter()
        self.estimator: StayEstimator | None = None
        self.latched = False
        self.moved_from: str | None = None
        self.gap = gap
        """What has happened since the last believed reading."""
        self.heard_s = -math.inf
        self.unbelieved = 0
        self.arrived_s: float | None = None
        """When its reports began, until we know whether it has come from another port."""
        self.clocks: tuple[datetime, float] | None = None
        self._gaps = _GapDetector()
        self._gap_ends_s: float | None = None
        self._stopped_since_s: float | None = None

    @property
    def is_unplugged(self) -> bool:
        return self.gap is Gap.UNPLUGGED

    def take(self, reading: Reading) -> list[Reading]:
        # The demo has no steady clock but the charger's own, so its jumps are not gaps.
        is_demo = reading.t_s == reading.charger_t_s and self._gap_ends_s is not None
        if self._gaps.is_after_gap(reading.t_s) and not is_demo:
            self.gap = max(self.gap, Gap.UNWATCHED)
            self._gap_ends_s = self.arrived_s = reading.t_s
        self.heard_s = reading.t_s
        return self.filter.take(reading)

    def gap_before(self, reading: Reading) -> Gap:
        if self.gap and (self._gap_ends_s or 0.0) <= reading.t_s:
            has_just_started = reading.charger_t_s is not None and self.clocks is None
            is_new = has_just_started and reading.cell_t_s < _JUST_STARTED_S
            return Gap.UNPLUGGED if is_new else self.gap
        last = self.event
        if isinstance(last, Reading) and reading.cell_t_s - last.cell_t_s > LONG_JUMP_S:
            pairs = list(zip(last.slots, reading.slots, strict=True))
            if any(old.state.is_working and old.state is not new.state for old, new in pairs):
                return Gap.UNWATCHED  # nobody saw when that work ended
        return Gap.NONE

    def believe(self, reading: Reading, slot_readings: list[SlotReading]) -> Situation:
        self._follow_wall_clock(reading)
        for slot, each in zip(self.slots, slot_readings, strict=True):
            slot.see(each)
        if self.estimator:
            stays = [slot.present for slot in self.slots]
            reading = reading._replace(estimates=self.estimator.update(reading, stays))
        self._follow_latch(reading.slots, reading.t_s, slot_readings[0].gap)
        if (self._gap_ends_s or 0.0) <= reading.t_s:
            self.gap = Gap.NONE
        self.event = reading
        return self.situation()

    def lose(self, outage: Outage) -> list[Situation]:
        is_gone = outage.trouble is Trouble.NO_CHARGER
        self.gap = max(self.gap, Gap.UNPLUGGED if is_gone else Gap.UNWATCHED)
        self.latched &= not is_gone
        self.event, self._gap_ends_s = outage, None
        self.filter.interrupt()
        self._gaps.interrupt()
        return [self.situation()]

    def move_to(self, new: "ChargerTracker") -> list[Situation]:
        """Hand this port's cells to the port where the charger is now."""
        self.slots, new.slots = new.slots, self.slots
        new.moved_from = self.port
        message = f"The charger on port {self.port} has moved to port {new.port}."
        return self.lose(Outage(self.port, Trouble.NO_CHARGER, message))

    def give_up(self) -> Situation:
        """End its stays. They open again if the charger does come back with the same cells."""
        for slot in self.slots:
            slot.leave(Outcome.INTERRUPTED)
        return self.situation()

    def situation(self) -> Situation:
        first, second = self.slots
        ended, first.ended, second.ended = (*first.ended, *second.ended), [], []
        states = self._lasting_state(0), self._lasting_state(1)
        stays, moved_from, self.moved_from = (first.present, second.present), self.moved_from, None
        return Situation(self.event, stays, self.latched, states, ended, moved_from)

    def _lasting_state(self, index: int) -> State:
        event, slot = self.event, self.slots[index]
        if isinstance(event, Reading) and event.slots[index].state is not State.EMPTY:
            return event.slots[index].state
        stay = slot.stay if isinstance(event, Reading) else slot.present
        return stay.state if stay else State.EMPTY

    def _follow_latch(self, slots: tuple[Slot, Slot], t_s: float, gap: Gap) -> None:
        """No bit says that the charger has latched. A faulty cell latches it, and so does a weak
        supply, which shows only as a stopped cell. That must last, since a cell also reads so just
        after it is put in.
        """
        states = slots[0].state, slots[1].state
        is_working = states[0].is_working or states[1].is_working
        if gap or is_working or State.STOPPED not in states:
            self._stopped_since_s = None
        elif self._stopped_since_s is None:
            self._stopped_since_s = t_s
        since_s = self._stopped_since_s
        has_stopped = since_s is not None and t_s - since_s >= _STOP_IS_REAL_AFTER_S
        has_fault = states[0].is_fault or states[1].is_fault
        self.latched = has_fault or has_stopped or (self.latched and not is_working)

    def _follow_wall_clock(self, reading: Reading) -> None:
        if self.clocks and reading.t_s >= self.clocks[1]:
            time, t_s = self.clocks
            step_s = reading.time.timestamp() - time.timestamp() - (reading.t_s - t_s)
            if abs(step_s) > _CLOCK_STEP_S:
                for slot in self.slots:
                    slot.move_dates(timedelta(seconds=step_s), t_s)
        self.clocks = reading.time, reading.t_s
