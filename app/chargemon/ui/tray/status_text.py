"""A charger's status as the lines of a tooltip or a menu."""

from chargemon.formats.phrases import LATCHED_TEXT, TROUBLE_TEXT, describe_range, describe_slot
from chargemon.reading import Outage
from chargemon.ui.language import translate_status
from chargemon.ui.roster import NamedCharger


def status_lines(charger: NamedCharger, *, with_range: bool = False) -> list[str]:
    if isinstance(charger.event, Outage):
        return [translate_status(TROUBLE_TEXT[charger.event.trouble])]
    lines = []
    for slot, estimate in zip(charger.event.slots, charger.event.estimates, strict=True):
        lines.append(describe_slot(slot, estimate, translate_status))
        if estimate and with_range:
            lines[-1] += f" ({describe_range(estimate, translate_status)})"
    return lines + [translate_status(LATCHED_TEXT)] * charger.needs_only_a_replug
