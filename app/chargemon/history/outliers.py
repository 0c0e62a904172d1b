"""Keeps garbled reports out of the history.

The report has no checksum, so its neighbours must tell. One that is like a neighbour is believed.
One that is unlike both, while they are like each other, did not happen, and nor did a first report
that the very next one contradicts. That leaves a report between two changes, as from a fast virtual
charger or in a run of garbled ones. It is believed if it is well formed.
"""

from chargemon.reading import Reading
from htcharger.protocol.report import REPORT_PERIOD_S, State, is_well_formed

_LIKE_WITHIN_COUNTS = 16
_VERY_NEXT_S = 1.5 * REPORT_PERIOD_S


class OutlierFilter:
    """Holds a reading that is unlike the last until the next one has spoken for or against it."""

    def __init__(self) -> None:
        self._last: Reading | None = None
        self._doubted: Reading | None = None

    def take(self, reading: Reading) -> list[Reading]:
        if self._is_refuted_by(reading):
            passed = []
        elif self._doubted and are_alike(self._doubted, reading):
            passed, self._last = [self._doubted], self._doubted
        else:
            passed = self.release()
        if not (self._last and are_alike(self._last, reading)):
            self._doubted = reading
            return passed
        self._last, self._doubted = reading, None
        return [*passed, reading]

    def release(self) -> list[Reading]:
        """Nothing has spoken for the held reading, so believe it only if it is well formed."""
        if not (self._doubted and is_well_formed(self._doubted.report)):
            return []
        self._last, self._doubted = self._doubted, None
        return [self._last]

    def _is_refuted_by(self, reading: Reading) -> bool:
        if self._last:
            return are_alike(self._last, reading)
        first = self._doubted or reading
        return reading.t_s - first.t_s < _VERY_NEXT_S and _states(first) != _states(reading)


def _states(reading: Reading) -> list[State]:
    return [slot.state for slot in reading.slots]


def are_alike(first: Reading, second: Reading) -> bool:
    return first.report == second.report or all(
        (one.state, one.size) == (other.state, other.size)
        and abs(one.voltage_count - other.voltage_count) <= _LIKE_WITHIN_COUNTS
        for one, other in zip(first.slots, second.slots, strict=True)
    )
