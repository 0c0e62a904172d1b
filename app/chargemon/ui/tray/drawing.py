"""Draws the tray icon: two cells, each with a gauge and a sign of its own for every state.

The drawing is on a grid of 16, snapped to whole pixels. Shape carries the state and colour only
repeats it. A mid-grey rim, around a dark body or around nothing for an empty slot, stands out on
light and dark panels alike.
"""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QImage, QPainter, QPainterPath, QPen, QPixmap, QPolygonF

from chargemon.reading import Estimate, Trouble
from chargemon.skin.scene import Scene
from htcharger.protocol.report import Slot, State

SIZES_PX = (16, 20, 22, 24, 32, 48, 64)
_STEPS = 12
_DISCHARGE_VOLTS = (0.8, 1.35)
_RIM, _BODY, _LIGHT = QColor("#838a95"), QColor("#171b21"), QColor("#ffffff")
_HOLLOW = QColor("#38171b21")
_AMBER, _RED = QColor("#ffc233"), QColor("#d92b2b")
_FILL = {
    State.CHARGING: _AMBER,
    State.DISCHARGING: QColor("#6cc0ff"),
    State.COMPLETE: QColor("#4bdc82"),
    State.REVERSED: _RED,
    State.BAD: _RED,
}

# Polygons within a cell's body, which is 5 wide and 12 high.
_Outline = tuple[tuple[float, float], ...]


def _bar(left: float, top: float, right: float, bottom: float) -> _Outline:
    return (left, top), (right, top), (right, bottom), (left, bottom)


_EXCLAMATION = (((1.4, 2), (3.6, 2), (3.2, 7), (1.8, 7)), _bar(1.6, 8.2, 3.4, 10))
_SIGNS: dict[State, tuple[_Outline, ...]] = {
    State.CHARGING: (((3.6, 1), (0.2, 7), (2, 7), (1.4, 11), (4.8, 5), (3, 5)),),
    State.DISCHARGING: (((2, 2), (3, 2), (3, 6), (5, 6), (2.5, 10), (0, 6), (2, 6)),),
    State.COMPLETE: (((0.1, 6.4), (1.1, 5.4), (1.9, 6.7), (3.8, 2.8), (5, 3.6), (2.1, 9.4)),),
    State.REVERSED: _EXCLAMATION,
    State.BAD: _EXCLAMATION,
    State.STOPPED: (_bar(0.8, 3, 2, 9), _bar(3, 3, 4.2, 9)),
}


class Gauge(NamedTuple):
    state: State
    steps: int


Look = tuple[Gauge, ...] | Trouble
"""All that the icon shows: it needs drawing again only when this changes."""


def look_of(scene: Scene) -> Look:
    if scene.slots is None:
        return scene.trouble
    return tuple(
        Gauge(State.STOPPED, 0)
        if scene.latched and slot.state is State.EMPTY
        else Gauge(slot.state, round(_level(slot, estimate) * _STEPS))
        for slot, estimate in zip(scene.slots, scene.estimates, strict=True)
    )


def tray_icon(look: Look) -> QIcon:
    icon = QIcon()
    for size_px in SIZES_PX:
        icon.addPixmap(QPixmap.fromImage(draw(look, size_px)))
    return icon


def draw(look: Look, size_px: int) -> QImage:
    image = QImage(size_px, size_px, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        gauges = [Gauge(State.EMPTY, 0)] * 2 if isinstance(look, Trouble) else look
        width_px = round(size_px * 7 / 16)
        for left_px, gauge in zip((0, size_px - width_px), gauges, strict=True):
            _draw_cell(painter, QRect(left_px, 0, width_px, size_px), gauge)
        if isinstance(look, Trouble):
            painter.scale(size_px / 16, size_px / 16)
            _strike_through(
                painter, needs_attention=look in (Trouble.NO_PERMISSION, Trouble.SILENT)
            )
    return image


def _level(slot: Slot, estimate: Estimate | None) -> float:
    if slot.state is State.CHARGING:
        percent = estimate.percent if estimate else slot.percent or 0
        # Never quite empty or full, so that the colour shows and complete looks different.
        return min(max(percent / 100, 1 / _STEPS), 1 - 1 / _STEPS)
    if slot.state is State.DISCHARGING:
        flat, full = _DISCHARGE_VOLTS
        return min(max(((slot.volts or 0) - flat) / (full - flat), 1 / _STEPS), 1)
    return float(slot.state in _FILL)


def _draw_cell(painter: QPainter, box: QRect, gauge: Gauge) -> None:
    unit = box.height() / 16
    rim_px, cap_px, shoulder_px = max(int(unit), 1), round(2 * unit), round(2 * unit)
    shell = box.adjusted(0, cap_px, 0, 0)
    cap = QRect(box.x() + shoulder_px, 0, box.width() - 2 * shoulder_px, cap_px)
    painter.setBrush(_RIM)
    painter.drawRect(cap.adjusted(0, cap_px // 2, 0, 0))
    painter.drawRoundedRect(shell, 1.2 * unit, 1.2 * unit)

    body = QRectF(shell.adjusted(rim_px, rim_px, -rim_px, -rim_px))
    if gauge.state is State.EMPTY:
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Source)
        painter.fillRect(body, _HOLLOW)
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
        return
    level_px = round(body.height() * gauge.steps / _STEPS)
    sign = _sign(gauge.state, body)
    # The sign is light above the gauge's level and dark below it, so that both stay readable.
    for part, paper, ink in (
        (body.adjusted(0, 0, 0, -level_px), _BODY, _LIGHT),
        (
            body.adjusted(0, body.height() - level_px, 0, 0),
            _FILL.get(gauge.state, _BODY),
            _LIGHT if gauge.state.is_fault else _BODY,
        ),
    ):
        painter.setClipRect(part)
        painter.fillRect(part, paper)
        painter.fillPath(sign, ink)
    painter.setClipping(False)


def _sign(state: State, body: QRectF) -> QPainterPath:
    across, down = body.width() / 5, body.height() / 12
    path = QPainterPath()
    for outline in _SIGNS.get(state, ()):
        corners = [body.topLeft() + QPointF(x * across, y * down) for x, y in outline]
        if len({x for x, _ in outline}) == 2:  # a bar, which would blur between two pixels
            corners = [QPointF(corner.toPoint()) for corner in corners]
        path.addPolygon(QPolygonF(corners))
    return path


def _strike_through(painter: QPainter, needs_attention: bool) -> None:
    """One stroke for no charger, and a cross for one that is there but cannot be read."""
    strokes = [(QPointF(13.5, 3), QPointF(2.5, 14))]
    if needs_attention:
        strokes.append((QPointF(2.5, 3), QPointF(13.5, 14)))
    for colour, width in ((_BODY, 4), (_AMBER if needs_attention else _LIGHT, 1.8)):
        painter.setPen(QPen(colour, width, c=Qt.PenCapStyle.RoundCap))
        for stroke in strokes:
            painter.drawLine(*stroke)
