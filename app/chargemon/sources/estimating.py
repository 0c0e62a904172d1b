"""Adds our estimates to one charger's readings, starting from what the history knows."""

from collections.abc import Callable

from chargemon.estimate import ChargerEstimator
from chargemon.reading import CellPast, Reading
from htcharger.protocol.report import Slot, State

Recall = Callable[[Reading, Slot], CellPast]
"""Looks up the cell in a slot. It is called on the thread that reads the charger."""


class Estimating:
    def __init__(self, recall: Recall | None) -> None:
        self._recall = recall
        self._estimator = ChargerEstimator()
        self._recalled: frozenset[int] = frozenset()

    def with_estimates(self, reading: Reading) -> Reading:
        is_virtual = reading.charger_t_s is not None
        t_s = reading.cell_t_s
        if self._recall:
            charging = {slot.slot: slot for slot in reading.slots if slot.state is State.CHARGING}
            new, self._recalled = charging.keys() - self._recalled, frozenset(charging)
            for number in new:
                if any(past := self._recall(reading, charging[number])):
                    self._estimator.restore(t_s, charging[number], past)
        estimates = self._estimator.update(t_s, reading.slots, powered=is_virtual)
        return reading._replace(estimates=estimates)
