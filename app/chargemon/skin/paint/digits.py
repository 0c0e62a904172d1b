"""The outlines of a seven-segment display."""

import math
import re
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath, QPolygonF, QTransform

from chargemon.skin.paint.frame import Look

# Segments a to f run clockwise from the top, and g is the middle.
_LIT_SEGMENTS = {
    "0": "abcdef",
    "1": "bc",
    "2": "abdeg",
    "3": "abcdg",
    "4": "bcfg",
    "5": "acdfg",
    "6": "acdefg",
    "7": "abc",
    "8": "abcdefg",
    "9": "abcdfg",
    "-": "g",
    " ": "",
}
_PLACE = re.compile(r"([-0-9 ])([.:]?)")
_THICKNESS_OF_HEIGHT = 0.12
_SPACING_OF_THICKNESS = 1.9
_JOINT_OF_THICKNESS = 0.16


def can_show(text: str, count: int) -> bool:
    return not _PLACE.sub("", text) and len(_PLACE.findall(text)) <= count


def digit_outlines(look: Look, box: QRectF) -> tuple[QPainterPath, QPainterPath]:
    """The lit segments and the unlit. A text that it cannot show becomes dashes."""
    count, height = look["count"], box.height()
    places = _PLACE.findall(look["text"] if can_show(look["text"], count) else "-" * count)
    places = [(" ", "")] * (count - len(places)) + places
    lean = math.tan(math.radians(look["slant"]))
    thickness = look["thickness"] or height * _THICKNESS_OF_HEIGHT
    spacing = thickness * _SPACING_OF_THICKNESS
    width = (box.width() - lean * height - spacing * (count - 1)) / count
    segments = _segments(width, height, thickness)

    lit, unlit = QPainterPath(), QPainterPath()
    for index, (digit, mark) in enumerate(places):
        left = index * (width + spacing)
        for name, segment in segments.items():
            path = lit if name in _LIT_SEGMENTS[digit] else unlit
            path.addPolygon(segment.translated(left, 0))
            path.closeSubpath()
        radius = thickness * 0.5
        for y in {".": [height - radius], ":": [height * 0.3, height * 0.7], "": []}[mark]:
            lit.addEllipse(QPointF(left + width + spacing / 2, y), radius, radius)
    slanted = QTransform(1, 0, -lean, 1, box.left() + lean * height, box.top())
    return slanted.map(lit), slanted.map(unlit)


@lru_cache(maxsize=16)
def _segments(width: float, height: float, thickness: float) -> dict[str, QPolygonF]:
    half, joint = thickness / 2, thickness * _JOINT_OF_THICKNESS
    left, right, top, middle, bottom = half, width - half, half, height / 2, height - half

    def bar(start: float, end: float, across: float, upright: bool) -> QPolygonF:
        start, end = start + joint, end - joint
        corners = [
            *((start, across), (start + half, across - half), (end - half, across - half)),
            *((end, across), (end - half, across + half), (start + half, across + half)),
        ]
        return QPolygonF([QPointF(b, a) if upright else QPointF(a, b) for a, b in corners])

    return {
        "a": bar(left, right, top, False),
        "b": bar(top, middle, right, True),
        "c": bar(middle, bottom, right, True),
        "d": bar(left, right, bottom, False),
        "e": bar(middle, bottom, left, True),
        "f": bar(top, middle, left, True),
        "g": bar(left, right, middle, False),
    }
