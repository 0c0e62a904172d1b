"""Keeps a single garbled report out of the history.

The report has no checksum, so only its neighbours can tell. One that is unlike both, while they are
like each other, did not happen. Nor did a first report that the very next one contradicts.
"""

from chargemon.reading import Reading
from htcharger.protocol.report import REPORT_PERIOD_S, State

_LIKE_WITHIN_COUNTS = 16
_VERY_NEXT_S = 1.5 * REPORT_PERIOD_S


class OutlierFilter:
    """Holds a reading that is unlike the last until the next one has spoken for or against it."""

    def __init__(self) -> None:
        self._last: Reading | None = None
        self._doubted: Reading | None = None

    def take(self, reading: Reading) -> list[Reading]:
        if self._last:
            is_refuted = are_alike(self._last, reading)
        else:
            first = self._doubted or reading
            is_very_next = reading.t_s - first.t_s < _VERY_NEXT_S
            is_refuted = is_very_next and _states(first) != _states(reading)
        passed = [] if is_refuted else self.release()
        if not (self._last and are_alike(self._last, reading)):
            self._doubted = reading
            return passed
        self._last, self._doubted = reading, None
        return [*passed, reading]

    def release(self) -> list[Reading]:
        """No next reading is coming, so believe the one that is held."""
        doubted, self._doubted = self._doubted, None
        self._last = doubted or self._last
        return [doubted] if doubted else []


def _states(reading: Reading) -> list[State]:
    return [slot.state for slot in reading.slots]


def are_alike(first: Reading, second: Reading) -> bool:
    return first.report == second.report or all(
        (one.state, one.size) == (other.state, other.size)
        and abs(one.voltage_count - other.voltage_count) <= _LIKE_WITHIN_COUNTS
        for one, other in zip(first.slots, second.slots, strict=True)
    )
