"""Where an element is, once it has been turned, moved and mirrored, and how much of it shows."""

import math
from functools import reduce

from PySide6.QtCore import QRectF
from PySide6.QtGui import QTransform

from chargemon.skin.format.driven import possible_values
from chargemon.skin.format.model import Element
from chargemon.skin.paint.frame import Look

_TURN_STEP_DEGREES = 3
_MIRROR_SCALES = {"none": (1, 1), "horizontal": (-1, 1), "vertical": (1, -1), "both": (-1, -1)}


def reflection(box: QRectF, mirror: str) -> QTransform:
    across, down = _MIRROR_SCALES[mirror]
    x, y = box.center().x(), box.center().y()
    return QTransform(across, 0, 0, down, x - across * x, y - down * y)


def placement(element: Element, look: Look) -> QTransform:
    transform = QTransform.fromTranslate(look.get("move_x", 0), look.get("move_y", 0))
    if turn := look.get("turn"):
        box = element.box
        x, y = look["pivot"] or (box.width / 2, box.height / 2)
        transform.translate(box.x + x, box.y + y).rotate(turn).translate(-box.x - x, -box.y - y)
    if (mirror := look.get("mirror", "none")) != "none":
        transform *= reflection(QRectF(*element.box), mirror)
    return transform


def bounds(element: Element, look: Look) -> QRectF:
    return placement(element, look).mapRect(QRectF(*element.box))


def can_move(element: Element) -> bool:
    return any(element.values.get(key) for key in ("turn", "move_x", "move_y"))


def reach(element: Element, *, turning: bool = True) -> QRectF:
    """The area that the element can cover in any scene."""
    covered = QRectF(*element.box)
    if not can_move(element):
        return covered
    turns, across, down = (
        possible_values(element.values[key]) for key in ("turn", "move_x", "move_y")
    )
    if turning and any(turns):
        sweep, covered = min(max(turns) - min(turns), 360), QRectF()
        steps = max(math.ceil(sweep / _TURN_STEP_DEGREES), 1)
        for step in range(steps + 1):
            look = {"turn": min(turns) + sweep * step / steps, "pivot": element.values["pivot"]}
            covered |= bounds(element, look)
    covered.adjust(min(across), min(down), max(across), max(down))
    return reduce(QRectF.united, (each.mapRect(covered) for each in reflections(element)))


def reflections(element: Element) -> list[QTransform]:
    """The transform for each value that `mirror` can have."""
    box = QRectF(*element.box)
    return [reflection(box, mirror) for mirror in possible_values(element.values["mirror"])]


def revealed(box: QRectF, look: Look) -> QRectF:
    hidden = 1 - look["reveal"] / 100
    across, down = box.width() * hidden, box.height() * hidden
    return box.adjusted(
        *{
            "left": (0, 0, -across, 0),
            "right": (across, 0, 0, 0),
            "top": (0, 0, 0, -down),
            "bottom": (0, down, 0, 0),
        }[look["reveal_from"]]
    )
