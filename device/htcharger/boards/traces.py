"""What a board adds to a plot: extra curves, and the limits that it watches."""

from enum import Enum, auto
from typing import NamedTuple

from htcharger.boards.states import Reason

# A trace has a point this long before each jump, so that its edges are drawn upright.
BEFORE_JUMP_S = 1e-6


class Quantity(Enum):
    VOLTS = auto()
    CELL_VOLTS = auto()
    CURRENT_MA = auto()
    CHARGE_PCT = auto()
    TEMP_C = auto()


class TracePoint(NamedTuple):
    quantity: Quantity
    name: str
    t_s: float
    value: float
    is_filled: bool = False
    """For pulses, which lie too close for their outlines to show their widths."""


class Limit(NamedTuple):
    quantity: Quantity
    name: str
    value: float
    reason: Reason | None = None
    """If it has one, the limit is of interest only where an event has that reason."""
