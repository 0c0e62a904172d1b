"""A window that shows a skin in every state while its author edits it."""

import math
from bisect import bisect
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path

from PySide6.QtCore import QPoint, QRect, QSize, Qt, QTimer, QTranslator, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QAbstractButton,
    QCheckBox,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from chargemon.settings import LANGUAGES
from chargemon.skin.authoring.checks.run import check_skin
from chargemon.skin.authoring.sample_states import SkinState, own_states
from chargemon.skin.authoring.sheet import BACKGROUND, INK, StateRenderer, preview_pictures
from chargemon.skin.format import limits
from chargemon.skin.format.fields import Translate
from chargemon.skin.store import library
from chargemon.ui.language import translator_for
from htcharger.errors import UserError

Draw = Callable[[float], Mapping[str, QImage]]
"""Takes a scale, and gives each picture by its name."""

_GAP, _CAPTION_HEIGHT = 10, 20
_ZOOMS = [percent / 100 for percent in range(50, 401)]
_LEAST_READABLE_ZOOM = 0.6

_POLL_MS = 200
_MOST_WATCHED_FILES = 10 * limits.FILES
_SHARE_OF_SCREEN = 0.85
_MOST_PROBLEM_LINES = 6
_ERROR_STYLE = "background: #fde8e8; color: #7a1212"
_FINDINGS_STYLE = "background: #fff4d6; color: #533c00"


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
    """The pictures, in rows that fill the window. A click shows one by itself."""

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


class SkinPreview(QWidget):
    def __init__(self, name_or_path: str, language: str = "en") -> None:
        super().__init__()
        self._name = name_or_path
        self._path = library.locate(name_or_path)[1]
        self._languages = every_language()
        self._renderer: StateRenderer | None = None
        self._own_states: dict[str, SkinState] = {}
        self._fingerprint: object = None
        self.setWindowTitle(self.tr("Preview of {skin}").format(skin=name_or_path))

        self.grid = StateGrid()
        self.grid.setAccessibleName(self.tr("The skin in every state"))
        self.grid.view_changed.connect(self._describe_view)
        self._hint = QLabel()
        self.problems = QPlainTextEdit(readOnly=True)
        self.problems.setAccessibleName(self.tr("Problems"))
        self.problems.setFrameShape(QFrame.Shape.NoFrame)
        self.status = QLabel(textFormat=Qt.TextFormat.PlainText)
        self._language = QComboBox()
        self._language.setAccessibleName(self.tr("Language"))
        for code, name in LANGUAGES.items():
            self._language.addItem(name, code)
        self._language.setCurrentIndex(self._language.findData(language))
        self._language.currentIndexChanged.connect(self._render)
        self._actual_size = QCheckBox(self.tr("&Actual size"))
        self._actual_size.toggled.connect(self.grid.set_actual_size)
        self._arrange_widgets()

        # Polling sees every way of saving. A watcher loses a file that is replaced by renaming.
        timer = QTimer(self, interval=_POLL_MS)
        timer.timeout.connect(self.reload_if_changed)
        timer.start()
        self.reload_if_changed()

    def reload_if_changed(self) -> None:
        fingerprint = _fingerprint(self._path)
        if fingerprint == self._fingerprint:
            return
        self._fingerprint = fingerprint
        try:
            renderer = StateRenderer(self._name, self._languages)
            self._own_states = own_states(library.open_package(self._path))
        except UserError as error:
            kept = self.tr("It cannot be loaded. This is the last good picture.")
            self._report(
                kept if self._renderer else self.tr("It cannot be loaded."),
                str(error),
                _ERROR_STYLE,
            )
            return
        self._renderer = renderer
        self._render()
        self.grid.repaint()  # the checks take a moment
        findings = "\n".join(map(str, check_skin(renderer.skin, self._languages)))
        fine = self.tr("No problems found. It reloads when you save.")
        self._report(
            self.tr("It loads, with problems.") if findings else fine, findings, _FINDINGS_STYLE
        )

    def _arrange_widgets(self) -> None:
        bar = QHBoxLayout()
        bar.setContentsMargins(12, 8, 12, 8)
        bar.setSpacing(16)
        bar.addWidget(self.status, stretch=1)
        bar.addWidget(self._hint)
        bar.addWidget(self._actual_size)
        bar.addWidget(self._language)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.grid, stretch=1)
        layout.addWidget(self.problems)
        layout.addLayout(bar)
        self.resize(self.screen().availableSize() * _SHARE_OF_SCREEN)

    def _report(self, status: str, problems: str, style: str) -> None:
        self.status.setText(status)
        self.problems.setPlainText(problems)
        self.problems.setStyleSheet(f"QPlainTextEdit {{ {style}; padding: 6px }}")
        lines = min(problems.count("\n") + 1, _MOST_PROBLEM_LINES)
        # With room for the padding, and for a line that wraps.
        self.problems.setFixedHeight((lines + 2) * self.fontMetrics().lineSpacing() + 6)
        self.problems.setVisible(bool(problems))

    def _render(self) -> None:
        if self._renderer:
            language = self._language.currentData()
            self.grid.show_pictures(
                partial(preview_pictures, self._renderer, self._own_states, language=language)
            )

    def _describe_view(self) -> None:
        if self.grid.chosen:
            hint = self.tr("{zoom} %. Click to see every state.")
        else:
            hint = self.tr("{zoom} %. Click a state to see it at full size.")
        self._hint.setText(hint.format(zoom=round(self.grid.zoom * 100)))


def _fingerprint(path: Path) -> object:
    """Something that changes whenever one of the skin's files does."""
    folder = path.parent if path.suffix.lower() == ".toml" else path
    files = [path]
    try:
        for entry in folder.glob("[!.]*"):
            files += [entry, *islice(entry.rglob("*"), _MOST_WATCHED_FILES)]
        found = {file: file.stat() for file in files[:_MOST_WATCHED_FILES] if file.is_file()}
    except OSError:
        return "changing"
    return {file: (stat.st_mtime_ns, stat.st_size, stat.st_ino) for file, stat in found.items()}


def every_language() -> dict[str, Translate]:
    """A translating function for each language, whatever the application's own language is."""
    return {code: partial(_translate, translator_for(code)) for code in LANGUAGES}


def _translate(translator: QTranslator, context: str, text: str) -> str:
    return translator.translate(context, text) or text
