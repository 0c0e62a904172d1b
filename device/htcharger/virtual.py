"""A virtual charger for other people's tests, and for the demo and the bench."""

import os
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext
from typing import Self

from htcharger.boards.interface import Board, CellSpec, Value
from htcharger.errors import UserError
from htcharger.live import Clock, LiveSimulation, Status, check_seconds
from htcharger.protocol.report import REPORT_PERIOD_S, State, decode
from htcharger.scenarios.actions import Action, Insert, Remove, parse_action
from htcharger.scenarios.load import Scenario, load_scenario
from htcharger.support.durations import format_time, parse_time
from htcharger.support.tables import about, check_number, check_word
from htcharger.usb.address import FIRST_BUSID, LOOPBACK, Address
from htcharger.usb.beat import BEAT_LIMITS_S
from htcharger.usb.server import Server

_NOTICE_WITHIN_S = 10.0
_LOOK_EVERY_S = 5.0  # as often as the firmware reads a charging cell


class VirtualCharger:
    """A charger that is served over USB/IP, on loopback, inside a `with` block.

    `scenario` is a shipped name or a file; with none, the slots are empty. Time stands still
    unless `speed` is given. `port` 0 is any free one, and None means no USB. `beat_s` is the real
    time between reports. Any thread may call any method, and a report asked for after a call
    returns shows that call's result.
    """

    def __init__(
        self,
        scenario: Scenario | str | os.PathLike[str] | None = None,
        *,
        speed: float = 0.0,
        port: int | None = 0,
        beat_s: float = REPORT_PERIOD_S,
    ) -> None:
        if not isinstance(scenario, Scenario):
            scenario = Scenario() if scenario is None else load_scenario(scenario)
        if port is not None and not (isinstance(port, int) and 0 <= port <= 0xFFFF):
            raise UserError(f"The port must be a whole number from 0 to 65535, not {port!r}.")
        with about("beat_s"):
            self._beat_s = check_number(beat_s, BEAT_LIMITS_S)
        self._live = LiveSimulation(scenario, speed)
        self._wanted_port = port
        self._server: Server | None = None
        self._running: ExitStack | None = None
        self.around_changes: Callable[[], AbstractContextManager[object]] = nullcontext
        """The `virtual_hid` fixture sets this, to discard the reports from before a change."""

    def __enter__(self) -> Self:
        if self._running:
            raise UserError("This virtual charger is already running.")
        with ExitStack() as stack:
            if self._wanted_port is not None and not self.board_class.why_no_report:
                server = Server(
                    [self._live], Address(LOOPBACK, self._wanted_port), beat_s=self._beat_s
                )
                self._server = stack.enter_context(closing(server))
            stack.enter_context(closing(Clock([self._live], self._beat_s)))
            self._running = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        running, self._running = self._running, None
        if running:
            running.close()

    @property
    def url(self) -> str:
        """What `chargemon.open_charger` and --source take."""
        return self._served_by().address._replace(busid=FIRST_BUSID).url

    @property
    def port(self) -> int:
        return self._served_by().address.port

    @property
    def output_reports(self) -> list[bytes]:
        """The last 1,000 that hosts wrote, oldest first, with no report ID."""
        return self._served_by().written(FIRST_BUSID).output_reports

    @property
    def feature_reports(self) -> list[bytes]:
        """The last 1,000 that hosts sent, oldest first, with no report ID."""
        return self._served_by().written(FIRST_BUSID).feature_reports

    @property
    def board_class(self) -> type[Board]:
        return self._live.board_class

    @property
    def t_s(self) -> float:
        """Simulated seconds since the start."""
        return self.status().t_s

    @property
    def speed(self) -> float:
        """Simulated seconds for each real one. 0 pauses."""
        return self.status().speed

    @speed.setter
    def speed(self, speed: float) -> None:
        with self.around_changes():
            self._live.set_speed(speed)

    @property
    def resume_speed(self) -> float:
        """The speed, or while paused the one that it had. Setting it does not end a pause."""
        return self.status().resume_speed

    @resume_speed.setter
    def resume_speed(self, speed: float) -> None:
        self._live.set_resume_speed(speed)

    def status(self) -> Status:
        return self._live.status

    def insert(
        self,
        slot: int,
        cell: str = "nimh-aa",
        *,
        charge_pct: float = CellSpec.charge_pct,
        capacity_mah: float | None = None,
        reversed: bool = False,
        series: int | None = None,
    ) -> None:
        """Put a cell in, and let the moment pass that the firmware takes to report it."""
        before = self._state(slot)  # refuses a slot that is not there, before anything is done
        self.apply(Insert(slot, CellSpec(cell, charge_pct, capacity_mah, reversed, series)))
        self._wait_for_firmware(lambda: self._state(slot) != before)

    def remove(self, slot: int) -> None:
        """Take a cell out, and let the moment pass that the firmware takes to report it."""
        before = self._state(slot)
        self.apply(Remove(slot))
        self._wait_for_firmware(lambda: self._state(slot) != before)

    def apply(self, action: Action | str, /, **keys: Value | bytes) -> None:
        """Do any scenario action, as in `apply("vbus", volts=3.5)`. No time passes."""
        if isinstance(action, str):
            action = parse_action({"do": action, **keys}, self.board_class)
        elif keys:
            raise TypeError("keys go with an action's name, not with an action object")
        with self.around_changes():
            self._live.apply(action)

    def advance(self, time: float | str) -> None:
        """Move time on, by seconds or by a text such as "1h30m"."""
        with self.around_changes():
            self._live.advance(_seconds(time))

    def advance_until(self, slot: int, state: str, *, within: float | str = "24h") -> None:
        """Move time on until a slot is reported in this state, or raise TimeoutError."""
        within_s = _seconds(within)
        if not self.board_class.why_no_report:
            state = check_word(state, list(State), "a state")
        if not self._advance_while(lambda: self._state(slot) != state, _LOOK_EVERY_S, within_s):
            raise TimeoutError(
                f"Slot {slot} is {self._state(slot)}, not {state}, after {format_time(within_s)}."
            )

    def _wait_for_firmware(self, has_noticed: Callable[[], bool]) -> None:
        self._advance_while(lambda: not has_noticed(), REPORT_PERIOD_S, _NOTICE_WITHIN_S)

    def _advance_while(self, condition: Callable[[], bool], step_s: float, most_s: float) -> bool:
        end_s = self.t_s + most_s
        with self.around_changes():
            while condition():
                if self.t_s >= end_s:
                    return False
                self._live.advance(step_s)
        return True

    def _state(self, slot: int) -> str:
        status = self.status()
        for each in decode(status.report) if status.report else status.slots:
            if each.slot == slot:
                return each.state
        raise UserError(f"{self.board_class.name} has no slot {slot!r}. Give its number, from 1.")

    def _served_by(self) -> Server:
        if self._server:
            return self._server
        raise UserError(
            self.board_class.why_no_report
            or "This virtual charger is not served. Use it in a 'with' block, with a port."
        )


def _seconds(time: float | str) -> float:
    return check_seconds(parse_time(time) if isinstance(time, str) else time)
