"""What the firmware of any charger works with: a slot's pins, and the ticks of its timer."""

from typing import Protocol

NEVER = 2**62
"""The tick to wait for when only an action can change anything."""


class ChannelPins(Protocol):
    """All that firmware can see of a slot, and all that it can do to one."""

    @property
    def discharge_switch(self) -> bool: ...

    def contact_lost(self) -> bool:
        """Whether the slot's voltage has dropped out since the last call."""

    def read_voltage(self) -> int: ...

    def read_current(self) -> int:
        """The ADC count across the sense resistor."""

    def drive(self, duty: int = 0, *, load: bool = False) -> None:
        """Set the PWM duty and the discharge transistor. With no arguments, both are off."""
