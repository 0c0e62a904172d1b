"""Is this the cell that was in the slot before? Cells have no serial numbers.

The answer comes from what one cell can do in the time that passed, with or without power:

- It keeps its size and its direction.
- Its voltage drifts after each change of current, quickly at first and then ever more slowly.
  Beyond that, only the charger's work moves it.
- Once the same work goes on again, it is soon back where it was. A cell that the charger had
  finished with is soon finished again.

`first_look` applies the first two. The third takes a few minutes, and `second_look` waits for it.
"""

import math
from enum import Enum, IntEnum, auto
from typing import NamedTuple

from chargemon.estimate import USUAL_CAPACITY_MAH
from chargemon.estimate.cell_current import USB_AMPS
from chargemon.tracking.capacity import Phase
from chargemon.tracking.stay import Instant, Outcome, Sample, Stay
from htcharger.protocol.report import Size, State

SWAP_TAKES_S = 3.0
"""Nobody swaps a cell more quickly, so a slot that is empty for less had a loose contact."""
_NOISE_VOLTS = 0.025
_VOLTAGE_AGE_S = 12.0  # the firmware measures only this often
_DRIFT_VOLTS, _DRIFT_S, _MOST_DRIFT_VOLTS = 0.025, 3.0, 0.15
_LIKELY_SAG_VOLTS = 0.075
_WATCHED_SLACK_VOLTS = 0.05
# The steepest part of a charge, in volts for the whole usual capacity.
_STEEPEST_VOLTS = 2.5
# Under the first a cell is nearly empty. It may then fall to anything, or rise to the second.
_KNEE_VOLTS, _PLATEAU_VOLTS = 1.15, 1.3
_PEAK_VOLTS = 1.47  # a cell this high is full, and its voltage may fall as it is charged on
_NICKEL_VOLTS = (0.5, 2.0)
_KNOWN_AS_BAD_WITHIN_S = 600.0
_KNOWN_AS_REVERSED_WITHIN_S = 120.0
_LONGEST_CHARGE_S = 12 * 3600.0
_SETTLES_IN_S, _CATCHES_UP_IN_S = 150.0, 1200.0
_BACK_WITHIN_VOLTS = 0.015
_MOST_OHMS = 0.1
_TOP_UP_SHARE = 0.3


class Gap(IntEnum):
    """What lies between a reading and the one before."""

    NONE = 0
    UNWATCHED = 1
    UNPLUGGED = 2


class SlotReading(NamedTuple):
    """One slot of a believed reading."""

    port: str
    at: Instant
    steady_s: float
    size: Size | None
    sample: Sample
    mv_per_count: float
    gap: Gap

    def seconds_since(self, earlier: "SlotReading") -> float:
        """By whichever clock says more, since hands work on while a virtual charger is paused."""
        return max(self.steady_s - earlier.steady_s, self.at.seconds_since(earlier.at))


class Match(Enum):
    SAME = auto()
    LIKELY = auto()
    """Take it for the same cell until a second look says otherwise."""
    POSSIBLE = auto()
    """Take it for another cell until a second look says otherwise."""
    OTHER = auto()


def first_look(stay: Stay, reading: SlotReading) -> Match:
    before, now = stay.state, reading.sample.state
    away_s = reading.at.seconds_since(stay.seen)
    if stay.size and reading.size and stay.size is not reading.size:
        return Match.OTHER
    if (before is State.REVERSED) != (now is State.REVERSED):
        is_new = stay.duration_s <= _KNOWN_AS_REVERSED_WITHIN_S and not (reading.gap or stay.left)
        return Match.SAME if now is State.REVERSED and is_new else Match.OTHER
    is_retried = now is State.CHARGING and stay.outcome in (Outcome.COMPLETE, Outcome.BAD)
    is_retried &= before is not State.CHARGING
    if not (reading.gap or stay.left):
        # Only a virtual charger's cell can be swapped between two reports.
        if away_s < SWAP_TAKES_S and not reading.at.is_virtual:
            return Match.SAME
        if before is not now and not is_retried:
            return Match.SAME
    could_be_swapped = bool(reading.gap) or (away_s > SWAP_TAKES_S and not stay.left)
    if stay.outcome is Outcome.BAD:  # its voltage can do anything
        if is_retried and could_be_swapped:
            return Match.POSSIBLE
        return Match.OTHER if now in (State.COMPLETE, State.DISCHARGING) else Match.SAME
    if now is State.BAD:
        return Match.SAME if _is_untried(stay) else Match.OTHER
    return _look_at_voltage(stay, reading, away_s, is_retried and could_be_swapped)


def second_look(earlier: Stay, later: Stay, first: SlotReading) -> Match | None:
    """Compare a stay with what has followed it since `first`. None means that it is too early."""
    if earlier.name and later.name and earlier.name != later.name:
        return Match.OTHER
    if earlier.outcome is Outcome.BAD or later.outcome is Outcome.BAD:
        if later.outcome is Outcome.BAD:
            return (
                Match.SAME
                if earlier.outcome is Outcome.BAD or _is_untried(earlier)
                else Match.OTHER
            )
        return None if _is_untried(later) else Match.OTHER
    if earlier.outcome is Outcome.COMPLETE and first.sample.state is State.CHARGING:
        if later.tally.mah(State.CHARGING) > _TOP_UP_SHARE * _usual_mah(later):
            return Match.OTHER
        is_over = later.left or later.state in (State.COMPLETE, State.DISCHARGING)
        # A full cell whose charge ends on a flat voltage sits at its old peak for half an hour.
        peak, count = earlier.tally.peak, later.tally.latest.voltage_count
        is_at_peak = peak and count >= peak.voltage_count - 1 and _steady_s(later) > _SETTLES_IN_S
        return Match.SAME if is_over or is_at_peak else None
    return _look_at_level(earlier, later, first)


def _look_at_voltage(stay: Stay, reading: SlotReading, away_s: float, is_retried: bool) -> Match:
    now, scale = reading.sample.state, reading.mv_per_count / 1000
    before_volts, volts = _last_volts(stay, scale), reading.sample.voltage_count * scale
    if now is State.REVERSED or (now is State.COMPLETE and not _is_nickel(volts)):
        return Match.SAME
    is_watched = not (reading.gap or stay.left)
    if is_watched and volts > before_volts and (_is_untried(stay) or not reading.at.is_virtual):
        return Match.SAME  # an alkaline cell leaps up, and a thinned recording may too

    # With power, a cell that is still charging would have been done long ago.
    working_s = 0.0 if away_s > _LONGEST_CHARGE_S and now is State.CHARGING else away_s
    lowest, highest = _reach(stay, reading, away_s, working_s)
    slack = _WATCHED_SLACK_VOLTS if is_watched and not is_retried else 0.0
    if not lowest - slack <= volts <= highest + slack:
        return Match.OTHER
    if is_retried:
        return Match.POSSIBLE
    work = _last_work(stay)
    if not (reading.gap and work and work.state is now):
        return Match.SAME
    if reading.gap is Gap.UNPLUGGED:
        lowest, highest = _reach(stay, reading, away_s, 0.0)
    lowest = max(lowest, before_volts - _LIKELY_SAG_VOLTS) if now is State.CHARGING else lowest
    return Match.LIKELY if lowest <= volts <= highest else Match.POSSIBLE


def _look_at_level(earlier: Stay, later: Stay, first: SlotReading) -> Match | None:
    work, scale, state = _last_work(earlier), first.mv_per_count / 1000, first.sample.state
    assert work
    if later.state is not state or later.left:
        return Match.SAME  # no more will be known, and nothing has spoken against it
    sign = 1 if state is State.CHARGING else -1
    before_volts, volts = work.last_count * scale, later.tally.latest.voltage_count * scale
    away_s = first.at.seconds_since(earlier.seen)
    # A cell whose voltage is only now taking up the current was at rest, and so did no work.
    has_rested = sign * (volts - first.sample.voltage_count * scale) > _NOISE_VOLTS
    was_idle = has_rested and first.gap is Gap.UNPLUGGED
    working_s = later.duration_s + (0.0 if was_idle else away_s)
    settled_s = work.watched_s if earlier.state is not state else _steady_s(earlier)
    sharing = _MOST_OHMS * abs(later.tally.latest.current_ma - _last_current_ma(earlier)) / 1000
    least = _BACK_WITHIN_VOLTS + sharing
    most = least + _drift(settled_s, working_s) + _work_volts(earlier, working_s)
    ahead = sign * (volts - before_volts)
    if ahead > most and min(before_volts, before_volts + sign * most) > _KNEE_VOLTS:
        return Match.OTHER
    if _steady_s(later) < _SETTLES_IN_S:
        return None
    if ahead >= -least or (state is State.CHARGING and volts > _PEAK_VOLTS):
        return Match.SAME
    return None if _steady_s(later) < min(away_s / 10, _CATCHES_UP_IN_S) else Match.OTHER


def _reach(
    stay: Stay, reading: SlotReading, away_s: float, working_s: float
) -> tuple[float, float]:
    """The lowest and the highest voltage at which this cell can be found in the reading's state."""
    before, now, away_s = stay.state, reading.sample.state, away_s + _VOLTAGE_AGE_S
    scale, is_watched = reading.mv_per_count / 1000, not (reading.gap or stay.left)
    volts = _last_volts(stay, scale)
    # Some firmware stops measuring when a charge ends, so its cell seems not to have rested.
    peak = stay.tally.peak
    is_at_peak = peak and not peak.after_gap and peak.voltage_count * scale == volts
    is_stale = before is State.COMPLETE and is_at_peak
    steady_s = 0.0 if is_stale else _steady_s(stay)
    may_have_rested = before is State.CHARGING and not is_watched
    sags_anew = may_have_rested or (now is State.DISCHARGING and now is not before)
    climbs_anew = before is State.DISCHARGING or (now is State.CHARGING and before is State.STOPPED)
    lowest = volts - _NOISE_VOLTS - _drift(0.0 if sags_anew else steady_s, away_s)
    climbing_s = working_s + _VOLTAGE_AGE_S if before is State.CHARGING else away_s
    highest = volts + _NOISE_VOLTS + _drift(0.0 if climbs_anew else steady_s, climbing_s)
    work_volts = _work_volts(stay, working_s)
    if State.DISCHARGING in (before, now):
        lowest -= work_volts
    if lowest < _KNEE_VOLTS:
        highest = max(highest, _PLATEAU_VOLTS)
        lowest = 0.0 if State.DISCHARGING in (before, now) else lowest
    if State.CHARGING in (before, now) or (now is State.COMPLETE and now is not before):
        highest += work_volts + (_drift(0.0, away_s) if before is State.COMPLETE else 0.0)
    return lowest, highest


def _drift(steady_s: float, further_s: float) -> float:
    """How far a voltage may yet move, when the current has been the same for `steady_s`."""
    return min(_DRIFT_VOLTS * math.log1p(further_s / (steady_s + _DRIFT_S)), _MOST_DRIFT_VOLTS)


def _work_volts(stay: Stay, seconds: float) -> float:
    return _STEEPEST_VOLTS * USB_AMPS * seconds / 3.6 / _usual_mah(stay)


def _usual_mah(stay: Stay) -> float:
    return USUAL_CAPACITY_MAH[stay.size or Size.AA]


def _steady_s(stay: Stay) -> float:
    return stay.duration_s - stay.tally.steady_since_s


def _is_untried(stay: Stay) -> bool:
    """The firmware knows a bad cell within minutes."""
    is_early = stay.tally.seconds(State.CHARGING) < _KNOWN_AS_BAD_WITHIN_S
    return is_early and stay.outcome is not Outcome.COMPLETE


def _is_nickel(volts: float) -> bool:
    return _NICKEL_VOLTS[0] <= volts <= _NICKEL_VOLTS[1]


def _last_volts(stay: Stay, scale: float) -> float:
    """Holtek's monitor shows no voltage for a complete cell, so the firmware need not send one."""
    volts = stay.tally.latest.voltage_count * scale
    peak = stay.tally.peak
    is_missing = stay.state is State.COMPLETE and not _is_nickel(volts)
    return peak.voltage_count * scale if is_missing and peak else volts


def _last_work(stay: Stay) -> Phase | None:
    """The work that the charger was at, or that a fault has stopped."""
    phase = next(
        (each for each in stay.tally.phases[::-1] if each.state is not State.STOPPED), None
    )
    return phase if phase and phase.state.is_working else None


def _last_current_ma(stay: Stay) -> int:
    samples = reversed(stay.whole_curve())
    return next((each.current_ma for each in samples if each.state.is_working), 0)
