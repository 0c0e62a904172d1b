"""Draws a skin in each state, and lays the pictures out on one sheet."""

import math
from collections.abc import Mapping
from functools import cache, partial
from itertools import pairwise

from PySide6.QtCore import QLineF, QPoint, QRect, QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from chargemon.skin.authoring.sample_states import STANDARD, SkinState, charge_volts
from chargemon.skin.format.fields import Translate
from chargemon.skin.format.model import Palette
from chargemon.skin.paint.frame import UNTOUCHED, Interaction, compose, follows_mode
from chargemon.skin.paint.lettering import plain_text
from chargemon.skin.paint.painter import Ring, SkinPainter
from chargemon.skin.store.library import chart_palette, load_skin
from htcharger.protocol.report import State

BACKGROUND = "#8e949e"
"""A middle grey, so that the edges of light and dark skins both show."""
INK = "#10131a"
_GAP, _CAPTION_HEIGHT, _CAPTION_SIZE = 16, 22, 13
_SCREEN_SHAPE = 16 / 10
_CHART = "the chart"

_LEAST_SIZE = QSize(260, 150)
_HOURS = 4
_VOLTS = (1.2, 1.3, 1.4, 1.5)
_STEPS = 60
_SPANS = ((State.DISCHARGING, 0, 0.15), (State.CHARGING, 0.15, 0.85), (State.COMPLETE, 0.85, 1))


class StateRenderer:
    def __init__(self, name: str, languages: Mapping[str, Translate], **options: bool) -> None:
        """`options` go to the SkinPainter. Raises UserError if the skin cannot be loaded."""
        self._languages = languages
        self.painter_for = cache(partial(_painter, name, options))
        self.skin = self.painter_for(False).skin

    def picture(self, state: SkinState) -> QImage:
        painter = self.painter_for(state.scene.dark)
        interaction, ring = UNTOUCHED, None
        if state.touches_buttons:
            buttons = [each for each in painter.skin.elements if each.type == "button"][:3]
            interaction = Interaction(*(button.key for button in buttons))
            ring = Ring.around(buttons[-1]) if interaction.focus else None
        translate = self._languages[state.language]
        frame = compose(painter.skin, state.scene, translate, interaction, state.clock_s)
        return painter.render(frame, state.scale, ring)


def _painter(name: str, options: Mapping[str, bool], dark: bool) -> SkinPainter:
    return SkinPainter(load_skin(name, dark=dark), **options)


def preview_pictures(
    renderer: StateRenderer, own: Mapping[str, SkinState], scale: float, language: str
) -> dict[str, QImage]:
    """The standard states in this language, the author's in theirs, and the chart's colours."""
    skin = renderer.skin
    states = {name: state._replace(language=language) for name, state in STANDARD.items()}
    if skin.in_dark_mode or follows_mode(skin):
        states["dark mode"] = SkinState(states[State.CHARGING].scene._replace(dark=True), language)
    states.update(own)
    pictures = {
        name: renderer.picture(state._replace(scale=scale)) for name, state in states.items()
    }
    chart = chart_sample(chart_palette(skin, dark=False), QSize(skin.width, skin.height), scale)
    return {**pictures, _CHART: chart}


def preview_sheet(
    renderer: StateRenderer, own: Mapping[str, SkinState], scale: float, language: str
) -> QImage:
    pictures = preview_pictures(renderer, own, scale, language)
    state = pictures[State.CHARGING].size()
    if pictures[_CHART].size().boundedTo(state) == pictures[_CHART].size():
        return arrange(pictures, scale)
    # The chart is larger than this skin. In the same grid it would enlarge every cell.
    alone = {_CHART: pictures.pop(_CHART)}
    return _stacked(arrange(pictures, scale), arrange(alone, scale))


def _stacked(upper: QImage, lower: QImage) -> QImage:
    size = QSize(max(upper.width(), lower.width()), upper.height() + lower.height())
    sheet = QImage(size, upper.format())
    sheet.fill(QColor(BACKGROUND))
    with QPainter(sheet) as painter:
        painter.drawImage(0, 0, upper)
        painter.drawImage(0, upper.height(), lower)
    return sheet


def arrange(pictures: Mapping[str, QImage], scale: float = 1.0, columns: int = 0) -> QImage:
    """Lay pictures out in a grid, each under its name; by default in the shape of a screen."""
    width = max(picture.width() for picture in pictures.values())
    height = max(picture.height() for picture in pictures.values())
    gap, caption_height = round(_GAP * scale), round(_CAPTION_HEIGHT * scale)
    across, down = width + gap, height + caption_height + gap
    columns = columns or max(round(math.sqrt(len(pictures) * _SCREEN_SHAPE * down / across)), 1)
    rows = math.ceil(len(pictures) / columns)
    columns = math.ceil(len(pictures) / rows)
    sheet = QImage(QSize(columns * across + gap, rows * down + gap), QImage.Format.Format_RGB32)
    sheet.fill(QColor(BACKGROUND))
    with QPainter(sheet) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for index, (name, picture) in enumerate(pictures.items()):
            left, top = gap + index % columns * across, gap + index // columns * down
            caption = QRectF(left, top - gap / 8, width, caption_height)
            painter.fillPath(plain_text(name, caption, _CAPTION_SIZE * scale), QColor(INK))
            painter.drawImage(QRect(QPoint(left, top + caption_height), picture.size()), picture)
    return sheet


def chart_sample(palette: Palette, size: QSize, scale: float) -> QImage:
    """A small chart in the colours that a skin gives to the chart and the history."""
    size = size.expandedTo(_LEAST_SIZE)
    size.setHeight(min(size.height(), size.width()))
    image = QImage(size * scale, QImage.Format.Format_RGB32)
    image.fill(QColor(palette.background))
    plot = QRectF(44, 36, size.width() - 64, size.height() - 74)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(scale, scale)

        def write(text: str, x: float, y: float, color: str = palette.text) -> None:
            painter.fillPath(plain_text(text, QRectF(x, y - 8, 80, 16), 12), QColor(color))

        def x_of(share: float) -> float:
            return plot.left() + plot.width() * share

        def y_of(volts: float) -> float:
            return plot.bottom() - plot.height() * (volts - _VOLTS[0]) / (_VOLTS[-1] - _VOLTS[0])

        for volts in _VOLTS:
            painter.fillRect(QRectF(plot.left(), y_of(volts), plot.width(), 1), palette.grid)
            write(f"{volts:.2f}", 10, y_of(volts))
        for hour in range(_HOURS + 1):
            write(f"{hour}:00", x_of(hour / _HOURS) - 13, plot.bottom() + 24)
        for state, start, end in _SPANS:
            span = QRectF(x_of(start), plot.bottom() + 6, plot.width() * (end - start), 5)
            painter.fillRect(span, palette.states[state])
        for slot, color, done, lower_volts in (
            (1, palette.slot1, 1, 0),
            (2, palette.slot2, 0.6, 0.04),
        ):
            write(f"Battery{slot}", plot.left() + 80 * (slot - 1), 16, color)
            shares = [done * step / _STEPS for step in range(_STEPS + 1)]
            points = [(x_of(share), y_of(charge_volts(share) - lower_volts)) for share in shares]
            painter.setPen(QPen(QColor(color), 2))
            painter.drawLines([QLineF(*a, *b) for a, b in pairwise(points)])
    return image
