"""Works out how each element looks in a scene. Equal looks paint equal pixels. No Qt."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from chargemon.skin.format import icons
from chargemon.skin.format.definition import BUTTON_LOOKS
from chargemon.skin.format.driven import Driven
from chargemon.skin.format.fields import (
    ACTION_TEXT,
    CLOCK,
    CONTEXT,
    FIELD_PATTERN,
    Facts,
    Translate,
    facts_of,
    fill_in,
    in_english,
)
from chargemon.skin.format.model import STATE_COLORS, ByState, Color, Element, Pair, Skin
from chargemon.skin.scene import Scene
from htcharger.protocol.report import State

Look = Mapping[str, Any]
"""An element's keys, resolved for one scene: plain text, and colours as 0xAARRGGBB."""
Frame = tuple[Look | None, ...]
"""A look for each of a skin's elements, or None while it is hidden."""

_GAUGE_EMPTY_VOLTS, _GAUGE_FULL_VOLTS = 0.8, 1.5
_LEAST_CURVE_SPAN_VOLTS = 0.1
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
    clock_s: float = 0.0,
) -> Frame:
    return Composer(skin).compose(scene, translate, interaction, clock_s)


class Composer:
    """Composes one frame after another, and redoes only the work that a change needs.

    A change of conditions gives each element a new base look. A new reading fills in texts and
    numbers. A tick of the clock updates only the animated elements.
    """

    def __init__(self, skin: Skin) -> None:
        self._skin = skin
        self._conditions: object = None
        self._base_looks: list[Look | None] = []
        self._facts: list[tuple[Facts, Translate]] = []
        self._frame: list[Look | None] = []
        self.driven: dict[int, dict[str, Driven]] = {}
        """For each element, the keys that follow a number in the scene that was composed last."""
        self.animated: list[int] = []
        """The elements that follow the clock in that scene."""

    def compose(
        self, scene: Scene, translate: Translate, interaction: Interaction, clock_s: float = 0.0
    ) -> Frame:
        skin = self._skin
        translated = facts_of(scene, skin.shows_estimate, translate)
        is_english = translate is in_english
        english = translated if is_english else facts_of(scene, skin.shows_estimate, in_english)
        conditions = english[1].conditions, english[2].conditions, interaction
        if conditions != self._conditions:
            self._conditions = conditions
            self._base_looks = [
                _base_look(skin, element, english[element.slot], scene, interaction)
                for element in skin.elements
            ]
            self._find_what_moves()
        self._facts = [
            (translated[element.slot], translate)
            if element.values.get("translate", True)
            else (english[element.slot], in_english)
            for element in skin.elements
        ]
        self._frame = [self._look(index, clock_s) for index in range(len(skin.elements))]
        return tuple(self._frame)

    def advance(self, clock_s: float) -> Frame:
        """The same scene at another moment."""
        for index in self.animated:
            self._frame[index] = self._look(index, clock_s)
        return tuple(self._frame)

    def _find_what_moves(self) -> None:
        self.driven, self.animated = {}, []
        for index, look in enumerate(self._base_looks):
            if look:
                driven = {key: value for key, value in look.items() if type(value) is Driven}
                if driven:
                    self.driven[index] = driven
                if look.get("blink") or any(each.value == CLOCK for each in driven.values()):
                    self.animated.append(index)

    def _look(self, index: int, clock_s: float) -> Look | None:
        if (look := self._base_looks[index]) is None:
            return None
        facts, translate = self._facts[index]
        if driven := self.driven.get(index):
            numbers = {**facts.numbers, CLOCK: clock_s}
            look = {**look, **{key: value.at(numbers) for key, value in driven.items()}}
        if look.get("blink") and round(2 * clock_s / look["blink"], 6) % 2 >= 1:
            return None
        return _filled_in(self._skin.elements[index], look, facts, translate)


def follows_mode(skin: Skin) -> bool:
    """Whether an element has a condition on the system's light or dark mode."""

    def names_mode(value: Any) -> bool:
        if isinstance(value, dict):
            return any(map(names_mode, value.values()))
        conditions = dict(value.choices) if isinstance(value, ByState) else value
        return isinstance(conditions, dict | frozenset) and bool({"light", "dark"} & {*conditions})

    return any(names_mode(element.values) for element in skin.elements)


def is_static(element: Element) -> bool:
    """Whether it looks the same in every scene and language, and at every moment."""
    values = element.values
    if element.type in ("gauge", "lamp", "curve", "button"):
        return False
    if values["when"] or values["unless"] or values["blink"]:
        return False
    return not any(map(_varies, values.values()))


def _varies(value: Any) -> bool:
    if isinstance(value, str):
        return value == icons.BY_STATE or FIELD_PATTERN.search(value) is not None
    if isinstance(value, Color):
        return value.name == "state"
    return isinstance(value, ByState | Driven) or (
        type(value) is tuple and any(map(_varies, value))
    )


def argb(hex_rgba: str, opacity: float = 1.0) -> int:
    return round(int(hex_rgba[7:], 16) * opacity) << 24 | int(hex_rgba[1:7], 16)


def _base_look(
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

    def resolve(value: Any) -> Any:
        if isinstance(value, ByState):
            chosen = (choice for name, choice in value.choices if name in facts.conditions)
            return resolve(next(chosen, value.default))
        if isinstance(value, Driven):
            return value.converted(resolve)
        if isinstance(value, Color):
            return paint(value)
        return tuple(map(paint, value)) if type(value) is tuple else value

    look = {
        key: resolve(value) if isinstance(value, tuple) else value for key, value in look.items()
    }

    def name_icon(image: str) -> str:
        return icons.PREFIX + (state or scene.trouble) if image == icons.BY_STATE else image

    if image := look.get("image"):
        look["image"] = image.converted(name_icon) if type(image) is Driven else name_icon(image)
    if element.type == "lamp":
        look["lit"] = bool(look["lit"] & facts.conditions)
        look["color"] = look["color" if look["lit"] else "off_color"]
    return None if element.type in ("image", "sprites") and not look["image"] else look


def _filled_in(element: Element, look: Look, facts: Facts, translate: Translate) -> Look | None:
    match element.type:
        case "text" | "digits" | "sprites":
            text = fill_in(look["text"] or "", facts.fields)
            return {**look, "text": text} if text or element.type == "digits" else None
        case "gauge":
            return {**look, "level": _level(look, facts)}
        case "curve":
            points = _curve_points(facts.curve, look["range"])
            return {**look, "points": points} if points else None
        case "button" if look["text"] is None:
            name = "" if look["image"] else translate(CONTEXT, ACTION_TEXT[look["action"]])
            return {**look, "text": name}
    return look


def _curve_points(
    curve: Sequence[tuple[float, float]], span: Pair | None
) -> list[tuple[float, float]]:
    """From 0 to 1, rightwards and upwards."""
    if not curve or (duration_s := curve[-1][0] - curve[0][0]) <= 0:
        return []
    low, high = span or (min(volts for _, volts in curve), max(volts for _, volts in curve))
    if not span:  # a least span, or one count of noise would fill the box
        spare = max(_LEAST_CURVE_SPAN_VOLTS - (high - low), 0) / 2
        low, high = low - spare, high + spare
    return [
        ((t_s - curve[0][0]) / duration_s, min(max((volts - low) / (high - low), 0), 1))
        for t_s, volts in curve
    ]


def _level(look: Look, facts: Facts) -> float:
    if look["value"] == "volts":
        volts = facts.numbers.get("volts", 0)
        level = (volts - _GAUGE_EMPTY_VOLTS) / (_GAUGE_FULL_VOLTS - _GAUGE_EMPTY_VOLTS)
    else:
        level = facts.numbers.get("percent", 0) / 100
    steps: int = look["segments"] if look["segments"] > 1 else 100
    return round(min(max(level, 0.0), 1.0) * steps) / steps
