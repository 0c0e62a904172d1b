"""The words that the three tabs share."""

from datetime import datetime
from typing import NamedTuple

from PySide6.QtCore import QCoreApplication

from chargemon.formats.notes import TEST_REASON_TEXT
from chargemon.formats.phrases import (
    BATTERY,
    QT_TRANSLATE_NOOP,
    STATE_TEXT,
    rounded_time,
)
from chargemon.history.cells import WORN_BELOW_PERCENT, find_cell, health_percent, is_worn
from chargemon.history.charge import Charge, Outcome
from chargemon.history.stages import Kind
from chargemon.history.store import Store
from chargemon.reading import Estimate
from chargemon.tracking.capacity import CapacityTest, Verdict
from chargemon.tracking.stay import Stay
from chargemon.ui.language import translate_status
from htcharger.protocol.report import State

_OUTCOME_TEXT = {
    Outcome.CHARGING: QT_TRANSLATE_NOOP("Outcome", "Charging"),
    Outcome.DISCHARGING: QT_TRANSLATE_NOOP("Outcome", "Discharging"),
    Outcome.COMPLETE: QT_TRANSLATE_NOOP("Outcome", "Complete"),
    Outcome.REVERSED: QT_TRANSLATE_NOOP("Outcome", "Reversed"),
    Outcome.BAD: QT_TRANSLATE_NOOP("Outcome", "Bad cell"),
    Outcome.STOPPED: QT_TRANSLATE_NOOP("Outcome", "Stopped"),
    Outcome.REMOVED: QT_TRANSLATE_NOOP("Outcome", "Removed"),
    Outcome.INTERRUPTED: QT_TRANSLATE_NOOP("Outcome", "Interrupted"),
}
_STAGE_TEXT = {
    Kind.CHARGE: QT_TRANSLATE_NOOP("History", "Charge"),
    Kind.DISCHARGE: QT_TRANSLATE_NOOP("History", "Discharge"),
    Kind.RECHARGE: QT_TRANSLATE_NOOP("History", "Recharge"),
}


class TestSummary(NamedTuple):
    """A record's capacity test, as it is shown."""

    brief: str
    detail: str
    tone: State


def slot_name(number: int) -> str:
    return translate_status(BATTERY).format(number=number)


def state_text(state: State) -> str:
    return translate_status(STATE_TEXT[state])


def outcome_text(outcome: Outcome) -> str:
    return QCoreApplication.translate("Outcome", _OUTCOME_TEXT[outcome])


def outcome_now(charge: Charge, *, simulated: bool) -> Outcome:
    return charge.outcome_at(charge.last_seen.time if simulated else datetime.now().astimezone())


def outcome_tone(outcome: Outcome) -> State:
    """The state whose colour it takes."""
    is_open_ended = outcome in (Outcome.REMOVED, Outcome.INTERRUPTED)
    return State.STOPPED if is_open_ended else State(outcome)


def stage_text(kind: Kind) -> str:
    return QCoreApplication.translate("History", _STAGE_TEXT[kind])


def mah_text(mah: float) -> str:
    return f"{mah:,.0f} mAh"


def duration_text(t_s: float, *, with_seconds: bool = False) -> str:
    """With its units, since "20:54" reads as a time of day."""
    minutes, seconds = divmod(round(t_s), 60) if with_seconds else (round(t_s / 60), 0)
    hours, minutes = divmod(minutes, 60)
    parts = (
        (hours, QCoreApplication.translate("Duration", "{count} h")),
        (minutes, QCoreApplication.translate("Duration", "{count} min")),
        (seconds, QCoreApplication.translate("Duration", "{count} s")),
    )
    shown = [part for part in parts if part[0]] or [parts[1]]
    return " ".join(unit.format(count=count) for count, unit in shown)


def time_left_text(estimate: Estimate) -> str:
    rounded = rounded_time(estimate)
    about = QCoreApplication.translate("Chart", "About {time} left")
    roughly = QCoreApplication.translate("Chart", "Roughly {time} left")
    return (roughly if rounded.is_rough else about).format(time=duration_text(rounded.remaining_s))


def capacity_test_of(store: Store, charge: Charge, *, simulated: bool) -> TestSummary | None:
    if not (test := charge.capacity_test):
        return None
    outcome = outcome_now(charge, simulated=simulated)
    if test.state is Verdict.RUNNING and outcome is Outcome.INTERRUPTED:
        detail = QCoreApplication.translate("History", "It was running when it was last seen.")
        return TestSummary(outcome_text(outcome), detail, State.STOPPED)
    return summarise_test(test, find_cell(store, charge.cell).rated_mah if charge.cell else None)


def summarise_test(test: CapacityTest, rated_mah: int | None) -> TestSummary:
    mah = mah_text(test.mah)
    if test.reason:
        brief = QCoreApplication.translate("History", "Test not counted")
        detail = QCoreApplication.translate("History", "It does not count, because {reason}.")
        reason = translate_status(TEST_REASON_TEXT[test.reason])
        return TestSummary(brief, detail.format(reason=reason), State.STOPPED)
    if test.state is Verdict.RUNNING:
        brief = QCoreApplication.translate("History", "Test running")
        detail = QCoreApplication.translate(
            "History", "{mah} so far. It ends when the cell is empty."
        )
        return TestSummary(brief, detail.format(mah=mah), State.DISCHARGING)
    if (health := health_percent(test.mah, rated_mah)) is None:
        detail = QCoreApplication.translate("History", "Name and rate the cell to see its health.")
        return TestSummary(mah, detail, State.COMPLETE)
    brief = f"{mah} · {health:.0f} %"
    if is_worn(health):
        detail = QCoreApplication.translate("History", "Worn: under {limit} % of its rating.")
        return TestSummary(brief, detail.format(limit=WORN_BELOW_PERCENT), State.BAD)
    detail = QCoreApplication.translate("History", "The cell is in good health.")
    return TestSummary(brief, detail, State.COMPLETE)


def started_text(charge: Charge) -> str:
    return f"{charge.started:%Y-%m-%d %H:%M}"


def cell_and_label(of: Charge | Stay) -> str:
    return ", ".join(filter(None, [of.name if isinstance(of, Stay) else of.cell, of.label]))


def charge_name(charge: Charge) -> str:
    return marked_if_virtual(
        f"#{charge.id} {cell_and_label(charge) or started_text(charge)}", charge
    )


def marked_if_virtual(name: str, charge: Charge) -> str:
    if charge.is_virtual:
        return QCoreApplication.translate("History", "{name} (virtual)").format(name=name).strip()
    return name
