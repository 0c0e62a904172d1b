"""Everything that a skin can show, and everything that its buttons can ask for."""

from enum import StrEnum
from typing import NamedTuple

from chargemon.reading import Estimate, Trouble
from htcharger.protocol.report import Slot


class Scene(NamedTuple):
    """With no slots there is no live reading, and `trouble` says why."""

    slots: tuple[Slot, Slot] | None = None
    estimates: tuple[Estimate | None, Estimate | None] = (None, None)
    trouble: Trouble = Trouble.NO_CHARGER
    simulated: bool = False
    charger_name: str = ""
    latched: bool = False
    """Only a replug will start the charger again, though no slot shows a fault any more."""
    insists_on_estimate: bool = False
    """The user chose the estimate, whatever the skin prefers."""


class Action(StrEnum):
    HIDE = "hide"
    SKIN = "skin"
    OPTION = "option"
    WEBSITE = "website"
    CHART = "chart"
    MENU = "menu"
