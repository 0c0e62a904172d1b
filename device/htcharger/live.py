"""Simulations that run against real time, and that any thread may look at or act on."""

import logging
import threading
import time
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from htcharger.boards.interface import Event, Led, SlotTruth, Value
from htcharger.errors import UserError
from htcharger.protocol.faults import Fault, FaultInjector
from htcharger.protocol.report import REPORT_PERIOD_S
from htcharger.scenarios.actions import Action
from htcharger.scenarios.scenario import Scenario
from htcharger.simulation import Simulation
from htcharger.usb.beat import next_beat_s

MAX_SPEED = 1_000_000
MAX_ADVANCE_S = 31 * 86_400
KEPT_EVENTS = 50
# The clock works between beats and stops short of the next, because a busy Python thread delays
# each of the server's sends by 5 ms.
_TICK_OFFSET_BEATS = 0.25
_TICK_BUDGET_BEATS = 0.6
_SLICE_S = 10.0  # simulated seconds between checks of the budget
_JUMP_SLICE_S = 60.0
_RETRY_S = 0.001

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Status:
    """A charger's true state at one moment."""

    t_s: float
    speed: float
    slots: tuple[SlotTruth, ...]
    led: Led
    outputs: Mapping[str, Value]
    report: bytes | None
    """None on a board that has no report."""
    switches: tuple[bool, ...]
    vbus_volts: float
    inputs: Mapping[str, Value]
    events: tuple[Event, ...]
    """The latest changes of state, oldest first."""
    plug_count: int
    advice: str | None
    """A problem with the cells or switches, if the board itself cannot notice it."""
    resume_speed: float = 1.0
    """The speed, or while paused the one to go on at."""
    is_plugged: bool = True
    is_connected: bool = True
    """Whether it is on the bus, for which it needs its plug and its power."""
    fault: Fault = field(default_factory=Fault)
    forced_report: bytes | None = None
    """What is sent in place of `report`."""


class LiveSimulation:
    """Changes hold a lock. `status` is a snapshot between two, and never waits for a long one."""

    def __init__(self, scenario: Scenario, speed: float) -> None:
        self._simulation = Simulation(scenario)
        self.board_class = type(self._simulation.board)
        self._speed = _check("The speed", speed, MAX_SPEED)
        self._resume_speed = self._speed or 1.0
        self._seed = scenario.seed
        self._injector = FaultInjector(Fault(), self._seed)
        self._ticked_s: float | None = None
        self._events: deque[Event] = deque(maxlen=KEPT_EVENTS)
        self._lock = threading.Lock()
        if any(slot.cell for slot in self._simulation.board.slots()):
            self._run_to(REPORT_PERIOD_S)  # so that the very first report shows those cells
        self._status: Status | None = None
        self._publish()

    @property
    def status(self) -> Status:
        while (status := self._status) is None:
            # The thread that holds the lock is about to release it, or to publish.
            if self._lock.acquire(timeout=_RETRY_S):
                try:
                    self._publish_if_due()
                finally:
                    self._lock.release()
        return status

    @property
    def report(self) -> bytes:
        status = self.status
        return status.forced_report or status.report or b""

    def send(self) -> bytes | None:
        """The report as the fault leaves it. Only the server's thread calls this."""
        if (fault := self.status.fault) is not self._injector.fault:  # an equal one starts anew
            self._injector = FaultInjector(fault, self._seed)
        return self._injector.spoil(self.report)

    @property
    def is_connected(self) -> bool:
        return self.status.is_connected

    @property
    def plug_count(self) -> int:
        return self.status.plug_count

    @property
    def clock(self) -> tuple[float, float]:
        status = self.status
        return status.t_s, status.speed

    def set_speed(self, speed: float) -> None:
        with self._changing():
            self._speed = _check("The speed", speed, MAX_SPEED)
            self._resume_speed = self._speed or self._resume_speed

    def set_resume_speed(self, speed: float) -> None:
        """Change the speed, but stay paused if it is."""
        with self._changing():
            self._resume_speed = _check("The speed", speed, MAX_SPEED) or self._resume_speed
            self._speed = self._speed and float(speed)

    def apply(self, action: Action) -> None:
        with self._changing():
            self._simulation.apply(action)

    def advance(self, seconds: float) -> None:
        if check_seconds(seconds) > _SLICE_S:
            with self._changing():
                self._run_to(self._simulation.t_s + seconds)
        else:
            # A status costs more than so short a step, so it is made only if someone looks.
            with self._lock:
                self._status = None
                self._run_to(self._simulation.t_s + seconds)

    def advance_between_beats(self, seconds: float) -> None:
        """As `advance`, but it rests around each beat, so that reports leave on time."""
        left_s = check_seconds(seconds)
        while left_s > 0:
            self.advance(min(left_s, _JUMP_SLICE_S))
            left_s -= _JUMP_SLICE_S
            rest_s = _until_tick_s(REPORT_PERIOD_S)
            if left_s > 0 and rest_s < REPORT_PERIOD_S * (1 - _TICK_BUDGET_BEATS):
                time.sleep(max(rest_s, 0))

    def tick(self, budget_s: float) -> bool:
        """Simulate the real time since the last tick. Return whether the budget was enough.

        Time that does not fit in the budget is dropped, or the backlog would grow for ever.
        """
        if not self._lock.acquire(blocking=False):
            return True  # a long jump must not stop the other chargers' time; this one catches up
        try:
            self._publish_if_due()
            return self._catch_up(budget_s)
        finally:
            self._lock.release()

    def _catch_up(self, budget_s: float) -> bool:
        now_s = time.monotonic()
        elapsed_s = 0.0 if self._ticked_s is None else now_s - self._ticked_s
        self._ticked_s = now_s
        target_s = self._simulation.t_s + elapsed_s * self._speed
        reached_s = self._simulation.t_s
        while reached_s < target_s:
            reached_s = min(reached_s + _SLICE_S, target_s)
            self._run_to(reached_s)
            if time.monotonic() >= now_s + budget_s:
                break
        self._publish()
        return reached_s >= target_s

    def _run_to(self, t_s: float) -> None:
        self._events += self._simulation.advance_to(t_s)

    @contextmanager
    def _changing(self) -> Iterator[None]:
        with self._lock:
            self._publish_if_due()
            try:
                yield
            finally:
                self._publish()

    def _publish_if_due(self) -> None:
        if self._status is None:
            self._publish()

    def _publish(self) -> None:
        simulation, board = self._simulation, self._simulation.board
        self._run_to(simulation.t_s)  # collects the events that an action caused
        self._status = Status(
            t_s=simulation.t_s,
            speed=self._speed,
            slots=board.slots(),
            led=simulation.led(),
            outputs=dict(board.outputs()),
            report=None if board.why_no_report else board.report(),
            switches=simulation.switches,
            vbus_volts=simulation.vbus_volts,
            inputs=dict(simulation.inputs),
            events=tuple(self._events),
            plug_count=simulation.plug_count,
            advice=board.advice(),
            resume_speed=self._resume_speed,
            is_plugged=simulation.is_plugged,
            is_connected=simulation.is_connected,
            fault=simulation.fault,
            forced_report=simulation.forced_report,
        )


class Clock:
    """A thread that moves simulations on once a beat, from when it is made until it is closed."""

    def __init__(
        self, simulations: Sequence[LiveSimulation], beat_s: float = REPORT_PERIOD_S
    ) -> None:
        self._beat_s = beat_s
        self._simulations = simulations
        self._has_fallen_behind = False
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="charger-clock", daemon=True)
        self._tick()
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _run(self) -> None:
        while not self._closing.wait(_until_tick_s(self._beat_s)):
            self._tick()

    def _tick(self) -> None:
        end_s = time.monotonic() + _TICK_BUDGET_BEATS * self._beat_s
        # Slowest first, so that the fast ones get the time that the others leave.
        waiting = sorted(self._simulations, key=lambda each: each.status.speed, reverse=True)
        while waiting:
            share_s = (end_s - time.monotonic()) / len(waiting)
            simulation = waiting.pop()
            kept_up = simulation.tick(share_s)
            if not kept_up and not self._has_fallen_behind:
                self._has_fallen_behind = True
                _log.info(
                    "The simulation fell behind speed %g, and runs as fast as it can.",
                    simulation.status.speed,
                )


def _until_tick_s(beat_s: float) -> float:
    return next_beat_s(_TICK_OFFSET_BEATS * beat_s, beat_s) - time.monotonic()


def check_seconds(seconds: float) -> float:
    return _check("A time in seconds", seconds, MAX_ADVANCE_S)


def _check(what: str, value: float, most: int) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= most:
        raise UserError(f"{what} must be a number from 0 to {most:,}, not {value!r}.")
    return float(value)
