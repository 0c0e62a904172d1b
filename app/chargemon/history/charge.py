"""What the history keeps of one cell, from its insertion to its removal."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from chargemon.tracking.capacity import CapacityTest, Reason, Verdict
from chargemon.tracking.stay import AT_WORK, Instant, Outcome, Sample
from htcharger.protocol.report import Size, State

__all__ = ["AT_WORK", "Charge", "Instant", "Outcome", "Sample", "boot_id", "volts"]

_STILL_WATCHED = timedelta(minutes=2)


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
    from_rest: bool = False
    """Whether its first current was seen to begin."""
    test_state: Verdict | None = None
    test_reason: Reason | None = None
    test_mah: float = 0.0

    @property
    def is_virtual(self) -> bool:
        """Whether it came from a virtual charger."""
        return self.last_seen.is_virtual

    @property
    def capacity_test(self) -> CapacityTest | None:
        """The last discharge that counts or still may, or else the last one."""
        state = self.test_state
        return CapacityTest(state, self.test_reason, self.test_mah) if state else None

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
