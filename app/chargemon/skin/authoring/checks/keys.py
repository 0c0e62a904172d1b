"""Checks that each key has an effect, and that readings move each key that follows a number."""

from collections import defaultdict
from collections.abc import Iterator

from chargemon.skin.authoring.checks.finding import Finding
from chargemon.skin.authoring.checks.trials import trials_for
from chargemon.skin.format import icons
from chargemon.skin.format.driven import Driven, drivers_of, values_of
from chargemon.skin.format.fields import CLOCK, FIELD_PATTERN, facts_of, in_english
from chargemon.skin.format.model import ByState, Element, Skin
from chargemon.skin.format.problem import Check
from chargemon.skin.paint.frame import UNTOUCHED, Composer

_READ_BY_THE_LOADER = ("type", "style", "box", "slot", "visible")
_OF_LETTERS = ("font", "size", "min_size", "weight", "spacing", "uppercase", "translate")

_LEAST_TRAVEL = 0.2
"""Readings must move a key this share of the way. If not, the range is likely in the wrong unit."""


def ignored_keys(skin: Skin) -> Iterator[Finding]:
    """A key in a style is reported only if every element that gets it from there ignores it."""
    users: dict[str, dict[str, str | None]] = defaultdict(dict)
    for element in skin.elements:
        reasons = _reasons(skin, element)
        for key, place in element.written.items():
            is_known = key in element.values or key in _READ_BY_THE_LOADER
            foreign = f'the type "{element.type}" has no such key'
            users[place][element.key] = reasons.get(key) if is_known else foreign
    for place, found in users.items():
        if all(found.values()):
            message = f"this key has no effect, because {next(iter(found.values()))}. Remove it."
            yield Finding(skin.file, place, message, Check.IGNORED_KEY, tuple(found))


def _reasons(skin: Skin, element: Element) -> dict[str, str]:
    """Why each of these keys would be ignored, given the element's other keys."""
    values, kind, shape = element.values, element.type, element.values.get("shape")
    images, texts = values_of(element, "image"), values_of(element, "text")
    fills, borders = values_of(element, "fill"), values_of(element, "border")
    turns = any(values_of(element, "turn"))
    has_border = any(color.name != "none" for stops in borders for color in stops)
    has_own_name = kind == "button" and not texts and not _always_has_image(element)
    has_no_text = kind == "button" and not any(texts) and not has_own_name
    takes_color = any(
        name.startswith(icons.PREFIX) or b"currentColor" in skin.files[name] for name in images
    )
    rules = [
        (["pivot"], not turns, 'the element has no "turn"'),
        (["reveal_from"], set(values_of(element, "reveal")) == {100}, 'there is no "reveal"'),
        (["gradient"], all(len(s) < 2 for s in fills + borders), "no fill is a list of colours"),
        (["border_width"], not has_border, 'there is no "border"'),
        (["border"], values.get("border_width") == 0, '"border_width" is 0'),
        (["direction"], shape == "ring", 'a ring takes "reverse" instead'),
        (["radius"], shape == "ring", "a ring has no corners"),
        (["sweep"], shape != "ring", 'the "shape" is not "ring"'),
        (["thickness"], shape == "bar", "a bar is as thick as its box"),
        (["color"], shape in ("bar", "ring"), f'a {shape} takes its colour from "fill"'),
        (["gap"], values.get("segments") == 1, 'there are no "segments"'),
        (
            ["min_size"],
            (values.get("min_size") or 0) >= values.get("size", 0),
            'it is not smaller than "size"',
        ),
        (
            ["translate"],
            not has_own_name and not any(map(FIELD_PATTERN.search, texts)),
            "only fields and the buttons' default names are translated",
        ),
        (_OF_LETTERS, has_no_text, "the button has no text"),
        (["image_size"], not images, 'there is no "image"'),
        (
            ["pixelated"],
            kind != "curve" and not turns and all(map(_is_vector, images)),
            "there is no PNG or JPEG",
        ),
        (
            ["color"],
            (has_no_text or kind in ("image", "sprites")) and not takes_color,
            "only an icon, or currentColor in an SVG, takes a colour",
        ),
    ]
    return {key: reason for keys, holds, reason in rules if holds for key in keys}


def _always_has_image(button: Element) -> bool:
    """With no image at the moment, a button shows its action's name."""
    image = button.values["image"]
    return bool(image.default if isinstance(image, ByState) else image)


def _is_vector(image: str) -> bool:
    return image.startswith(icons.PREFIX) or image.endswith(".svg")


def unreached_ranges(skin: Skin) -> Iterator[Finding]:
    for element in skin.elements:
        for key, value in element.values.items():
            for driven in drivers_of(value):
                if driven.value != CLOCK and (fault := _fault(key, driven)):
                    low, high, unit = _span_of(driven.value)
                    message = (
                        f'{fault}. "{driven.value}" runs from {low:g} to {high:g}{unit}, but the '
                        f"range is {driven.range[0]:g} to {driven.range[-1]:g}. Change the range."
                    )
                    yield Finding.on(element, key, Check.RANGE, message)


def _span_of(number: str) -> tuple[float, float, str]:
    """The least and the most that a reading gives, with room to spare, and the unit."""
    if number.endswith("percent"):
        return 0, 100, ""
    return {"volts": (0.1, 2, " V"), "mah": (0, 5000, " mAh")}.get(number, (0, 2880, " minutes"))


def _fault(key: str, driven: Driven) -> str | None:
    low, high, _ = _span_of(driven.value)
    start, end = driven.range[0], driven.range[-1]
    if start > high or end < low:
        return "no reading reaches its range"
    if driven.blend == "step":
        is_unreached = driven.range[len(driven.to) - 1] > high
        return 'no reading reaches the last entry of "to"' if is_unreached else None
    numbers = (low, high, *(point for point in driven.range if low < point < high))
    reached = [driven.at({driven.value: number}) for number in numbers]
    if max(reached) - min(reached) < _LEAST_TRAVEL * (max(driven.to) - min(driven.to)):
        return "readings hardly move it"
    # A range of 0 to 1 can switch something on. For movement it is a mistake for 0 to 100.
    if end <= 1 and driven.value != "volts" and key not in ("opacity", "blink"):
        return "it jumps to its end at once"
    return None


def numbers_never_given(skin: Skin) -> Iterator[Finding]:
    """For example, a needle that follows the percent but shows only while discharging."""
    if not any(drivers_of(value) for each in skin.elements for value in each.values.values()):
        return
    composer = Composer(skin)
    is_given: dict[tuple[int, str, str], bool] = defaultdict(bool)
    for trial in trials_for(skin).values():
        first, second = (each._replace(elapsed_s=60, mah=1) for each in trial.progress)
        scene = trial._replace(progress=(first, second))  # these exist in any state
        composer.compose(scene, in_english, UNTOUCHED)
        facts = facts_of(scene, skin.shows_estimate, in_english)
        for index, keys in composer.driven.items():
            numbers = {CLOCK, *facts[skin.elements[index].slot].numbers}
            for key, driven in keys.items():
                is_given[index, key, driven.value] |= driven.value in numbers
    for (index, key, number), given in is_given.items():
        if not given:
            message = (
                f'it never moves: "{number}" has no value in the states that use it. '
                "Follow another number, or use it in another state."
            )
            yield Finding.on(skin.elements[index], key, Check.RANGE, message)
