"""Checks contrast against WCAG 2 level AA, on the pixels that really lie behind each text."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from PySide6.QtCore import QRect, QRectF

from chargemon.skin.authoring.checks.finding import Finding
from chargemon.skin.authoring.checks.pixels import Layer, count_pixels
from chargemon.skin.authoring.checks.trials import trial_frames
from chargemon.skin.authoring.sample_states import SAMPLES
from chargemon.skin.format import icons
from chargemon.skin.format.definition import BUTTON_LOOKS
from chargemon.skin.format.legibility import (
    BLACK_AND_WHITE,
    contrast_ratio,
    luminance,
    over,
    readable,
)
from chargemon.skin.format.model import STATE_COLORS, Color, Element, Skin
from chargemon.skin.format.problem import Check
from chargemon.skin.paint.frame import Frame, Interaction, Look, argb, compose
from chargemon.skin.paint.motion import bounds, placement
from chargemon.skin.paint.painter import FOCUS_RING_REACH, SkinPainter
from htcharger.protocol.report import State

_NORMAL_TEXT, _LARGE_TEXT_AND_SYMBOLS = 4.5, 3.0
_LARGE_PX, _LARGE_BOLD_PX, _BOLD = 24, 18.66, 700
_IGNORED_SHARE = 0.1
"""This share of the pixels behind a text is ignored, so that a hairline there passes."""
_MARGIN = 1.05


class _Foreground(NamedTuple):
    """A text, an icon or a focus ring, and the contrast ratio that it needs."""

    check: Check
    color: int
    area: QRect
    needs: float


def weak_contrast(painter: SkinPainter) -> Iterator[Finding]:
    """Each colour of an element is reported once, for the state with the lowest contrast."""
    skin = painter.skin
    worst: dict[tuple[str, Check, int], tuple[float, Finding]] = {}
    seen = set()
    for state, frame in _frames(painter).items():
        for index, (element, look) in enumerate(zip(skin.elements, frame, strict=True)):
            if not look or element.is_decoration:
                continue
            for foreground in _foregrounds(painter, element, look):
                behind = _layers_behind(painter, frame, index, foreground.area)
                if (case := (element.key, foreground, repr(behind))) in seen:
                    continue
                seen.add(case)
                pixels = count_pixels(painter, behind, foreground.area)
                ratio, background = _worst_background(foreground.color, pixels)
                which = element.key, foreground.check, foreground.color
                if ratio < worst.get(which, (foreground.needs,))[0]:
                    is_ring = foreground.check is Check.FOCUS_RING
                    where = f"around {element.key}" if is_ring else state
                    name = "focus" if is_ring else _color_name(skin, element, foreground.color)
                    message = (
                        f"its contrast is {math.floor(ratio * 10) / 10}:1 ({where}), and WCAG AA "
                        f"needs {foreground.needs:g}:1. {_remedy(foreground, background, name)}"
                    )
                    finding = Finding.on(element, "color", foreground.check, message)
                    if is_ring:
                        finding = finding._replace(file=skin.file, key="colors.focus")
                    worst[which] = ratio, finding
    for _, finding in worst.values():
        yield finding


def _frames(painter: SkinPainter) -> Mapping[str, Frame]:
    skin = painter.skin
    frames = dict(trial_frames(painter))
    for button in (element for element in skin.elements if element.type == "button"):
        for look in BUTTON_LOOKS:
            interaction = Interaction(**{look: button.key})
            frame = compose(skin, SAMPLES[State.CHARGING], interaction=interaction)
            frames[f"{look} on {button.key}"] = frame
    return frames


def _foregrounds(painter: SkinPainter, element: Element, look: Look) -> Iterator[_Foreground]:
    check, box = Check.CONTRAST, QRectF(*element.box)
    if element.type == "digits" and look["text"]:
        needs = _LARGE_TEXT_AND_SYMBOLS if box.height() >= _LARGE_BOLD_PX else _NORMAL_TEXT
        yield _Foreground(check, look["color"], painter.ink_box(element, look).toRect(), needs)
    elif element.type in ("text", "button") and look["text"]:
        layout = painter.lay_out(element, look)
        large = layout.size >= (_LARGE_BOLD_PX if look["weight"] >= _BOLD else _LARGE_PX)
        area = painter.ink_box(element, look).toRect()
        yield _Foreground(
            check, look["color"], area, _LARGE_TEXT_AND_SYMBOLS if large else _NORMAL_TEXT
        )
    if element.type != "button":
        return
    if (look["image"] or "").startswith(icons.PREFIX):
        area = placement(element, look).mapRect(painter.button_image_box(element, look)).toRect()
        yield _Foreground(check, look["color"], area, _LARGE_TEXT_AND_SYMBOLS)
    top_of_ring = QRectF(box.left(), max(box.top() - FOCUS_RING_REACH, 0), box.width(), 2).toRect()
    focus = argb(painter.skin.colors["focus"])
    yield _Foreground(Check.FOCUS_RING, focus, top_of_ring, _LARGE_TEXT_AND_SYMBOLS)


def _layers_behind(painter: SkinPainter, frame: Frame, index: int, area: QRect) -> list[Layer]:
    """The elements under this one, then the element itself without its text."""
    layers = [
        (lower, look)
        for lower, look in enumerate(frame[:index])
        if look and bounds(painter.skin.elements[lower], look).intersects(area)
    ]
    return [*layers, (index, {**(frame[index] or {}), "color": 0})]


def _worst_background(ink: int, pixels: Counter[int]) -> tuple[float, int]:
    """The lowest ratio that counts, and the colour that gives it."""
    ignored = pixels.total() * _IGNORED_SHARE
    for ratio, background in sorted(
        (_ratio_on_any_desktop(ink, background), background) for background in pixels
    ):
        if (ignored := ignored - pixels[background]) < 0:
            return ratio, background
    return math.inf, 0


def _color_name(skin: Skin, element: Element, color: int) -> str | None:
    """The key of [colors] that "state" or "slot" stands for. The skin may never have set it."""
    stands_for = {Color("state"): STATE_COLORS.values(), Color("slot"): [f"slot{element.slot}"]}
    written = element.values["color"]
    names = stands_for.get(written, ()) if isinstance(written, Color) else ()
    return next((name for name in names if argb(skin.colors[name]) == color), None)


def _remedy(foreground: _Foreground, background: int, name: str | None) -> str:
    if background >> 24 < 0xFF:
        return "The desktop shows through behind it. Put it on an opaque background."
    background &= 0xFFFFFF
    ink = over(foreground.color, background)
    better = readable(ink, background, foreground.needs * _MARGIN)
    if name:
        return f'Set {name} = "#{better:06x}" under [colors], to be readable on #{background:06x}.'
    return f"Change #{ink:06x} to #{better:06x}, which is readable on #{background:06x}."


def _ratio_on_any_desktop(ink: int, background: int) -> float:
    backgrounds = [over(background, desktop) for desktop in BLACK_AND_WHITE]
    ratios = [contrast_ratio(over(ink, rgb), rgb) for rgb in backgrounds]
    darkest, lightest = map(luminance, backgrounds)
    matches_some_desktop = darkest < luminance(ink & 0xFFFFFF) < lightest
    return 1.0 if matches_some_desktop else min(ratios)
