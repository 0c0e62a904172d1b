"""What the monitor knows of a charger at one moment."""

from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from htcharger.protocol.report import Slot


class Estimate(NamedTuple):
    """Our own figures for a charging cell, as opposed to the charger's."""

    percent: float
    remaining_s: float


class Reading(NamedTuple):
    """One report, decoded."""

    report: bytes
    slots: tuple[Slot, Slot]
    estimates: tuple[Estimate | None, Estimate | None]
    time: datetime
    """The local time, with its offset. It jumps when the clock is set."""
    t_s: float
    """Seconds on a steady clock that counts through sleep; simulated in a demo or a replay."""
    source: str
    """The SOURCE that opens this very charger."""
    port: str
    """Tells chargers apart, and stays the same when one is replugged in the same place."""
    simulated: bool
    skipped: int = 0
    """How many packets of the wrong length this charger has sent so far."""


class Trouble(StrEnum):
    NO_CHARGER = "no-charger"
    NO_PERMISSION = "no-permission"
    SILENT = "silent"
    ENDED = "ended"


class Outage(NamedTuple):
    """Why there is no reading. `port` is None when the source offers no charger at all."""

    port: str | None
    trouble: Trouble
    message: str
