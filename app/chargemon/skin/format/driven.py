"""A key's value that follows a number of the reading, or the clock."""

import math
from bisect import bisect
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from chargemon.skin.format.definition import BUTTON_LOOKS
from chargemon.skin.format.fields import CLOCK, NUMBERS
from chargemon.skin.format.model import ByState, Element
from chargemon.skin.format.values import Kind, Scope, quote, require_in_scope
from htcharger.errors import UserError
from htcharger.support.tables import Table, check_number, check_word, find_word

KEYS = ("value", "range", "to")
MOST_POINTS = 64
_SHORTEST_LOOP_S = 0.2


class Driven(NamedTuple):
    """While `value` goes through `range`, the key goes through `to`."""

    value: str
    range: tuple[float, ...]
    to: tuple[Any, ...]
    blend: Literal["glide", "count", "step"]
    """Numbers glide, frame numbers count, and everything else changes in steps."""

    def at(self, numbers: Mapping[str, float]) -> Any:
        """The key's value. If the number is absent, as in an empty slot, it is the first one."""
        start, end = self.range[0], self.range[-1]
        number = numbers.get(self.value, start)
        if self.value == CLOCK:
            number = round(number % end, 6) % end
        number = min(max(number, start), end)
        index = bisect(self.range, number) - 1
        if self.blend == "step" or index == len(self.range) - 1:
            return self.to[min(index, len(self.to) - 1)]
        (low, high), (first, last) = self.range[index : index + 2], self.to[index : index + 2]
        share = (number - low) / (high - low)
        if self.blend == "glide":
            return round(first + (last - first) * share, 3)
        # Each whole number gets an equal part of the way, the last one too.
        passed = min(math.floor(round(share * (abs(last - first) + 1), 6)), abs(last - first))
        return first + passed if last >= first else first - passed

    def converted(self, convert: Callable[[Any], Any]) -> "Driven":
        return self._replace(to=tuple(map(convert, self.to)))


def possible_values(value: Any) -> list[Any]:
    """Every value that a key can have in any scene. For a driven key, the entries of `to`."""
    if isinstance(value, ByState):
        choices = (*dict(value.choices).values(), value.default)
        return [each for choice in choices for each in possible_values(choice)]
    if isinstance(value, Driven):
        return list(value.to)
    return [] if value is None else [value]


def values_of(element: Element, key: str) -> list[Any]:
    """The possible values of an element's key, with those in each look of a button."""
    tables = (element.values, *(element.values.get(look, {}) for look in BUTTON_LOOKS))
    return [value for table in tables for value in possible_values(table.get(key))]


def drivers_of(value: Any) -> list[Driven]:
    """Every `Driven` value that a key can have in any scene."""
    if isinstance(value, ByState):
        choices = (*dict(value.choices).values(), value.default)
        return [choice for choice in choices if isinstance(choice, Driven)]
    return [value] if isinstance(value, Driven) else []


def is_driven(written: Any) -> bool:
    """Whether a table follows a number, instead of choosing by condition."""
    return isinstance(written, dict) and any(find_word(key, KEYS) for key in written)


def read_driven(written: Any, kind: Kind, scope: Scope) -> Driven:
    table = Table(written, KEYS, "a key of a value that follows a number")
    value = table.required("value", lambda word: check_word(word, NUMBERS, "a number"), '"volts"')
    if value != CLOCK:
        require_in_scope(value, f'value = "{value}"', scope)
    points = table.required("range", read_range, "[0, 100]")
    to = table.required("to", lambda items: [kind.read(i, scope) for i in _list(items)], "[A, B]")
    blends: dict[Any, Any] = {"number": "glide", "integer": "count"}
    blend = blends.get(kind.schema.get("type"), "step")
    counts = [len(points)]
    if blend == "step":
        # A loop starts again at the end of its range, so nothing can begin there.
        counts = [len(points) - 1] if value == CLOCK else [len(points) - 1, len(points)]
    if len(to) not in counts:
        each = "interval" if blend == "step" else "number"
        raise UserError(
            f'"to" needs one entry for each {each} in "range": {counts[0]}, not {len(to)}.'
        )
    if value == CLOCK and (points[0] < 0 or points[-1] < _SHORTEST_LOOP_S):
        raise UserError(f"a clock's range cannot be negative, or end before {_SHORTEST_LOOP_S} s.")
    return Driven(value, points, tuple(to), blend)


def read_range(written: Any) -> tuple[float, ...]:
    points = tuple(map(check_number, _list(written)))
    if len(points) < 2 or any(low >= high for low, high in pairwise(points)):
        raise UserError(
            f"{quote(written)} is not valid. Write two or more numbers in rising order."
        )
    return points


def _list(written: Any) -> list[Any]:
    if not (isinstance(written, list) and len(written) <= MOST_POINTS):
        raise UserError(
            f"{quote(written)} is not valid. Write a list of up to {MOST_POINTS} entries."
        )
    return written
