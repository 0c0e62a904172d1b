"""A small chart in the colours that a skin gives to the chart and the history."""

from itertools import pairwise

from PySide6.QtCore import QLineF, QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from chargemon.skin.authoring.samples import charge_volts
from chargemon.skin.format.model import Palette
from chargemon.skin.paint.lettering import plain_text
from htcharger.protocol.report import State

_LEAST_SIZE = QSize(260, 150)
_HOURS = 4
_VOLTS = (1.2, 1.3, 1.4, 1.5)
_STEPS = 60
_SPANS = ((State.DISCHARGING, 0, 0.15), (State.CHARGING, 0.15, 0.85), (State.COMPLETE, 0.85, 1))


def chart_sample(palette: Palette, size: QSize, scale: float) -> QImage:
    size = size.expandedTo(_LEAST_SIZE)
    size.setHeight(min(size.height(), size.width()))
    image = QImage(size * scale, QImage.Format.Format_RGB32)
    image.fill(QColor(palette.background))
    plot = QRectF(44, 36, size.width() - 64, size.height() - 74)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(scale, scale)

        def write(text: str, x: float, y: float, color: str = palette.text) -> None:
            painter.fillPath(plain_text(text, QRectF(x, y - 8, 80, 16), 12), QColor(color))

        def x_of(share: float) -> float:
            return plot.left() + plot.width() * share

        def y_of(volts: float) -> float:
            return plot.bottom() - plot.height() * (volts - _VOLTS[0]) / (_VOLTS[-1] - _VOLTS[0])

        for volts in _VOLTS:
            painter.fillRect(QRectF(plot.left(), y_of(volts), plot.width(), 1), palette.grid)
            write(f"{volts:.2f}", 10, y_of(volts))
        for hour in range(_HOURS + 1):
            write(f"{hour}:00", x_of(hour / _HOURS) - 13, plot.bottom() + 24)
        for state, start, end in _SPANS:
            span = QRectF(x_of(start), plot.bottom() + 6, plot.width() * (end - start), 5)
            painter.fillRect(span, palette.states[state])
        for slot, color, done, lower_volts in (
            (1, palette.slot1, 1, 0),
            (2, palette.slot2, 0.6, 0.04),
        ):
            write(f"Battery{slot}", plot.left() + 80 * (slot - 1), 16, color)
            shares = [done * step / _STEPS for step in range(_STEPS + 1)]
            points = [(x_of(share), y_of(charge_volts(share) - lower_volts)) for share in shares]
            painter.setPen(QPen(QColor(color), 2))
            painter.drawLines([QLineF(*a, *b) for a, b in pairwise(points)])
    return image
