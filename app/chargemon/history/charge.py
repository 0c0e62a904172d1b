"""What the history keeps of one cell, from its insertion to its removal."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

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


AT_WORK = (Outcome.CHARGING, Outcome.DISCHARGING)


class Instant(NamedTuple):
    """Both clocks of a reading. `t_s` compares only within one `boot`, which may be unknown."""

    time: datetime
    t_s: float
    boot: str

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

    def outcome_at(self, now: datetime) -> Outcome:
        """A charge that nobody has looked at lately is not shown as going on."""
        stale = self.outcome in AT_WORK and now - self.last_seen.time > _STILL_WATCHED
        return Outcome.INTERRUPTED if stale else self.outcome

    def last_sample(self) -> Sample:
        t_s = round(self.duration_s, 3)
        return Sample(t_s, self.state, self.voltage_count, round(self.current_ma), False)


def volts(count: int, mv_per_count: float) -> float:
    return round(count * mv_per_count / 1000, 3)
