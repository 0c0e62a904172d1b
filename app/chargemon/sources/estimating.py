"""Adds our estimates to one charger's readings, starting from what the history knows."""

from collections.abc import Callable
from typing import NamedTuple

from chargemon.estimate import ChargerEstimator
from chargemon.reading import CellPast, Reading
from htcharger.protocol.report import Slot, State

Recall = Callable[[Reading, Slot], CellPast]
"""Looks up the cell in a slot. It is called on the thread that reads the charger."""

# The user says which cell it is after putting it in, and perhaps from another program.
_RECALL_EVERY_S = 120.0


class _Recalled(NamedTuple):
    t_s: float
    capacity_mah: float | None


class Estimating:
    def __init__(self, recall: Recall | None) -> None:
        self._recall = recall
        self._estimator = ChargerEstimator()
        self._recalled: dict[int, _Recalled] = {}

    def with_estimates(self, reading: Reading) -> Reading:
        for slot in reading.slots:
            if self._recall and slot.state is State.CHARGING:
                self._learn_past(self._recall, reading, slot)
            else:
                self._recalled.pop(slot.slot, None)
        is_virtual = reading.charger_t_s is not None
        estimates = self._estimator.update(reading.cell_t_s, reading.slots, powered=is_virtual)
        return reading._replace(estimates=estimates)

    def _learn_past(self, recall: Recall, reading: Reading, slot: Slot) -> None:
        """Start from the past when a charge is first seen, and again if its capacity changes."""
        last = self._recalled.get(slot.slot)
        if last and 0 <= reading.t_s - last.t_s < _RECALL_EVERY_S:
            return
        past = recall(reading, slot)
        capacity_mah = last.capacity_mah if last else None
        # Without the curve, a fresh start in mid-charge would forget more than it learns.
        if (past.curve and past.capacity_mah != capacity_mah) if last else any(past):
            self._estimator.restore(reading.cell_t_s, slot, past)
            capacity_mah = past.capacity_mah
        self._recalled[slot.slot] = _Recalled(reading.t_s, capacity_mah)
