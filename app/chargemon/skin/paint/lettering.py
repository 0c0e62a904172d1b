"""Lays text out, and turns it into outlines, so that the machine's font settings have no effect."""

import re
from bisect import bisect
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainterPath, QTransform

from chargemon.skin.paint.fonts import EM_PX, FontSpec, default_typeface, typeface_of
from chargemon.skin.paint.frame import Look

_LINE_HEIGHT_EM = 1.25
_UNIT_SCALE, _UNIT_GAP_EM = 0.55, 0.08
_SHRINK_STEP = 0.96
_WIDE = "\u2e80-\u9fff\uff00-\uffef"
# A line may break after spaces or a Chinese character, but not before Chinese punctuation.
# These are compiled only when a text wraps, because such wide ranges take milliseconds.
_WORD = rf"[{_WIDE}][，。、；：！？）」]*\s*|[^\s{_WIDE}]+\s*|\s+"
_CLAUSE = r"[^，。；]*[，。；]|[^，。；]+"
ALIGNMENT = {"left": 0.0, "center": 0.5, "right": 1.0}


class Layout(NamedTuple):
    """Text that has been broken into lines and sized for a box."""

    font: FontSpec
    box: QRectF
    lines: list[str]
    unit: str
    size: float
    width: float
    height: float
    fits: bool

    def outline(self, align: str) -> QPainterPath:
        """The text in its box. A line that is too long ends in an ellipsis."""
        font, box, size = self.font, self.box, self.size
        path = QPainterPath()
        path.setFillRule(Qt.FillRule.WindingFill)
        # Centring the capitals looks right, and is the same whatever the letters are.
        baseline = box.center().y() + (_cap_height_em(font) + 1) * size / 2 - self.height / 2
        for number, line in enumerate(self.lines, start=1):
            unit = self.unit if number == len(self.lines) else ""
            if not self.fits:
                line = _elide(font, line, unit, box.width() / size)
            spare = box.width() - _line_width_em(font, line, unit) * size
            x = box.left() + spare * ALIGNMENT[align]
            path.addPath(_placed(font, line, x, baseline, size))
            if unit:
                x += (_width_em(font, line) + _UNIT_GAP_EM) * size
                path.addPath(_placed(font, unit, x, baseline, size * _UNIT_SCALE))
            baseline += size * _LINE_HEIGHT_EM
        return path


class Typesetter:
    def __init__(self, files: Mapping[str, bytes], system_fallback: bool) -> None:
        self._files = files
        self._system_fallback = system_fallback

    def lay_out(self, look: Look, box: QRectF) -> Layout:
        """Wrap and shrink the text as far as its look allows."""
        text = look["text"].upper() if look["uppercase"] else look["text"]
        own_typeface = typeface_of(self._files[look["font"]]) if look["font"] else None
        font = FontSpec(
            own_typeface or default_typeface(),
            look["weight"],
            spacing_em=look["spacing"] / look["size"],
            tabular=text[:1].isdigit(),  # so that a number stays put as it counts
            system_fallback=self._system_fallback,
        )
        unit, size = look.get("unit", ""), look["size"]
        smallest = min(look["min_size"] or size, size)
        while True:
            lines = text.split("\n")
            if look.get("wrap"):
                lines = [part for line in lines for part in _wrap(font, line, box.width() / size)]
            width = max(_line_width_em(font, line, unit) for line in lines) * size
            height = (1 + (len(lines) - 1) * _LINE_HEIGHT_EM) * size
            fits = width <= box.width() + 0.01 and height <= box.height() + 0.01
            if fits or size <= smallest:
                return Layout(font, box, lines, unit, size, width, height, fits)
            size = max(size * _SHRINK_STEP, smallest)


def plain_text(text: str, box: QRectF, size: float) -> QPainterPath:
    """A line of our own in the default font, for captions."""
    look = {"font": None, "min_size": None, "weight": 600, "spacing": 0, "uppercase": False}
    return Typesetter({}, False).lay_out({**look, "text": text, "size": size}, box).outline("left")


def _placed(font: FontSpec, text: str, x: float, baseline: float, size: float) -> QPainterPath:
    scale = size / EM_PX
    # A baseline on a whole pixel keeps small type crisp.
    return QTransform(scale, 0, 0, scale, x, round(baseline)).map(_glyphs(font, text))


@lru_cache(maxsize=64)
def _glyphs(font: FontSpec, text: str) -> QPainterPath:
    path = QPainterPath()
    path.addText(0, 0, font.to_qt(), text)
    return path


@lru_cache(maxsize=64)
def _cap_height_em(font: FontSpec) -> float:
    return _glyphs(font, "H").boundingRect().height() / EM_PX


@lru_cache(maxsize=256)
def _width_em(font: FontSpec, text: str) -> float:
    # A Chinese character is one em wide in any font, so the answer needs none to be installed.
    narrow, wide_count = (text, 0) if text.isascii() else re.subn(f"[{_WIDE}]", "", text)
    advance_em = QFontMetricsF(font.to_qt()).horizontalAdvance(narrow) / EM_PX
    return advance_em + wide_count * (1 + font.spacing_em) - font.spacing_em


def _line_width_em(font: FontSpec, line: str, unit: str) -> float:
    unit_em = _UNIT_GAP_EM + _width_em(font, unit) * _UNIT_SCALE if unit else 0
    return _width_em(font, line) + unit_em


def _wrap(font: FontSpec, text: str, room_em: float) -> list[str]:
    """Chinese reads better when broken at a comma, if that takes no more lines."""
    by_word, by_clause = (_pack(font, re.findall(cut, text), room_em) for cut in (_WORD, _CLAUSE))
    fits = all(_width_em(font, line) <= room_em for line in by_clause)
    return by_clause if fits and len(by_clause) <= len(by_word) else by_word


def _pack(font: FontSpec, words: list[str], room_em: float) -> list[str]:
    lines = [""]
    for word in words:
        if lines[-1] and _width_em(font, (lines[-1] + word).rstrip()) > room_em:
            lines.append("")
        lines[-1] += word
    return [line.rstrip() for line in lines]


def _elide(font: FontSpec, line: str, unit: str, room_em: float) -> str:
    if _line_width_em(font, line, unit) <= room_em:
        return line
    shortened = [f"{line[:length].rstrip()}…" for length in range(len(line) + 1)]
    fitting = bisect(shortened, room_em, key=lambda text: _line_width_em(font, text, unit))
    return shortened[max(fitting - 1, 0)]
