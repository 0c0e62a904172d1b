"""A skin that has been read and found valid."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from chargemon.skin.format.problem import Problem
from htcharger.protocol.report import State

STATE_COLORS = {
    State.EMPTY: "idle",
    State.CHARGING: "charging",
    State.DISCHARGING: "discharging",
    State.COMPLETE: "complete",
    State.REVERSED: "fault",
    State.BAD: "fault",
    State.STOPPED: "idle",
}


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float


class Color(NamedTuple):
    """`name` is a key of `Skin.colors`, "state", "slot", or a colour written as #rrggbbaa."""

    name: str
    opacity: float = 1.0


class ByState(NamedTuple):
    """A value that depends on the scene: that of the first condition that holds."""

    choices: tuple[tuple[str, Any], ...]
    default: Any


class Element(NamedTuple):
    """One thing on the window. An element under [each_slot] becomes two of these."""

    file: str
    key: str
    """Where it is defined, such as "elements.title"."""
    type: str
    slot: int | None
    box: Box
    """In the window's coordinates."""
    values: Mapping[str, Any]
    """Every key of its type, with the defaults filled in."""


class Palette(NamedTuple):
    """A skin's colours as #rrggbb, for windows that go with it."""

    background: str
    text: str
    grid: str
    slot1: str
    slot2: str
    states: Mapping[State, str]


class Skin(NamedTuple):
    name: str
    """What loads it again: its name in the library, or its absolute path."""
    file: str
    title: str
    author: str
    description: str
    shows_estimate: bool
    width: int
    height: int
    panels: tuple[Box, Box]
    colors: Mapping[str, str]
    """Each as #rrggbbaa."""
    elements: tuple[Element, ...]
    """From back to front."""
    files: Mapping[str, bytes]
    unused: tuple[Problem, ...]
    """Colours and styles that it adds and nothing uses: harmless, but usually misspelt."""

    @property
    def palette(self) -> Palette:
        opaque = {name: color[:7] for name, color in self.colors.items()}
        return Palette(
            background=opaque["background"],
            text=opaque["text"],
            grid=opaque["grid"],
            slot1=opaque["slot1"],
            slot2=opaque["slot2"],
            states={state: opaque[name] for state, name in STATE_COLORS.items()},
        )
