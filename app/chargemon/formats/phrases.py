"""A slot's status in words, for the terminal, the tray and the skins alike."""

from collections.abc import Callable

from chargemon.formats.rounding import rounded_time
from chargemon.reading import Estimate, Trouble
from chargemon.tracking.capacity import Reason
from htcharger.protocol.report import Slot, State
from htcharger.support.durations import hours_and_minutes

CONTEXT = "Status"


def QT_TRANSLATE_NOOP(context: str, text: str) -> str:
    """Mark text for Qt's lupdate, which goes by this name, without importing Qt."""
    return text


# Holtek's own panel texts, but for "Charging" and "Not charging".
STATE_TEXT = {
    State.EMPTY: QT_TRANSLATE_NOOP("Status", "No Battery"),
    State.CHARGING: QT_TRANSLATE_NOOP("Status", "Charging"),
    State.DISCHARGING: QT_TRANSLATE_NOOP("Status", "Discharge"),
    State.COMPLETE: QT_TRANSLATE_NOOP("Status", "Charge complete"),
    State.REVERSED: QT_TRANSLATE_NOOP("Status", "Bat Reverse"),
    State.BAD: QT_TRANSLATE_NOOP("Status", "Alkaline or Bad Battery"),
    State.STOPPED: QT_TRANSLATE_NOOP("Status", "Not charging"),
}
TROUBLE_TEXT = {
    Trouble.NO_CHARGER: QT_TRANSLATE_NOOP("Status", "No charger"),
    Trouble.NO_PERMISSION: QT_TRANSLATE_NOOP("Status", "No permission"),
    Trouble.SILENT: QT_TRANSLATE_NOOP("Status", "No reports"),
    Trouble.ENDED: QT_TRANSLATE_NOOP("Status", "Replay ended"),
}
# Each completes the sentence "The test does not count: ...".
TEST_REASON_TEXT = {
    Reason.NOT_FULL: QT_TRANSLATE_NOOP("Status", "the cell had not been charged until complete"),
    Reason.FULL_TOO_LONG_AGO: QT_TRANSLATE_NOOP(
        "Status", "the cell was charged more than three days before"
    ),
    Reason.STOPPED_EARLY: QT_TRANSLATE_NOOP(
        "Status", "the discharge stopped before the cell was empty"
    ),
    Reason.UNWATCHED: QT_TRANSLATE_NOOP("Status", "too much of the discharge went unwatched"),
    Reason.REMOVED: QT_TRANSLATE_NOOP("Status", "the cell was taken out before it was empty"),
}
LATCHED_TEXT = QT_TRANSLATE_NOOP("Status", "Replug the charger to go on")
FAULT_ADVICE = QT_TRANSLATE_NOOP("Status", "Take the cell out, then replug")
HOW_TO_TEST = QT_TRANSLATE_NOOP(
    "Status", "To test the cell, let it complete a charge with S{slot} off, then turn S{slot} on."
)
CHARGER_SAYS = QT_TRANSLATE_NOOP("Status", "Charger says {percent} %, {time} left")
BATTERY = QT_TRANSLATE_NOOP("Status", "Battery{number}")
CHARGER_FIGURES = QT_TRANSLATE_NOOP("Status", "{percent} %, {time} left")
_ESTIMATED_FIGURES = QT_TRANSLATE_NOOP("Status", "estimated {percent} %, {time} left")
_ROUGH_FIGURES = QT_TRANSLATE_NOOP("Status", "estimated {percent} %, roughly {time} left")
_RANGE = QT_TRANSLATE_NOOP("Status", "most likely {low} to {high}")


def heading(number: int, cell_name: str, translate: Callable[[str], str] = str) -> str:
    battery = translate(BATTERY).format(number=number)
    return f"{battery} · {cell_name}" if cell_name else battery


def describe_range(estimate: Estimate, translate: Callable[[str], str] = str) -> str:
    rounded = rounded_time(estimate)
    low, high = map(hours_and_minutes, (rounded.low_s, rounded.high_s))
    return translate(_RANGE).format(low=low, high=high)


def describe_slot(
    slot: Slot,
    estimate: Estimate | None = None,
    translate: Callable[[str], str] = str,
    cell_name: str = "",
) -> str:
    """For example "Battery1: Charging, AA, 1.34 V, 70 %, 3:05 left".

    An estimate takes the place of the charger's own figures.
    """
    parts = [translate(STATE_TEXT[slot.state])]
    if slot.size:
        parts.append(slot.size)
    if slot.volts is not None and slot.state is not State.REVERSED:
        parts.append(f"{slot.volts:.2f} V")
    if estimate:
        rounded = rounded_time(estimate)
        figures = translate(_ROUGH_FIGURES if rounded.is_rough else _ESTIMATED_FIGURES)
        time = hours_and_minutes(rounded.remaining_s)
        parts.append(figures.format(percent=int(estimate.percent), time=time))
    elif slot.remaining_min is not None:
        time = hours_and_minutes(slot.remaining_min * 60)
        parts.append(translate(CHARGER_FIGURES).format(percent=slot.percent, time=time))
    return f"{heading(slot.slot, cell_name, translate)}: {', '.join(parts)}"
