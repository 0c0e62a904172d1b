"""A charger's status as the lines of a tooltip or a menu."""

from chargemon.formats.phrases import TROUBLE_TEXT, describe_slot
from chargemon.reading import Outage
from chargemon.ui.language import translate_status
from chargemon.ui.roster import NamedCharger


def status_lines(entry: NamedCharger) -> list[str]:
    if isinstance(entry.event, Outage):
        return [translate_status(TROUBLE_TEXT[entry.event.trouble])]
    return [
        describe_slot(slot, estimate, translate_status)
        for slot, estimate in zip(entry.event.slots, entry.event.estimates, strict=True)
    ]
