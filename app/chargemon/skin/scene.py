"""Everything that a skin can show, and everything that its buttons can ask for."""

from enum import StrEnum
from typing import NamedTuple

from chargemon.formats.notes import Note
from chargemon.formats.phrases import RoundedTime
from chargemon.reading import Estimate, Trouble
from htcharger.protocol.report import Slot


class Progress(NamedTuple):
    """What is known of the cell that is in a slot now. The rest is left out."""

    elapsed_s: float | None = None
    """From the start of this charge or discharge until now, or until it ended."""
    mah: float | None = None
    """Put into the cell in that time, or taken from it while it discharges. Never negative."""
    cell_name: str = ""
    """The name that the user gave the cell, or else this charge's label in the history."""
    curve: tuple[tuple[float, float], ...] = ()
    """Pairs of seconds and volts since the cell went in, oldest first, from any origin in time.

    About 100 pairs are enough. The curve is drawn again whenever they change.
    """
    note: Note | None = None
    time_left: RoundedTime | None = None
    """It takes the place of the estimate's exact times."""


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
    progress: tuple[Progress, Progress] = (Progress(), Progress())
    """For each slot. It is not shown while the slot is empty."""
    dark: bool = False
    """The system is in its dark mode. The monitor's window fills this in."""
    is_plain: bool = False
    """The user chose the charger's own figures, so headings and notes add nothing to Holtek's."""


class Action(StrEnum):
    HIDE = "hide"
    SKIN = "skin"
    OPTION = "option"
    WEBSITE = "website"
    CHART = "chart"
    MENU = "menu"
