"""Checks that nothing hides a text or a button."""

from collections.abc import Iterator
from itertools import combinations

from PySide6.QtCore import QRect, QRectF

from chargemon.skin.authoring.checks.finding import Finding
from chargemon.skin.authoring.checks.pixels import Layer, count_pixels
from chargemon.skin.authoring.checks.trials import trials_for
from chargemon.skin.format.model import Element, Skin
from chargemon.skin.format.problem import Check
from chargemon.skin.paint.frame import compose
from chargemon.skin.paint.motion import bounds, placement
from chargemon.skin.paint.painter import SkinPainter

_OPAQUE_ALPHA = 200
"""A sheen of glass over a display hides nothing."""
_HIDDEN_SHARE = 0.2


def overlapping_text(painter: SkinPainter) -> Iterator[Finding]:
    """Two different texts on top of each other. The same one twice is a shadow."""
    inks: dict[tuple[int, str], QRectF] = {}
    reported = set()
    for state, scene in trials_for(painter.skin).items():
        shown = []
        for index, look in enumerate(compose(painter.skin, scene)):
            element = painter.skin.elements[index]
            is_read = element.type in ("text", "button") and not element.is_decoration
            if is_read and look and look["text"]:
                if (index, look["text"]) not in inks:
                    inks[index, look["text"]] = painter.text_outline(element, look).boundingRect()
                ink = placement(element, look).mapRect(inks[index, look["text"]])
                shown.append((element, look["text"], ink))
        for (lower, covered, lower_ink), (upper, text, ink) in combinations(shown, 2):
            pair = frozenset((lower.key, upper.key))
            if text != covered and ink.intersects(lower_ink) and pair not in reported:
                reported.add(pair)
                message = f'"{text}" runs into "{covered}" of {lower.key} ({state}). Move one.'
                yield Finding.on(upper, "box", Check.OVERLAP, message, lower)


def overlapping_buttons(skin: Skin) -> Iterator[Finding]:
    buttons = [element for element in skin.elements if element.type == "button"]
    for lower, upper in combinations(buttons, 2):
        if QRectF(*upper.box).intersects(QRectF(*lower.box)):
            message = f"it lies on {lower.key}, and would take its clicks. Move one."
            yield Finding.on(upper, "box", Check.OVERLAP, message, lower)


def covered_elements(painter: SkinPainter) -> Iterator[Finding]:
    """A text or a button under a later box or image, in every state that shows it."""
    elements = painter.skin.elements
    covers: dict[int, Element] = {}
    in_view: set[int] = set()
    for scene in trials_for(painter.skin).values():
        shown = [(i, look) for i, look in enumerate(compose(painter.skin, scene)) if look]
        for place, (index, look) in enumerate(shown):
            element = elements[index]
            is_read = element.type in ("text", "digits", "sprites", "button")
            if index in in_view or not is_read or element.is_decoration:
                continue
            area = (
                bounds(element, look)
                if element.type == "button"
                else painter.ink_box(element, look)
            )
            later = (layer for layer in shown[place + 1 :] if _hides(painter, layer, area.toRect()))
            if cover := next(later, None):
                covers[index] = elements[cover[0]]
            else:
                in_view.add(index)
    for index, upper in covers.items():
        if index not in in_view:
            fix = "Move it, or write it earlier: each element is painted over those before it."
            lower = elements[index]
            yield Finding.on(upper, "", Check.COVERED, f"it covers {lower.key}. {fix}", lower)


def _hides(painter: SkinPainter, layer: Layer, area: QRect) -> bool:
    element = painter.skin.elements[layer[0]]
    if element.type not in ("box", "image") or not bounds(element, layer[1]).intersects(area):
        return False
    pixels = count_pixels(painter, [layer], area)
    opaque = sum(count for pixel, count in pixels.items() if pixel >> 24 >= _OPAQUE_ALPHA)
    return opaque > _HIDDEN_SHARE * pixels.total()
