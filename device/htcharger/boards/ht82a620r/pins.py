"""All that the firmware can see of a slot, and all that it can do to one."""

from typing import Protocol

from htcharger.protocol.report import Size


class SlotPins(Protocol):
    @property
    def discharge_switch(self) -> bool: ...

    @property
    def size_switch(self) -> Size | None: ...

    def contact_lost(self) -> bool:
        """Whether the slot's input has jumped to its pull-up since the last call."""

    def read_voltage(self) -> int: ...

    def read_current(self) -> int:
        """The ADC count across the sense resistor."""

    def drive(self, duty: int = 0, *, load: bool = False) -> None:
        """Set the PWM duty and the discharge transistor. With no arguments, both are off."""
