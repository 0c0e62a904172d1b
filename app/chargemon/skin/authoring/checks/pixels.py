"""The colours that some of a skin's elements leave in a part of the window."""

import math
from collections import Counter
from collections.abc import Iterable

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QImage, QPainter

from chargemon.skin.format.model import Skin
from chargemon.skin.paint.frame import Look
from chargemon.skin.paint.painter import SkinPainter
from chargemon.skin.paint.pictures import blank_image

Layer = tuple[int, Look]
"""An element's index in the skin, and its look."""

_MOST_PIXELS = 4000


def window_of(skin: Skin) -> QRect:
    return QRect(0, 0, skin.width, skin.height)


def paint_layers(painter: SkinPainter, layers: Iterable[Layer], area: QRect) -> QImage:
    image = blank_image(area.size())
    with QPainter(image) as canvas:
        canvas.translate(-area.topLeft())
        for index, look in layers:
            painter.paint_element(canvas, painter.skin.elements[index], look)
    return image


def count_pixels(painter: SkinPainter, layers: Iterable[Layer], area: QRect) -> Counter[int]:
    """How often each 0xAARRGGBB occurs. A large area is sampled."""
    area = area & window_of(painter.skin)
    if area.isEmpty():
        return Counter()
    image = paint_layers(painter, layers, area)
    if (shrink := math.sqrt(_MOST_PIXELS / (area.width() * area.height()))) < 1:
        image = image.scaled(area.size() * shrink, Qt.AspectRatioMode.KeepAspectRatio)
    image.convertTo(image.Format.Format_ARGB32)
    return Counter(memoryview(image.constBits()).cast("I"))
