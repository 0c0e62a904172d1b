"""Every key of skin.toml. The loader, the JSON Schema and the reference all come from here."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from chargemon.skin.format import limits
from chargemon.skin.format.values import (
    ANY_CONDITION,
    BOX,
    CHECKS,
    COLOR,
    FILL,
    FLAG,
    FONT,
    IMAGE,
    POINT,
    SPAN,
    TEMPLATE,
    TWO_BOXES,
    WORDS,
    Kind,
    number,
    one_of,
    whole_number,
)
from chargemon.skin.scene import Action

FORMAT = 1
MANIFEST = "skin.toml"


class Key(NamedTuple):
    kind: Kind
    help: str
    default: Any = None
    """As an author would write it."""
    required: bool = False
    by_state: bool = False
    """It can be chosen by state, or driven by a number."""


class ElementType(NamedTuple):
    help: str
    keys: Mapping[str, Key]


_LENGTH = number(0, limits.WINDOW_SIDE)
_SHIFT = number(-limits.WINDOW_SIDE, limits.WINDOW_SIDE)
_SIDE = whole_number(16, limits.WINDOW_SIDE)
_TYPE_SIZE = number(4, 400)

TOP = {
    "format": Key(whole_number(FORMAT, FORMAT), "The version of this format.", required=True),
    "name": Key(WORDS, "Its name in the picker and once installed. The default is its file's."),
    "author": Key(WORDS, "Who made it.", ""),
    "description": Key(WORDS, "One line about it.", ""),
    "extends": Key(WORDS, "The name of a built-in or installed skin to start from."),
    "in_dark_mode": Key(
        WORDS, "The name of a built-in or installed skin to show while the system is dark."
    ),
    "figures": Key(
        one_of("charger", "estimate"),
        "Whose percent and time to show. With no estimate yet, the charger's are shown.",
        "charger",
    ),
}
TABLES = {
    "window": "The window's size, and the place of each slot.",
    "colors": "Named colours. Add any names you like.",
    "styles": "Named sets of keys that elements share.",
    "elements": "What is on the window, from back to front.",
    "each_slot": "Elements painted once for each slot, in front of the others.",
}
WINDOW = {
    "width": Key(_SIDE, "In pixels at 100 % size.", required=True),
    "height": Key(_SIDE, "In pixels at 100 % size.", required=True),
    "slots": Key(
        TWO_BOXES,
        "Each slot's panel. `[each_slot]` boxes count from its top left corner.",
        required=True,
    ),
}
COLORS = {
    "background": ("#ffffff", "the chart's background"),
    "text": ("#1c2330", "text, unless it has a `color`; also in the chart"),
    "grid": ("#d5d9e0", "the unfilled part of a gauge, and the chart's grid"),
    "focus": ("#1a66d9", "the ring that shows the keyboard's focus"),
    "slot1": ("#1a66d9", "`slot` in slot 1, and its curve in the chart"),
    "slot2": ("#b8500a", "`slot` in slot 2, and its curve in the chart"),
    "charging": ("#1a66d9", "`state` while charging"),
    "discharging": ("#a35a00", "`state` while discharging"),
    "complete": ("#137a43", "`state` when complete"),
    "fault": ("#c62f2f", "`state` when reversed or bad"),
    "idle": ("#626b7a", "`state` when empty, stopped or offline"),
    "white": ("#ffffff", "white"),
    "black": ("#000000", "black"),
    "none": ("#00000000", "transparent"),
}

COMMON = {
    "box": Key(BOX, "Its place and size.", required=True),
    "style": Key(WORDS, "A name under `[styles]`, whose keys it takes unless it has its own."),
    "visible": Key(FLAG, "`false` removes an element inherited through `extends`.", True),
    "mirror": Key(
        one_of("none", "horizontal", "vertical", "both"),
        "Shows its mirror image about the middle of its box. How it turns, moves and is revealed "
        "is mirrored too.",
        "none",
        by_state=True,
    ),
    "accept": Key(CHECKS, "Findings of `skin check` that are deliberate on this element."),
}
CONDITIONAL = {
    "slot": Key(whole_number(1, 2), "Ties one of `[elements]` to a slot's reading."),
    "when": Key(ANY_CONDITION, "Shown only while one of these holds."),
    "unless": Key(ANY_CONDITION, "Hidden while one of these holds."),
    "blink": Key(
        number(0, 60), "Shown for the first half of so many seconds, and so on.", 0, by_state=True
    ),
    "turn": Key(number(-3600, 3600), "Degrees clockwise about `pivot`.", 0, by_state=True),
    "pivot": Key(POINT, "From the box's top left corner. The default is its centre."),
    "move_x": Key(_SHIFT, "Pixels to the right.", 0, by_state=True),
    "move_y": Key(_SHIFT, "Pixels down.", 0, by_state=True),
    "reveal": Key(number(0, 100), "The percent of its box that shows.", 100, by_state=True),
    "reveal_from": Key(
        one_of("left", "right", "top", "bottom"), "The side that shows first.", "left"
    ),
    "opacity": Key(number(0, 100), "In percent.", 100, by_state=True),
    "decoration": Key(
        FLAG, "Tells `skin check` that nobody has to read it, or to see all of it.", False
    ),
}
_PIXELATED = Key(FLAG, "Keeps the pixels of a PNG square and sharp at any size.", False)
_COLOR = Key(COLOR, "Its colour.", "text", by_state=True)
_FRAME = {
    "fill": Key(FILL, "The inside.", "none", by_state=True),
    "gradient": Key(one_of("down", "right", "radial"), "Which way a gradient runs.", "down"),
    "radius": Key(_LENGTH, "Rounds the corners.", 0),
    "border": Key(FILL, "The outline, drawn inside the box.", "none", by_state=True),
    "border_width": Key(_LENGTH, "The outline's width.", 1),
}
_LETTERING = {
    "color": _COLOR,
    "font": Key(FONT, "The default is Inter, which comes with chargemon."),
    "size": Key(_TYPE_SIZE, "The type size in pixels.", 13),
    "min_size": Key(_TYPE_SIZE, "Lets a long text shrink as far as this to fit."),
    "weight": Key(whole_number(100, 900), "400 is regular and 700 bold.", 400),
    "spacing": Key(number(-10, 50), "Extra pixels between letters.", 0),
    "uppercase": Key(FLAG, "Shows it in capitals.", False),
    "translate": Key(FLAG, "`false` keeps chargemon's words in English.", True),
}
_ALIGN = one_of("left", "center", "right")

BUTTON_LOOKS = {
    "hover": "Under the pointer.",
    "pressed": "While held down.",
    "focus": "With the keyboard's focus, as well as the ring.",
}
BUTTON_LOOK_KEYS = ("fill", "border", "color", "image")

TYPES = {
    "box": ElementType("A rectangle, a pill or a circle.", {**CONDITIONAL, **_FRAME}),
    "text": ElementType(
        "Text, centred between the top and bottom of its box. "
        "It is hidden while one of its fields has no value.",
        {
            **CONDITIONAL,
            "text": Key(TEMPLATE, "What it says.", required=True, by_state=True),
            "unit": Key(WORDS, "Follows the text in smaller type, such as `%`.", ""),
            **_LETTERING,
            "align": Key(_ALIGN, "Its place in the box.", "left"),
            "wrap": Key(FLAG, "Lets it break into lines.", False),
        },
    ),
    "digits": ElementType(
        "A seven-segment display, filled from the right. It has 0 to 9, `-`, `.` and `:`.",
        {
            **CONDITIONAL,
            "text": Key(TEMPLATE, "What it shows.", required=True, by_state=True),
            "count": Key(whole_number(1, 12), "How many digits it has.", 3),
            "color": _COLOR,
            "off_color": Key(COLOR, "Unlit segments.", "none", by_state=True),
            "slant": Key(number(0, 20), "How far the digits lean, in degrees.", 6),
            "thickness": Key(number(0.5, 100), "Of a segment. The default suits the height."),
        },
    ),
    "gauge": ElementType(
        "Shows a slot's level. By percent it is full when complete, and empty unless charging.",
        {
            **CONDITIONAL,
            "shape": Key(one_of("bar", "battery", "ring"), "Its shape.", "bar"),
            "value": Key(one_of("percent", "volts"), "`volts` runs from 0.8 to 1.5 V.", "percent"),
            "direction": Key(
                one_of(
                    "right",
                    "up",
                    otherwise="For left, down or anticlockwise, write reverse = true.",
                ),
                "Which way a bar or battery fills.",
                "right",
            ),
            "reverse": Key(
                FLAG, "Fills it from the other end: leftwards, downwards or anticlockwise.", False
            ),
            "fill": Key(FILL, "The filled part.", "state", by_state=True),
            "track": Key(COLOR, "The rest.", "grid", by_state=True),
            "color": Key(COLOR, "A battery's outline.", "text", by_state=True),
            "thickness": Key(number(0.5, 100), "Of a ring, or of a battery's outline.", 2),
            "radius": Key(_LENGTH, "Rounds the corners of a bar or battery.", 0),
            "segments": Key(whole_number(1, 50), "Divides it into blocks.", 1),
            "gap": Key(_LENGTH, "Between the blocks.", 2),
            "sweep": Key(number(30, 360), "How many degrees a ring covers.", 360),
        },
    ),
    "lamp": ElementType(
        "A round light. The outer part of its box is its glow.",
        {
            **CONDITIONAL,
            "lit": Key(ANY_CONDITION, "It is on while one of these holds.", "live"),
            "color": Key(COLOR, "When on.", "state", by_state=True),
            "off_color": Key(COLOR, "When off.", "grid", by_state=True),
        },
    ),
    "image": ElementType(
        "A picture, as large as fits its box without distortion.",
        {
            **CONDITIONAL,
            "image": Key(IMAGE, "The picture.", required=True, by_state=True),
            "color": Key(
                COLOR, "For an icon, and `currentColor` in an SVG.", "text", by_state=True
            ),
            "frames": Key(
                whole_number(1, limits.FRAMES), "Cuts it into a row or a column of so many.", 1
            ),
            "frame": Key(whole_number(1, limits.FRAMES), "The one to show.", 1, by_state=True),
            "pixelated": _PIXELATED,
        },
    ),
    "sprites": ElementType(
        "Text in characters from a sheet of equal cells, each as high as the box. "
        "It is hidden while one of its fields has no value.",
        {
            **CONDITIONAL,
            "text": Key(TEMPLATE, "What it says.", required=True, by_state=True),
            "image": Key(IMAGE, "The sheet.", required=True, by_state=True),
            "characters": Key(WORDS, "Those in the sheet, row by row.", "0123456789"),
            "rows": Key(whole_number(1, 50), "How many rows the sheet has.", 1),
            "narrow": Key(WORDS, "Characters that take only the middle half of their cell.", ""),
            "spacing": _LETTERING["spacing"],
            "align": Key(_ALIGN, "Its place in the box.", "left"),
            "color": Key(COLOR, "For `currentColor` in an SVG.", "text", by_state=True),
            "translate": Key(FLAG, "`true` gives chargemon's words in the user's language.", False),
            "pixelated": _PIXELATED,
        },
    ),
    "curve": ElementType(
        "A slot's voltage since its cell went in, across the whole box. "
        "It is hidden until the history has two points.",
        {
            **CONDITIONAL,
            "color": Key(COLOR, "The line.", "state", by_state=True),
            "fill": Key(FILL, "Under the line.", "none", by_state=True),
            "thickness": Key(number(0.5, 100), "Of the line.", 1.5),
            "range": Key(SPAN, "The volts at the bottom and the top. The default fits the curve."),
            "pixelated": Key(FLAG, "Draws it in square blocks of the line's thickness.", False),
        },
    ),
    "button": ElementType(
        "A button. It goes under `[elements]`, and is there in every state.",
        {
            "action": Key(one_of(*Action), "What it does.", required=True),
            "text": Key(WORDS, "The default is the action's name, or nothing if it has an image."),
            "image": Key(IMAGE, "Centred, or to the left of the text.", by_state=True),
            "image_size": Key(_LENGTH, "The default fills the box, or matches the text."),
            "pixelated": _PIXELATED,
            **_FRAME,
            **_LETTERING,
        },
    ),
}
TYPE = Key(one_of(*TYPES), "What kind of element it is.", required=True)
