"""A slot's status in words, for the terminal, the tray and the skins alike."""

from collections.abc import Callable
from typing import NamedTuple

from chargemon.reading import Estimate, Trouble
from htcharger.protocol.report import Slot, State
from htcharger.support.durations import hours_and_minutes

CONTEXT = "Status"
_STEPS_S = (60, 300, 900, 1800)
_LEAST_STEPS_IN_RANGE = 4
_ROUGH_WIDTH_PER_TIME = 1.5
# Near the end of any charge the range is wider than the time left. That does not count as rough.
_NEVER_ROUGH_WIDTH_S = 1800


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
LATCHED_TEXT = QT_TRANSLATE_NOOP("Status", "Replug the charger to go on")
FAULT_ADVICE = QT_TRANSLATE_NOOP("Status", "Take the cell out, then replug")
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


class RoundedTime(NamedTuple):
    """The time left and its range, rounded no finer than the range supports."""

    remaining_s: int
    low_s: int
    high_s: int
    is_rough: bool
    """The range is far wider than the time itself, so the time is little more than a guess."""


def step_s(estimate: Estimate) -> int:
    """1, 5, 15 or 30 minutes: the longest that fits four times into the range."""
    width_s = estimate.remaining_high_s - estimate.remaining_low_s
    longest_s = min(width_s / _LEAST_STEPS_IN_RANGE, estimate.remaining_s)
    return max((each for each in _STEPS_S if each <= longest_s), default=_STEPS_S[0])


def rounded_time(estimate: Estimate) -> RoundedTime:
    times_s = estimate.remaining_s, estimate.remaining_low_s, estimate.remaining_high_s
    width_s, step = estimate.remaining_high_s - estimate.remaining_low_s, step_s(estimate)
    remaining_s, low_s, high_s = (round(each / step) * step for each in times_s)
    is_rough = width_s > max(_ROUGH_WIDTH_PER_TIME * estimate.remaining_s, _NEVER_ROUGH_WIDTH_S)
    return RoundedTime(remaining_s, low_s, high_s, is_rough)
