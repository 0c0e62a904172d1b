"""What a skin can know of a scene: conditions that hold, and fields to put in its texts."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

from chargemon.formats import phrases
from chargemon.formats.phrases import QT_TRANSLATE_NOOP
from chargemon.reading import Estimate, Trouble
from chargemon.skin.scene import Action, Progress, Scene
from htcharger.protocol.report import Size, Slot, State
from htcharger.support.durations import hours_and_minutes

Translate = Callable[[str, str], str]
"""Takes a context and an English text, as Qt's translators do."""

CONTEXT = "Skin"
FIELD_PATTERN = re.compile(r"\{([^{}]*)\}")

CONDITIONS = {
    State.EMPTY: "the slot has no cell",
    State.CHARGING: "the cell is charging",
    State.DISCHARGING: "the cell is being discharged",
    State.COMPLETE: "the cell is full",
    State.REVERSED: "the cell is the wrong way round",
    State.BAD: "the cell is alkaline or bad",
    State.STOPPED: "the cell is not charging, for example after a fault in the other slot",
    "fault": "the cell is `reversed` or `bad`",
    "latched": "a fault has gone, but the charger stays stopped until it is replugged",
    Size.AA: "the cell is an AA",
    Size.AAA: "the cell is an AAA",
    "estimated": "the percent and time are chargemon's estimate",
    "rough": "the estimate is very uncertain: its range is far wider than the time left",
    "note": "the slot has a `{note}`",
    "test": "the `{note}` is about a capacity test",
    "live": "reports are arriving",
    "offline": "no reports are arriving, for one of the next four reasons",
    Trouble.NO_CHARGER: "no charger is plugged in",
    Trouble.NO_PERMISSION: "the user has no permission to open the charger",
    Trouble.SILENT: "the charger has stopped reporting",
    Trouble.ENDED: "a replay has ended",
    "simulated": "this is the demo or a replay",
    "advice": "there is `{advice}`, for the charger or for either slot",
    "light": "the system is in light mode, or has no such setting",
    "dark": "the system is in dark mode",
}
WINDOW_FIELDS = {
    "charger": "the name that the user gave the charger, or `USB Charger`",
    "trouble": "while offline: `No charger`, `No permission`, `No reports` or `Replay ended`",
    "advice": "what the user should do, while offline or after a fault",
    "simulated": "`Simulated`, in the demo or a replay",
}
SLOT_FIELDS = {
    "battery": "`Battery1` or `Battery2`",
    "heading": "`{battery}` with the cell's name, if it has one, such as `Battery1 · A2`",
    "slot": "`1` or `2`",
    "state": "the state in words, such as `Charge complete`, or `{trouble}` while offline",
    "size": "`AA` or `AAA`",
    "volts": "the voltage, such as `1.34`",
    "percent": "`0` to `100`, while charging",
    "hours": "the hours of `{time}`",
    "minutes": "the minutes of `{time}`, `00` to `59`",
    "time": "the time left while charging, such as `3:05`",
    "time_left": "`{time}` in words, such as `3:05 left`",
    "estimated": "the word `estimated` or `rough`, while that condition is true",
    "about": "`≈` for an estimate, and an empty text for the charger's own percent and time",
    "charger_says": "such as `Charger says 100 %, 3:05 left`, while an estimate is shown",
    "charger_percent": "the charger's own percent, even while an estimate is shown",
    "charger_time": "the charger's own time left",
    "estimate_percent": "the estimated percent",
    "estimate_time": "the estimated time left",
    "time_low": "the low end of the estimate's range, which holds the true time four times in five",
    "time_high": "the high end of that range",
    "time_range": "that range, such as `2:30–3:20`, if its ends differ",
    "elapsed": "the time so far, such as `1:25`",
    "time_taken": "`{elapsed}` in words, such as `in 1:25`",
    "mah": "the mAh charged so far, or discharged while discharging",
    "cell": "the cell's name, or else the charge's label in the history",
    "note": "a status line, such as `Ready at about 18:40` or `Tested: 1,148 mAh, 60 %, worn`",
}
HEADING_FIELDS = ("heading", "battery", "slot", "cell")
"""A click on a text with one of these names the slot's cell."""
CLOCK = "clock"
NUMBERS = {
    "percent": "`{percent}`, and 100 when complete",
    "volts": "`{volts}`",
    "time": "`{time}`, in minutes",
    "charger_percent": "`{charger_percent}`, and 100 when complete",
    "charger_time": "`{charger_time}`, in minutes",
    "estimate_percent": "`{estimate_percent}`, and 100 when complete",
    "estimate_time": "`{estimate_time}`, in minutes",
    "time_low": "`{time_low}`, in minutes",
    "time_high": "`{time_high}`, in minutes",
    "elapsed": "`{elapsed}`, in minutes",
    "mah": "`{mah}`",
    CLOCK: "seconds, counting from 0 to the end of `range` and then restarting",
}
OF_THE_ESTIMATE = ("estimate_percent", "estimate_time", "time_low", "time_high", "time_range")

ACTION_TEXT = {
    Action.HIDE: QT_TRANSLATE_NOOP("Skin", "Hide"),
    Action.SKIN: QT_TRANSLATE_NOOP("Skin", "Skin"),
    Action.OPTION: QT_TRANSLATE_NOOP("Skin", "Option"),
    Action.WEBSITE: "holtek.com.cn",
    Action.CHART: QT_TRANSLATE_NOOP("Skin", "Chart"),
    Action.MENU: QT_TRANSLATE_NOOP("Skin", "Menu"),
}
_TROUBLE_ADVICE = {
    Trouble.NO_CHARGER: QT_TRANSLATE_NOOP("Skin", "Plug the charger into a USB port"),
    Trouble.NO_PERMISSION: QT_TRANSLATE_NOOP("Skin", "Run “chargemon doctor” for the fix"),
    Trouble.SILENT: QT_TRANSLATE_NOOP("Skin", "Replug the charger if this lasts"),
    Trouble.ENDED: QT_TRANSLATE_NOOP("Skin", "The recording has no more reports"),
}
_UNNAMED_CHARGER = QT_TRANSLATE_NOOP("Skin", "USB Charger")
_SIMULATED = QT_TRANSLATE_NOOP("Skin", "Simulated")
_ESTIMATED = QT_TRANSLATE_NOOP("Skin", "estimated")
_ROUGH = QT_TRANSLATE_NOOP("Skin", "rough")
_TIME_LEFT = QT_TRANSLATE_NOOP("Skin", "{time} left")
_TIME_TAKEN = QT_TRANSLATE_NOOP("Skin", "in {time}")
_LONGEST_TIME_MIN = 99 * 60 + 59


def in_english(context: str, text: str) -> str:
    return text


class Facts(NamedTuple):
    """The scene as one slot's elements see it, or as the window's do."""

    conditions: frozenset[str]
    fields: Mapping[str, str]
    """A field with no value at the moment is absent."""
    state: State | None = None
    numbers: Mapping[str, float] = MappingProxyType({})
    """Those of `NUMBERS` that have a value at the moment."""
    curve: tuple[tuple[float, float], ...] = ()


def fill_in(template: str, fields: Mapping[str, str]) -> str:
    """The text, or nothing if one of its fields has no value: no unit shows without its number."""
    try:
        return FIELD_PATTERN.sub(lambda field: fields[field[1]], template)
    except KeyError:
        return ""


def facts_of(
    scene: Scene, shows_estimate: bool, translate: Translate
) -> Mapping[int | None, Facts]:
    """The facts for each slot number, and under None those for the window."""
    conditions = {"live"} if scene.slots else {"offline", scene.trouble}
    conditions.add("dark" if scene.dark else "light")
    fields = {"charger": scene.charger_name or translate(CONTEXT, _UNNAMED_CHARGER)}
    if scene.simulated:
        conditions.add("simulated")
        fields["simulated"] = translate(CONTEXT, _SIMULATED)
    if not scene.slots:
        fields["trouble"] = translate(phrases.CONTEXT, phrases.TROUBLE_TEXT[scene.trouble])
        fields["advice"] = translate(CONTEXT, _TROUBLE_ADVICE[scene.trouble])
    elif scene.latched:
        conditions.add("latched")
        fields["advice"] = translate(phrases.CONTEXT, phrases.LATCHED_TEXT)
    if "advice" in fields or any(slot.state.is_fault for slot in scene.slots or ()):
        conditions.add("advice")
    shows_estimate = shows_estimate or scene.insists_on_estimate

    facts: dict[int | None, Facts] = {}
    for number in (1, 2):
        title = translate(phrases.CONTEXT, phrases.BATTERY).format(number=number)
        if scene.slots:
            estimate = scene.estimates[number - 1] if shows_estimate else None
            progress = scene.progress[number - 1]
            if scene.is_plain:
                progress = progress._replace(note=None)
            own = _slot_facts(scene.slots[number - 1], estimate, progress, translate)
        else:
            own = Facts(frozenset(), {"state": fields["trouble"]})
        name = "" if scene.is_plain else own.fields.get("cell", "")
        heading = phrases.heading(number, name, partial(translate, phrases.CONTEXT))
        titles = {"battery": title, "heading": heading, "slot": str(number)}
        facts[number] = own._replace(
            conditions=own.conditions | conditions, fields={**fields, **own.fields, **titles}
        )

    either_slot = facts[1].conditions | facts[2].conditions
    if "fault" in either_slot:
        fields["advice"] = translate(phrases.CONTEXT, phrases.FAULT_ADVICE)
    facts[None] = Facts(either_slot, fields)
    return facts


def _slot_facts(
    slot: Slot, estimate: Estimate | None, progress: Progress, translate: Translate
) -> Facts:
    conditions: set[str] = {slot.state}
    fields = {"state": translate(phrases.CONTEXT, phrases.STATE_TEXT[slot.state])}
    if slot.state.is_fault:
        conditions.add("fault")
        fields["advice"] = translate(phrases.CONTEXT, phrases.FAULT_ADVICE)
    if slot.size:
        conditions.add(slot.size)
        fields["size"] = slot.size
    if slot.state is State.EMPTY:
        progress = Progress()
    if progress.cell_name:
        fields["cell"] = progress.cell_name
    if note := progress.note:
        conditions.update(("note", "test") if note.is_of_test else ("note",))
        fields["note"] = note.text(partial(translate, phrases.CONTEXT))
    numbers = _numbers(slot, estimate, progress)
    fields |= {name: _written(name, number) for name, number in numbers.items()}
    if "time" in fields:
        fields["hours"], fields["minutes"] = fields["time"].split(":")
        fields["time_left"] = translate(CONTEXT, _TIME_LEFT).format(time=fields["time"])
        fields["about"] = ""
    if "elapsed" in fields:
        fields["time_taken"] = translate(CONTEXT, _TIME_TAKEN).format(time=fields["elapsed"])
    if "estimate_time" in fields:
        conditions.add("estimated")
        fields.update(estimated=translate(CONTEXT, _ESTIMATED), about="≈")
        if progress.time_left and progress.time_left.is_rough:
            conditions.add("rough")
            fields["estimated"] = translate(CONTEXT, _ROUGH)
        if fields["time_low"] != fields["time_high"]:
            fields["time_range"] = f"{fields['time_low']}–{fields['time_high']}"
        fields["charger_says"] = translate(phrases.CONTEXT, phrases.CHARGER_SAYS).format(
            percent=fields["charger_percent"], time=fields["charger_time"]
        )
    if slot.state is State.COMPLETE:
        numbers.update(percent=100, charger_percent=100, estimate_percent=100)
    return Facts(frozenset(conditions), fields, slot.state, numbers, progress.curve)


def _numbers(slot: Slot, estimate: Estimate | None, progress: Progress) -> dict[str, float]:
    """Each is rounded as its field is, so that art and text agree."""
    numbers: dict[str, float] = {}
    if slot.volts is not None and slot.state is not State.REVERSED:
        numbers["volts"] = round(slot.volts, 2)
    if slot.percent is not None and slot.remaining_min is not None:
        numbers["percent"] = numbers["charger_percent"] = slot.percent
        numbers["time"] = numbers["charger_time"] = slot.remaining_min
        if estimate:
            numbers["percent"] = numbers["estimate_percent"] = int(estimate.percent)
            exact_s = estimate.remaining_s, estimate.remaining_low_s, estimate.remaining_high_s
            left, low, high = map(_minutes, (progress.time_left or exact_s)[:3])
            numbers.update(time=left, estimate_time=left, time_low=low, time_high=high)
    if progress.elapsed_s is not None:
        numbers["elapsed"] = _minutes(progress.elapsed_s)
    if progress.mah is not None:
        numbers["mah"] = round(progress.mah)
    return numbers


def _minutes(t_s: float) -> int:
    return min(round(t_s / 60), _LONGEST_TIME_MIN)


def _written(name: str, number: float) -> str:
    if name == "volts":
        return f"{number:.2f}"
    return hours_and_minutes(number * 60) if "time" in name or name == "elapsed" else str(number)
