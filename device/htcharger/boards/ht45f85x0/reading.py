"""Turns one scan's ADC counts into volts, amps and degrees."""

from collections.abc import Sequence
from typing import NamedTuple

from htcharger.boards.ht45f85x0.design import (
    CHARGE_GAIN,
    CHARGER_RANGE_VOLTS,
    DISCHARGE_GAIN,
    R8_OHMS,
    R14_OHMS,
    sensed_amps,
)
from htcharger.boards.ht45f85x0.parameters import ADC_COUNTS, NTC, R30_OHMS, VOLTS_PER_COUNT
from htcharger.boards.ht45f85x0.pins import Counts

_CHARGE_AMPS_PER_COUNT = sensed_amps(VOLTS_PER_COUNT, R8_OHMS, CHARGE_GAIN)
_LOAD1_AMPS_PER_COUNT = sensed_amps(VOLTS_PER_COUNT, R14_OHMS, DISCHARGE_GAIN)
_LOAD2_AMPS_PER_COUNT = sensed_amps(VOLTS_PER_COUNT, R30_OHMS, 1.0)


class Reading(NamedTuple):
    cell_volts: list[float]
    pack_volts: float
    charge_amps: float
    load1_amps: float
    load2_amps: float
    charger_volts: float
    temp_c: float

    @classmethod
    def of(cls, counts: Counts, tap_gains: Sequence[float]) -> "Reading":
        """A cell's voltage is the step between two taps."""
        cell_volts, below = [], 0.0
        for cells, count in enumerate(counts.taps, 1):
            tap_volts = count * VOLTS_PER_COUNT * tap_gains[cells - 1] * cells
            cell_volts.append(tap_volts - below)
            below = tap_volts
        return cls(
            cell_volts,
            below,
            counts.charge * _CHARGE_AMPS_PER_COUNT,
            counts.load1 * _LOAD1_AMPS_PER_COUNT,
            counts.load2 * _LOAD2_AMPS_PER_COUNT,
            counts.charger * CHARGER_RANGE_VOLTS / ADC_COUNTS,
            round(NTC.temp_c(counts.ntc / ADC_COUNTS), 1),
        )
