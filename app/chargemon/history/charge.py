"""What the history keeps of one cell, from its insertion to its removal."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from chargemon.reading import Reading
from htcharger.protocol.report import Size, State

_STILL_WATCHED = timedelta(minutes=2)


class Outcome(StrEnum):
    CHARGING = "charging"
    DISCHARGING = "discharging"
    COMPLETE = "complete"
    REVERSED = "reversed"
    BAD = "bad"
    STOPPED = "stopped"
    REMOVED = "removed"
    """It was taken out before the end."""
    INTERRUPTED = "interrupted"
    """Nobody saw how it ended."""


_VIRTUAL_CLOCK = "virtual"
AT_WORK = (Outcome.CHARGING, Outcome.DISCHARGING)


class Instant(NamedTuple):
    """Both clocks of a reading. `t_s` compares only within one `boot`, which may be unknown.

    A virtual charger's `t_s` is its own, and its `boot` says so.
    """

    time: datetime
    t_s: float
    boot: str

    @classmethod
    def of(cls, reading: Reading, boot: str) -> "Instant":
        is_virtual = reading.charger_t_s is not None
        return cls(reading.time, reading.cell_t_s, _VIRTUAL_CLOCK if is_virtual else boot)

    @property
    def is_virtual(self) -> bool:
        return self.boot == _VIRTUAL_CLOCK

    def seconds_since(self, earlier: "Instant") -> float:
        if self.boot == earlier.boot and self.t_s >= earlier.t_s:
            return self.t_s - earlier.t_s
        return max(self.time.timestamp() - earlier.time.timestamp(), 0.0)


class Sample(NamedTuple):
    """A point of the curve, `t_s` after the record began. The current is estimated."""

    t_s: float
    state: State
    voltage_count: int
    current_ma: int
    after_gap: bool


@dataclass
class Charge:
    """One record. Fields that end in `_at_s` count from `started`, on the steady clock."""

    id: int
    port: str
    slot: int
    started: datetime
    last_seen: Instant
    state: State
    voltage_count: int
    outcome: Outcome
    size: Size | None = None
    label: str = ""
    in_slot: bool = True
    duration_s: float = 0.0
    charging_s: float = 0.0
    discharging_s: float = 0.0
    unwatched_s: float = 0.0
    in_mah: float = 0.0
    out_mah: float = 0.0
    current_ma: float = 0.0
    peak_count: int | None = None
    peak_at_s: float | None = None
    end_at_s: float | None = None
    may_continue: int | None = None
    """An earlier record that this one joins if the cell turns out to be the same."""
    cell: str | None = None
    """The name of the cell, once the user has said which one it is."""

    @property
    def simulated(self) -> bool:
        """Whether it came from a virtual charger."""
        return self.last_seen.is_virtual

    def outcome_at(self, now: datetime) -> Outcome:
        """A charge that nobody has looked at lately is not shown as going on."""
        stale = self.outcome in AT_WORK and now - self.last_seen.time > _STILL_WATCHED
        return Outcome.INTERRUPTED if stale else self.outcome

    def last_sample(self) -> Sample:
        t_s = round(self.duration_s, 3)
        return Sample(t_s, self.state, self.voltage_count, round(self.current_ma), False)


def volts(count: int, mv_per_count: float) -> float:
    return round(count * mv_per_count / 1000, 3)


def boot_id() -> str | None:
    with suppress(OSError):
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    return None
