"""What the monitor knows of a charger at one moment."""

from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple, Self

from htcharger.protocol.report import Slot


class _Figures(NamedTuple):
    percent: float
    remaining_s: float


class Estimate(_Figures):
    """Our own figures for a charging cell, as opposed to the charger's.

    The true time left lies from `remaining_low_s` to `remaining_high_s` four times in five. Those
    two are no part of the tuple, so that it unpacks as `percent, remaining_s`.
    """

    _range_s: tuple[float, float] | None = None

    def __new__(
        cls, percent: float, remaining_s: float, range_s: tuple[float, float] | None = None
    ) -> Self:
        estimate = super().__new__(cls, percent, remaining_s)
        estimate._range_s = range_s
        return estimate

    @property
    def remaining_low_s(self) -> float:
        return self._range_s[0] if self._range_s else self.remaining_s

    @property
    def remaining_high_s(self) -> float:
        return self._range_s[1] if self._range_s else self.remaining_s

    def _replace(self, **changes: Any) -> Self:
        low_s = changes.pop("remaining_low_s", None)
        high_s = changes.pop("remaining_high_s", None)
        figures, range_s = _Figures(*self)._replace(**changes), self._range_s
        if (low_s, high_s) != (None, None):
            range_s = (
                self.remaining_low_s if low_s is None else low_s,
                self.remaining_high_s if high_s is None else high_s,
            )
        return type(self)(*figures, range_s)

    __replace__ = _replace

    def __eq__(self, other: object) -> bool:
        """A plain tuple has no range, so it is compared with the two figures alone."""
        if isinstance(other, Estimate):
            own = self.remaining_low_s, self.remaining_high_s
            if own != (other.remaining_low_s, other.remaining_high_s):
                return False
        return tuple.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = _Figures.__hash__

    def __repr__(self) -> str:
        figures = f"percent={self.percent!r}, remaining_s={self.remaining_s!r}"
        return f"Estimate({figures}{f', range_s={self._range_s!r}' if self._range_s else ''})"


class PastPoint(NamedTuple):
    """`amps` flowed into the cell from this point until the next. It is 0 over an unwatched gap."""

    age_s: float
    volts: float
    amps: float


class CellPast(NamedTuple):
    """What the history knows of the cell in a slot, for the estimate."""

    curve: Sequence[PastPoint] = ()
    """The present charge so far, oldest first."""
    capacity_mah: float | None = None
    """What the cell holds, if the user has said which cell it is and that is known."""


class Reading(NamedTuple):
    """One report, decoded. Programs unpack it, so a further field must be by name only."""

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
    charger_t_s: float | None = None
    """A virtual charger's own clock, which may run fast, jump or pause. None for hardware."""

    @property
    def cell_t_s(self) -> float:
        """Seconds on the clock that the cells live by."""
        return self.t_s if self.charger_t_s is None else self.charger_t_s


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
