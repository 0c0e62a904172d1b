"""Checks that a skin's SVG files and fonts will be drawn as their author expects."""

import re
from collections.abc import Iterator
from functools import cache

from PySide6.QtCore import QSize
from PySide6.QtGui import QRawFont

from chargemon.skin.authoring.checks.finding import Finding
from chargemon.skin.format.definition import TYPES
from chargemon.skin.format.driven import values_of
from chargemon.skin.format.model import Skin
from chargemon.skin.format.problem import Check
from chargemon.skin.format.svg import LEFT_OUT, Node, parse_svg, urls_in
from chargemon.skin.paint.fonts import EM_PX, typeface_of
from chargemon.skin.paint.pictures import blank_image, draw_with_resvg
from htcharger.errors import UserError

_TRIAL_SIZE = QSize(200, 200)
_AS_PNG = "Export that part as PNG."
_STILL = "an animation, which is not played. Use a strip of frames."
_TAGS = {
    "text": "text, which is always drawn in Inter. Convert the text to paths.",
    "flowRoot": "flowed text, which is not drawn. Convert the text to paths.",
    "foreignObject": f"a <foreignObject>, such as a background blur, which is not drawn. {_AS_PNG}",
    **dict.fromkeys(("meshgradient", "mesh"), f"a mesh gradient, which is not drawn. {_AS_PNG}"),
    "hatch": "a hatch, which is not drawn. Convert it to paths.",
    **dict.fromkeys(("animate", "animateMotion", "animateTransform", "set"), _STILL),
}
# CSS that browsers support and resvg does not, and the fix for each.
_STYLES = {
    r"\b(?:var|calc|env)\(": "Write the value itself.",
    r"(?<![\w-])(?:(?:ok)?l(?:ab|ch)|hwb|color|color-mix|light-dark)\(": "Write it as #rrggbb.",
    r"@(?:media|supports|keyframes|layer|container)": "Export it with plain styles.",
    r":(?:root|not|is|where|has|nth-[\w-]+|last-child|(?:first|last)-of-type)\b": "Use a class.",
    r"non-scaling-stroke": "Convert the stroke to a path.",
    r"clip-path\s*:\s*(?:circle|ellipse|inset|polygon|path)\(": "Use a <clipPath>.",
    r"transform\s*:[^;}]{0,200}?\d(?:turn|rad|em|%)|fill-box": "Write it in pixels and degrees.",
    r"(?<![\w-])(?:backdrop-filter|mask-image|box-shadow|plus-lighter|plus-darker)": _AS_PNG,
    r"\b(?:BackgroundImage|BackgroundAlpha|FillPaint|StrokePaint)\b": _AS_PNG,
    r"\b(?:[a-z]+-gradient|[a-z]+3d)\(": _AS_PNG,
}


def undrawn_art(skin: Skin) -> Iterator[Finding]:
    faults_of = cache(lambda name: dict.fromkeys(_faults(skin.files[name])))
    for element in skin.elements:
        for name in dict.fromkeys(values_of(element, "image")):
            for fault in faults_of(name) if name.endswith(".svg") else ():
                yield Finding.on(element, "image", Check.SVG, f'"{name}" {fault}')


def _faults(svg: bytes) -> Iterator[str]:
    nodes = list(parse_svg(svg.decode()).walk())
    ids = {f"#{node.attributes.get('id')}" for node in nodes}
    found = [f"has {fault}" for node in nodes for fault in _faults_of(node, ids)]
    yield from found
    try:
        image = draw_with_resvg(svg, _TRIAL_SIZE)
    except UserError as error:
        yield f"cannot be drawn: {error}. Export it again, as plain SVG."
        return
    if not found and image == blank_image(image.size()):
        yield "draws nothing. Check that its shapes are visible, and inside its viewBox."


def _faults_of(node: Node, ids: set[str]) -> Iterator[str]:
    attributes = node.attributes
    # Illustrator keeps its own data in an object that browsers skip too.
    if node.tag in _TAGS and "requiredExtensions" not in attributes:
        yield _TAGS[node.tag]
    if LEFT_OUT in attributes:
        yield f"a <{attributes[LEFT_OUT]}> that is too large to draw, and is left out. {_AS_PNG}"
    plain = {key: value for key, value in attributes.items() if not re.search(":|href|^id$", key)}
    style = node.text if node.tag == "style" else ";".join(map(":".join, plain.items()))
    sheet = node.text if node.tag == "style" else attributes.get("style", "")
    if used := re.search(r"(?:^|[;{])\s*(c?[xy]|r[xy]?|d)\s*:", sheet):
        yield f'"{used[1]}" in a style, which is not supported. Make it an attribute.'
    for pattern, remedy in _STYLES.items():
        if used := re.search(pattern, style):
            yield f'"{used[0][:60]}", which is not supported. {remedy}'
    links = [
        value for key, value in attributes.items() if key.endswith("href") and ":" not in node.name
    ]
    for target in (*urls_in(style), *links):
        if target.startswith("#") and target not in ids:
            yield f'a reference to "{target[:60]}", which is not in it. Export it again.'


def font_problems(skin: Skin) -> Iterator[Finding]:
    for element in skin.elements:
        if not (font := element.values.get("font")):
            continue
        if typeface_of(skin.files[font]) is None:
            message = f'"{font}" cannot be read, so the default font is used. Use another file.'
            yield Finding.on(element, "font", Check.FONT, message)
            continue
        weight, only = element.values["weight"], _only_weight(skin.files[font])
        if only and weight not in (only, TYPES["text"].keys["weight"].default):
            yield Finding.on(
                element,
                "weight",
                Check.FONT,
                f'"{font}" has only the weight {only}, so {weight} has no effect. '
                "Use a font file of that weight or a variable font, or remove this key.",
            )


def _only_weight(font_data: bytes) -> int | None:
    """None for a variable font, which has many."""
    font = QRawFont(font_data, EM_PX)
    if b"wght" in bytes(font.fontTable("fvar").data()):
        return None
    # On Windows, QRawFont.weight is 400 for every font.
    return int.from_bytes(font.fontTable("OS/2").data()[4:6]) or font.weight()
