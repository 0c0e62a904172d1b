"""The parameters that make the one cell model a NiMH, NiCd, alkaline or Li-ion cell."""

from dataclasses import dataclass
from enum import StrEnum
from math import exp, inf

from htcharger.cells.spline import Spline
from htcharger.protocol.report import Size

# Gas gives up its heat only as it recombines, so the heat lags.
_RECOMBINATION_S = 300.0


class Chemistry(StrEnum):
    NICKEL = "nickel"
    ALKALINE = "alkaline"
    LITHIUM = "lithium"


@dataclass(frozen=True)
class Gassing:
    """The side reaction that turns charge into heat. It follows Tafel's law."""

    volts: float
    """The voltage at which it takes 1C, at 25 °C."""
    volts_per_c: float
    """Warmth makes it start this much lower, which is why the voltage falls after its peak."""
    haste_share: float
    """A fast charge loses this share of its current too, however empty the cell is."""
    haste_rate: float = 0.3
    """That loss begins at this rate, and is whole at twice this rate."""
    e_fold_volts: float = 0.02


@dataclass(frozen=True)
class Barrier:
    """A resistance to charging alone, whose voltage outlasts a pause in the current."""

    ohms: float
    dissolves_in: float | None = None
    """The share of the capacity that, put in, shrinks it by a factor of e. None: it stays."""


@dataclass(frozen=True)
class Kind:
    """Charge is a share of the capacity, and a rate is the current over the capacity (C)."""

    title: str
    chemistry: Chemistry
    size: Size | None
    capacity_mah: float
    rest_volts: Spline
    """Against charge, midway between the charging and the discharging branch."""
    ohms: float
    """At the usual capacity. A larger cell has less."""
    polarisation_volts: float
    """Polarisation settles at this voltage times asinh(rate / polarisation_rate)."""
    polarisation_rate: float
    polarisation_s: float
    surface_lead: float
    """At 1C the electrode's surface, which sets the voltage, runs this far ahead of its bulk."""
    diffusion_s: float
    joules_per_c: float
    c_per_watt: float
    hysteresis_volts: float = 0.0
    hysteresis_charge: float = 0.1
    """The charge that takes the cell 63 % of the way from one branch to the other."""
    largest_single_mah: float = inf
    """A larger capacity is several cells side by side, which share the heat."""
    ohms_factor: Spline | None = None
    """Against charge, for a kind whose resistance and barrier depend on it."""
    gassing: Gassing | None = None
    barrier: Barrier | None = None
    always_starts_at: float | None = None
    """The charge of a kind that is defined by it, whatever charge is asked for."""

    def lag_shares(self, seconds: float) -> tuple[float, float, float, float]:
        """How much of their way polarisation, diffusion, recombination and heat go in this time."""
        return (
            1.0 - exp(-seconds / self.polarisation_s),
            1.0 - exp(-seconds / self.diffusion_s),
            1.0 - exp(-seconds / _RECOMBINATION_S),
            1.0 - exp(-seconds / (self.joules_per_c * self.c_per_watt)),
        )
