"""Checks that every key that the author wrote has an effect."""

from collections import defaultdict
from collections.abc import Iterator

from chargemon.skin.authoring.checks.finding import Finding
from chargemon.skin.format import icons
from chargemon.skin.format.driven import values_of
from chargemon.skin.format.fields import FIELD_PATTERN
from chargemon.skin.format.model import ByState, Element, Skin
from chargemon.skin.format.problem import Check

_READ_BY_THE_LOADER = ("type", "style", "box", "slot", "visible")
_OF_LETTERS = ("font", "size", "min_size", "weight", "spacing", "uppercase", "translate")


def ignored_keys(skin: Skin) -> Iterator[Finding]:
    """A style's key counts only if every element that takes it from there ignores it."""
    takers: dict[str, dict[str, str | None]] = defaultdict(dict)
    for element in skin.elements:
        reasons = _reasons(skin, element)
        for key, place in element.written.items():
            is_known = key in element.values or key in _READ_BY_THE_LOADER
            foreign = f'the type "{element.type}" has no such key'
            takers[place][element.key] = reasons.get(key) if is_known else foreign
    for place, found in takers.items():
        if all(found.values()):
            message = f"it does nothing, since {next(iter(found.values()))}. Remove it."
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
            'it is not under "size"',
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
