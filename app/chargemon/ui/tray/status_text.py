"""A charger's status as the lines of a tooltip or a menu."""

from functools import partial

from chargemon.formats import phrases
from chargemon.formats.notes import TEST_REMEDY_TEXT
from chargemon.formats.phrases import rounded_time
from chargemon.reading import Outage, Reading
from chargemon.tracking.stay import Stay
from chargemon.ui.cell_status import capacity_note, charge_note, name_of
from chargemon.ui.charger_list import NamedCharger, Overview
from chargemon.ui.language import translate_status
from htcharger.protocol.report import Slot, State
from htcharger.support.durations import hours_and_minutes

_INDENT = " " * 4


def status_lines(charger: NamedCharger, *, in_detail: bool = False) -> list[str]:
    reading = charger.event
    if isinstance(reading, Outage):
        return [translate_status(phrases.TROUBLE_TEXT[reading.trouble])]
    lines = []
    for slot, estimate, stay in zip(reading.slots, reading.estimates, charger.stays, strict=True):
        stay = None if slot.state is State.EMPTY else stay
        lines.append(phrases.describe_slot(slot, estimate, translate_status, name_of(stay)))
        if in_detail and estimate and not rounded_time(estimate).is_rough:
            lines[-1] += f" ({phrases.describe_range(estimate, translate_status)})"
        if in_detail:
            lines += [_INDENT + line for line in _details(slot, stay, reading)]
    if charger.needs_only_a_replug:
        lines.append(translate_status(phrases.LATCHED_TEXT))
    elif charger.latched and in_detail:
        lines.append(translate_status(phrases.FAULT_ADVICE))
    return lines


def summary(charger: NamedCharger) -> str:
    """The whole charger in a few words."""
    if isinstance(charger.event, Outage) or charger.needs_only_a_replug:
        return status_lines(charger)[-1]
    states = dict.fromkeys(slot.state for slot in charger.event.slots)
    texts = [phrases.STATE_TEXT[state] for state in states if state is not State.EMPTY]
    return ", ".join(map(translate_status, texts or [phrases.STATE_TEXT[State.EMPTY]]))


def tooltip(title: str, overview: Overview, most_units: int | None) -> str:
    """Windows cuts a tooltip at a count of UTF-16 units, so leave out what matters least."""
    # Qt looks for markup in the first line alone, so that line is never the user's text.
    others = [entry for entry in overview.chargers if entry is not overview.shown]

    def fits(lines: list[str]) -> bool:
        text = "\n".join(lines)
        return most_units is None or len(text.encode("utf-16-le", "replace")) <= 2 * most_units

    for describe in (partial(status_lines, in_detail=True), status_lines, _brief_lines):
        lines = [title]
        for entry in (overview.shown, *others):
            lines += filter(None, [entry.name, *describe(entry)])
        if fits(lines):
            return "\n".join(lines)
    while not fits([*lines, "…"]):
        lines.pop()
    return "\n".join([*lines, "…"])


def _details(slot: Slot, stay: Stay | None, reading: Reading) -> list[str]:
    lines = []
    if stay and (note := capacity_note(stay, reading)):
        lines.append(note.text(translate_status))
        if stay.capacity_test and (reason := stay.capacity_test.reason):
            lines.append(translate_status(TEST_REMEDY_TEXT[reason]).format(slot=slot.slot))
    if stay and (note := charge_note(stay, reading)):
        lines.append(note.text(translate_status))
    if reading.estimates[slot.slot - 1] and slot.remaining_min is not None:
        time = hours_and_minutes(slot.remaining_min * 60)
        lines.append(translate_status(phrases.CHARGER_SAYS).format(percent=slot.percent, time=time))
    return lines


def _brief_lines(charger: NamedCharger) -> list[str]:
    if isinstance(charger.event, Outage):
        return status_lines(charger)
    first, second = (slot._replace(size=None, volts=None) for slot in charger.event.slots)
    return status_lines(charger._replace(event=charger.event._replace(slots=(first, second))))
