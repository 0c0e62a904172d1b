"""One cell's time in a slot. All of it can be worked out again from its curve."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from chargemon.estimate.cell_current import discharging_volts
from chargemon.reading import Reading
from chargemon.tracking.capacity import CapacityTest, Phase, capacity_tests
from htcharger.protocol.report import Size, State

LONGEST_BRIDGED_S = 60.0
"""Over a longer gap the charger may have had no power, so no charge is counted."""
_VIRTUAL_CLOCK = "virtual"
# The least time between samples while the voltage changes, and the most while it does not.
_WORKING_SAMPLE_S = (4.9, 60.0)
_RESTING_SAMPLE_S = (60.0, 3600.0)
# Samples are keyed by their time, which a paused virtual charger does not move.
_SHORTEST_STEP_S = 0.001
_NEW_CURRENT_MA = 100
_LAST_RISE_COUNTS = 128  # further up it is no voltage, but whatever the firmware sends when done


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
    """A point of the curve, `t_s` after the stay began. The current is estimated."""

    t_s: float
    state: State
    voltage_count: int
    current_ma: int
    after_gap: bool


class NamedCell(NamedTuple):
    """What the user has said of a cell, and its latest measurement."""

    name: str
    rated_mah: int | None = None
    measured_mah: float | None = None


class Tally(NamedTuple):
    """What a curve adds up to. Times count from the start of the stay."""

    latest: Sample
    phases: tuple[Phase, ...]
    unwatched_s: float = 0.0
    steady_since_s: float = 0.0
    """When the current last changed, or may have."""
    peak: Sample | None = None
    """The highest reading of the charge. After a discharge, only the charge that follows counts."""

    @classmethod
    def of(cls, curve: Iterable[Sample]) -> "Tally":
        first, *rest = curve
        peak = first if first.state is State.CHARGING else None
        tally = cls(first, (Phase(first.state, first.t_s, first.voltage_count),), peak=peak)
        for sample in rest:
            tally = tally.after(sample)
        return tally

    def after(self, sample: Sample) -> "Tally":
        """Add the time until this sample, at the current that flowed before it."""
        latest, phase = self.latest, self.phases[-1]
        step_s = sample.t_s - latest.t_s
        watched_s = 0.0 if sample.after_gap and step_s > LONGEST_BRIDGED_S else step_s
        is_new_state = sample.state is not latest.state
        phase = phase._replace(
            last_count=phase.last_count if is_new_state else sample.voltage_count,
            watched_s=phase.watched_s + watched_s,
            mah=phase.mah + abs(latest.current_ma) * watched_s / 3600,
            unseen_s=phase.unseen_s + (step_s if sample.after_gap or is_new_state else 0.0),
        )
        phases: tuple[Phase, ...] = (phase,)
        if is_new_state:
            phases = (
                phase._replace(end_volts=_end_volts(latest, sample), ended_unseen=sample.after_gap),
                Phase(sample.state, sample.t_s, sample.voltage_count, lead_s=step_s),
            )
        has_new_current = abs(sample.current_ma - latest.current_ma) > _NEW_CURRENT_MA
        return Tally(
            sample,
            self.phases[:-1] + phases,
            self.unwatched_s + (step_s - watched_s),
            sample.t_s
            if is_new_state or has_new_current or sample.after_gap
            else self.steady_since_s,
            self._peak_after(sample),
        )

    def seconds(self, state: State) -> float:
        """The watched time in this state."""
        return sum(phase.watched_s for phase in self.phases if phase.state is state)

    def mah(self, state: State) -> float:
        return sum(phase.mah for phase in self.phases if phase.state is state)

    @property
    def recharges(self) -> bool:
        """Whether any charge from now on follows a discharge."""
        return any(phase.state is State.DISCHARGING for phase in self.phases)

    @property
    def result(self) -> tuple[Outcome, float | None]:
        """How the work stands, and when it ended. Only a discharge undoes a complete charge."""
        outcome, end_at_s, was_working = Outcome(self.phases[0].state), None, False
        for phase in self.phases:
            if outcome is not Outcome.COMPLETE or phase.state is State.DISCHARGING:
                if phase.state.is_working or was_working:
                    end_at_s = None if phase.state.is_working else phase.start_s
                if phase.state is not State.STOPPED or outcome in AT_WORK:
                    outcome = Outcome(phase.state)
            was_working = phase.state.is_working
        return outcome, end_at_s

    def _peak_after(self, sample: Sample) -> Sample | None:
        if sample.state is State.DISCHARGING:
            return None
        # The reading that ends a charge is its last one, and often its highest.
        is_higher = sample.voltage_count > (self.peak.voltage_count if self.peak else 0)
        is_near = sample.voltage_count <= self.latest.voltage_count + _LAST_RISE_COUNTS
        ends_charge = self.latest.state is State.CHARGING and is_near
        on_charge = sample.state is State.CHARGING or ends_charge
        is_peak = is_higher and on_charge and self.result[0] is not Outcome.COMPLETE
        return sample if is_peak else self.peak


class Stay(NamedTuple):
    """`key` stays the same for as long as this tracker takes it for the same cell."""

    key: int
    port: str
    slot: int
    size: Size | None
    started: datetime
    seen: Instant
    curve: tuple[Sample, ...]
    """The samples worth keeping. The very latest is in `tally`."""
    tally: Tally
    from_rest: bool = False
    """Whether we saw its first current begin, so that its first voltage is a rest voltage."""
    cell: NamedCell | None = None
    label: str = ""
    left: Outcome | None = None
    """REMOVED or INTERRUPTED, once it is no longer in the slot."""
    may_continue: int | None = None
    """The key of an earlier stay that this one joins, if the cell proves to be the same."""

    @property
    def state(self) -> State:
        return self.tally.latest.state

    @property
    def duration_s(self) -> float:
        return self.tally.latest.t_s

    @property
    def began(self) -> Instant:
        return Instant(self.started, self.seen.t_s - self.duration_s, self.seen.boot)

    @property
    def name(self) -> str:
        return self.cell.name if self.cell else ""

    @property
    def outcome(self) -> Outcome:
        outcome = self.tally.result[0]
        return self.left if self.left and outcome in AT_WORK else outcome

    @property
    def finished(self) -> datetime | None:
        """When its work ended, by the wall clock. A virtual charger's time is counted back."""
        end_at_s = self.tally.result[1]
        if end_at_s is None:
            return None
        return self.seen.time - timedelta(seconds=self.duration_s - end_at_s)

    @property
    def capacity_tests(self) -> list[CapacityTest]:
        was_seen_leaving = None if self.left is None else self.left is Outcome.REMOVED
        return capacity_tests(self.tally.phases, was_seen_leaving)

    @property
    def capacity_test(self) -> CapacityTest | None:
        """The latest discharge, and whether it measures the cell."""
        return next(reversed(self.capacity_tests), None)

    def continued(self, seen: Instant, sample: Sample) -> "Stay":
        """This stay with one more reading. The time of `sample` is filled in here."""
        latest, kept, step_s = self.tally.latest, self.curve, seen.seconds_since(self.seen)
        is_turn = sample.after_gap or sample.state is not latest.state
        is_turn |= abs(sample.current_ma - latest.current_ma) > _NEW_CURRENT_MA
        if is_turn:
            step_s = max(step_s, _SHORTEST_STEP_S)
            kept += () if kept[-1].t_s == latest.t_s else (latest,)
        sample = Sample(round(latest.t_s + step_s, 3), *sample[1:])
        tally = self.tally.after(sample)
        if sample.t_s > kept[-1].t_s and (
            is_turn or tally.peak is sample or _is_due(kept[-1], sample)
        ):
            kept += (sample,)
        return self._replace(seen=seen, curve=kept, tally=tally, left=None)

    def with_curve(self, curve: Iterable[Sample]) -> "Stay":
        curve = tuple(curve)
        return self._replace(curve=curve, tally=Tally.of(curve))

    def whole_curve(self) -> tuple[Sample, ...]:
        latest = self.tally.latest
        return self.curve if self.curve[-1].t_s == latest.t_s else (*self.curve, latest)

    def followed_by(self, later: "Stay") -> "Stay":
        """This stay and the next as one, with a gap between them."""
        start_s = self.duration_s + max(later.began.seconds_since(self.seen), _SHORTEST_STEP_S)
        rest = [each._replace(t_s=round(each.t_s + start_s, 3)) for each in later.whole_curve()]
        rest[0] = rest[0]._replace(after_gap=True)
        joined = self.with_curve((*self.whole_curve(), *rest))
        return joined._replace(port=later.port, seen=later.seen, left=None)

    def split_at(self, index: int, key: int) -> tuple["Stay", "Stay"]:
        """The stay up to this sample of its curve, and another from that sample on."""
        curve = self.whole_curve()
        start_s, away_s = curve[index].t_s, self.duration_s - curve[index - 1].t_s
        rest = [each._replace(t_s=round(each.t_s - start_s, 3)) for each in curve[index:]]
        rest[0] = rest[0]._replace(after_gap=False)
        later = self.with_curve(rest)._replace(
            key=key, started=self._time_at(start_s), from_rest=False, label=""
        )
        seen = Instant(self._time_at(curve[index - 1].t_s), self.seen.t_s - away_s, self.seen.boot)
        return self.with_curve(curve[:index])._replace(seen=seen, left=Outcome.INTERRUPTED), later

    def _time_at(self, t_s: float) -> datetime:
        """In proportion, since a virtual charger's time does not keep step with the clock."""
        return self.started + (self.seen.time - self.started) * (t_s / self.duration_s)


def _is_due(kept: Sample, sample: Sample) -> bool:
    least_s, most_s = _WORKING_SAMPLE_S if sample.state.is_working else _RESTING_SAMPLE_S
    change = abs(sample.voltage_count - kept.voltage_count)
    # A cell may rest for months, flickering between two counts.
    has_changed = change > (0 if sample.state.is_working else 1)
    return sample.t_s - kept.t_s >= (least_s if has_changed else most_s)


def _end_volts(last: Sample, after: Sample) -> float | None:
    """A discharge's lowest voltage. Its current tells that, whatever the scale was at the time."""
    if last.state is not State.DISCHARGING:
        return None
    share = after.voltage_count / last.voltage_count if last.voltage_count else 1.0
    return discharging_volts(last.current_ma / 1000) * min(share or 1.0, 1.0)
