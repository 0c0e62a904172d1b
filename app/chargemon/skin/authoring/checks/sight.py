"""Checks that each element can be seen, by painting the window with it and without it."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from chargemon.skin.authoring.checks.finding import Finding
from chargemon.skin.authoring.checks.pixels import Layer, paint_layers, window_of
from chargemon.skin.authoring.checks.trials import trials_for
from chargemon.skin.authoring.screenshots import count_unlike
from chargemon.skin.format.driven import Driven, drivers_of, values_of
from chargemon.skin.format.fields import in_english
from chargemon.skin.format.model import ByState, Element
from chargemon.skin.format.problem import Check
from chargemon.skin.paint.frame import UNTOUCHED, Composer, Frame, compose, is_static
from chargemon.skin.paint.motion import bounds
from chargemon.skin.paint.painter import SkinPainter

_STEPS = 8
_PIVOT_FIX = 'Change "turn", or "pivot", which counts from the corner of the element\'s own box.'
_MOST_CUT_OFF, _LEAST_SEEN = 0.1, 0.1
"""Shares of the pixels of an element that turns."""


def out_of_sight(painter: SkinPainter) -> Iterator[Finding]:
    """What a skin inherits unchanged it may hide on purpose, but for the buttons."""
    viewer = _Viewer(painter)
    lost = set()  # one slot's angle is enough
    for index, element in enumerate(painter.skin.elements):
        if element.is_decoration or not (element.written or element.type == "button"):
            continue
        if reason := viewer.why_never_seen(index):
            yield Finding.on(element, "", Check.INVISIBLE, reason)
            continue
        may_be_lost = element.key not in lost and any(values_of(element, "turn"))
        if may_be_lost and (finding := viewer.lost_by_turning(index)):
            lost.add(element.key)
            yield finding


class _Viewer:
    def __init__(self, painter: SkinPainter) -> None:
        self._painter = painter
        self._skin = skin = painter.skin
        self._trials = [(scene, compose(skin, scene)) for scene in trials_for(skin).values()]
        self._counts: dict[str, int] = {}

    def why_never_seen(self, index: int) -> str | None:
        element = self._skin.elements[index]
        when, unless = element.values.get("when"), element.values.get("unless")
        if when and unless and when <= unless:
            return 'it never shows, since "unless" names all that "when" does. Change one.'
        layers = []
        for layer, frame in self._views(index):
            # Plain art may match its background under some colours, and harms nothing then.
            if self._pixels_changed(layer, () if is_static(element) else frame):
                return None
            layers.append(layer)
        if not layers:
            return None  # the trials may lack its state
        if any(map(self._pixels_changed, layers)):
            return (
                "it is never seen, since it is covered or has the colour of what is behind it. "
                "Move it, write it later, or change its colour."
            )
        if any(self._pixels_changed(layer, anywhere=True) for layer in layers):
            return f"it is turned out of the window. {_PIVOT_FIX}"
        if element.type == "button":
            return "it draws nothing, so nobody would find it. Give it a text, an image or a fill."
        return "it draws nothing in any state. Give it a colour that shows, or remove it."

    def lost_by_turning(self, index: int) -> Finding | None:
        """The first angle at which the window's edge cuts it, or at which no state shows it."""
        element = self._skin.elements[index]
        is_seen: dict[float, bool] = {}
        for layer, frame in self._views(index):
            turn = layer[1]["turn"]
            if is_seen.get(turn) or not (whole := self._pixels_changed(layer, anywhere=True)):
                continue
            if (cut := 1 - self._pixels_changed(layer) / whole) > _MOST_CUT_OFF:
                message = f"at {turn:.0f} degrees, {cut * 100:.0f} % of it is outside the window."
                return Finding.on(element, "turn", Check.OUTSIDE, f"{message} {_PIVOT_FIX}")
            is_seen[turn] = self._pixels_changed(layer, frame) >= _LEAST_SEEN * whole
        hidden = [turn for turn, seen in is_seen.items() if not seen]
        if not hidden or is_static(element):
            return None
        message = f"at {hidden[0]:.0f} degrees it is hidden by other elements. {_PIVOT_FIX}"
        return Finding.on(element, "turn", Check.COVERED, message)

    def _views(self, index: int) -> Iterator[tuple[Layer, Frame]]:
        """Each look that an element can have, with the frame of a scene in which it has it."""
        for posed in _poses(self._skin.elements[index]):
            composer = Composer(self._skin._replace(elements=(posed,)))
            for scene, frame in self._trials:
                if look := composer.compose(scene, in_english, UNTOUCHED)[0]:
                    yield (index, look), frame

    def _pixels_changed(self, layer: Layer, frame: Frame = (), *, anywhere: bool = False) -> int:
        """By adding it to the rest of the frame: in the window, or also outside it."""
        index, look = layer
        elements = self._skin.elements
        area = bounds(elements[index], look).toAlignedRect()
        if (area := area if anywhere else area & window_of(self._skin)).isEmpty():
            return 0
        others = [
            (other, theirs)
            for other, theirs in enumerate(frame)
            if theirs and other != index and bounds(elements[other], theirs).intersects(area)
        ]
        if (case := repr((layer, others, area.getRect()))) not in self._counts:
            together = sorted([*others, layer], key=lambda each: each[0])
            self._counts[case] = count_unlike(
                paint_layers(self._painter, others, area),
                paint_layers(self._painter, together, area),
            )
        return self._counts[case]


def _poses(element: Element) -> list[Element]:
    """The element with its driven keys held at one place after another along their ranges."""
    drivers = [driven for value in element.values.values() for driven in drivers_of(value)]
    if not drivers:
        return [element]
    shares = {step / _STEPS for step in range(_STEPS + 1)}
    for driven in drivers:
        start, end = driven.range[0], driven.range[-1]
        shares |= {((a + b) / 2 - start) / (end - start) for a, b in pairwise(driven.range)}
    return [
        element._replace(values={key: _held(value, share) for key, value in element.values.items()})
        for share in sorted(shares, reverse=True)
    ]


def _held(value: Any, share: float) -> Any:
    if isinstance(value, ByState):
        choices = tuple((name, _held(choice, share)) for name, choice in value.choices)
        return ByState(choices, _held(value.default, share))
    if isinstance(value, Driven):
        start, end = value.range[0], value.range[-1]
        return value.at({value.value: start + (end - start) * share})
    return value
