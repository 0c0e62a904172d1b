"""The options, results and formulas that each board's design.py uses for `vcharger design`."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from htcharger.errors import UsageError

OHMS = "Ω"
RESISTOR_LIMITS = (1.0, 100e6)
SHUNT_LIMITS = (1e-4, 100.0)
_E96_STEPS = 96
_AGREES_WITHIN = 0.001


class Option(NamedTuple):
    """An argument of a board's `calculate`. With no default, it is None unless the user sets it."""

    name: str
    default: float | None
    unit: str
    limits: tuple[float, float]
    meaning: str
    whole: bool = False
    named_values: tuple[tuple[str, float], ...] = ()


class Result(NamedTuple):
    key: str
    label: str
    value: float | tuple[str, ...]
    unit: str = ""
    to_buy: bool = False

    @property
    def standard_ohms(self) -> float | None:
        """The nearest 1 % (E96) resistor, for a value that has to be bought."""
        if not self.to_buy or isinstance(self.value, tuple) or self.value <= 0:
            return None
        step = round(math.log10(self.value) * _E96_STEPS)
        return float(f"{10 ** (step / _E96_STEPS):.3g}")


class Section(NamedTuple):
    title: str
    results: list[Result]
    notes: list[str]


class Design(NamedTuple):
    sections: list[Section]
    parameters: Mapping[str, float]
    """What a scenario's `[parameters]` need to simulate it."""


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def check_agreement(name: str, given: float, other_name: str, implied: float, unit: str) -> None:
    """For two options that settle the same value."""
    if not math.isclose(given, implied, rel_tol=_AGREES_WITHIN):
        raise UsageError(
            f"{flag(name)} is {show(given, unit)}, but {flag(other_name)} makes it "
            f"{show(implied, unit)}. Give only one of them."
        )


def divided(volts: float, top_ohms: float, bottom_ohms: float) -> float:
    return volts * bottom_ohms / (top_ohms + bottom_ohms)


def top_resistor(volts_in: float, volts_out: float, bottom_ohms: float) -> float:
    return bottom_ohms * (volts_in - volts_out) / volts_out


def show(value: float, unit: str) -> str:
    """Five figures, as Holtek prints them, with a prefix on ohms."""
    if unit == OHMS and value:
        for prefix, scale in (("M", 1e6), ("k", 1e3), ("", 1.0), ("m", 1e-3)):
            if value >= scale or prefix == "m":
                return f"{value / scale:.5g} {prefix}{OHMS}"
    return f"{value:.5g} {unit}".strip()
