"""Checks that elements fit the window, that texts fit their boxes, and that nothing overlaps."""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations

from PySide6.QtCore import QRect, QRectF

from chargemon.skin.authoring.checks.finding import Finding
from chargemon.skin.authoring.checks.pixels import Layer, count_pixels
from chargemon.skin.authoring.checks.trials import trial_frames, trials_for
from chargemon.skin.format.fields import Translate
from chargemon.skin.format.model import Element, Skin
from chargemon.skin.format.problem import Check
from chargemon.skin.paint.digits import can_show
from chargemon.skin.paint.frame import UNTOUCHED, Composer, Look
from chargemon.skin.paint.motion import bounds, placement, reach
from chargemon.skin.paint.painter import SkinPainter

_OPAQUE_ALPHA = 200
"""Anything more transparent, such as a reflection on glass, does not hide a text."""
_HIDDEN_SHARE = 0.2


def outside_window(skin: Skin) -> Iterator[Finding]:
    for panel in skin.panels:
        for message in _overhangs(QRectF(*panel), skin):
            yield Finding(skin.file, "window.slots", message)
    for element in skin.elements:
        if not element.is_decoration:
            # A rotated box has empty corners, so `visibility` checks its pixels.
            for message in _overhangs(reach(element, turning=False), skin, element.slot):
                yield Finding.on(element, "box", Check.OUTSIDE, message)


def _overhangs(box: QRectF, skin: Skin, slot: int | None = None) -> list[str]:
    excess = {
        "left": -box.left(),
        "top": -box.top(),
        "right": box.right() - skin.width,
        "bottom": box.bottom() - skin.height,
    }
    which = f" in slot {slot}" if slot else ""
    return [
        f"it is {round(px, 2):g} px outside the window's {edge} edge{which}. "
        "Move it, or enlarge the window."
        for edge, px in excess.items()
        if px >= 0.01
    ]


def clipped_text(painter: SkinPainter, languages: Mapping[str, Translate]) -> Iterator[Finding]:
    """Each element is reported once, for the text that needs the most room."""
    worst: dict[str, tuple[float, Finding]] = {}
    seen = set()
    composer = Composer(painter.skin)
    for state, scene in trials_for(painter.skin).items():
        for language, translate in languages.items():
            frame = composer.compose(scene, translate, UNTOUCHED)
            for element, look in zip(painter.skin.elements, frame, strict=True):
                if not look or not look.get("text") or (element.key, look["text"]) in seen:
                    continue
                seen.add((element.key, look["text"]))
                if not element.is_decoration and (misfit := _misfit(painter, element, look)):
                    need, key, fix = misfit
                    message = f'"{look["text"]}" would be clipped ({state}, {language}). {fix}'
                    finding = Finding.on(element, key, Check.CLIPPED, message)
                    if need > worst.get(element.key, (0, None))[0]:
                        worst[element.key] = need, finding
    for _, finding in worst.values():
        yield finding


def _misfit(painter: SkinPainter, element: Element, look: Look) -> tuple[float, str, str] | None:
    """The room that the text needs, the key to change and the fix. None if it fits."""
    if element.type == "digits":
        if can_show(look["text"], look["count"]):
            return None
        if can_show(look["text"], len(look["text"])):
            count = sum(character not in ".:" for character in look["text"])
            return count, "count", f"Write count = {count}."
        return math.inf, "text", 'Digits can show only numbers. Use type = "text".'
    if element.type == "sprites":
        line = painter.sprite_line(element, look)
        if line.missing:
            return math.inf, "characters", f'Add "{line.missing[0]}" to the sheet, and to this key.'
        width = math.ceil(round(line.width, 2))
        return (width, "box", f"Make the box {width} wide.") if width > element.box.width else None
    layout, box = painter.lay_out(element, look), QRectF(*element.box)
    if layout.width > layout.box.width() + 0.01:
        width = math.ceil(layout.width + box.width() - layout.box.width())
        return width, "box", f"Make the box {width} wide, reduce size, or set min_size."
    ink = layout.outline("left").boundingRect()
    half = max(box.center().y() - ink.top(), ink.bottom() - box.center().y()) - 1
    height = math.ceil(max(layout.height, 2 * half if ink.isValid() else 0))
    if height > math.ceil(box.height()):
        return height, "box", f"Make the box {height} high, or reduce size."
    return None


def overlapping_text(painter: SkinPainter) -> Iterator[Finding]:
    """Two different texts on top of each other. The same text twice counts as a shadow."""
    inks: dict[tuple[int, str], QRectF] = {}
    reported = set()
    for state, frame in trial_frames(painter).items():
        shown = []
        for index, look in enumerate(frame):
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
                message = (
                    f'"{text}" overlaps "{covered}" of {lower.key} ({state}). Move one of them.'
                )
                yield Finding.on(upper, "box", Check.OVERLAP, message, lower)


def overlapping_buttons(skin: Skin) -> Iterator[Finding]:
    buttons = [element for element in skin.elements if element.type == "button"]
    for lower, upper in combinations(buttons, 2):
        if QRectF(*upper.box).intersects(QRectF(*lower.box)):
            message = (
                f"it overlaps {lower.key}, and would take that button's clicks. Move one of them."
            )
            yield Finding.on(upper, "box", Check.OVERLAP, message, lower)


def covered_elements(painter: SkinPainter) -> Iterator[Finding]:
    """A text or a button under a later box or image, in every state that shows it."""
    elements = painter.skin.elements
    covers: dict[int, Element] = {}
    in_view: set[int] = set()
    for frame in trial_frames(painter).values():
        shown = [(i, look) for i, look in enumerate(frame) if look]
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
            fix = "Move it, or put it earlier in the file, so that it is drawn first."
            lower = elements[index]
            yield Finding.on(upper, "", Check.COVERED, f"it covers {lower.key}. {fix}", lower)


def _hides(painter: SkinPainter, layer: Layer, area: QRect) -> bool:
    element = painter.skin.elements[layer[0]]
    if element.type not in ("box", "image") or not bounds(element, layer[1]).intersects(area):
        return False
    pixels = count_pixels(painter, [layer], area)
    opaque = sum(count for pixel, count in pixels.items() if pixel >> 24 >= _OPAQUE_ALPHA)
    return opaque > _HIDDEN_SHARE * pixels.total()
