"""The controller of a charger that runs from a power adaptor, with its reset circuit."""

from collections.abc import Callable, Sequence
from typing import Generic, Protocol, TypeVar

from htcharger.boards.interface import Led
from htcharger.boards.parts.holder import Holder
from htcharger.boards.parts.reporting import SlotStatus
from htcharger.boards.states import Reason, Stage
from htcharger.protocol.report import State

_UNPOWERED_STEP_US = 30_000_000


class Circuit(Protocol):
    supply_volts: float

    def drive(self) -> None:
        """Switch everything off."""

    def refresh(self) -> None:
        """Work out the current anew, with the pins as they are."""


class Firmware(Protocol):
    @property
    def slots(self) -> Sequence[SlotStatus]: ...

    def step(self, tick: int) -> int:
        """Do any work that is due, and return the next tick that has some."""

    def notice_change(self) -> None:
        """Poll the pins at the next step. They are not polled otherwise, to save time."""


_Firmware = TypeVar("_Firmware", bound=Firmware)


class Microcontroller(Generic[_Firmware]):
    """Runs its firmware while the supply is high enough, and boots it afresh when that returns.

    `note` is called with a slot's state and reason whenever either changes.
    """

    def __init__(
        self,
        holders: Sequence[Holder],
        circuits: Sequence[Circuit],
        boot: Callable[[int], _Firmware],
        note: Callable[[int, str, str | None], None],
        *,
        reset_volts: float,
        tick_us: int,
    ) -> None:
        self.firmware: _Firmware | None = None
        self._holders, self._circuits = holders, circuits
        self._boot, self._note = boot, note
        self._reset_volts = reset_volts
        self._is_powered = circuits[0].supply_volts >= reset_volts
        self._unpowered_ticks = _UNPOWERED_STEP_US // tick_us
        self._noted: list[tuple[State | Stage, Reason | None]] = [(State.EMPTY, None)] * len(
            holders
        )

    @property
    def statuses(self) -> Sequence[SlotStatus]:
        """Before the firmware runs, every slot is as it would be with no cell."""
        return self.firmware.slots if self.firmware else [SlotStatus()] * len(self._holders)

    def led(self) -> Led:
        return Led.ON if any(_is_working(state) for state, _ in self._noted) else Led.OFF

    def set_supply(self, volts: float) -> None:
        self._is_powered = volts >= self._reset_volts
        for circuit in self._circuits:
            circuit.supply_volts = volts
            circuit.refresh()
        if not self._is_powered:
            self.reset()

    def reset(self) -> None:
        self.firmware = None
        for circuit in self._circuits:
            circuit.drive()

    def notice_change(self) -> None:
        if self.firmware:
            self.firmware.notice_change()

    def run(self, tick: int) -> int:
        """Do this tick's work, and return the next tick that has any."""
        if not self._is_powered:
            for index, holder in enumerate(self._holders):
                if holder.cell:
                    self._set_state(index, State.STOPPED, Reason.UNDER_VOLTAGE)
                else:
                    self._set_state(index, State.EMPTY, None)
            # This moves the cells on, or each look at them would simulate the whole outage.
            for circuit in self._circuits:
                circuit.refresh()
            return tick + self._unpowered_ticks
        firmware = self.firmware = self.firmware or self._boot(tick)
        due = firmware.step(tick)
        for index, status in enumerate(firmware.slots):
            if (status.state, status.reason) != self._noted[index]:
                self._set_states(firmware.slots)
        return due

    def _set_states(self, statuses: Sequence[SlotStatus]) -> None:
        """A slot that was working comes first, so that no two ever seem to work at once."""
        was_idle = [not _is_working(state) for state, _ in self._noted]
        for index in sorted(range(len(statuses)), key=was_idle.__getitem__):
            self._set_state(index, statuses[index].state, statuses[index].reason)

    def _set_state(self, index: int, state: State | Stage, reason: Reason | None) -> None:
        self._noted[index] = state, reason
        self._note(index + 1, state, reason)


def _is_working(state: State | Stage) -> bool:
    return state.is_working if isinstance(state, State) else state is Stage.TRICKLE
