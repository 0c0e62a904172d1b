"""The ways in which a slot's work ends."""

from enum import StrEnum
from typing import NamedTuple

from htcharger.protocol.report import State


class Reason(StrEnum):
    MAX_VOLTAGE = "max-voltage"
    ZERO_DELTA = "zero-delta"
    NEGATIVE_DELTA = "negative-delta"
    TIMER = "timer"
    HIGH_VOLTAGE = "high-voltage"
    FAST_RISE = "fast-rise"
    ZERO_VOLTS = "zero-volts"
    UNDER_VOLTAGE = "under-voltage"
    REVERSED_CELL = "reversed-cell"
    BAD_CELL = "bad-cell"


class Ending(NamedTuple):
    state: State
    reason: Reason
