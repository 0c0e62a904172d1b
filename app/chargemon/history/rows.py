"""Turns the history's rows into values. SQLite checks its pages, but not what is in them.

Each function raises one of `BAD_VALUE` for a row that this program cannot have written.
"""

from collections.abc import Sequence
from dataclasses import fields
from datetime import datetime
from typing import Any

from chargemon.history.charge import Charge, Instant, Outcome, Sample
from chargemon.tracking.capacity import Reason, Verdict
from htcharger.protocol.report import Size, State

BAD_VALUE = (KeyError, TypeError, ValueError)
SEEN_COLUMNS = ("seen_time", "seen_t_s", "seen_boot")
CHARGE_COLUMNS = (
    *(each.name for each in fields(Charge) if each.name != "last_seen"),
    *SEEN_COLUMNS,
)
SELECT_SAMPLES = (
    "SELECT t_ms, state, voltage_count, current_ma, after_gap FROM samples WHERE charge_id = ?"
)
_NUMBERS = [each.name for each in fields(Charge) if each.type in (int, float)]
_NUMBERS_OR_NONE = [each.name for each in fields(Charge) if each.type in (int | None, float | None)]
_STATES = {state.value: state for state in State}
_LARGEST = 1e16


def number(value: Any) -> Any:
    if type(value) not in (int, float) or not -_LARGEST < value < _LARGEST:
        raise ValueError(f"{value!r:.30} stands where a number should")
    return value


def text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{value!r:.30} stands where text should")
    return value


def moment(value: str) -> datetime:
    time = datetime.fromisoformat(value)
    if time.tzinfo is None:
        raise ValueError(f"the time {value} has no offset")
    return time


def instant_of(time: str, t_s: float, boot: str) -> Instant:
    return Instant(moment(time), number(t_s), boot)


def sample_of(row: Sequence[Any]) -> Sample:
    t_ms, state, count, current_ma, after_gap = row
    return Sample(t_ms / 1000, _STATES[state], number(count), number(current_ma), after_gap != 0)


def charge_of(values: Sequence[Any]) -> Charge:
    row = dict(zip(CHARGE_COLUMNS, values, strict=True))
    for name in _NUMBERS + [name for name in _NUMBERS_OR_NONE if row[name] is not None]:
        number(row[name])
    for name in ("port", "label", "cell"):
        text(row[name] or "")
    row["last_seen"] = instant_of(*map(row.pop, SEEN_COLUMNS))
    row["started"] = moment(row["started"])
    row["state"] = _STATES[row["state"]]
    row["outcome"] = Outcome(row["outcome"])
    row["size"] = row["size"] and Size(row["size"])
    row["in_slot"], row["from_rest"] = bool(row["in_slot"]), bool(row["from_rest"])
    row["test_state"] = row["test_state"] and Verdict(row["test_state"])
    row["test_reason"] = row["test_reason"] and Reason(row["test_reason"])
    return Charge(**row)
