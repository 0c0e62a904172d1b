"""The parameters of the cell model, and their values for each kind of cell.

docs/simulation.md gives their sources.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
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


def _against_charge(by_percent: Mapping[int, float], scale: float = 1.0) -> Spline:
    return Spline({percent / 100: value * scale for percent, value in by_percent.items()})


# fmt: off
_NIMH_AA_VOLTS = {
    -6: 0.0, -3: 0.87, 0: 1.172, 2: 1.195, 5: 1.220, 10: 1.252, 20: 1.283, 40: 1.307, 60: 1.322,
    75: 1.340, 85: 1.366, 92: 1.417, 97: 1.457, 100: 1.492, 103: 1.53, 106: 1.8,
}
_NIMH_AAA_VOLTS = {
    -6: 0.0, -3: 0.87, 0: 1.195, 2: 1.212, 5: 1.233, 10: 1.251, 20: 1.284, 40: 1.315, 60: 1.334,
    75: 1.352, 85: 1.375, 92: 1.409, 97: 1.448, 100: 1.470, 103: 1.53, 106: 1.8,
}
_NICD_VOLTS = {
    -6: 0.0, -3: 0.87, 0: 1.17, 5: 1.218, 20: 1.272, 50: 1.314, 75: 1.357, 90: 1.422, 100: 1.472,
    103: 1.53, 106: 1.8,
}
_ALKALINE_VOLTS = {
    -6: 0.0, 0: 0.978, 10: 1.143, 30: 1.271, 50: 1.333, 70: 1.387, 90: 1.483, 100: 1.609, 104: 1.75,
}
_ALKALINE_OHMS = {0: 1.106, 10: 0.832, 30: 0.322, 50: 0.211, 70: 0.180, 90: 0.175, 100: 0.244}
_LI_ION_ENDS = {-5: 0.0, -2: 2.3, 0: 3.0, 100: 4.2, 115: 4.5, 125: 5.0}
_LI_ION_VOLTS = {
    5: 3.233, 10: 3.392, 20: 3.507, 30: 3.605, 40: 3.682, 50: 3.766, 60: 3.852, 70: 3.957,
    80: 4.047, 90: 4.12, 95: 4.15,
}
_LI_ION_POWER_VOLTS = {
    5: 3.37, 10: 3.485, 20: 3.607, 30: 3.719, 40: 3.774, 50: 3.79, 60: 3.82, 70: 3.887, 80: 3.991,
    90: 4.082, 95: 4.137,
}
# fmt: on

_NIMH_AA = Kind(
    title="NiMH AA",
    chemistry=Chemistry.NICKEL,
    size=Size.AA,
    capacity_mah=2000,
    rest_volts=_against_charge(_NIMH_AA_VOLTS),
    ohms=0.05,
    polarisation_volts=0.01,
    polarisation_rate=0.005,
    polarisation_s=20,
    surface_lead=0.0525,
    diffusion_s=200,
    joules_per_c=48,
    c_per_watt=31.7,
    hysteresis_volts=0.0107,
    hysteresis_charge=0.097,
    gassing=Gassing(volts=1.582, volts_per_c=0.00287, haste_share=0.067),
)
_NIMH_AAA = replace(
    _NIMH_AA,
    title="NiMH AAA",
    size=Size.AAA,
    capacity_mah=800,
    rest_volts=_against_charge(_NIMH_AAA_VOLTS),
    ohms=0.124,
    polarisation_volts=0.0095,
    surface_lead=0.0408,
    joules_per_c=16,
    c_per_watt=60,
    gassing=Gassing(volts=1.573, volts_per_c=0.0018, haste_share=0.01),
)
_NICD_AA = replace(
    _NIMH_AA,
    title="NiCd AA",
    capacity_mah=800,
    rest_volts=_against_charge(_NICD_VOLTS),
    ohms=0.2,
    surface_lead=0.015,
    joules_per_c=22,
    c_per_watt=20,
    gassing=Gassing(volts=1.591, volts_per_c=0.003, haste_share=0.076),
)
_ALKALINE_AA = Kind(
    title="alkaline AA",
    chemistry=Chemistry.ALKALINE,
    size=Size.AA,
    capacity_mah=2500,
    rest_volts=_against_charge(_ALKALINE_VOLTS),
    ohms=_ALKALINE_OHMS[100],
    ohms_factor=_against_charge(_ALKALINE_OHMS, scale=1 / _ALKALINE_OHMS[100]),
    polarisation_volts=0.04,
    polarisation_rate=0.05,
    polarisation_s=25,
    surface_lead=0.3,
    diffusion_s=900,
    joules_per_c=25,
    c_per_watt=20,
    barrier=Barrier(ohms=1.2),
)
_ALKALINE_AAA = replace(
    _ALKALINE_AA,
    title="alkaline AAA",
    size=Size.AAA,
    capacity_mah=1100,
    ohms=0.34,
    barrier=Barrier(ohms=1.5),
    joules_per_c=12,
    c_per_watt=30,
)
_LI_ION = Kind(
    title="Li-ion",
    chemistry=Chemistry.LITHIUM,
    size=None,
    capacity_mah=600,
    rest_volts=_against_charge(_LI_ION_VOLTS | _LI_ION_ENDS),
    ohms=0.2,
    polarisation_volts=0.06,
    polarisation_rate=0.41,
    polarisation_s=18,
    surface_lead=0.028,
    diffusion_s=230,
    joules_per_c=40,
    c_per_watt=15,
    largest_single_mah=2500,
)
_LI_ION_POWER = replace(
    _LI_ION,
    title="Li-ion, high power",
    capacity_mah=2500,
    rest_volts=_against_charge(_LI_ION_POWER_VOLTS | _LI_ION_ENDS),
    ohms=0.016,
    polarisation_volts=0.126,
    polarisation_rate=4.5,
    polarisation_s=60,
    surface_lead=0.011,
    diffusion_s=275,
)


def _worn(kind: Kind) -> Kind:
    return replace(
        kind,
        title=f"{kind.title}, worn",
        capacity_mah=kind.capacity_mah * 0.6,
        ohms=kind.ohms * 4,
        polarisation_volts=kind.polarisation_volts * 1.6,
        surface_lead=kind.surface_lead * 1.5,
    )


def _deeply_discharged(kind: Kind) -> Kind:
    return replace(
        kind,
        title=f"{kind.title}, deeply discharged",
        barrier=Barrier(ohms=0.7, dissolves_in=0.05),
        always_starts_at=-0.03,
    )


KINDS: Mapping[str, Kind] = {
    "nimh-aa": _NIMH_AA,
    "nimh-aaa": _NIMH_AAA,
    "nicd-aa": _NICD_AA,
    "alkaline-aa": _ALKALINE_AA,
    "alkaline-aaa": _ALKALINE_AAA,
    "li-ion": _LI_ION,
    "li-ion-power": _LI_ION_POWER,
    "nimh-aa-worn": _worn(_NIMH_AA),
    "nimh-aaa-worn": _worn(_NIMH_AAA),
    "nimh-aa-deep": _deeply_discharged(_NIMH_AA),
    "nimh-aaa-deep": _deeply_discharged(_NIMH_AAA),
    "li-ion-deep": replace(_LI_ION, title="Li-ion, deeply discharged", always_starts_at=-0.02),
    "li-ion-0v": replace(_LI_ION, title="Li-ion, at 0 V", always_starts_at=-0.05),
}
