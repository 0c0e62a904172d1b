"""Paints the small curve of a charge."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from chargemon.skin.paint.frame import Look
from chargemon.skin.paint.pictures import blank_image
from chargemon.skin.paint.shapes import brush, inset


def paint_curve(painter: QPainter, box: QRectF, look: Look) -> None:
    thickness = look["thickness"]
    if not look["pixelated"]:
        _paint(painter, box, inset(box, thickness / 2), thickness, look)
        return
    blocks = (box.size() / thickness).toSize().expandedTo(QSize(1, 1))
    image = blank_image(blocks)
    with QPainter(image) as small:
        _paint(small, QRectF(image.rect()), QRectF(image.rect().adjusted(0, 0, -1, -1)), 0, look)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.drawImage(box, image)


def _paint(painter: QPainter, box: QRectF, plot: QRectF, thickness: float, look: Look) -> None:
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
