"""Works out how each element looks in a scene. Equal looks paint equal pixels. No Qt."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from chargemon.skin.format import icons
from chargemon.skin.format.definition import BUTTON_LOOKS
from chargemon.skin.format.fields import (
    ACTION_TEXT,
    CONTEXT,
    FIELD_PATTERN,
    Facts,
    Translate,
    facts_of,
    fill_in,
    in_english,
)
from chargemon.skin.format.model import STATE_COLORS, ByState, Color, Element, Skin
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
    return Composer(skin).compose(scene, translate, interaction)


class Composer:
    """Composes one frame after another. Most reports change figures, and no colour or image."""

    def __init__(self, skin: Skin) -> None:
        self._skin = skin
        self._situation: object = None
        self._dressed: list[Look | None] = []

    def compose(self, scene: Scene, translate: Translate, interaction: Interaction) -> Frame:
        skin = self._skin
        translated = facts_of(scene, skin.shows_estimate, translate)
        english = facts_of(scene, skin.shows_estimate, in_english)
        situation = english[1].conditions, english[2].conditions, interaction
        if situation != self._situation:
            self._situation = situation
            self._dressed = [
                _dress(skin, element, english[element.slot], scene, interaction)
                for element in skin.elements
            ]
        return tuple(
            _filled_in(element, look, translated[element.slot], translate)
            if element.values.get("translate", True)
            else _filled_in(element, look, english[element.slot], in_english)
            for element, look in zip(skin.elements, self._dressed, strict=True)
        )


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


def _dress(
    skin: Skin, element: Element, facts: Facts, scene: Scene, interaction: Interaction
) -> Look | None:
    """The part of a look that depends on conditions alone."""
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
    if element.type == "lamp":
        look["lit"] = bool(look["lit"] & facts.conditions)
        look["color"] = look["color" if look["lit"] else "off_color"]
    return None if element.type == "image" and not look["image"] else look


def _filled_in(
    element: Element, look: Look | None, facts: Facts, translate: Translate
) -> Look | None:
    if look is None:
        return None
    match element.type:
        case "text" | "digits":
            text = fill_in(look["text"] or "", facts.fields)
            return {**look, "text": text} if text or element.type == "digits" else None
        case "gauge":
            return {**look, "level": _level(look, facts)}
        case "button" if look["text"] is None:
            name = "" if look["image"] else translate(CONTEXT, ACTION_TEXT[look["action"]])
            return {**look, "text": name}
    return look


def _level(look: Look, facts: Facts) -> float:
    if look["value"] == "volts":
        volts = float(facts.fields.get("volts", 0))
        level = (volts - _GAUGE_EMPTY_VOLTS) / (_GAUGE_FULL_VOLTS - _GAUGE_EMPTY_VOLTS)
    else:
        level = 1.0 if facts.state is State.COMPLETE else int(facts.fields.get("percent", 0)) / 100
    steps: int = look["segments"] if look["segments"] > 1 and look["shape"] != "ring" else 100
    return round(min(max(level, 0.0), 1.0) * steps) / steps
