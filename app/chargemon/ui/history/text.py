"""The words that the chart and the history browser share."""

from PySide6.QtCore import QCoreApplication

from chargemon.formats.phrases import BATTERY, CONTEXT, QT_TRANSLATE_NOOP, STATE_TEXT
from chargemon.history.charge import Charge, Outcome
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


def status_phrase(text: str) -> str:
    return QCoreApplication.translate(CONTEXT, text)


def slot_name(number: int) -> str:
    return status_phrase(BATTERY).format(number=number)


def state_text(state: State) -> str:
    return status_phrase(STATE_TEXT[state])


def outcome_text(outcome: Outcome) -> str:
    return QCoreApplication.translate("Outcome", _OUTCOME_TEXT[outcome])


def started_text(charge: Charge) -> str:
    return f"{charge.started:%Y-%m-%d %H:%M}"


def cell_and_label(charge: Charge) -> str:
    return ", ".join(filter(None, [charge.cell, charge.label]))


def charge_name(charge: Charge) -> str:
    return marked_if_simulated(
        f"#{charge.id} {cell_and_label(charge) or started_text(charge)}", charge
    )


def marked_if_simulated(name: str, charge: Charge) -> str:
    if charge.simulated:
        return QCoreApplication.translate("History", "{name} (simulated)").format(name=name).strip()
    return name
