"""The kinds of value in skin.toml: how each is read, described, and put in the JSON Schema."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from chargemon.skin.format import icons, limits
from chargemon.skin.format.fields import (
    CONDITIONS,
    FIELD_PATTERN,
    OF_THE_ESTIMATE,
    SLOT_FIELDS,
    WINDOW_FIELDS,
)
from chargemon.skin.format.model import Box, Color, Pair
from chargemon.skin.format.problem import Check
from htcharger.errors import UserError, suggest
from htcharger.support.tables import unquoted

_HEX = "#(?:[0-9a-fA-F]{3,4}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})"
_COLOR = rf"^({_HEX}|[^#\s]+)(?: +(100|[0-9]{{1,2}}) ?%)?$"
_MOST_GRADIENT_COLORS = 8
_FARTHEST = 4 * limits.WINDOW_SIDE


class Scope(NamedTuple):
    """What a value may refer to."""

    colors: Collection[str]
    use_file: Callable[[str, str], str]
    """Takes a path and "image" or "font", and returns the file's key in `Skin.files`."""
    used_colors: set[str]
    in_slot: bool = False
    shows_estimate: bool = False


class Kind(NamedTuple):
    description: str
    schema: Mapping[str, Any]
    read: Callable[[Any, Scope], Any]
    """Returns the value as the painter wants it, or raises UserError."""


def quote(value: object) -> str:
    """A value roughly as its author wrote it, cut short."""
    if isinstance(value, dict):
        return "a table"
    try:
        text = str(value).lower() if isinstance(value, bool) else repr(value).replace("'", '"')
    except ValueError:  # Python refuses to print an integer of thousands of digits
        return "this value"
    return text if len(text) <= 60 else f"{text[:57]}..."


def _require(valid: object, value: object, description: str) -> None:
    if not valid:
        raise UserError(f"{quote(value)} is not valid. Write {description}.")


def _plain(description: str, schema: Mapping[str, Any], accepts: Callable[[Any], object]) -> Kind:
    def read(value: Any, scope: Scope) -> Any:
        meant = value if schema["type"] == "string" else unquoted(value)
        _require(accepts(meant), value, description)
        return meant

    return Kind(description, schema, read)


def _is_number(value: Any, least: float, most: float) -> bool:
    return type(value) in (int, float) and least <= value <= most


def number(least: float, most: float) -> Kind:
    return _plain(
        f"a number from {least} to {most}",
        {"type": "number", "minimum": least, "maximum": most},
        lambda value: _is_number(value, least, most),
    )


def whole_number(least: int, most: int) -> Kind:
    return _plain(
        f"a whole number from {least} to {most}" if least < most else str(least),
        {"type": "integer", "minimum": least, "maximum": most},
        lambda value: type(value) is int and least <= value <= most,
    )


def _choose(value: Any, words: Collection[str], what: str) -> str:
    _require(isinstance(value, str), value, f"{what} in quotes")
    wanted = value.strip().casefold()
    for word in words:
        if word.casefold() == wanted:
            return word
    raise UserError(f"{quote(value)} is not {what}. {suggest(value, words)}")


def one_of(*words: str, otherwise: str = "") -> Kind:
    """`otherwise` is advice for an author who wants what none of the words gives."""
    description = ", ".join(f"`{word}`" for word in words[:-1]) + f" or `{words[-1]}`"

    def read(value: Any, scope: Scope) -> str:
        _require(isinstance(value, str), value, description.replace("`", '"'))
        try:
            return _choose(value, words, "one of the choices")
        except UserError as error:
            raise UserError(f"{error} {otherwise}".rstrip()) from None

    return Kind(description, {"enum": list(words)}, read)


def read_condition(value: Any) -> str:
    return _choose(value, CONDITIONS, "a condition")


def _read_conditions(value: Any, scope: Scope) -> frozenset[str]:
    _require(not isinstance(value, str) or "," not in value, value, 'a list: ["empty", "fault"]')
    return frozenset(map(read_condition, value if isinstance(value, list) else [value]))


def _read_checks(value: Any, scope: Scope) -> frozenset[str]:
    _require(not isinstance(value, str) or "," not in value, value, 'a list: ["contrast", "svg"]')
    names = value if isinstance(value, list) else [value]
    return frozenset(_choose(name, list(Check), "the name of a check") for name in names)


def read_hex_color(value: Any) -> str:
    """Any of CSS's four hex forms, as #rrggbbaa."""
    valid = isinstance(value, str) and re.fullmatch(_HEX, value.strip())
    _require(valid, value, 'a colour such as "#1a73e8"')
    digits: str = value.strip()[1:].lower()
    if len(digits) <= 4:
        digits = "".join(digit * 2 for digit in digits)
    return f"#{digits:f<8}"


def _read_color(value: Any, scope: Scope) -> Color:
    match = re.match(_COLOR, value.strip()) if isinstance(value, str) else None
    _require(match, value, 'a colour such as "#1a73e8", "text" or "text 50%"')
    assert match
    if match[1].startswith("#"):
        name = read_hex_color(match[1])
    else:
        name = _choose(match[1], [*scope.colors, "state", "slot"], "a name under [colors]")
        scope.used_colors.add(name)
    if name == "slot" and not scope.in_slot:
        raise UserError('the colour "slot" needs a slot. Move this element under [each_slot].')
    return Color(name, int(match[2] or 100) / 100)


def _read_fill(value: Any, scope: Scope) -> tuple[Color, ...]:
    stops = value if isinstance(value, list) else [value]
    _require(
        1 <= len(stops) <= _MOST_GRADIENT_COLORS, value, f"1 to {_MOST_GRADIENT_COLORS} colours"
    )
    return tuple(_read_color(stop, scope) for stop in stops)


def _read_box(value: Any, scope: Scope) -> Box:
    value = list(map(unquoted, value)) if isinstance(value, list) else value
    valid = (
        isinstance(value, list)
        and len(value) == 4
        and all(_is_number(side, -_FARTHEST, _FARTHEST) for side in value)
        and min(value[2:]) >= 0.5
    )
    _require(valid, value, "four numbers, [x, y, width, height], with a size above zero")
    return Box(*value)


def _read_two_boxes(value: Any, scope: Scope) -> tuple[Box, Box]:
    valid = isinstance(value, list) and len(value) == 2
    _require(valid, value, TWO_BOXES.description)
    return _read_box(value[0], scope), _read_box(value[1], scope)


def _read_pair(value: Any, description: str) -> Pair:
    value = list(map(unquoted, value)) if isinstance(value, list) else value
    is_pair = isinstance(value, list) and len(value) == 2
    _require(
        is_pair and all(_is_number(n, -_FARTHEST, _FARTHEST) for n in value), value, description
    )
    return Pair(*value)


def _read_span(value: Any, scope: Scope) -> Pair:
    span = _read_pair(value, "two numbers, [low, high]")
    _require(span.first < span.second, value, "the lower number first")
    return span


def require_in_scope(name: str, written: str, scope: Scope) -> None:
    """Refuse a slot's field or number where it would never have a value."""
    if not scope.in_slot:
        raise UserError(
            f"{written} needs a slot. Move this element under [each_slot], or add slot = 1."
        )
    if name in OF_THE_ESTIMATE and not scope.shows_estimate:
        raise UserError(f'{written} needs the estimate. Write figures = "estimate" at the top.')


def _read_template(value: Any, scope: Scope) -> str:
    template: str = WORDS.read(value, scope)
    for field in FIELD_PATTERN.findall(template):
        if field in SLOT_FIELDS:
            require_in_scope(field, f"{{{field}}}", scope)
        if field not in SLOT_FIELDS and field not in WINDOW_FIELDS:
            hint = suggest(field, [*SLOT_FIELDS, *WINDOW_FIELDS])
            raise UserError(f"{{{field}}} is not a field. {hint}")
    if {"{", "}"} & set(FIELD_PATTERN.sub("", template)):
        raise UserError(f"{quote(value)} has a stray brace. Write a field like this: {{volts}}.")
    return template


def _read_image(value: Any, scope: Scope) -> str:
    if WORDS.read(value, scope).startswith(icons.PREFIX):
        return _choose(value, icons.NAMES, "an icon")
    return scope.use_file(value, "image")


def _one_or_list(schema: Mapping[str, Any], **list_limits: int) -> Mapping[str, Any]:
    return {"anyOf": [schema, {"type": "array", "items": schema, **list_limits}]}


_TEXT_SCHEMA = {"type": "string", "maxLength": limits.TEXT_LENGTH}
_COLOR_SCHEMA = {"type": "string", "pattern": _COLOR}
_BOX_SCHEMA = {"type": "array", "items": {"type": "number"}, "minItems": 4, "maxItems": 4}

FLAG = _plain("true or false", {"type": "boolean"}, lambda value: isinstance(value, bool))
WORDS = _plain(
    f"text in quotes, up to {limits.TEXT_LENGTH} characters",
    _TEXT_SCHEMA,
    lambda value: isinstance(value, str) and len(value) <= limits.TEXT_LENGTH,
)._replace(description="text")
TEMPLATE = Kind("text with `{fields}`", _TEXT_SCHEMA, _read_template)
HEX_COLOR = Kind(
    "`#rrggbb`",
    {"type": "string", "pattern": f"^{_HEX}$"},
    lambda value, scope: read_hex_color(value),
)
COLOR = Kind("a colour", _COLOR_SCHEMA, _read_color)
FILL = Kind(
    "a colour, or a list for a gradient",
    _one_or_list(_COLOR_SCHEMA, minItems=1, maxItems=_MOST_GRADIENT_COLORS),
    _read_fill,
)
BOX = Kind("`[x, y, width, height]`", _BOX_SCHEMA, _read_box)
_PAIR_SCHEMA = {**_BOX_SCHEMA, "minItems": 2, "maxItems": 2}
POINT = Kind("`[x, y]`", _PAIR_SCHEMA, lambda value, _: _read_pair(value, "two numbers, [x, y]"))
SPAN = Kind("`[low, high]`", _PAIR_SCHEMA, _read_span)
TWO_BOXES = Kind(
    "two boxes, `[[x, y, width, height], [x, y, width, height]]`",
    {"type": "array", "items": _BOX_SCHEMA, "minItems": 2, "maxItems": 2},
    _read_two_boxes,
)
ANY_CONDITION = Kind(
    "a condition, or a list", _one_or_list({"enum": list(CONDITIONS)}), _read_conditions
)
CHECKS = Kind("a check's name, or a list", _one_or_list({"enum": list(Check)}), _read_checks)
IMAGE = Kind(
    "a PNG, JPEG or SVG file, or an icon", {**_TEXT_SCHEMA, "examples": icons.NAMES}, _read_image
)
FONT = Kind(
    "a TTF or OTF file",
    _TEXT_SCHEMA,
    lambda value, scope: scope.use_file(WORDS.read(value, scope), "font"),
)
