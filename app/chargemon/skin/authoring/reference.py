"""The format's definition as Markdown: the body of docs/skin-reference.md."""

import json
from collections.abc import Iterable, Mapping

from chargemon.skin.format import definition, driven, fields, icons, limits
from chargemon.skin.format.definition import Key


def reference_markdown() -> str:
    colors = [(f"`{name}`", f"`{color}`", use) for name, (color, use) in definition.COLORS.items()]
    element_types = "\n\n".join(map(_element_type, definition.TYPES))
    estimate_fields = ", ".join(f"`{{{name}}}`" for name in fields.OF_THE_ESTIMATE)
    other_icons = ", ".join(f"`{name}`" for name in icons.NAMES if name != icons.BY_STATE)
    return f"""\
A key marked † takes a plain value, or one of these two forms:

- A value for each [condition](#conditions): `color = {{ fault = "#c00", default = "text" }}`
- A value that follows a [number](#numbers):
  `turn = {{ value = "percent", range = [0, 100], to = [-90, 90] }}`

## Top of the file

{_keys(definition.TOP)}

## Tables

{_words("Table", "Holds", definition.TABLES, "`[{}]`")}

## `[window]`

{_keys(definition.WINDOW)}

## `[colors]`

Every skin has these colours, and can change them.

{_table(("Name", "Default", "Used for"), colors)}

## Every element

{_keys({"type": definition.TYPE, **definition.COMMON})}

Every element except a button also takes these keys.

{_keys(definition.CONDITIONAL)}

{element_types}

## Conditions

Use a condition in `when`, `unless` or `lit`, or to choose the value of a key marked †.
For an element that has no slot, a slot's condition is true if it is true in either slot.

{_words("Condition", "True while", fields.CONDITIONS, "`{}`")}

## Fields

Write a field in a text, and chargemon replaces it with its value.

{_words("Field", "Value", fields.WINDOW_FIELDS, "`{{{}}}`")}

The next fields work only in `[each_slot]`, or in an element that has a `slot`.

{_words("Field", "Value", fields.SLOT_FIELDS, "`{{{}}}`")}

These fields need `figures = "estimate"`: {estimate_fields}.
They have no value if the user has chosen the charger's own figures under **Option**.

## Numbers

A key marked † can follow one of these numbers. Each works wherever its field does, and `clock`
works in any element.

{_words("Number", "Value", fields.NUMBERS, "`{}`")}

## Icons

Any `image` key accepts a built-in icon. `{icons.BY_STATE}` shows the slot's state, or why no
reports are arriving. The others are {other_icons}.

## Limits

A skin that is over a limit does not load. For the limits marked ‡, it loads without that effect.

{_table(("What", "Maximum"), _limits().items())}
"""


def _element_type(name: str) -> str:
    about, keys = definition.TYPES[name]
    own = {key: value for key, value in keys.items() if key not in definition.CONDITIONAL}
    changes = "a table of " + ", ".join(f"`{key}`" for key in definition.BUTTON_LOOK_KEYS)
    looks = definition.BUTTON_LOOKS if name == "button" else {}
    rows = [(f"`{look}`", changes, "", when) for look, when in looks.items()]
    return f"## `{name}`\n\n{about}\n\n{_keys(own, rows)}"


def _keys(keys: Mapping[str, Key], more_rows: Iterable[tuple[str, ...]] = ()) -> str:
    rows = [
        (f"`{name}`{' †' if key.by_state else ''}", key.kind.description, _default(key), key.help)
        for name, key in keys.items()
    ]
    return _table(("Key", "Value", "Default", "Meaning"), [*rows, *more_rows])


def _default(key: Key) -> str:
    if key.required:
        return "required"
    return "" if key.default in (None, "") else f"`{json.dumps(key.default)}`"


def _words(word: str, meaning: str, words: Mapping[str, str], shape: str) -> str:
    return _table((word, meaning), ((shape.format(name), about) for name, about in words.items()))


def _limits() -> dict[str, str]:
    return {
        "The skin, unpacked": f"{limits.UNPACKED_BYTES:,} bytes",
        "Files": f"{limits.FILES}",
        f"`{definition.MANIFEST}`": f"{limits.MANIFEST_BYTES:,} bytes",
        "A PNG or JPEG": f"{limits.IMAGE_SIDE_PX} pixels a side",
        "All PNG and JPEG images together": f"{limits.IMAGE_PIXELS:,} pixels",
        "An SVG file": f"{limits.SVG_BYTES:,} bytes",
        "Shapes in an SVG, counting each reuse": f"{limits.SVG_SHAPES:,}",
        "Filter steps, masks and patterns in an SVG, counting each reuse": f"{limits.SVG_EFFECTS}",
        "Nesting in an SVG": f"{limits.SVG_DEPTH} levels",
        "An SVG pattern's tile ‡": f"{limits.SVG_TILE_OF_PICTURE} times the picture's longer side",
        "An `feMorphology` radius ‡": f"{limits.SVG_SPREAD_OF_PICTURE:g} times that side",
        "An `feConvolveMatrix` kernel ‡": f"{limits.SVG_KERNEL_SIDE} × {limits.SVG_KERNEL_SIDE}",
        "Points in `range` or `to`": f"{driven.MOST_POINTS}",
        "Your own states": f"{limits.OWN_STATES}",
        "The window": f"{limits.WINDOW_SIDE} pixels a side",
        "Elements": f"{limits.ELEMENTS}",
        "A text": f"{limits.TEXT_LENGTH} characters",
        "A chain of `extends`": f"{limits.EXTENDS_DEPTH} skins",
    }


def _table(heading: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = [heading, ("---",) * len(heading), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
