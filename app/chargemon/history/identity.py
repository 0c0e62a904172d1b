"""Is this the cell that was in the slot when we last looked?

A cell has no serial number, so the answer comes from what one cell can do in the time that
passed, with or without power. There are three rules:

1. It keeps its size and its direction.
2. Its voltage rises only so fast. It sinks only to a rest voltage, which is higher for a full
   cell, unless it is being discharged. A bad cell's voltage can do anything.
3. After a replug the firmware charges whatever it finds, so a lower voltage may be the same cell
   after a rest, or an emptier one. `judge` then says TOO_EARLY, and `judge_again` watches: the
   same cell is soon back where it was, be that a voltage, complete or bad.

Voltages are counts at the usual scale, so that the answer does not hang on a setting.
"""

from enum import Enum, auto

from chargemon.estimate import USUAL_CAPACITY_MAH
from chargemon.history.charge import Charge, Instant, Outcome
from htcharger.protocol.report import MV_PER_COUNT, Slot, State

BRIEF_S = 120.0
"""In so short a time a cell hardly changes."""
_LONGEST_LOST_CONTACT_S = 10.0
_NOISE_VOLTS = 0.02
_BRIEF_CHANGE_VOLTS = 0.05
_QUICK_RISE_VOLTS = 0.1
_FASTEST_RISE_VOLTS_PER_S = 0.25 / 600
_LOWEST_REST_VOLTS = 1.22
_LOWEST_FULL_REST_VOLTS = 1.30
_WIDEST_SWING_VOLTS = 0.2
_KNOWN_AS_BAD_WITHIN_S = 600.0
_LONGEST_CHARGE_S = 12 * 3600.0
# Shares of the usual capacity within which a cell gets back to where it was.
_CATCH_UP_SHARE = 0.1
_TOP_UP_SHARE = 0.3


class Match(Enum):
    SAME = auto()
    OTHER = auto()
    TOO_EARLY = auto()


def judge(charge: Charge, seen: Slot | Charge, away_s: float) -> Match:
    """Compare a record with the first sight of its slot after `away_s` seconds."""
    if not _is_of_one_kind(charge, seen):
        return Match.OTHER
    if charge.outcome is Outcome.BAD:
        verdicts = {
            State.BAD: Match.SAME,
            State.STOPPED: Match.SAME,
            State.CHARGING: Match.TOO_EARLY,
        }
        return verdicts.get(seen.state, Match.OTHER)
    if seen.state is State.BAD:
        return Match.SAME if _is_untried(charge) else Match.OTHER
    before, now = _volts(charge.voltage_count), _volts(seen.voltage_count)
    rise = _QUICK_RISE_VOLTS + away_s * _FASTEST_RISE_VOLTS_PER_S
    if not _lowest_volts(charge, seen, away_s) <= now <= max(before, _LOWEST_REST_VOLTS) + rise:
        return Match.OTHER
    if seen.state is not State.CHARGING or charge.state is State.DISCHARGING:
        return Match.SAME
    if away_s < BRIEF_S:
        is_clear = now > before - _BRIEF_CHANGE_VOLTS
    elif away_s > _LONGEST_CHARGE_S and now > before + _NOISE_VOLTS:
        return Match.OTHER  # with power it would be done, and without it could not have risen
    else:
        is_clear = now > before - _NOISE_VOLTS and charge.outcome is not Outcome.COMPLETE
    return Match.SAME if is_clear else Match.TOO_EARLY


def only_lost_contact(closed: Charge, slot: Slot, now: Instant) -> bool:
    """Whether the cell that has just appeared is the one whose record was closed a moment ago."""
    return (
        now.seconds_since(closed.last_seen) <= _LONGEST_LOST_CONTACT_S
        and _is_of_one_kind(closed, slot)
        and abs(_volts(slot.voltage_count - closed.voltage_count)) <= _BRIEF_CHANGE_VOLTS
    )


def _is_of_one_kind(charge: Charge, seen: Slot | Charge) -> bool:
    if charge.size and seen.size and charge.size is not seen.size:
        return False
    return (charge.state is State.REVERSED) == (seen.state is State.REVERSED)


def _is_untried(charge: Charge) -> bool:
    """The firmware knows a bad cell within minutes."""
    return charge.outcome is not Outcome.COMPLETE and charge.charging_s < _KNOWN_AS_BAD_WITHIN_S


def _lowest_volts(charge: Charge, seen: Slot | Charge, away_s: float) -> float:
    before = _volts(charge.voltage_count)
    if State.DISCHARGING in (charge.state, seen.state):
        is_at_knee = before < _LOWEST_REST_VOLTS - _QUICK_RISE_VOLTS
        return 0.0 if away_s > BRIEF_S or is_at_knee else before - _WIDEST_SWING_VOLTS
    if charge.outcome is Outcome.COMPLETE or seen.state is State.COMPLETE:
        return min(_LOWEST_FULL_REST_VOLTS, before - _NOISE_VOLTS)
    return min(_LOWEST_REST_VOLTS, before - _WIDEST_SWING_VOLTS)


def judge_again(earlier: Charge, later: Charge) -> Match:
    """Settle TOO_EARLY: the same cell soon gets back to where it was, and another does not."""
    if later.outcome is Outcome.BAD:
        return judge(earlier, later, 0.0)
    if earlier.outcome is Outcome.BAD:
        return Match.TOO_EARLY if _is_untried(later) else Match.OTHER
    was_full = earlier.outcome is Outcome.COMPLETE
    share = _TOP_UP_SHARE if was_full else _CATCH_UP_SHARE
    if later.out_mah or later.in_mah > share * USUAL_CAPACITY_MAH[later.size or "AA"]:
        return Match.OTHER
    caught_up = _volts(later.voltage_count) > _volts(earlier.voltage_count) - _NOISE_VOLTS / 2
    if later.outcome is Outcome.COMPLETE or (caught_up and not was_full):
        return Match.SAME
    return Match.TOO_EARLY


def _volts(count: int) -> float:
    return count * MV_PER_COUNT / 1000
