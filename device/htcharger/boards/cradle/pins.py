"""All that the cradle's firmware can see, and all that it can do."""

from typing import Protocol


class PulsePin(Protocol):
    @property
    def pulse_is_high(self) -> bool: ...


class Pins(Protocol):
    """Those of the spare battery's slot."""

    @property
    def kdisc(self) -> bool:
        """The discharge key is down."""

    def key_presses(self) -> int:
        """Rising edges of KDISC since the last call."""

    def contact_lost(self) -> bool:
        """Whether BATB has dropped out since the last call."""

    def typeb(self) -> bool:
        """High for nickel, low for Li-ion."""

    def read_batb(self, *, paused: bool = False) -> int:
        """The battery's voltage, while its current flows or in a brief pause."""

    def read_tsb(self) -> int: ...

    def drive(self, chb_share: float = 0.0, *, cvb: bool = False, discb: bool = False) -> None:
        """Set the share of the time that CHB is high, whether /CVB is low, and DISCB."""
