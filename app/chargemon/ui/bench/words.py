"""What the bench calls a slot's states, and the reasons for them."""

from PySide6.QtCore import QT_TRANSLATE_NOOP, QCoreApplication

from chargemon.formats.phrases import STATE_TEXT
from chargemon.ui.language import translate_status

_PANEL_STATES = {str(state): text for state, text in STATE_TEXT.items()}
STATES = {
    "waiting": QT_TRANSLATE_NOOP("BenchWords", "Waiting"),
    "trickle": QT_TRANSLATE_NOOP("BenchWords", "Trickle charge"),
    "idle": QT_TRANSLATE_NOOP("BenchWords", "Idle"),
    "asleep": QT_TRANSLATE_NOOP("BenchWords", "Asleep"),
    "off": QT_TRANSLATE_NOOP("BenchWords", "Off"),
    "calibrating": QT_TRANSLATE_NOOP("BenchWords", "Calibrating"),
    "calibrated": QT_TRANSLATE_NOOP("BenchWords", "Calibrated"),
    "fault": QT_TRANSLATE_NOOP("BenchWords", "Fault"),
}
REASONS = {
    "max-voltage": QT_TRANSLATE_NOOP("BenchWords", "the voltage reached its limit"),
    "zero-delta": QT_TRANSLATE_NOOP("BenchWords", "the voltage stopped rising"),
    "negative-delta": QT_TRANSLATE_NOOP("BenchWords", "the voltage fell from its peak"),
    "timer": QT_TRANSLATE_NOOP("BenchWords", "the time ran out"),
    "taper": QT_TRANSLATE_NOOP("BenchWords", "the current tapered off"),
    "temperature-rise": QT_TRANSLATE_NOOP("BenchWords", "the temperature rose fast"),
    "high-voltage": QT_TRANSLATE_NOOP("BenchWords", "too high a voltage"),
    "fast-rise": QT_TRANSLATE_NOOP("BenchWords", "too fast a rise"),
    "zero-volts": QT_TRANSLATE_NOOP("BenchWords", "the cell reads 0 V"),
    "reversed-cell": QT_TRANSLATE_NOOP("BenchWords", "a cell was reversed"),
    "bad-cell": QT_TRANSLATE_NOOP("BenchWords", "a cell was bad"),
    "under-voltage": QT_TRANSLATE_NOOP("BenchWords", "under-voltage"),
    "over-voltage": QT_TRANSLATE_NOOP("BenchWords", "over-voltage"),
    "over-temperature": QT_TRANSLATE_NOOP("BenchWords", "too hot"),
    "under-temperature": QT_TRANSLATE_NOOP("BenchWords", "too cold"),
    "charge-over-current": QT_TRANSLATE_NOOP("BenchWords", "too much charge current"),
    "discharge-over-current": QT_TRANSLATE_NOOP("BenchWords", "too much load current"),
    "short-circuit": QT_TRANSLATE_NOOP("BenchWords", "short circuit"),
    "charger-voltage": QT_TRANSLATE_NOOP("BenchWords", "wrong charger voltage"),
    "calibration-failed": QT_TRANSLATE_NOOP("BenchWords", "calibration failed"),
}


def state_title(state: str) -> str:
    if state in _PANEL_STATES:
        return translate_status(_PANEL_STATES[state])
    return _translated(STATES.get(state, state.capitalize()))


def reason_text(reason: str | None) -> str:
    return _translated(REASONS.get(reason, reason)) if reason else ""


def _translated(text: object) -> str:
    return QCoreApplication.translate("BenchWords", str(text))
