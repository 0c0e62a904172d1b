"""Keeps a window where its user can reach it."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPoint, QRect, QSize
from PySide6.QtGui import QGuiApplication


def is_wayland() -> bool:
    """Wayland does not tell a window where it is or that it is minimised, and controls focus."""
    return QGuiApplication.platformName().startswith("wayland")


def fitting_scale(size: QSize, scale: float, room: QSize) -> float:
    """The scale, or the largest whole percent below it at which this size fits the room."""
    if room.isEmpty():
        return scale
    sides = (room.width(), size.width()), (room.height(), size.height())
    return min(scale, *(math.floor(100 * r / s) / 100 for r, s in sides))


def reachable_position(window: QRect, screens: Sequence[QRect]) -> QPoint:
    """Leave a window that is at least half on the screens, and move any other onto the nearest."""
    if not screens or 2 * sum(_area(window & screen) for screen in screens) >= _area(window):
        return window.topLeft()
    corners = (inside(window, screen) for screen in screens)
    return min(corners, key=lambda corner: (corner - window.topLeft()).manhattanLength())


def _area(rect: QRect) -> int:
    return rect.width() * rect.height()


def inside(window: QRect, screen: QRect) -> QPoint:
    return QPoint(
        max(screen.left(), min(window.left(), screen.left() + screen.width() - window.width())),
        max(screen.top(), min(window.top(), screen.top() + screen.height() - window.height())),
    )
