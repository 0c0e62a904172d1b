"""Checks that readings can move each key that follows a number."""

from collections import defaultdict
from collections.abc import Iterator

from chargemon.skin.authoring.checks.finding import Finding
from chargemon.skin.authoring.checks.trials import trials_for
from chargemon.skin.format.driven import Driven, drivers_of
from chargemon.skin.format.fields import CLOCK, facts_of, in_english
from chargemon.skin.format.model import Skin
from chargemon.skin.format.problem import Check
from chargemon.skin.paint.frame import UNTOUCHED, Composer

_LEAST_TRAVEL = 0.2
"""Of the way through `to`. With less, the range was most likely written in another unit."""


def unreached_ranges(skin: Skin) -> Iterator[Finding]:
    for element in skin.elements:
        for key, value in element.values.items():
            for driven in drivers_of(value):
                if driven.value != CLOCK and (fault := _fault(key, driven)):
                    low, high, unit = _span_of(driven.value)
                    message = (
                        f'{fault}: "{driven.value}" runs from {low:g} to {high:g}{unit}, and the '
                        f"range from {driven.range[0]:g} to {driven.range[-1]:g}. Change the range."
                    )
                    yield Finding.on(element, key, Check.RANGE, message)


def _span_of(number: str) -> tuple[float, float, str]:
    """The least and the most that a reading gives, with room to spare, and the unit."""
    if number.endswith("percent"):
        return 0, 100, ""
    return {"volts": (0.1, 2, " V"), "mah": (0, 5000, " mAh")}.get(number, (0, 2880, " minutes"))


def _fault(key: str, driven: Driven) -> str | None:
    low, high, _ = _span_of(driven.value)
    start, end = driven.range[0], driven.range[-1]
    if start > high or end < low:
        return "no reading reaches its range"
    if driven.blend == "step":
        is_unreached = driven.range[len(driven.to) - 1] > high
        return 'no reading reaches the last entry of "to"' if is_unreached else None
    numbers = (low, high, *(point for point in driven.range if low < point < high))
    reached = [driven.at({driven.value: number}) for number in numbers]
    if max(reached) - min(reached) < _LEAST_TRAVEL * (max(driven.to) - min(driven.to)):
        return "readings hardly move it"
    # From 0 to 1 is a fair way to switch something on, but no way to move it.
    if end <= 1 and driven.value != "volts" and key not in ("opacity", "blink"):
        return "it jumps to its end at once"
    return None


def numbers_never_given(skin: Skin) -> Iterator[Finding]:
    """Such as a needle that follows the percent, and shows only while discharging."""
    composer = Composer(skin)
    is_given: dict[tuple[int, str, str], bool] = defaultdict(bool)
    for trial in trials_for(skin).values():
        first, second = (each._replace(elapsed_s=60, mah=1) for each in trial.progress)
        scene = trial._replace(progress=(first, second))  # a history gives these in any state
        composer.compose(scene, in_english, UNTOUCHED)
        facts = facts_of(scene, skin.shows_estimate, in_english)
        for index, keys in composer.driven.items():
            numbers = {CLOCK, *facts[skin.elements[index].slot].numbers}
            for key, driven in keys.items():
                is_given[index, key, driven.value] |= driven.value in numbers
    for (index, key, number), given in is_given.items():
        if not given:
            message = (
                f'it never moves: "{number}" has no value in the states that use it. '
                "Follow another number, or use it in another state."
            )
            yield Finding.on(skin.elements[index], key, Check.RANGE, message)
