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
    """It can have a value for each condition, or follow a number."""


class ElementType(NamedTuple):
    help: str
    keys: Mapping[str, Key]


_LENGTH = number(0, limits.WINDOW_SIDE)
_SHIFT = number(-limits.WINDOW_SIDE, limits.WINDOW_SIDE)
_SIDE = whole_number(16, limits.WINDOW_SIDE)
_TYPE_SIZE = number(4, 400)

TOP = {
    "format": Key(whole_number(FORMAT, FORMAT), "The version of the skin format.", required=True),
    "name": Key(WORDS, "The skin's name. The default is the name of its folder or zip."),
    "author": Key(WORDS, "Who made the skin.", ""),
    "description": Key(WORDS, "One line that the picker shows.", ""),
    "extends": Key(WORDS, "The name of a built-in or installed skin to start from."),
    "in_dark_mode": Key(
        WORDS, "The name of a built-in or installed skin to show instead in dark mode."
    ),
    "figures": Key(
        one_of("charger", "estimate"),
        "Whether to show the charger's percent and time, or chargemon's estimate. "
        "The charger's are shown until there is an estimate. The user can override this key.",
        "charger",
    ),
}
TABLES = {
    "window": "The window's size, and the position of each slot's panel.",
    "colors": "Named colours. You can add your own names.",
    "styles": "Named sets of keys that elements share.",
    "elements": "The elements in the window, from back to front.",
    "each_slot": "Elements that are drawn once for each slot, in front of `[elements]`.",
}
WINDOW = {
    "width": Key(_SIDE, "The window's width in pixels, at 100 % scale.", required=True),
    "height": Key(_SIDE, "The window's height in pixels, at 100 % scale.", required=True),
    "slots": Key(
        TWO_BOXES,
        "Each slot's panel. Boxes in `[each_slot]` are measured from the panel's top left corner.",
        required=True,
    ),
}
COLORS = {
    "background": ("#ffffff", "the chart's background"),
    "text": ("#1c2330", "any text that has no `color`, and the chart's text"),
    "grid": ("#d5d9e0", "the unfilled part of a gauge, and the chart's grid"),
    "focus": ("#1a66d9", "the keyboard focus ring"),
    "slot1": ("#1a66d9", "the colour `slot` in slot 1, and that slot's curve in the chart"),
    "slot2": ("#b8500a", "the colour `slot` in slot 2, and that slot's curve in the chart"),
    "charging": ("#1a66d9", "the colour `state` while charging"),
    "discharging": ("#a35a00", "the colour `state` while discharging"),
    "complete": ("#137a43", "the colour `state` when complete"),
    "fault": ("#c62f2f", "the colour `state` when reversed or bad"),
    "idle": ("#626b7a", "the colour `state` when empty, stopped or offline"),
    "white": ("#ffffff", "white"),
    "black": ("#000000", "black"),
    "none": ("#00000000", "transparent"),
}

COMMON = {
    "box": Key(BOX, "The element's position and size, in pixels.", required=True),
    "style": Key(WORDS, "A style from `[styles]`. The element's own keys override the style's."),
    "visible": Key(FLAG, "`false` removes an element inherited through `extends`.", True),
    "mirror": Key(
        one_of("none", "horizontal", "vertical", "both"),
        "Flips the element within its box. `turn`, `move_x`, `move_y` and `reveal` flip with it.",
        "none",
        by_state=True,
    ),
    "accept": Key(CHECKS, "The checks that `skin check` should skip for this element."),
}
CONDITIONAL = {
    "slot": Key(
        whole_number(1, 2),
        "The slot that the element shows. In `[each_slot]`, it is drawn only for that slot.",
    ),
    "when": Key(ANY_CONDITION, "Shows the element only while one of these is true."),
    "unless": Key(ANY_CONDITION, "Hides the element while one of these is true."),
    "blink": Key(
        number(0, 60),
        "Seconds for one blink, on and then off. 0 means no blinking.",
        0,
        by_state=True,
    ),
    "turn": Key(
        number(-3600, 3600), "Rotation around `pivot`, in degrees clockwise.", 0, by_state=True
    ),
    "pivot": Key(
        POINT,
        "The centre of rotation, from the box's top left corner. The default is the box's centre.",
    ),
    "move_x": Key(_SHIFT, "Moves the element right, in pixels.", 0, by_state=True),
    "move_y": Key(_SHIFT, "Moves the element down, in pixels.", 0, by_state=True),
    "reveal": Key(
        number(0, 100), "How much of the box is visible, in percent.", 100, by_state=True
    ),
    "reveal_from": Key(
        one_of("left", "right", "top", "bottom"), "The side where `reveal` starts.", "left"
    ),
    "opacity": Key(number(0, 100), "The opacity, in percent.", 100, by_state=True),
    "decoration": Key(
        FLAG, "Tells `skin check` that nobody needs to read the element, or see all of it.", False
    ),
}
_PIXELATED = Key(FLAG, "Keeps the pixels of a PNG square and sharp at any size.", False)
_FRAME = {
    "fill": Key(FILL, "The background.", "none", by_state=True),
    "gradient": Key(one_of("down", "right", "radial"), "The direction of a gradient.", "down"),
    "radius": Key(_LENGTH, "The corner radius.", 0),
    "border": Key(FILL, "The outline, drawn inside the box.", "none", by_state=True),
    "border_width": Key(_LENGTH, "The outline's width.", 1),
}
_LETTERING = {
    "color": Key(COLOR, "The colour of the text.", "text", by_state=True),
    "font": Key(FONT, "The font. The default is Inter, which comes with chargemon."),
    "size": Key(_TYPE_SIZE, "The font size, in pixels.", 13),
    "min_size": Key(_TYPE_SIZE, "Lets a long text shrink to this font size to fit its box."),
    "weight": Key(whole_number(100, 900), "The font weight. 400 is regular, and 700 is bold.", 400),
    "spacing": Key(number(-10, 50), "Extra pixels between letters.", 0),
    "uppercase": Key(FLAG, "Shows the text in capitals.", False),
    "translate": Key(FLAG, "`false` keeps fields and default labels in English.", True),
}
_ALIGN = one_of("left", "center", "right")

BUTTON_LOOKS = {
    "hover": "Overrides these keys while the pointer is over the button.",
    "pressed": "Overrides these keys while the button is held down.",
    "focus": "Overrides these keys while the button has the keyboard focus.",
}
BUTTON_LOOK_KEYS = ("fill", "border", "color", "image")

TYPES = {
    "box": ElementType("A rectangle, a pill or a circle.", {**CONDITIONAL, **_FRAME}),
    "text": ElementType(
        "A text, centred vertically in its box. It is hidden while any of its fields has no value.",
        {
            **CONDITIONAL,
            "text": Key(TEMPLATE, "The text to show.", required=True, by_state=True),
            "unit": Key(WORDS, "A suffix in a smaller font, such as `%`.", ""),
            **_LETTERING,
            "align": Key(_ALIGN, "The horizontal alignment.", "left"),
            "wrap": Key(FLAG, "Wraps a long text onto more lines.", False),
        },
    ),
    "digits": ElementType(
        "A seven-segment display, aligned right. It can show 0 to 9, `-`, `.` and `:`.",
        {
            **CONDITIONAL,
            "text": Key(TEMPLATE, "The number to show.", required=True, by_state=True),
            "count": Key(whole_number(1, 12), "The number of digits.", 3),
            "color": Key(COLOR, "The colour of lit segments.", "text", by_state=True),
            "off_color": Key(COLOR, "The colour of unlit segments.", "none", by_state=True),
            "slant": Key(number(0, 20), "How far the digits lean, in degrees.", 6),
            "thickness": Key(
                number(0.5, 100), "A segment's thickness. The default depends on the box's height."
            ),
        },
    ),
    "gauge": ElementType(
        "A bar, battery or ring that shows a slot's percent or voltage. "
        "A percent gauge is full when complete, and otherwise empty unless charging.",
        {
            **CONDITIONAL,
            "shape": Key(one_of("bar", "battery", "ring"), "The gauge's shape.", "bar"),
            "value": Key(
                one_of("percent", "volts"),
                "What the gauge shows. With `volts`, it is empty at 0.8 V and full at 1.5 V.",
                "percent",
            ),
            "direction": Key(
                one_of(
                    "right",
                    "up",
                    otherwise="For left, down or anticlockwise, write reverse = true.",
                ),
                "Which way a bar or battery fills.",
                "right",
            ),
            "reverse": Key(FLAG, "Fills the other way: left, down or anticlockwise.", False),
            "fill": Key(FILL, "The colour of the filled part.", "state", by_state=True),
            "track": Key(COLOR, "The colour of the unfilled part.", "grid", by_state=True),
            "color": Key(COLOR, "The colour of a battery's outline.", "text", by_state=True),
            "thickness": Key(
                number(0.5, 100), "The thickness of a ring, or of a battery's outline.", 2
            ),
            "radius": Key(_LENGTH, "The corner radius of a bar or battery.", 0),
            "segments": Key(whole_number(1, 50), "Divides the gauge into this many blocks.", 1),
            "gap": Key(_LENGTH, "The gap between blocks, in pixels.", 2),
            "sweep": Key(number(30, 360), "How many degrees a ring covers.", 360),
        },
    ),
    "lamp": ElementType(
        "A round light. Its glow fills the outer part of its box.",
        {
            **CONDITIONAL,
            "lit": Key(ANY_CONDITION, "The lamp is on while one of these is true.", "live"),
            "color": Key(COLOR, "The colour when on.", "state", by_state=True),
            "off_color": Key(COLOR, "The colour when off.", "grid", by_state=True),
        },
    ),
    "image": ElementType(
        "A picture. It is scaled to fit its box, and keeps its proportions.",
        {
            **CONDITIONAL,
            "image": Key(IMAGE, "The picture.", required=True, by_state=True),
            "color": Key(
                COLOR,
                "The colour of an icon, or of `currentColor` in an SVG.",
                "text",
                by_state=True,
            ),
            "frames": Key(
                whole_number(1, limits.FRAMES),
                "The number of frames, if the picture is a row or a column of frames.",
                1,
            ),
            "frame": Key(whole_number(1, limits.FRAMES), "The frame to show.", 1, by_state=True),
            "pixelated": _PIXELATED,
        },
    ),
    "sprites": ElementType(
        "A text drawn from a sprite sheet, which is an image with a grid of characters. "
        "Each character is as high as the box. "
        "The text is hidden while any of its fields has no value.",
        {
            **CONDITIONAL,
            "text": Key(TEMPLATE, "The text to show.", required=True, by_state=True),
            "image": Key(IMAGE, "The sprite sheet.", required=True, by_state=True),
            "characters": Key(WORDS, "The characters in the sheet, row by row.", "0123456789"),
            "rows": Key(whole_number(1, 50), "The number of rows in the sheet.", 1),
            "narrow": Key(
                WORDS,
                "Characters that are half as wide as the others. Draw them centred in the grid.",
                "",
            ),
            "spacing": _LETTERING["spacing"],
            "align": Key(_ALIGN, "The horizontal alignment.", "left"),
            "color": Key(COLOR, "The colour of `currentColor` in an SVG.", "text", by_state=True),
            "translate": Key(FLAG, "`true` translates fields into the user's language.", False),
            "pixelated": _PIXELATED,
        },
    ),
    "curve": ElementType(
        "A small chart of the cell's voltage since it was inserted. "
        "It is hidden until the history has two points.",
        {
            **CONDITIONAL,
            "color": Key(COLOR, "The colour of the line.", "state", by_state=True),
            "fill": Key(FILL, "The colour under the line.", "none", by_state=True),
            "thickness": Key(number(0.5, 100), "The thickness of the line.", 1.5),
            "range": Key(SPAN, "The volts at the bottom and the top. The default fits the curve."),
            "pixelated": Key(FLAG, "Draws the line in square blocks.", False),
        },
    ),
    "button": ElementType(
        "A button. It goes under `[elements]`, and is shown in every state.",
        {
            "action": Key(one_of(*Action), "What the button does.", required=True),
            "text": Key(
                WORDS,
                "The label. The default is the action's name, or no label if there is an image.",
            ),
            "image": Key(
                IMAGE,
                "A picture to the left of the label, or centred if there is no label.",
                by_state=True,
            ),
            "image_size": Key(
                _LENGTH, "The picture's size. The default matches the label, or else fills the box."
            ),
            "pixelated": _PIXELATED,
            **_FRAME,
            **_LETTERING,
        },
    ),
}
TYPE = Key(one_of(*TYPES), "The kind of element.", required=True)
