"""Is this the cell that was in the slot when we last looked?

A cell has no serial number, so the answer comes from what one cell can do in the time that
passed, with or without power. It keeps its size and its direction. Its voltage rises only so fast.
When the current stops it sinks towards a rest voltage, but not below that, and a full cell rests
higher than a part-charged one. A sighting that breaks one of these rules is another cell.

A lower voltage may be the same cell after a rest, or an emptier one. `judge` then says TOO_EARLY,
and `judge_again` watches the charge go on: the same cell is soon back where it was.

Voltages are counts at the usual scale, so that the answer does not hang on a setting.
"""

from enum import Enum, auto

from chargemon.estimate import USUAL_CAPACITY_MAH
from chargemon.history.charge import Charge, Outcome
from htcharger.protocol.report import MV_PER_COUNT, Slot, State

_NOISE_VOLTS = 0.02
# A cell falls towards its rest voltage when the current stops, and never below this by itself.
_LOWEST_REST_VOLTS = 1.22
_LOWEST_FULL_REST_VOLTS = 1.30
_QUICK_RELAXATION_SHARE = 0.4
_QUICK_RELAXATION_VOLTS = 0.05
_QUICK_RISE_VOLTS = 0.1
_FASTEST_RISE_VOLTS_PER_S = 0.25 / 600
_BRIEF_S = 120.0
_SHORTEST_CHARGE_S = 3600.0
_LONGEST_CHARGE_S = 12 * 3600.0
# Shares of the usual capacity within which a cell gets back to where it was.
_CATCH_UP_SHARE = 0.1
_TOP_UP_SHARE = 0.3


class Match(Enum):
    SAME = auto()
    OTHER = auto()
    TOO_EARLY = auto()


def judge(charge: Charge, slot: Slot, away_s: float) -> Match:
    """Compare a record with the first sight of its slot after `away_s` seconds."""
    if charge.size and slot.size and charge.size is not slot.size:
        return Match.OTHER
    if State.REVERSED in (charge.state, slot.state):
        return _same_if(charge.state is slot.state)
    before, now = _volts(charge.voltage_count), _volts(slot.voltage_count)
    if (
        now
        > max(before, _LOWEST_REST_VOLTS) + _QUICK_RISE_VOLTS + away_s * _FASTEST_RISE_VOLTS_PER_S
    ):
        return Match.OTHER
    if charge.outcome is Outcome.BAD:
        return _same_if(
            abs(now - before) < 2 * _QUICK_RISE_VOLTS and slot.state is not State.COMPLETE
        )
    if slot.state is State.BAD:  # the firmware knows an alkaline cell within minutes
        return _same_if(charge.charging_s < 600 and charge.outcome is not Outcome.COMPLETE)
    if State.DISCHARGING in (charge.state, slot.state):
        knee = before < _LOWEST_REST_VOLTS - _QUICK_RISE_VOLTS
        return _same_if(away_s > _BRIEF_S or knee or now > before - 2 * _QUICK_RISE_VOLTS)
    if charge.outcome is Outcome.COMPLETE:
        return _judge_full(before, now, slot.state, away_s)
    return _judge_unfinished(before, now, slot.state, away_s)


def _judge_full(before: float, now: float, state: State, away_s: float) -> Match:
    if now < min(_LOWEST_FULL_REST_VOLTS, before - _NOISE_VOLTS):
        return Match.OTHER
    if state is not State.CHARGING:  # a resting cell only sinks, unless it was topped up
        return _same_if(now < before + _NOISE_VOLTS or away_s < _SHORTEST_CHARGE_S)
    if away_s < _BRIEF_S and abs(now - before) < _NOISE_VOLTS:
        return Match.SAME
    return Match.TOO_EARLY  # after a replug the firmware charges a full cell again


def _judge_unfinished(before: float, now: float, state: State, away_s: float) -> Match:
    if now > before + _NOISE_VOLTS and state is State.CHARGING and away_s > _LONGEST_CHARGE_S:
        return Match.OTHER  # with power it would be done, and without it could not have risen
    if now > before - _NOISE_VOLTS:
        return Match.SAME
    if state is State.COMPLETE:
        return _same_if(now > _LOWEST_FULL_REST_VOLTS)
    relaxed = max(_QUICK_RELAXATION_VOLTS, _QUICK_RELAXATION_SHARE * (before - _LOWEST_REST_VOLTS))
    if away_s < _BRIEF_S and now > before - relaxed:
        return Match.SAME
    if now < min(_LOWEST_REST_VOLTS, before - 2 * _QUICK_RISE_VOLTS):
        return Match.OTHER
    return Match.TOO_EARLY if state is State.CHARGING else Match.SAME


def judge_again(earlier: Charge, later: Charge) -> Match:
    """Settle TOO_EARLY: the same cell soon gets back to where it was, and another does not."""
    was_full = earlier.outcome is Outcome.COMPLETE
    share = _TOP_UP_SHARE if was_full else _CATCH_UP_SHARE
    if later.out_mah or later.in_mah > share * USUAL_CAPACITY_MAH[later.size or "AA"]:
        return Match.OTHER
    caught_up = _volts(later.voltage_count) > _volts(earlier.voltage_count) - _NOISE_VOLTS / 2
    if later.outcome is Outcome.COMPLETE or (caught_up and not was_full):
        return Match.SAME
    return Match.TOO_EARLY


def _same_if(condition: bool) -> Match:
    return Match.SAME if condition else Match.OTHER


def _volts(count: int) -> float:
    return count * MV_PER_COUNT / 1000
