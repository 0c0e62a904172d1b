"""Works out how each element looks in a scene. Equal looks paint equal pixels. No Qt."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from chargemon.skin import icons
from chargemon.skin.definition import BUTTON_LOOKS
from chargemon.skin.fields import (
    ACTION_TEXT,
    CONTEXT,
    FIELD_PATTERN,
    Facts,
    Translate,
    facts_of,
    fill_in,
    in_english,
)
from chargemon.skin.model import STATE_COLORS, ByState, Color, Element, Skin
from chargemon.skin.scene import Scene
from htcharger.protocol.report import State

Look = Mapping[str, Any]
"""An element's keys with nothing left open: plain text, and colours as 0xAARRGGBB."""
Frame = tuple[Look | None, ...]
"""A look for each of a skin's elements, or None while it is hidden."""

_GAUGE_EMPTY_VOLTS, _GAUGE_FULL_VOLTS = 0.8, 1.5
_MOST_URGENT_FIRST = (
    *(State.REVERSED, State.BAD, State.CHARGING, State.DISCHARGING),
    *(State.COMPLETE, State.STOPPED, State.EMPTY),
)


class Interaction(NamedTuple):
    """The button under the pointer, held down and in focus, each by its `Element.key`."""

    hover: str | None = None
    pressed: str | None = None
    focus: str | None = None


UNTOUCHED = Interaction()


def compose(
    skin: Skin,
    scene: Scene,
    translate: Translate = in_english,
    interaction: Interaction = UNTOUCHED,
) -> Frame:
    translated = facts_of(scene, skin.shows_estimate, translate)
    english = facts_of(scene, skin.shows_estimate, in_english)
    looks = []
    for element in skin.elements:
        translates = element.values.get("translate", True)
        facts = (translated if translates else english)[element.slot]
        look = _look(skin, element, facts, scene, interaction)
        if look and element.type == "button" and look["text"] is None:
            name = (translate if translates else in_english)(CONTEXT, ACTION_TEXT[look["action"]])
            look["text"] = "" if look["image"] else name
        looks.append(look)
    return tuple(looks)


def is_static(element: Element) -> bool:
    """Whether it looks the same in every scene and language."""
    values = element.values
    if element.type in ("gauge", "lamp", "button") or values["when"] or values["unless"]:
        return False
    return not any(map(_varies, values.values()))


def _varies(value: Any) -> bool:
    if isinstance(value, str):
        return value == icons.BY_STATE or FIELD_PATTERN.search(value) is not None
    if isinstance(value, Color):
        return value.name == "state"
    return isinstance(value, ByState) or (isinstance(value, tuple) and any(map(_varies, value)))


def possible_values(value: Any) -> list[Any]:
    """All that a key may come to, in one scene or another."""
    choices = (
        [*dict(value.choices).values(), value.default] if isinstance(value, ByState) else [value]
    )
    return [choice for choice in choices if choice is not None]


def argb(hex_rgba: str, opacity: float = 1.0) -> int:
    return round(int(hex_rgba[7:], 16) * opacity) << 24 | int(hex_rgba[1:7], 16)


def _look(
    skin: Skin, element: Element, facts: Facts, scene: Scene, interaction: Interaction
) -> dict[str, Any] | None:
    look = dict(element.values)
    when, unless = look.pop("when", None), look.pop("unless", None)
    if (when and not when & facts.conditions) or (unless and unless & facts.conditions):
        return None
    if element.type == "button":
        changes = {name: look.pop(name) for name in BUTTON_LOOKS}
        for name in ("focus", "hover", "pressed"):
            if getattr(interaction, name) == element.key:
                look.update(changes[name])

    state = facts.state or next((s for s in _MOST_URGENT_FIRST if s in facts.conditions), None)

    def paint(color: Color) -> int:
        name = color.name
        if name == "state":
            name = STATE_COLORS[state or State.EMPTY]
        elif name == "slot":
            name = f"slot{element.slot}"
        return argb(skin.colors.get(name, name), color.opacity)

    for key, value in look.items():
        if isinstance(value, ByState):
            value = next(
                (v for name, v in value.choices if name in facts.conditions), value.default
            )
        if isinstance(value, Color):
            value = paint(value)
        elif isinstance(value, tuple):
            value = tuple(map(paint, value))
        look[key] = value

    if look.get("image") == icons.BY_STATE:
        look["image"] = icons.PREFIX + (state or scene.trouble)
    if element.type in ("text", "digits"):
        look["text"] = fill_in(look["text"] or "", facts.fields)
    elif element.type == "gauge":
        look["level"] = _level(look, facts)
    elif element.type == "lamp":
        look["lit"] = bool(look["lit"] & facts.conditions)
        look["color"] = look["color" if look["lit"] else "off_color"]
    has_nothing_to_show = element.type in ("text", "image") and not look[element.type]
    return None if has_nothing_to_show else look


def _level(look: Look, facts: Facts) -> float:
    if look["value"] == "volts":
        volts = float(facts.fields.get("volts", 0))
        level = (volts - _GAUGE_EMPTY_VOLTS) / (_GAUGE_FULL_VOLTS - _GAUGE_EMPTY_VOLTS)
    else:
        level = 1.0 if facts.state is State.COMPLETE else int(facts.fields.get("percent", 0)) / 100
    steps: int = look["segments"] if look["segments"] > 1 and look["shape"] != "ring" else 100
    return round(min(max(level, 0.0), 1.0) * steps) / steps
