"""The kinds of cell, by the names that scenarios use. docs/simulation.md gives their sources."""

from collections.abc import Mapping
from dataclasses import replace

from htcharger.cells.curve import Curve
from htcharger.cells.kind import Barrier, Chemistry, Gassing, Kind
from htcharger.protocol.report import Size


def _against_charge(by_percent: Mapping[int, float], scale: float = 1.0) -> Curve:
    return Curve({percent / 100: value * scale for percent, value in by_percent.items()})


def _constant(value: float) -> Curve:
    return Curve({0.0: value, 1.0: value})


# fmt: off
_NIMH_AA_VOLTS = {
    -6: 0.0, -3: 0.87, 0: 1.15, 5: 1.22, 20: 1.28, 50: 1.31, 80: 1.335, 90: 1.37, 97: 1.44,
    100: 1.48, 104: 1.65,
}
_NIMH_AAA_VOLTS = _NIMH_AA_VOLTS
_NICD_VOLTS = {
    -6: 0.0, -3: 0.85, 0: 1.14, 5: 1.21, 20: 1.25, 50: 1.275, 80: 1.30, 90: 1.325, 97: 1.39,
    100: 1.44, 104: 1.65,
}
_ALKALINE_VOLTS = {
    -6: 0.0, 0: 0.978, 10: 1.143, 30: 1.271, 50: 1.333, 70: 1.387, 90: 1.483, 100: 1.609, 104: 1.75,
}
_ALKALINE_OHMS = {0: 1.106, 10: 0.832, 30: 0.322, 50: 0.211, 70: 0.180, 90: 0.175, 100: 0.244}
_LI_ION_VOLTS = {
    -5: 0.0, -2: 2.3, 0: 3.0, 5: 3.45, 10: 3.6, 20: 3.7, 40: 3.79, 60: 3.88, 80: 4.02, 90: 4.1,
    100: 4.2, 115: 4.5, 125: 5.0,
}
# fmt: on

_NIMH_AA = Kind(
    title="NiMH AA",
    chemistry=Chemistry.NICKEL,
    size=Size.AA,
    capacity_mah=2000,
    rest_volts=_against_charge(_NIMH_AA_VOLTS),
    ohms=_constant(0.07),
    polarisation_volts=0.015,
    polarisation_rate=0.15,
    polarisation_s=30,
    surface_lead=0.05,
    diffusion_s=300,
    joules_per_c=30,
    c_per_watt=20,
    hysteresis_volts=0.035,
    hysteresis_charge=0.08,
    gassing=Gassing(volts=1.565, e_fold_volts=0.03, volts_per_c=0.002),
)
_NIMH_AAA = replace(
    _NIMH_AA,
    title="NiMH AAA",
    size=Size.AAA,
    capacity_mah=800,
    rest_volts=_against_charge(_NIMH_AAA_VOLTS),
    ohms=_constant(0.13),
    joules_per_c=13,
    c_per_watt=30,
)
_NICD_AA = replace(
    _NIMH_AA,
    title="NiCd AA",
    capacity_mah=800,
    rest_volts=_against_charge(_NICD_VOLTS),
    ohms=_constant(0.04),
    joules_per_c=22,
    hysteresis_volts=0.025,
    gassing=Gassing(volts=1.53, e_fold_volts=0.025, volts_per_c=0.004),
)
_ALKALINE_AA = Kind(
    title="alkaline AA",
    chemistry=Chemistry.ALKALINE,
    size=Size.AA,
    capacity_mah=2500,
    rest_volts=_against_charge(_ALKALINE_VOLTS),
    ohms=_against_charge(_ALKALINE_OHMS),
    polarisation_volts=0.04,
    polarisation_rate=0.05,
    polarisation_s=25,
    surface_lead=0.3,
    diffusion_s=900,
    joules_per_c=25,
    c_per_watt=20,
    gassing=Gassing(volts=1.95, e_fold_volts=0.03, volts_per_c=0.002),
    barrier=Barrier(times_ohms=4),
)
_ALKALINE_AAA = replace(
    _ALKALINE_AA,
    title="alkaline AAA",
    size=Size.AAA,
    capacity_mah=1100,
    ohms=_against_charge(_ALKALINE_OHMS, scale=1.4),
    joules_per_c=12,
    c_per_watt=30,
)
_LI_ION = Kind(
    title="Li-ion",
    chemistry=Chemistry.LITHIUM,
    size=None,
    capacity_mah=600,
    rest_volts=_against_charge(_LI_ION_VOLTS),
    ohms=_constant(0.1),
    polarisation_volts=0.02,
    polarisation_rate=0.7,
    polarisation_s=20,
    surface_lead=0.03,
    diffusion_s=200,
    joules_per_c=40,
    c_per_watt=15,
)


def _worn(kind: Kind) -> Kind:
    return replace(
        kind,
        title=f"{kind.title}, worn",
        capacity_mah=kind.capacity_mah * 0.6,
        ohms=_constant(kind.ohms.at(0.5)[0] * 4),
        polarisation_volts=kind.polarisation_volts * 1.6,
        surface_lead=kind.surface_lead * 1.5,
    )


def _deeply_discharged(kind: Kind, barrier_times_ohms: float) -> Kind:
    return replace(
        kind,
        title=f"{kind.title}, deeply discharged",
        barrier=Barrier(barrier_times_ohms, dissolves_in=0.05),
        always_starts_at=-0.03,
    )


KINDS: Mapping[str, Kind] = {
    "nimh-aa": _NIMH_AA,
    "nimh-aaa": _NIMH_AAA,
    "nicd-aa": _NICD_AA,
    "alkaline-aa": _ALKALINE_AA,
    "alkaline-aaa": _ALKALINE_AAA,
    "li-ion": _LI_ION,
    "nimh-aa-worn": _worn(_NIMH_AA),
    "nimh-aaa-worn": _worn(_NIMH_AAA),
    "nimh-aa-deep": _deeply_discharged(_NIMH_AA, barrier_times_ohms=12),
    "nimh-aaa-deep": _deeply_discharged(_NIMH_AAA, barrier_times_ohms=6),
}
