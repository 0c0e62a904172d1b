"""All that the firmware can see of the board, and all that it can do to it."""

from typing import NamedTuple, Protocol


class Switches(NamedTuple):
    """True is conducting. The two charge switches are in series and move together."""

    charge: bool = False
    load1: bool = False
    load2: bool = False


class Levels(NamedTuple):
    """The pins that can wake the controller. True is active, which on the board is low."""

    charger_in: bool = False
    load_in: bool = False
    button1: bool = False
    button2: bool = False


class Counts(NamedTuple):
    taps: list[int]
    """For each n from 1, the voltage of the lowest n cells divided by n."""
    charge: int
    load1: int
    load2: int
    charger: int
    ntc: int


class Pins(Protocol):
    @property
    def calmode(self) -> bool:
        """The calibration button is down."""

    def levels(self) -> Levels: ...

    def comparator(self) -> bool:
        """The drop across R14 is above OCP_SET."""

    def convert(self) -> Counts: ...

    def drive(self, switches: Switches) -> None: ...
