"""The base classes of the boards. They keep the time, the cells and each slot's state.

A board adds its circuit and its firmware, runs the firmware in `_run_tick`, records what that says
with `_note`, and ends each action with `_wake`. `ht46r52a/board.py` is the shortest example.
"""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Generic, TypeVar

from htcharger.boards.interface import Board, CellSpec, Event, Led, SlotTruth, Value
from htcharger.boards.parts.firmware import NEVER
from htcharger.boards.parts.holder import US_PER_S, Holder
from htcharger.boards.parts.microcontroller import Circuit, Firmware, Microcontroller
from htcharger.cells.cell import Cell
from htcharger.cells.kinds import KINDS
from htcharger.errors import UserError, suggest
from htcharger.protocol.report import State

_Firmware = TypeVar("_Firmware", bound=Firmware)


class BaseBoard(Board):
    """Jumps from one tick at which the firmware has work to the next.

    State changes only in `_run_tick` and in actions, never because a caller looks. So the
    results are exactly the same, whatever steps the caller advances time in.
    """

    tick_us: ClassVar[int]

    def __init__(self) -> None:
        self._holders = tuple(Holder() for _ in range(self.slot_count))
        self._now_us = 0
        self._next_tick = 1
        self._states: list[tuple[str, str | None]] = [(State.EMPTY.value, None)] * self.slot_count
        self._events: list[Event] = []

    @abstractmethod
    def _run_tick(self, tick: int) -> int:
        """Do this tick's work, and return the next tick that has any.

        It also runs at the first tick after each action, whatever it last returned.
        """

    @abstractmethod
    def _notice_action(self) -> None:
        """Someone has touched the board, so the firmware must look at its pins again."""

    @property
    def t_s(self) -> float:
        return self._now_us / US_PER_S

    def advance_to(self, t_s: float) -> list[Event]:
        until_us = round(t_s * US_PER_S)
        if until_us < self._now_us:
            raise ValueError(f"time cannot go back from {self.t_s} s to {t_s} s")
        tick_us = self.tick_us
        last_tick = min(until_us // tick_us, NEVER - 1)
        while (tick := self._next_tick) <= last_tick:
            self._now_us = tick * tick_us
            due = self._run_tick(tick)
            self._next_tick = due if due > tick else tick + 1
        self._now_us = until_us
        events, self._events = self._events, []
        return events

    def insert(self, slot: int, cell: CellSpec) -> None:
        holder = self._holder(slot)
        if holder.cell:
            raise UserError(f"Slot {slot} already holds a cell. Remove it first.")
        if cell.kind not in KINDS:
            raise UserError(f'There is no cell "{cell.kind}". {suggest(cell.kind, KINDS)}')
        holder.insert(cell, self._series_for(cell), self._now_us)
        self._wake()

    def remove(self, slot: int) -> None:
        holder = self._holder(slot)
        if not holder.cell:
            raise UserError(f"Slot {slot} is empty, so there is no cell to remove.")
        holder.remove()
        self._wake()

    def set_input(self, name: str, value: Value) -> None:
        raise UserError(f'{self.name} has no input "{name}".')

    def report(self) -> bytes:
        raise UserError(self.why_no_report)

    def slots(self) -> tuple[SlotTruth, ...]:
        return tuple(self._truth(slot) for slot in range(1, self.slot_count + 1))

    def _truth(self, slot: int) -> SlotTruth:
        holder = self._holders[slot - 1]
        state, reason = self._states[slot - 1]
        cell = holder.look(self._now_us)
        if cell is None:
            return SlotTruth(slot, state, reason, None, 0.0, 0.0, None, None, 0.0, 0.0)
        volts, amps = self._meter(slot, cell)
        if holder.spec and holder.spec.reversed:
            volts = -volts
        return SlotTruth(
            *(slot, state, reason, holder.spec, volts, amps * 1000),
            *(cell.charge_pct, cell.temp_c, cell.in_mah, cell.out_mah, cell.series),
        )

    def _meter(self, slot: int, cell: Cell) -> tuple[float, float]:
        """The volts and amps to show. A board whose current is pulsed evens them out here."""
        amps = self._holders[slot - 1].amps
        return cell.volts(amps), amps

    def _series_for(self, cell: CellSpec) -> int:
        """How many cells this is in series. Raises UserError for what the board cannot take."""
        least, most = self.series_limits
        series = least if cell.series is None else cell.series
        if not least <= series <= most:
            span = f"{least} to {most}" if least < most else str(least)
            raise UserError(f"{self.name} takes series = {span}, not {series}.")
        return series

    def _holder(self, slot: int) -> Holder:
        if not 1 <= slot <= self.slot_count:
            slots = ", ".join(str(number + 1) for number in range(self.slot_count))
            raise UserError(f"{self.name} has no slot {slot}. Choose from: {slots}.")
        return self._holders[slot - 1]

    def _clock_us(self) -> int:
        return self._now_us

    def _wake(self) -> None:
        """Have the firmware run at the next tick. Every action ends with this."""
        self._notice_action()
        self._next_tick = self._now_us // self.tick_us + 1

    def _note(self, slot: int, state: str, reason: str | None = None) -> None:
        """Record a slot's state. A change of state is an event."""
        state, reason = str(state), reason and str(reason)
        if state != self._states[slot - 1][0]:
            self._events.append(Event(self.t_s, slot, state, reason))
        self._states[slot - 1] = state, reason


class AdaptorBoard(BaseBoard, Generic[_Firmware]):
    """A charger that runs from a power adaptor. Its firmware restarts when the supply returns."""

    has_led = False

    @abstractmethod
    def _boot(self, tick: int) -> _Firmware: ...

    def _fit_microcontroller(self, circuits: Sequence[Circuit], reset_volts: float) -> None:
        self._mcu = Microcontroller(
            self._holders,
            circuits,
            self._boot,
            self._note,
            reset_volts=reset_volts,
            tick_us=self.tick_us,
        )

    def set_vbus(self, volts: float) -> None:
        self._mcu.set_supply(volts)
        self._wake()

    def replug(self) -> None:
        self._mcu.reset()
        self._wake()

    def led(self) -> Led:
        return self._mcu.led()

    def _run_tick(self, tick: int) -> int:
        return self._mcu.run(tick)

    def _notice_action(self) -> None:
        self._mcu.notice_change()
