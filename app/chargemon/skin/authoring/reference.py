"""The format's definition as Markdown: the body of docs/skin-reference.md."""

import json
from collections.abc import Iterable, Mapping

from chargemon.skin.format import definition, driven, fields, icons, limits
from chargemon.skin.format.definition import Key

_STYLE_KEYS = {"type": definition.TYPE, **definition.COMMON}


def reference_markdown() -> str:
    sections = {
        "Top of the file": _keys(definition.TOP),
        "Tables": _table(
            ("Table", "Holds"), ((f"`[{n}]`", about) for n, about in definition.TABLES.items())
        ),
        "`[window]`": _keys(definition.WINDOW),
        "`[colors]`": "Every skin has these, and may change them.\n\n"
        + _table(
            ("Name", "Default", "Used for"),
            ((f"`{name}`", f"`{color}`", use) for name, (color, use) in definition.COLORS.items()),
        ),
        "Every element": f"{_keys(_STYLE_KEYS)}\n\nAll but buttons also take these.\n\n"
        + _keys(definition.CONDITIONAL),
        **{f"`{name}`": _element_type(name) for name in definition.TYPES},
        "Conditions": "Under `[elements]`, a slot's condition holds if it does in either slot.\n\n"
        + _words("Condition", "Holds while", fields.CONDITIONS, "`{}`"),
        "Fields": _words("Field", "Value", fields.WINDOW_FIELDS, "`{{{}}}`")
        + "\n\nThese need a slot.\n\n"
        + _words("Field", "Value", fields.SLOT_FIELDS, "`{{{}}}`"),
        "Numbers": "Each of these can be the `value` of a driven key.\n\n"
        + _words("Number", "Value", fields.NUMBERS, "`{}`"),
        "Icons": f"`{icons.BY_STATE}` follows the slot's state, or the trouble. The others are "
        + ", ".join(f"`{name}`" for name in icons.NAMES if name != icons.BY_STATE)
        + ".",
        "Limits": _table(("What", "At most"), _limits().items()),
    }
    legend = (
        "A key marked † can be chosen by state, `key = { charging = …, default = … }`,\n"
        "or driven by a number, `key = { value = …, range = […], to = […] }`.\n"
    )
    return legend + "".join(f"\n## {title}\n\n{body}\n" for title, body in sections.items())


def _element_type(name: str) -> str:
    about, keys = definition.TYPES[name]
    own = {key: value for key, value in keys.items() if key not in definition.CONDITIONAL}
    changes = "a table of " + ", ".join(f"`{key}`" for key in definition.BUTTON_LOOK_KEYS)
    looks = definition.BUTTON_LOOKS if name == "button" else {}
    rows = [(f"`{look}`", changes, "", when) for look, when in looks.items()]
    return f"{about}\n\n{_keys(own, rows)}"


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
        "All of those together": f"{limits.IMAGE_PIXELS:,} pixels",
        "An SVG": f"{limits.SVG_BYTES:,} bytes, {limits.SVG_SHAPES:,} shapes, "
        f"{limits.SVG_EFFECTS} filter steps, masks and patterns, and {limits.SVG_DEPTH} levels, "
        "counting each reuse",
        "An effect in an SVG, or it is left out": "a pattern's tile "
        f"{limits.SVG_TILE_OF_PICTURE} times the picture's side, a spread (`feMorphology`) of "
        f"{limits.SVG_SPREAD_OF_PICTURE:g} times that side, "
        f"and a kernel {limits.SVG_KERNEL_SIDE} wide",
        "A driven key": f"{driven.MOST_POINTS} points",
        "Your own states": f"{limits.OWN_STATES}",
        "The window": f"{limits.WINDOW_SIDE} pixels a side",
        "Elements": f"{limits.ELEMENTS}",
        "A text": f"{limits.TEXT_LENGTH} characters",
        "A chain of `extends`": f"{limits.EXTENDS_DEPTH} skins",
    }


def _table(heading: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = [heading, ("---",) * len(heading), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
