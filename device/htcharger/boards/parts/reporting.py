"""A slot's status in a charger with no USB, and our extension that sends it as an 8-byte report."""

from collections.abc import Iterable
from dataclasses import dataclass

from htcharger.boards.interface import SlotTruth
from htcharger.boards.states import Phase, Reason, Stage
from htcharger.protocol.report import FULL_TENTHS, MV_PER_COUNT, SlotFields, State, encode_any_cells


@dataclass
class SlotStatus:
    """What the firmware knows of a slot."""

    state: State | Stage = State.EMPTY
    reason: Reason | None = None
    phase: Phase = Phase.OFF
    volts: float = 0.0
    """The latest reading."""

    def fields(self, empty_volts: float, full_volts: float, left_s: float) -> SlotFields:
        """These boards cannot tell a cell's size, and judge its percent by voltage alone."""
        if self.state is State.EMPTY:
            return SlotFields()
        count = round(self.volts * 1000 / MV_PER_COUNT)
        if self.state is not State.CHARGING:
            state = self.state if isinstance(self.state, State) else State.STOPPED
            return SlotFields(state, None, count)
        tenths = int((self.volts - empty_volts) / (full_volts - empty_volts) * FULL_TENTHS)
        return SlotFields(State.CHARGING, None, count, tenths, round(left_s / 60))


def running_report(
    statuses: Iterable[SlotStatus], gauge_volts: tuple[float, float], left_s: float
) -> bytes:
    """`gauge_volts` are those of 0 % and of 100 %, and `left_s` is what the timer has left."""
    return _report(status.fields(*gauge_volts, left_s) for status in statuses)


def unpowered_report(slots: Iterable[SlotTruth]) -> bytes:
    """With no power the cells are still there, and a monitor should not think them gone."""
    return _report(
        SlotFields(State.STOPPED, None, round(slot.volts * 1000 / MV_PER_COUNT))
        if slot.cell
        else SlotFields()
        for slot in slots
    )


def _report(fields: Iterable[SlotFields]) -> bytes:
    first, second, *_ = *fields, SlotFields()
    return encode_any_cells(first, second)
