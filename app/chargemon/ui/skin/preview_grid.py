"""The preview's pictures, in rows that fill the window. A click shows one by itself."""

import math
from bisect import bisect
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial

from PySide6.QtCore import QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractButton, QFrame, QScrollArea, QWidget

from chargemon.skin.authoring.sheet import BACKGROUND, INK

Draw = Callable[[float], Mapping[str, QImage]]
"""Takes a scale, and gives each picture by its name."""

_GAP, _CAPTION_HEIGHT = 10, 20
_ZOOMS = [percent / 100 for percent in range(50, 401)]
_LEAST_READABLE_ZOOM = 0.6


class StateTile(QAbstractButton):
    """A picture under its name."""

    def __init__(self, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.image = QImage()
        self.setText(name)
        self.setToolTip(name)  # which has no markup, and may be too long for a slim skin
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio = self.devicePixelRatio()
        size = (self.size() - QSize(0, _CAPTION_HEIGHT)) * ratio
        image = self.image.scaled(size, mode=Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(ratio)
        caption = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideRight, self.width()
        )
        with QPainter(self) as painter:
            painter.drawImage(0, _CAPTION_HEIGHT, image)
            font = painter.font()
            font.setUnderline(self.hasFocus())
            painter.setFont(font)
            painter.setPen(QColor(INK))
            painter.drawText(
                0, 0, self.width(), _CAPTION_HEIGHT, Qt.AlignmentFlag.AlignVCenter, caption
            )


class StateGrid(QScrollArea):
    view_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.tiles: dict[str, StateTile] = {}
        self.zoom = 1.0
        self.chosen: str | None = None
        """The picture that is shown by itself."""
        self._is_actual_size = False
        self._draw: Draw = lambda scale: {}
        self._page = QWidget()
        self.setWidget(self._page)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for widget in (self.viewport(), self._page):
            palette = widget.palette()
            palette.setColor(widget.backgroundRole(), QColor(BACKGROUND))
            widget.setPalette(palette)
            widget.setAutoFillBackground(True)

    def show_pictures(self, draw: Draw) -> None:
        self._draw = lru_cache(maxsize=2)(draw)
        names = list(self._draw(self.devicePixelRatio()))
        if names != list(self.tiles):
            for tile in self.tiles.values():
                tile.hide()
                tile.deleteLater()
            self.tiles = {name: StateTile(name, self._page) for name in names}
            for name, tile in self.tiles.items():
                tile.clicked.connect(partial(self._toggle, name))
        self.choose(self.chosen if self.chosen in names else None)

    def choose(self, name: str | None) -> None:
        before, self.chosen = self.chosen, name
        self._arrange()
        if name is None and before in self.tiles:
            self.ensureWidgetVisible(self.tiles[before])

    def set_actual_size(self, on: bool) -> None:
        self._is_actual_size = on
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.choose(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.choose(None)
        else:
            super().keyPressEvent(event)

    def _toggle(self, name: str) -> None:
        self.choose(None if self.chosen else name)

    def _arrange(self) -> None:
        if not self.tiles:
            return
        ratio, room = self.devicePixelRatio(), self.maximumViewportSize()
        room -= QSize(self.verticalScrollBar().sizeHint().width(), 0)
        sizes = {name: image.size() / ratio for name, image in self._draw(ratio).items()}
        self.zoom = 1 if self._is_actual_size else _filling_zoom(list(sizes.values()), room)
        # Drawn at a whole scale and then shrunk, so that dragging the window's edge is quick.
        pictures = self._draw(ratio * math.ceil(self.zoom))
        if self.chosen:
            sizes, self.zoom = {self.chosen: sizes[self.chosen]}, math.ceil(self.zoom)
        places = _in_rows(list(sizes.values()), self.zoom, room.width())
        for name, place in zip(sizes, places, strict=True):
            self.tiles[name].image = pictures[name]
            self.tiles[name].setGeometry(place)
        for name, tile in self.tiles.items():
            tile.setVisible(name in sizes)
        self._page.resize(_extent(places))
        self._page.update()
        self.view_changed.emit()


def _filling_zoom(sizes: Sequence[QSize], room: QSize) -> float:
    """The largest at which all fit. If that is too small, they fill the width and scroll."""

    def overflows(zoom: float) -> bool:
        return _extent(_in_rows(sizes, zoom, room.width())).expandedTo(room) != room

    if (zoom := _ZOOMS[max(bisect(_ZOOMS, False, key=overflows) - 1, 0)]) >= _LEAST_READABLE_ZOOM:
        return zoom
    width, across = sizes[0].width(), room.width() - _GAP
    columns = max(across // round(width * _LEAST_READABLE_ZOOM + _GAP), 1)
    return max(across // columns - _GAP, 1) / width


def _in_rows(sizes: Sequence[QSize], zoom: float, width: int) -> list[QRect]:
    """Each picture's place with its caption, as words fill the lines of a page."""
    places: list[QRect] = []
    x = y = _GAP
    for size in sizes:
        tile = size * zoom + QSize(0, _CAPTION_HEIGHT)
        if places and x + tile.width() + _GAP > width:
            x, y = _GAP, _extent(places).height()
        places.append(QRect(QPoint(x, y), tile))
        x += tile.width() + _GAP
    return places


def _extent(places: Sequence[QRect]) -> QSize:
    return QSize(
        max(place.x() + place.width() for place in places) + _GAP,
        max(place.y() + place.height() for place in places) + _GAP,
    )
