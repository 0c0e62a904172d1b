"""Checks that everything fits: elements in the window, and texts in their boxes."""

import math
from collections.abc import Iterator, Mapping

from PySide6.QtCore import QRectF

from chargemon.skin.authoring.checks.finding import Finding
from chargemon.skin.authoring.checks.trials import trials_for
from chargemon.skin.format.fields import Translate
from chargemon.skin.format.model import Element, Skin
from chargemon.skin.format.problem import Check
from chargemon.skin.paint.digits import can_show
from chargemon.skin.paint.frame import Look, compose
from chargemon.skin.paint.motion import reach
from chargemon.skin.paint.painter import SkinPainter


def outside_window(skin: Skin) -> Iterator[Finding]:
    for panel in skin.panels:
        for message in _overhangs(QRectF(*panel), skin):
            yield Finding(skin.file, "window.slots", message)
    for element in skin.elements:
        if not element.is_decoration:
            # The corners of what turns are mostly empty, so `sight` judges that by its pixels.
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
    """For each element, the text that needs the most room."""
    worst: dict[str, tuple[float, Finding]] = {}
    seen = set()
    for language, translate in languages.items():
        for state, scene in trials_for(painter.skin).items():
            frame = compose(painter.skin, scene, translate)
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
    """How much room the text needs, the key to change, and how."""
    if element.type == "digits":
        if can_show(look["text"], look["count"]):
            return None
        if can_show(look["text"], len(look["text"])):
            count = sum(character not in ".:" for character in look["text"])
            return count, "count", f"Write count = {count}."
        return math.inf, "text", 'Seven segments show only numbers: use type = "text".'
    if element.type == "sprites":
        line = painter.sprite_line(element, look)
        if line.missing:
            return math.inf, "characters", f'Add "{line.missing[0]}" to the sheet, and to this key.'
        width = math.ceil(round(line.width, 2))
        return (width, "box", f"Make the box {width} wide.") if width > element.box.width else None
    layout, box = painter.lay_out(element, look), QRectF(*element.box)
    if layout.width > layout.box.width() + 0.01:
        width = math.ceil(layout.width + box.width() - layout.box.width())
        return width, "box", f"Make the box {width} wide, or lower size, or set min_size."
    ink = layout.outline("left").boundingRect()
    half = max(box.center().y() - ink.top(), ink.bottom() - box.center().y()) - 1
    height = math.ceil(max(layout.height, 2 * half if ink.isValid() else 0))
    if height > math.ceil(box.height()):
        return height, "box", f"Make the box {height} high, or lower size."
    return None
