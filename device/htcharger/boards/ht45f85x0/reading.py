"""Turns one scan's ADC counts into volts, amps and degrees."""

from collections.abc import Sequence
from typing import NamedTuple

from htcharger.boards.ht45f85x0.design import sensed_amps
from htcharger.boards.ht45f85x0.parameters import ADC_COUNTS, NTC, VOLTS_PER_COUNT, Parameters
from htcharger.boards.ht45f85x0.pins import Counts
from htcharger.boards.worksheet import divided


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
