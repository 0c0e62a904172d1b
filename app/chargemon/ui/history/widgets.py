"""The small parts that the details window is made of: cards, labels, pills and icons."""

from PySide6.QtCore import QEvent, QObject, QRectF, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QFontMetricsF,
    QGuiApplication,
    QIcon,
    QPainter,
    QPaintEvent,
    QPixmap,
)
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QLabel,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from chargemon.skin.format.icons import icon_svg, line_icon
from chargemon.skin.paint.pictures import draw_with_qt
from chargemon.ui.history.style import GAP_PX, TEXT_PX, Theme, blend

ICON_PX = 16
_Align = Qt.AlignmentFlag
# Besides those that skins can use.
_SHAPES = {
    "fit": '<path d="M4 9V4h5m6 0h5v5m0 6v5h-5m-6 0H4v-5"/>',
    "compare": '<path d="M3 12c5 0 6-8 10-8s4 4 8 4M3 20c6 0 7-7 11-7s4 3 7 3"/>',
    "export": '<path d="M12 15V4M8 8l4-4 4 4M5 14v6h14v-6"/>',
    "delete": '<path d="M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13"/>',
    "edit": '<path d="m4 20 1-4.5L16.5 4 20 7.5 8.5 19z"/>',
    "new": '<path d="M12 5v14M5 12h14"/>',
    "search": '<circle cx="10.5" cy="10.5" r="6.5"/><path d="m15.5 15.5 5 5"/>',
}


def pixmap(name: str, colour: str, side_px: int) -> QPixmap:
    svg = line_icon(_SHAPES[name]) if name in _SHAPES else icon_svg(name)
    ratio = max(screen.devicePixelRatio() for screen in QGuiApplication.screens())
    image = draw_with_qt(
        svg.replace(b"currentColor", colour.encode()), QSize(side_px, side_px) * ratio
    )
    image.setDevicePixelRatio(ratio)
    return QPixmap.fromImage(image)


def icon(name: str, theme: Theme) -> QIcon:
    made, side_px = QIcon(pixmap(name, theme.muted, theme.px(ICON_PX))), theme.px(ICON_PX)
    made.addPixmap(pixmap(name, theme.accent, side_px), QIcon.Mode.Normal, QIcon.State.On)
    made.addPixmap(pixmap(name, theme.tint(theme.text, 0.3), side_px), QIcon.Mode.Disabled)
    return made


def stack(layout: QBoxLayout, gap_px: int, *parts: QWidget | QBoxLayout | None) -> QBoxLayout:
    """Fill a row or a column that has no margin. None stands for the spare room."""
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(gap_px)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QWidget):
            layout.addWidget(part)
        else:
            layout.addLayout(part)
    return layout


def splitter(theme: Theme, way: Qt.Orientation, shares: dict[QWidget, int]) -> QSplitter:
    made = QSplitter(way, childrenCollapsible=False, handleWidth=theme.px(GAP_PX))
    for place, (part, share) in enumerate(shares.items()):
        made.addWidget(part)
        made.setStretchFactor(place, share)
    made.setSizes([1000 * share for share in shares.values()])
    return made


def pill_width(theme: Theme, text: str) -> float:
    return QFontMetricsF(theme.font(12, strong=True)).horizontalAdvance(text) + theme.px(18)


def paint_pill(painter: QPainter, theme: Theme, room: QRectF, text: str, colour: str) -> None:
    """At the left of `room`."""
    pill = QRectF(room.left(), 0, min(pill_width(theme, text), room.width()), theme.px(20))
    pill.moveTop(round(room.center().y() - pill.height() / 2))
    fill_rounded(painter, pill, theme.tint(colour, 0.13), pill.height() / 2)
    painter.setFont(theme.font(12, strong=True))
    painter.setPen(QColor(blend(theme.text, colour, 0.15)))
    painter.drawText(pill, _Align.AlignCenter, text)


def fill_rounded(painter: QPainter, box: QRectF, colour: str, radius: float) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawRoundedRect(box, radius, radius)
    painter.restore()


class Card(QFrame):
    """Its edge shows when the keyboard has moved the focus into it."""

    def __init__(self, theme: Theme, *parts: QWidget | QBoxLayout, padding: int = 8) -> None:
        super().__init__()
        self.column = stack(QVBoxLayout(self), theme.px(6))
        self.column.setContentsMargins(*[theme.px(padding)] * 4)
        for part in parts:
            self.add(part)

    def add(self, part: QWidget | QBoxLayout) -> None:
        if isinstance(part, QWidget):
            self.column.addWidget(part)
            part.installEventFilter(self)
        else:
            self.column.addLayout(part)

    def mark(self, what: str, on: bool) -> None:
        """`what` is "fault" or "focus"."""
        if bool(self.property(what)) != on:
            self.setProperty(what, on)
            self.style().polish(self)
            self.update()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFocusEvent):
            by_key = (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
            self.mark("focus", event.gotFocus() and event.reason() in by_key)
        return False


class Line(QLabel):
    """One line of plain text, which ends in "…" rather than widen the window."""

    def __init__(
        self, theme: Theme, size: float = TEXT_PX, colour: str = "", *, strong: bool = False
    ) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self._colour = colour or theme.text
        self.setFont(theme.font(size, strong=strong))

    def write(self, text: str, colour: str = "") -> None:
        self.setText(text)
        if colour not in ("", self._colour):
            self._colour = colour
            self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance(self.text()) + 2, metrics.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.setPen(QColor(self._colour))
            painter.drawText(self.rect(), self.alignment() | Qt.TextFlag.TextDontClip, text)


class Pill(QLabel):
    """A word on its own colour. With no word it is hidden."""

    def __init__(self, theme: Theme) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.hide()
        self._theme, self._colour = theme, theme.muted

    def write(self, text: str, colour: str) -> None:
        self._colour = colour
        self.setText(text)
        self.setFixedSize(round(pill_width(self._theme, text)) + 1, self._theme.px(20))
        self.setVisible(bool(text))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_pill(painter, self._theme, QRectF(self.rect()), self.text(), self._colour)


def paragraph(theme: Theme, text: str = "", colour: str = "", size: float = TEXT_PX) -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
    label.setFont(theme.font(size))
    label.setStyleSheet(f"color: {colour or theme.muted};")
    return label


class EmptyCard(Card):
    """Stands in for a tab's contents, and says what will fill it."""

    def __init__(
        self, theme: Theme, symbol: str, title: str, advice: str, button: QPushButton | None = None
    ) -> None:
        super().__init__(theme)
        badge, side_px = QLabel(alignment=_Align.AlignCenter), 2 * theme.px(32)
        badge.setFixedSize(side_px, side_px)
        badge.setStyleSheet(
            f"background: {theme.tint(theme.accent, 0.1)}; border-radius: {side_px // 2}px;"
        )
        badge.setPixmap(pixmap(symbol, theme.accent, theme.px(30)))
        self.title, self.advice = Line(theme, 18, strong=True), paragraph(theme, advice)
        self.title.write(title)
        self.advice.setAlignment(_Align.AlignHCenter)
        self.advice.setFixedWidth(theme.px(420))
        self.advice.setMinimumHeight(self.advice.heightForWidth(theme.px(420)))
        self.column.setSpacing(theme.px(10))
        self.column.addStretch(1)
        for part in filter(None, (badge, self.title, self.advice, button)):
            self.column.addWidget(part, alignment=_Align.AlignHCenter)
        self.column.addStretch(1)
