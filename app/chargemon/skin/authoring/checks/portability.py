"""Checks that a skin's type will look the same on another machine."""

import re
from collections.abc import Iterator

from chargemon.skin.format.model import Skin
from chargemon.skin.format.problem import Problem
from chargemon.skin.paint.frame import possible_values
from chargemon.skin.paint.typeface import typeface_of

_SVG_TEXT = re.compile(rb"<(\w+:)?text[\s>]")


def font_problems(skin: Skin) -> Iterator[Problem]:
    for element in skin.elements:
        font = element.values.get("font")
        if font and typeface_of(skin.files[font]) is None:
            message = f'"{font}" cannot be read, so the default font shows. Use another file.'
            yield Problem(element.file, f"{element.key}.font", message)
        for image in possible_values(element.values.get("image")):
            if image.endswith(".svg") and _SVG_TEXT.search(skin.files[image]):
                message = (
                    f'"{image}" has text, which each machine sets in a font of its own. '
                    "Convert the text to paths."
                )
                yield Problem(element.file, f"{element.key}.image", message)
