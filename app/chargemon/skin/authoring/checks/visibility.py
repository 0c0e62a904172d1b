"""Checks that each element is visible, by painting the window with it and without it."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from chargemon.skin.authoring.checks.finding import Finding
from chargemon.skin.authoring.checks.pixels import Layer, paint_layers, window_of
from chargemon.skin.authoring.checks.trials import trial_frames, trials_for
from chargemon.skin.authoring.screenshots import count_unlike
from chargemon.skin.format.driven import Driven, drivers_of, values_of
from chargemon.skin.format.fields import in_english
from chargemon.skin.format.model import ByState, Element
from chargemon.skin.format.problem import Check
from chargemon.skin.paint.frame import UNTOUCHED, Composer, Frame, is_static
from chargemon.skin.paint.motion import bounds
from chargemon.skin.paint.painter import SkinPainter

_RANGE_STEPS = 8
_PIVOT_FIX = 'Change "turn", or "pivot", which is measured from the corner of the element\'s box.'
_MOST_CUT_OFF, _LEAST_SEEN = 0.1, 0.1
"""Shares of the pixels of an element that turns."""


def out_of_sight(painter: SkinPainter) -> Iterator[Finding]:
    """A skin may hide an inherited element on purpose, unless it is a button."""
    test = _VisibilityTest(painter)
    lost = set()  # report an element once, not for each slot
    for index, element in enumerate(painter.skin.elements):
        if element.is_decoration or not (element.written or element.type == "button"):
            continue
        if reason := test.why_never_seen(index):
            yield Finding.on(element, "", Check.INVISIBLE, reason)
            continue
        may_be_lost = element.key not in lost and any(values_of(element, "turn"))
        if may_be_lost and (finding := test.lost_by_turning(index)):
            lost.add(element.key)
            yield finding


class _VisibilityTest:
    def __init__(self, painter: SkinPainter) -> None:
        self._painter = painter
        self._skin = skin = painter.skin
        self._trials = [
            (scene, trial_frames(painter)[name]) for name, scene in trials_for(skin).items()
        ]
        self._counts: dict[str, int] = {}

    def why_never_seen(self, index: int) -> str | None:
        element = self._skin.elements[index]
        when, unless = element.values.get("when"), element.values.get("unless")
        if when and unless and when <= unless:
            return 'it is never shown, because "unless" has every condition in "when".'
        layers = []
        for layer, frame in self._views(index):
            # Static art may match its background once the skin is recoloured. That is harmless.
            if self._pixels_changed(layer, () if is_static(element) else frame):
                return None
            layers.append(layer)
        if not layers:
            return None  # the trials may lack its state
        if any(map(self._pixels_changed, layers)):
            return (
                "it is never visible, because it is covered or matches its background. "
                "Move it, put it later in the file, or change its colour."
            )
        if any(self._pixels_changed(layer, anywhere=True) for layer in layers):
            return f"it is turned out of the window. {_PIVOT_FIX}"
        if element.type == "button":
            return "it draws nothing, so nobody would find it. Give it a text, an image or a fill."
        return "it draws nothing in any state. Give it a visible colour, or remove it."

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
        for held in _along_ranges(self._skin.elements[index]):
            composer = Composer(self._skin._replace(elements=(held,)))
            for scene, frame in self._trials:
                if look := composer.compose(scene, in_english, UNTOUCHED)[0]:
                    yield (index, look), frame

    def _pixels_changed(self, layer: Layer, frame: Frame = (), *, anywhere: bool = False) -> int:
        """How many pixels the layer changes in the frame. `anywhere` counts those outside too."""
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


def _along_ranges(element: Element) -> list[Element]:
    """Copies of the element, with its driven keys fixed at points along their ranges."""
    drivers = [driven for value in element.values.values() for driven in drivers_of(value)]
    if not drivers:
        return [element]
    shares = {step / _RANGE_STEPS for step in range(_RANGE_STEPS + 1)}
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
