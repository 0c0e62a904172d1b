"""The firmware's inputs and outputs, and its ADC counts as volts, amps and degrees."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from htcharger.boards.calculator import divided
from htcharger.boards.ht45f85x0.design import sensed_amps
from htcharger.boards.ht45f85x0.parameters import ADC_COUNTS, NTC, VOLTS_PER_COUNT, Parameters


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


class Reading(NamedTuple):
    cell_volts: list[float]
    pack_volts: float
    charge_amps: float
    load1_amps: float
    load2_amps: float
    charger_volts: float
    temp_c: float

    @classmethod
    def of(cls, counts: Counts, tap_gains: Sequence[float], parts: Parameters) -> "Reading":
        """A cell's voltage is the step between two taps."""
        cell_volts, below = [], 0.0
        for cells, count in enumerate(counts.taps, 1):
            tap_volts = count * VOLTS_PER_COUNT * tap_gains[cells - 1] * cells
            cell_volts.append(tap_volts - below)
            below = tap_volts
        return cls(
            cell_volts,
            below,
            sensed_amps(counts.charge * VOLTS_PER_COUNT, parts.r8_ohms, parts.charge_gain),
            sensed_amps(counts.load1 * VOLTS_PER_COUNT, parts.r14_ohms, parts.discharge_gain),
            sensed_amps(counts.load2 * VOLTS_PER_COUNT, parts.r30_ohms, 1.0),
            counts.charger * VOLTS_PER_COUNT / divided(1.0, parts.r46_ohms, parts.r47_ohms),
            round(NTC.temp_c(counts.ntc / ADC_COUNTS), 1),
        )
