"""What the three chargers that run from a power adaptor have in common."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Generic, Protocol, TypeVar

from htcharger.boards.interface import Led
from htcharger.boards.parts.slot_status import SlotStatus
from htcharger.boards.stepped import SteppedBoard
from htcharger.boards.words import Reason, Stage
from htcharger.cells.kind import Chemistry
from htcharger.protocol.report import State

_WORKING = (State.CHARGING, State.DISCHARGING, Stage.TRICKLE)
_UNPOWERED_STEP_US = 30_000_000


class Circuit(Protocol):
    cell_was_removed: bool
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
        """Poll the pins at the next step. Real firmware polls all the time, mostly in vain."""


_Firmware = TypeVar("_Firmware", bound=Firmware)


class StandaloneCharger(SteppedBoard, Generic[_Firmware]):
    """Runs its firmware while the supply is high enough, and starts it afresh when that returns."""

    _circuits: Sequence[Circuit]

    def __init__(self, reset_volts: float) -> None:
        super().__init__()
        self._reset_volts = reset_volts
        self._supply_volts = float(self.supply.default)
        self._firmware: _Firmware | None = None

    @abstractmethod
    def _boot(self, tick: int) -> _Firmware: ...

    def remove(self, slot: int) -> None:
        super().remove(slot)
        self._circuits[slot - 1].cell_was_removed = True

    def set_vbus(self, volts: float) -> None:
        self._supply_volts = volts
        for circuit in self._circuits:
            circuit.supply_volts = volts
            circuit.refresh()
        if volts < self._reset_volts:
            self.replug()
        self._wake()

    def replug(self) -> None:
        self._firmware = None
        for circuit in self._circuits:
            circuit.drive()
        self._wake()

    def led(self) -> Led:
        return Led.ON if any(state in _WORKING for state, _ in self._states) else Led.OFF

    def advice(self) -> str | None:
        for slot, holder in enumerate(self._holders, 1):
            if holder.spec and holder.spec.reversed:
                return f"{self.name} reads a reversed cell as 0 V, so slot {slot} seems empty."
            if holder.cell and holder.cell.kind.chemistry is Chemistry.ALKALINE:
                return f"{self.name} cannot tell that slot {slot} is alkaline, and charges it."
        return None

    def _run_tick(self, tick: int) -> int:
        if self._supply_volts < self._reset_volts:
            for slot, holder in enumerate(self._holders, 1):
                if holder.cell:
                    self._note(slot, State.STOPPED, Reason.UNDER_VOLTAGE)
                else:
                    self._note(slot, State.EMPTY)
            # This moves the cells on, or each look at them would simulate the whole outage.
            for circuit in self._circuits:
                circuit.refresh()
            return tick + _UNPOWERED_STEP_US // self.tick_us
        firmware = self._firmware = self._firmware or self._boot(tick)
        due = firmware.step(tick)
        for slot, status in enumerate(firmware.slots, 1):
            if (status.state, status.reason) != self._states[slot - 1]:
                self._note_all(firmware.slots)
        return due

    def _note_all(self, statuses: Sequence[SlotStatus]) -> None:
        """A slot that was working comes first, so that no two ever seem to work at once."""
        was_idle = [state not in _WORKING for state, _ in self._states]
        for index in sorted(range(self.slot_count), key=was_idle.__getitem__):
            self._note(index + 1, statuses[index].state, statuses[index].reason)

    def _wake(self) -> None:
        if self._firmware:
            self._firmware.notice_change()
        super()._wake()

    def _clock_us(self) -> int:
        return self._now_us

    def _statuses(self) -> Sequence[SlotStatus]:
        """Before the firmware runs, every slot is as it would be with no cell."""
        return self._firmware.slots if self._firmware else [SlotStatus()] * self.slot_count
