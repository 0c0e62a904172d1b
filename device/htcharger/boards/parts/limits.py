"""The two limits that end a charge, whatever its strategy thinks."""

from typing import NamedTuple

from htcharger.boards.words import Reason


class Limits(NamedTuple):
    most_count: float
    most_ticks: int

    def passed(self, count: float, charging_ticks: int) -> Reason | None:
        if count > self.most_count:
            return Reason.MAX_VOLTAGE
        return Reason.TIMER if charging_ticks >= self.most_ticks else None
