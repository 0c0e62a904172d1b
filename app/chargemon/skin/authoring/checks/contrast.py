"""Checks contrast against WCAG 2 level AA, on the pixels that really lie behind each text."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QRect, QRectF

from chargemon.skin.authoring.checks.pixels import Layer, count_pixels
from chargemon.skin.authoring.checks.trials import TRIALS
from chargemon.skin.authoring.samples import SAMPLES
from chargemon.skin.format import icons
from chargemon.skin.format.definition import BUTTON_LOOKS
from chargemon.skin.format.model import Element
from chargemon.skin.format.problem import Problem
from chargemon.skin.paint.frame import Frame, Interaction, Look, argb, compose
from chargemon.skin.paint.painter import FOCUS_RING_REACH, SkinPainter
from htcharger.protocol.report import State

_NORMAL_TEXT, _LARGE_TEXT_AND_SYMBOLS = 4.5, 3.0
_LARGE_PX, _LARGE_BOLD_PX, _BOLD = 24, 18.66, 700
_IGNORED_SHARE = 0.1
"""Of the pixels behind a text, so that a hairline or a speck there is no fault."""
_MARGIN = 1.05
_DESKTOPS = (0x000000, 0xFFFFFF)


class _Subject(NamedTuple):
    """Something that must stand out."""

    key: str
    color: int
    area: QRect
    needs: float


def contrast_ratio(first_rgb: int, second_rgb: int) -> float:
    darker, lighter = sorted((_luminance(first_rgb), _luminance(second_rgb)))
    return (lighter + 0.05) / (darker + 0.05)


def weak_contrast(painter: SkinPainter) -> Iterator[Problem]:
    """For each element, the state in which it is hardest to see."""
    skin = painter.skin
    worst: dict[str, tuple[float, Problem]] = {}
    seen = set()
    for state, frame in _frames(painter).items():
        for index, (element, look) in enumerate(zip(skin.elements, frame, strict=True)):
            for subject in _subjects(painter, element, look) if look else ():
                behind = _layers_behind(painter, frame, index, subject.area)
                if (case := (subject, repr(behind))) in seen:
                    continue
                seen.add(case)
                pixels = count_pixels(painter, behind, subject.area)
                ratio, paper = _worst_paper(subject.color, pixels)
                if ratio < subject.needs and ratio < worst.get(subject.key, (math.inf,))[0]:
                    message = (
                        f"its contrast is {math.floor(ratio * 10) / 10}:1 ({state}), and WCAG AA "
                        f"needs {subject.needs:g}:1. {_remedy(subject, paper)}"
                    )
                    file = skin.file if subject.key == "colors.focus" else element.file
                    worst[subject.key] = ratio, Problem(file, subject.key, message)
    for _, problem in worst.values():
        yield problem


def _frames(painter: SkinPainter) -> Mapping[str, Frame]:
    skin = painter.skin
    frames = {state: compose(skin, scene) for state, scene in TRIALS.items()}
    for button in (element for element in skin.elements if element.type == "button"):
        for look in BUTTON_LOOKS:
            interaction = Interaction(**{look: button.key})
            frame = compose(skin, SAMPLES[State.CHARGING], interaction=interaction)
            frames[f"{look} on {button.key}"] = frame
    return frames


def _subjects(painter: SkinPainter, element: Element, look: Look) -> Iterator[_Subject]:
    key, box = f"{element.key}.color", QRectF(*element.box)
    if element.type == "digits" and look["text"]:
        needs = _LARGE_TEXT_AND_SYMBOLS if box.height() >= _LARGE_BOLD_PX else _NORMAL_TEXT
        yield _Subject(key, look["color"], box.toRect(), needs)
    elif look.get("text"):
        layout = painter.lay_out(element, look)
        large = layout.size >= (_LARGE_BOLD_PX if look["weight"] >= _BOLD else _LARGE_PX)
        area = painter.text_outline(element, look).boundingRect().toRect()
        yield _Subject(key, look["color"], area, _LARGE_TEXT_AND_SYMBOLS if large else _NORMAL_TEXT)
    if element.type != "button":
        return
    if (look["image"] or "").startswith(icons.PREFIX):
        area = painter.button_image_box(element, look).toRect()
        yield _Subject(key, look["color"], area, _LARGE_TEXT_AND_SYMBOLS)
    top_of_ring = QRectF(box.left(), max(box.top() - FOCUS_RING_REACH, 0), box.width(), 2).toRect()
    focus = argb(painter.skin.colors["focus"])
    yield _Subject("colors.focus", focus, top_of_ring, _LARGE_TEXT_AND_SYMBOLS)


def _layers_behind(painter: SkinPainter, frame: Frame, index: int, area: QRect) -> list[Layer]:
    """The elements under this one, then itself without its ink."""
    layers = [
        (lower, look)
        for lower, look in enumerate(frame[:index])
        if look and QRectF(*painter.skin.elements[lower].box).intersects(area)
    ]
    return [*layers, (index, {**(frame[index] or {}), "color": 0})]


def _worst_paper(ink: int, pixels: Counter[int]) -> tuple[float, int]:
    """The lowest ratio that counts, and the colour that gives it."""
    ignored = pixels.total() * _IGNORED_SHARE
    for ratio, paper in sorted((_ratio_on_any_desktop(ink, paper), paper) for paper in pixels):
        if (ignored := ignored - pixels[paper]) < 0:
            return ratio, paper
    return math.inf, 0


def _remedy(subject: _Subject, paper: int) -> str:
    if paper >> 24 < 0xFF:
        return "The desktop shows through behind it. Put it on something opaque."
    paper &= 0xFFFFFF
    ink = _over(subject.color, paper)
    # One of black and white always reaches 4.58:1.
    extreme = max(_DESKTOPS, key=lambda rgb: contrast_ratio(rgb, paper))
    nearer = (_over(alpha << 24 | extreme, ink) for alpha in range(0, 256, 5))
    enough = (rgb for rgb in nearer if contrast_ratio(rgb, paper) >= subject.needs * _MARGIN)
    return f"It is #{ink:06x} on #{paper:06x}; #{next(enough, extreme):06x} would do."


def _ratio_on_any_desktop(ink: int, paper: int) -> float:
    backgrounds = [_over(paper, desktop) for desktop in _DESKTOPS]
    ratios = [contrast_ratio(_over(ink, rgb), rgb) for rgb in backgrounds]
    darkest, lightest = map(_luminance, backgrounds)
    matches_some_desktop = darkest < _luminance(ink & 0xFFFFFF) < lightest
    return 1.0 if matches_some_desktop else min(ratios)


def _over(top: int, rgb: int) -> int:
    alpha, *channels = top.to_bytes(4)
    pairs = zip(channels, rgb.to_bytes(3), strict=True)
    return int.from_bytes([round((a * alpha + b * (255 - alpha)) / 255) for a, b in pairs])


@lru_cache(maxsize=4096)
def _luminance(rgb: int) -> float:
    red, green, blue = (
        value / 12.92 if value <= 0.04045 else math.pow((value + 0.055) / 1.055, 2.4)
        for value in (channel / 255 for channel in rgb.to_bytes(3))
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
