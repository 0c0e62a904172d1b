"""A charger's status as the lines of a tooltip or a menu."""

from functools import partial

from chargemon.formats.phrases import LATCHED_TEXT, TROUBLE_TEXT, describe_range, describe_slot
from chargemon.reading import Outage
from chargemon.ui.language import translate_status
from chargemon.ui.roster import NamedCharger, Overview


def status_lines(charger: NamedCharger, *, with_range: bool = False) -> list[str]:
    if isinstance(charger.event, Outage):
        return [translate_status(TROUBLE_TEXT[charger.event.trouble])]
    lines = []
    for slot, estimate in zip(charger.event.slots, charger.event.estimates, strict=True):
        lines.append(describe_slot(slot, estimate, translate_status))
        if estimate and with_range:
            lines[-1] += f" ({describe_range(estimate, translate_status)})"
    return lines + [translate_status(LATCHED_TEXT)] * charger.needs_only_a_replug


def tooltip(title: str, overview: Overview, most_units: int | None) -> str:
    """Windows cuts a tooltip at a count of UTF-16 units, so leave out what matters least."""
    # Qt looks for markup in the first line alone, so that line is never the user's text.
    others = [entry for entry in overview.chargers if entry is not overview.shown]

    def fits(lines: list[str]) -> bool:
        text = "\n".join(lines)
        return most_units is None or len(text.encode("utf-16-le", "replace")) <= 2 * most_units

    for describe in (partial(status_lines, with_range=True), status_lines, _brief_lines):
        lines = [title]
        for entry in (overview.shown, *others):
            lines += filter(None, [entry.name, *describe(entry)])
        if fits(lines):
            return "\n".join(lines)
    while not fits([*lines, "…"]):
        lines.pop()
    return "\n".join([*lines, "…"])


def _brief_lines(charger: NamedCharger) -> list[str]:
    if isinstance(charger.event, Outage):
        return status_lines(charger)
    first, second = (slot._replace(size=None, volts=None) for slot in charger.event.slots)
    return status_lines(charger._replace(event=charger.event._replace(slots=(first, second))))
