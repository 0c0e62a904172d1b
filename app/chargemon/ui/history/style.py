"""The look of the details window: cards on a page, in a palette's colours and at one scale."""

from PySide6.QtGui import QColor, QFont, QGuiApplication

from chargemon.skin.format.legibility import faint, readable
from chargemon.skin.format.model import Palette
from chargemon.skin.paint.fonts import default_typeface, font_tag
from htcharger.protocol.report import State

TEXT_PX, GAP_PX, RADIUS_PX = 13, 10, 14
_TEXT_CONTRAST, _COLOUR_CONTRAST = 7.5, 4.5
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


class Theme:
    """`colours` is the palette as it is on a card. Sizes are given as at 100 %."""

    def __init__(self, palette: Palette, scale: float) -> None:
        self.scale = scale
        # In both modes a card is lighter than the page.
        if QColor(palette.background).lightnessF() < 0.5:
            self.page, self.card = palette.background, blend(palette.grid, palette.background, 0.4)
        else:
            self.page, self.card = blend(palette.grid, palette.background, 0.5), palette.background
        self.colours = _on_paper(palette, self.card)
        self.text, self.muted, self.line = self.colours.text, muted(self.colours), self.colours.grid
        self.accent, self.fault = self.colours.slot1, self.colours.states[State.BAD]

    def px(self, size: float) -> int:
        return max(round(size * self.scale), 1)

    def tint(self, colour: str, share: float = 0.14) -> str:
        return blend(colour, self.card, share)

    def font(self, size: float = TEXT_PX, *, strong: bool = False, tabular: bool = False) -> QFont:
        font = QGuiApplication.font()
        font.setFamilies([default_typeface().family, *font.families()])
        font.setPixelSize(self.px(size))
        font.setWeight(QFont.Weight.DemiBold if strong else QFont.Weight.Normal)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        font.setFeature(font_tag(b"tnum"), tabular)
        return font

    def style_sheet(self) -> str:
        px, page, card, text, accent = self.px, self.page, self.card, self.text, self.accent
        hover, edge, chosen = self.tint(text, 0.07), self.tint(text, 0.2), self.tint(accent, 0.16)
        families = ", ".join(f'"{family}"' for family in self.font().families())
        return f"""
        QWidget {{ background: {page}; color: {text}; }}
        Card {{
            background: {card}; border: 1px solid {self.tint(self.line, 0.6)};
            border-radius: {px(RADIUS_PX)}px;
        }}
        Card[fault="true"] {{ border-color: {self.tint(self.fault, 0.55)}; }}
        Card QWidget {{ background: transparent; }}
        Card Table {{ background: {card}; border: none; outline: none; }}
        Card QGraphicsView {{ border: none; }}
        Card[focus="true"] {{ border-color: {accent}; }}
        QMenu, QToolTip, QDialog QWidget {{ font-family: {families}; font-size: {px(TEXT_PX)}px; }}

        QTabBar {{ background: transparent; outline: none; }}
        QTabBar::tab {{
            color: {self.muted}; border: 1px solid transparent; border-radius: {px(9)}px;
            height: {px(30)}px; padding: 0 {px(4)}px 0 {px(10)}px; margin-right: {px(4)}px;
        }}
        QTabBar::tab:hover {{ color: {text}; background: {blend(text, page, 0.06)}; }}
        QTabBar::tab:selected {{ color: {accent}; background: {blend(accent, page, 0.12)}; }}
        QTabBar::tab:selected:focus {{ border-color: {accent}; }}

        QPushButton, QLineEdit, QAbstractSpinBox, Card QPushButton {{
            background: {card}; border: 1px solid {self.line}; border-radius: {px(9)}px;
            min-height: {px(30)}px; padding: 0 {px(10)}px; outline: none;
        }}
        QPushButton:hover, Card QPushButton:hover {{ background: {hover}; }}
        QPushButton:pressed, QPushButton:checked {{ background: {chosen}; }}
        QPushButton:disabled {{ color: {self.tint(text, 0.4)}; background: transparent; }}
        QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
        CellDialog QLabel {{ min-height: {px(30) + 2}px; }}
        QDialog QPushButton {{ min-width: {px(64)}px; }}
        QPushButton:default, Card QPushButton:default {{
            background: {accent}; border-color: {accent}; color: {card}; padding: 0 {px(16)}px;
        }}
        QPushButton:focus, QLineEdit:focus, QAbstractSpinBox:focus {{
            border-color: {accent};
        }}
        QPushButton:default:focus, Card QPushButton:default:focus {{ border-color: {text}; }}
        QLineEdit, QAbstractSpinBox {{
            selection-background-color: {accent}; selection-color: {card};
            placeholder-text-color: {self.muted};
        }}
        QAbstractSpinBox QLineEdit {{ border: none; min-height: 0; padding: 0; }}
        Card Table QLineEdit {{
            background: {card}; border-radius: {px(6)}px; min-height: 0; padding: 0 {px(6)}px;
        }}
        QMenu {{
            background: {card}; border: 1px solid {edge}; padding: {px(4)}px;
        }}
        QMenu::item {{ padding: {px(5)}px {px(16)}px; border-radius: {px(6)}px; }}
        QMenu::item:selected {{ background: {chosen}; }}
        QMenu::separator {{ height: 1px; background: {self.line}; margin: {px(4)}px 0; }}

        Card QHeaderView::section {{
            background: {card}; color: {self.muted}; border: none;
            border-bottom: 1px solid {self.line}; padding: 0 {px(14) - 1}px 0 {px(8) - 2}px;
        }}
        Card QHeaderView::section:hover {{ color: {text}; }}
        QScrollBar {{ border: none; }}
        QScrollBar:vertical {{ width: {px(10)}px; }}
        QScrollBar:horizontal {{ height: {px(10)}px; }}
        QScrollBar::handle {{
            background: {edge}; border-radius: {px(3) - 1}px; margin: {px(2)}px;
            min-height: {px(24)}px; min-width: {px(6)}px;
        }}
        QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
        QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
        QAbstractScrollArea::corner {{ border: none; }}
        QSplitter::handle {{ background: {page}; }}
        QToolTip, Card QToolTip {{
            background: {card}; color: {text}; border: 1px solid {edge}; padding: {px(4)}px;
        }}
        """


def _on_paper(palette: Palette, paper: str) -> Palette:
    def rgb(colour: str) -> int:
        return int(colour[1:], 16)

    def ink(colour: str, ratio: float = _COLOUR_CONTRAST) -> str:
        return f"#{readable(rgb(colour), rgb(paper), ratio):06x}"

    return Palette(
        background=paper,
        text=ink(palette.text, _TEXT_CONTRAST),
        grid=f"#{faint(rgb(palette.grid), rgb(paper)):06x}",
        slot1=ink(palette.slot1),
        slot2=ink(palette.slot2),
        states={state: ink(colour) for state, colour in palette.states.items()},
    )
