"""What the firmware of a charger with no USB knows of a slot, and our report of it."""

from dataclasses import dataclass

from htcharger.boards.words import Phase, Reason, Stage
from htcharger.protocol.report import FULL_TENTHS, MV_PER_COUNT, SlotFields, State


@dataclass
class SlotStatus:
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
