"""The bench's colours and lettering. A circuit board looks the same under every desktop theme."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QPainter, QPalette
from PySide6.QtWidgets import QLabel, QStyleFactory, QWidget

DESK = QColor("#1b1f24")
BOARD = QColor("#0f4a37")
BOARD_EDGE = QColor("#0a3326")
TRACE = QColor("#175c45")
SILK = QColor("#f1f5ee")
SOFT_SILK = QColor("#b4cdc1")
WELL = QColor("#101416")
GOLD = QColor("#f0be4f")
GREEN = QColor("#6fe39a")
VIOLET = QColor("#c3b2ff")
RED = QColor("#ff9d94")
_KEY = QColor("#343c44")
_DISABLED = QColor("#8b959d")

_STATE_COLOURS = {
    "charging": GOLD,
    "discharging": VIOLET,
    "complete": GREEN,
    **dict.fromkeys(("reversed", "bad", "fault"), RED),
}


def state_colour(state: str) -> QColor:
    return _STATE_COLOURS.get(state, SILK)


def apply_style(window: QWidget) -> None:
    """Use Fusion in the whole window: native styles ignore much of a palette."""
    role = QPalette.ColorRole
    palette = QPalette(_KEY, DESK)
    for roles, colour in (
        ((role.WindowText, role.ButtonText, role.Text), SILK),
        ((role.Base,), WELL),
        ((role.Highlight, role.Accent), GOLD),
        ((role.HighlightedText,), WELL),
    ):
        for each in roles:
            palette.setColor(each, colour)
    for each in (role.WindowText, role.ButtonText, role.Text):
        palette.setColor(QPalette.ColorGroup.Disabled, each, _DISABLED)
    window.setPalette(palette)
    fusion = QStyleFactory.create("Fusion")
    fusion.setParent(window)
    for widget in (window, *window.findChildren(QWidget)):
        widget.setStyle(fusion)


def scaled_font(widget: QWidget, scale: float, *, bold: bool = False, fixed: bool = False) -> QFont:
    """Sizes follow the user's own font."""
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont) if fixed else widget.font()
    font.setPointSizeF(widget.fontInfo().pointSizeF() * scale)
    font.setBold(bold)
    return font


def label(
    text: str = "",
    *,
    scale: float = 1.0,
    bold: bool = False,
    fixed: bool = False,
    colour: QColor = SILK,
) -> QLabel:
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setFont(scaled_font(made, scale, bold=bold, fixed=fixed))
    tint(made, colour)
    return made


def caption(text: str, buddy: QWidget | None = None) -> QLabel:
    """Small print. It also names its `buddy` to a screen reader."""
    made = label(text, scale=0.92, colour=SOFT_SILK)
    if buddy:
        buddy.setAccessibleName(text)
    return made


def tint(widget: QWidget, colour: QColor) -> None:
    palette = widget.palette()
    palette.setColor(QPalette.ColorRole.WindowText, colour)
    widget.setPalette(palette)


def smooth_painter(widget: QWidget) -> QPainter:
    painter = QPainter(widget)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    return painter
