"""Checks that a skin's own fonts can give what it asks of them."""

from collections.abc import Iterator

from PySide6.QtGui import QRawFont

from chargemon.skin.authoring.checks.finding import Finding
from chargemon.skin.format.definition import TYPES
from chargemon.skin.format.model import Skin
from chargemon.skin.format.problem import Check
from chargemon.skin.paint.typeface import EM_PX, typeface_of


def font_problems(skin: Skin) -> Iterator[Finding]:
    for element in skin.elements:
        if not (font := element.values.get("font")):
            continue
        if typeface_of(skin.files[font]) is None:
            message = f'"{font}" cannot be read, so the default font shows. Use another file.'
            yield Finding.on(element, "font", Check.FONT, message)
            continue
        weight, only = element.values["weight"], _only_weight(skin.files[font])
        if only and weight not in (only, TYPES["text"].keys["weight"].default):
            yield Finding.on(
                element,
                "weight",
                Check.FONT,
                f'"{font}" has the one weight {only}, so {weight} changes nothing. '
                "Name the file of that weight or a variable font, or remove this key.",
            )


def _only_weight(font_data: bytes) -> int | None:
    """None for a variable font, which has many."""
    font = QRawFont(font_data, EM_PX)
    if b"wght" in bytes(font.fontTable("fvar").data()):
        return None
    # On Windows, QRawFont.weight is 400 for every font.
    return int.from_bytes(font.fontTable("OS/2").data()[4:6]) or font.weight()
