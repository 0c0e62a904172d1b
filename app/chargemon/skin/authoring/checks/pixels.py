"""The colours that some of a skin's elements leave in a part of the window."""

import math
from collections import Counter
from collections.abc import Iterable

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter

from chargemon.skin.paint.frame import Look
from chargemon.skin.paint.painter import SkinPainter
from chargemon.skin.paint.pictures import blank_image

Layer = tuple[int, Look]
"""An element's index in the skin, and its look."""

_MOST_PIXELS = 4000


def count_pixels(painter: SkinPainter, layers: Iterable[Layer], area: QRect) -> Counter[int]:
    """How often each 0xAARRGGBB occurs. A large area is sampled."""
    area = area & QRect(0, 0, painter.skin.width, painter.skin.height)
    if area.isEmpty():
        return Counter()
    image = blank_image(area.size())
    with QPainter(image) as canvas:
        canvas.translate(-area.topLeft())
        for index, look in layers:
            painter.paint_element(canvas, painter.skin.elements[index], look)
    if (shrink := math.sqrt(_MOST_PIXELS / (area.width() * area.height()))) < 1:
        image = image.scaled(area.size() * shrink, Qt.AspectRatioMode.KeepAspectRatio)
    image.convertTo(image.Format.Format_ARGB32)
    return Counter(memoryview(image.constBits()).cast("I"))
