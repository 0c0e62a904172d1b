"""A skin that has been read and found valid."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from chargemon.skin.format.legibility import faint, readable, strongest_ink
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

# WCAG AA's ratios, but more for text, which the chart also shows muted.
_TEXT_CONTRAST, _CURVE_CONTRAST, _SHADE_CONTRAST = 7.5, 4.5, 3
_BACKGROUND_CONTRAST = 9


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float


class Pair(NamedTuple):
    first: float
    second: float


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
    written: Mapping[str, str]
    """Where each key that is not inherited was set, such as "styles.key.fill"."""

    @property
    def is_decoration(self) -> bool:
        return bool(self.values.get("decoration"))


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
    """What to give `load_skin`: its name in the library, or its absolute path."""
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
    in_dark_mode: str | None = None
    """The skin that takes its place while the system is dark."""

    @property
    def palette(self) -> Palette:
        """Its colours, each made lighter or darker if it could not be read on the background."""
        rgb = {name: int(color[1:7], 16) for name, color in self.colors.items()}
        # On a middle tone not even black or white would stand out enough.
        paper = readable(rgb["background"], strongest_ink(rgb["background"]), _BACKGROUND_CONTRAST)

        def ink(name: str, ratio: float) -> str:
            return f"#{readable(rgb[name], paper, ratio):06x}"

        return Palette(
            background=f"#{paper:06x}",
            text=ink("text", _TEXT_CONTRAST),
            grid=f"#{faint(rgb['grid'], paper):06x}",
            slot1=ink("slot1", _CURVE_CONTRAST),
            slot2=ink("slot2", _CURVE_CONTRAST),
            states={state: ink(name, _SHADE_CONTRAST) for state, name in STATE_COLORS.items()},
        )
