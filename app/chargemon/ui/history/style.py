"""Dresses the chart and the history browser in a skin's colours."""

from PySide6.QtGui import QColor

from chargemon.skin.format.model import Palette

_FOR_DARK = ("#c792ea", "#ff8a80", "#ffd75e", "#7fd99a", "#6fd3e8", "#8ab4ff", "#ffab5e", "#f78fd0")
_FOR_LIGHT = (
    "#7b3fb5",
    "#c62828",
    "#846400",
    "#1f7a3a",
    "#00758a",
    "#1f57c4",
    "#b34d00",
    "#b02a83",
)
MOST_COMPARED = 6


def blend(over: str, under: str, share: float) -> str:
    """An opaque mix, with `share` of the first colour."""
    first, second = QColor(over), QColor(under)
    return QColor.fromRgbF(
        first.redF() * share + second.redF() * (1 - share),
        first.greenF() * share + second.greenF() * (1 - share),
        first.blueF() * share + second.blueF() * (1 - share),
    ).name()


def muted(palette: Palette) -> str:
    return blend(palette.text, palette.background, 0.78)


def other_colours(palette: Palette) -> list[str]:
    """Colours for past charges, each as far in hue as can be from the slots' and those before."""
    spare = list(_FOR_DARK if QColor(palette.background).lightnessF() < 0.5 else _FOR_LIGHT)
    taken = [palette.slot1, palette.slot2]

    def distance(colour: str) -> float:
        turns = [abs(QColor(colour).hueF() - QColor(each).hueF()) % 1 for each in taken]
        return min(min(turn, 1 - turn) for turn in turns)

    for _ in range(MOST_COMPARED):
        taken.append(max(spare, key=distance))
        spare.remove(taken[-1])
    return taken[2:]


def style_sheet(palette: Palette) -> str:
    background, text, accent = palette.background, palette.text, palette.slot1
    stripe, raised, hover, edge = (blend(text, background, s) for s in (0.035, 0.08, 0.15, 0.32))
    chosen = blend(accent, background, 0.26)
    return f"""
    QWidget {{ background: {background}; color: {text}; }}
    QPushButton, QLineEdit {{
        background: {raised}; border: 1px solid {edge}; border-radius: 6px; padding: 6px 14px;
        outline: none;
    }}
    QPushButton:hover {{ background: {hover}; }}
    QPushButton:pressed, QPushButton:checked {{ background: {chosen}; }}
    QPushButton:disabled {{ color: {blend(text, background, 0.45)}; border-color: {hover}; }}
    QPushButton:focus, QLineEdit:focus {{ border: 2px solid {accent}; padding: 5px 13px; }}
    QSpinBox, QComboBox {{ background: {raised}; padding: 5px 10px; }}
    QMenu {{ border: 1px solid {edge}; padding: 4px; }}
    QMenu::item:selected {{ background: {chosen}; }}
    QLineEdit {{
        selection-background-color: {text}; selection-color: {background};
        placeholder-text-color: {muted(palette)};
    }}
    QTableView QLineEdit:focus {{ border-radius: 0; padding: 0 6px; }}
    QTableView, QGraphicsView {{ border: 1px solid {hover}; border-radius: 6px; padding: 3px; }}
    QTableView:focus, QGraphicsView:focus {{ border-color: {accent}; }}
    QTableView {{ alternate-background-color: {stripe}; outline: none; }}
    QTableView::item {{ border: none; padding: 0 6px; }}
    QTableView::item:selected {{ background: {chosen}; color: {text}; }}
    QTableView::item:focus {{ border-bottom: 2px solid {accent}; }}
    QHeaderView::section {{
        background: {background}; color: {muted(palette)}; padding: 6px 8px;
        border: none; border-bottom: 1px solid {edge};
    }}
    QHeaderView::up-arrow, QHeaderView::down-arrow {{ width: 0; }}
    QScrollBar {{ background: {background}; border: none; }}
    QScrollBar:vertical {{ width: 12px; }}
    QScrollBar:horizontal {{ height: 12px; }}
    QScrollBar::handle {{
        background: {edge}; border-radius: 4px; margin: 2px; min-height: 24px; min-width: 8px;
    }}
    QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
    QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
    QSplitter::handle {{ background: {background}; }}
    QLabel {{ background: transparent; }}
    QLabel[muted="true"] {{ color: {muted(palette)}; }}
    QToolTip {{ background: {raised}; color: {text}; border: 1px solid {edge}; }}
    """
