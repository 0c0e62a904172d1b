"""Paints boxes, gauges, lamps and curves."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import (
    QBrush,
    QColor,
    QGradient,
    QLinearGradient,
    QPainter,
    QPainterPath,
    QPen,
    QRadialGradient,
    QTransform,
)

from chargemon.skin.paint.frame import Look
from chargemon.skin.paint.motion import reflection
from chargemon.skin.paint.pictures import blank_image

_ARC_UNITS_PER_DEGREE = 16
_BULB_OF_LAMP = 0.5


def brush(colors: Sequence[int], box: QRectF, direction: str = "down") -> QBrush:
    if len(colors) == 1:
        return QBrush(QColor.fromRgba(colors[0]))
    gradient: QGradient
    if direction == "radial":
        gradient = QRadialGradient(box.center(), max(box.width(), box.height()) / 2)
    else:
        end = box.bottomLeft() if direction == "down" else box.topRight()
        gradient = QLinearGradient(box.topLeft(), end)
    for index, color in enumerate(colors):
        gradient.setColorAt(index / (len(colors) - 1), QColor.fromRgba(color))
    return QBrush(gradient)


def inset(box: QRectF, by: float) -> QRectF:
    return box.adjusted(by, by, -by, -by)


def rounded(box: QRectF, radius: float) -> QPainterPath:
    path = QPainterPath()
    if box.isValid():
        radius = max(min(radius, box.width() / 2, box.height() / 2), 0)
        path.addRoundedRect(box, radius, radius)
    return path


def outline(box: QRectF, radius: float, width: float) -> QPainterPath:
    """A band along the inside of a rounded box."""
    path = rounded(box, radius)
    path.addPath(rounded(inset(box, width), radius - width))
    return path


def paint_box(painter: QPainter, box: QRectF, look: Look) -> None:
    for key, path in (
        ("fill", rounded(box, look["radius"])),
        ("border", outline(box, look["radius"], look["border_width"])),
    ):
        if any(color >> 24 for color in look[key]):
            painter.fillPath(path, brush(look[key], box, look["gradient"]))


def paint_gauge(painter: QPainter, box: QRectF, look: Look) -> None:
    # Turn and flip the painter, so that every bar fills rightwards and every ring clockwise.
    if look["direction"] == "up" and look["shape"] != "ring":
        painter.translate(box.bottomLeft())
        painter.rotate(-90)
        box = QRectF(0, 0, box.height(), box.width())
    if look["reverse"]:
        painter.setTransform(reflection(box, "horizontal"), combine=True)
    if look["shape"] == "ring":
        _paint_ring(painter, box, look)
        return
    radius = look["radius"]
    if look["shape"] == "battery":
        box = _paint_battery_case(painter, box, look)
        radius = max(radius - 2 * look["thickness"], radius / 4)
    _paint_bar(painter, box, look, radius)


def _paint_battery_case(painter: QPainter, box: QRectF, look: Look) -> QRectF:
    """Returns the room inside it."""
    thickness, color = look["thickness"], QColor.fromRgba(look["color"])
    tip_length = max(round(box.height() * 0.12), thickness)
    body = box.adjusted(0, 0, -tip_length, 0)
    painter.fillPath(outline(body, look["radius"], thickness), color)
    tip = QRectF(body.right(), box.top() + box.height() * 0.3, tip_length, box.height() * 0.4)
    painter.save()
    painter.setClipRect(tip.adjusted(0, -1, 1, 1), Qt.ClipOperation.IntersectClip)
    painter.fillPath(rounded(tip.adjusted(-tip_length, 0, 0, 0), tip_length * 0.6), color)
    painter.restore()
    return inset(body, 2 * thickness)


def _paint_bar(painter: QPainter, box: QRectF, look: Look, radius: float) -> None:
    count, level = look["segments"], look["level"]
    track, fill = QColor.fromRgba(look["track"]), brush(look["fill"], box, "right")
    if count == 1:
        whole = rounded(box, radius)
        painter.fillPath(whole, track)
        filled = QPainterPath()
        filled.addRect(
            QRectF(box.left() - 1, box.top() - 1, box.width() * level + 1, box.height() + 2)
        )
        if level:
            painter.fillPath(whole if level == 1 else _finely_intersected(whole, filled), fill)
        return
    pitch = (box.width() + look["gap"]) / count
    for index in range(count):
        block = QRectF(box.left() + index * pitch, box.top(), pitch - look["gap"], box.height())
        painter.fillPath(rounded(block, radius), fill if index < round(level * count) else track)


def _finely_intersected(first: QPainterPath, second: QPainterPath) -> QPainterPath:
    """Qt flattens curves to intersect them, too coarsely for a window shown at twice its size."""
    larger = QTransform.fromScale(16, 16)
    return QTransform.fromScale(1 / 16, 1 / 16).map(larger.map(first) & larger.map(second))


def _paint_ring(painter: QPainter, box: QRectF, look: Look) -> None:
    """A full ring starts at the top. A part of one is open at the bottom."""
    sweep, count, level = look["sweep"], look["segments"], look["level"]
    start = 90 if sweep == 360 else 90 + sweep / 2
    circle = inset(box, look["thickness"] / 2)
    track, fill = (look["track"],), look["fill"]

    def arc(colors: Sequence[int], offset: float, length: float) -> None:
        if length > 0:
            pen = QPen(brush(colors, box, "right"), look["thickness"])
            pen.setCapStyle(Qt.PenCapStyle.RoundCap if count == 1 else Qt.PenCapStyle.FlatCap)
            painter.setPen(pen)
            angles = (start - offset, -length)
            painter.drawArc(circle, *(round(angle * _ARC_UNITS_PER_DEGREE) for angle in angles))

    if count == 1:
        arc(track, 0, sweep)
        arc(fill, 0, sweep * level)
        return
    gap = math.degrees(look["gap"] / max((circle.width() + circle.height()) / 4, 1))
    # A full ring has one more gap, where its ends meet.
    first, pitch = (gap / 2, sweep / count) if sweep == 360 else (0, (sweep + gap) / count)
    for index in range(count):
        arc(fill if index < round(level * count) else track, first + index * pitch, pitch - gap)


def paint_lamp(painter: QPainter, box: QRectF, look: Look) -> None:
    color = QColor.fromRgba(look["color"])
    radius = min(box.width(), box.height()) / 2
    if look["lit"]:
        rgb = look["color"] & 0xFFFFFF
        painter.setBrush(
            brush([rgb | alpha << 24 for alpha in (255, 160, 90, 25, 0)], box, "radial")
        )
        painter.drawEllipse(box.center(), radius, radius)
    radius *= _BULB_OF_LAMP
    bulb = QRadialGradient(box.center() - QPointF(radius, radius) * 0.3, radius * 1.3)
    bulb.setColorAt(0, color.lighter(150))
    bulb.setColorAt(1, color)
    painter.setBrush(bulb)
    painter.drawEllipse(box.center(), radius, radius)


def paint_curve(painter: QPainter, box: QRectF, look: Look) -> None:
    thickness = look["thickness"]
    if not look["pixelated"]:
        _paint_line(painter, box, inset(box, thickness / 2), thickness, look)
        return
    blocks = (box.size() / thickness).toSize().expandedTo(QSize(1, 1))
    image = blank_image(blocks)
    with QPainter(image) as small:
        _paint_line(
            small, QRectF(image.rect()), QRectF(image.rect().adjusted(0, 0, -1, -1)), 0, look
        )
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.drawImage(box, image)


def _paint_line(painter: QPainter, box: QRectF, plot: QRectF, thickness: float, look: Look) -> None:
    line = [
        QPointF(plot.left() + plot.width() * x, plot.bottom() - plot.height() * y)
        for x, y in look["points"]
    ]
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(brush(look["fill"], box))
    ends = [QPointF(box.right(), line[-1].y()), box.bottomRight(), box.bottomLeft()]
    painter.drawPolygon([*line, *ends, QPointF(box.left(), line[0].y())])
    pen = QPen(QColor.fromRgba(look["color"]), thickness)
    pen.setCapStyle(Qt.PenCapStyle.RoundCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    painter.setPen(pen)
    painter.drawPolyline(line)
