"""Sets a text in the cells of a sprite sheet."""

import math
from typing import NamedTuple

from PySide6.QtCore import QRectF

from chargemon.skin.paint.frame import Look
from chargemon.skin.paint.lettering import ALIGNMENT
from chargemon.skin.paint.pictures import Picture, Pictures


class SpriteLine(NamedTuple):
    sheet: Picture
    cells: list[tuple[int, QRectF]]
    """Each cell's number in the sheet, and its place."""
    width: float
    missing: str
    """The characters that the sheet lacks. Like a space, each leaves a gap."""


def set_sprites(pictures: Pictures, box: QRectF, look: Look) -> SpriteLine:
    characters, rows = look["characters"], look["rows"]
    columns = max(math.ceil(len(characters) / rows), 1)
    size = pictures.size_of(look["image"])
    cell_width = box.height() * (size.width() / columns) / (size.height() / rows)
    cells, missing, x = [], "", 0.0
    for character in look["text"]:
        advance = cell_width / 2 if character in look["narrow"] else cell_width
        if known := [form for form in (character, character.swapcase()) if form in characters]:
            place = QRectF(x + (advance - cell_width) / 2, 0, cell_width, box.height())
            cells.append((characters.index(known[0]), place))
        elif not character.isspace():
            missing += character
        x += advance + look["spacing"]
    width = x - look["spacing"]
    left = box.left() + math.floor((box.width() - width) * ALIGNMENT[look["align"]])
    placed = [(cell, place.translated(left, box.top())) for cell, place in cells]
    sheet = Picture(look["image"], look["color"], look["pixelated"], columns, rows)
    return SpriteLine(sheet, placed, width, missing)
