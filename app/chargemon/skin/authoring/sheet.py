"""Pictures of a skin in every state, and one sheet of them all."""

import math
from collections.abc import Mapping

from PySide6.QtCore import QPoint, QRect, QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter

from chargemon.skin.authoring.samples import SAMPLES
from chargemon.skin.format.fields import Translate, in_english
from chargemon.skin.paint.frame import Interaction, compose
from chargemon.skin.paint.lettering import Typesetter
from chargemon.skin.paint.painter import Ring, SkinPainter
from htcharger.protocol.report import State

BUTTON_SAMPLE = "hover-pressed-focus"
BACKGROUND = "#8e949e"
"""A middle grey, so that the edges of light and dark skins both show."""
_GAP, _CAPTION_HEIGHT, _CAPTION_SIZE = 16, 22, 13
_SCREEN_SHAPE = 16 / 10
_CAPTION = {"font": None, "min_size": None, "weight": 600, "spacing": 0, "uppercase": False}


def render_states(
    painter: SkinPainter, scale: float = 1.0, translate: Translate = in_english
) -> dict[str, QImage]:
    skin = painter.skin
    pictures = {
        name: painter.render(compose(skin, scene, translate), scale)
        for name, scene in SAMPLES.items()
    }
    buttons = [element for element in skin.elements if element.type == "button"][:3]
    interaction = Interaction(*(button.key for button in buttons))
    frame = compose(skin, SAMPLES[State.CHARGING], translate, interaction)
    ring = Ring.around(buttons[-1]) if interaction.focus else None
    return {**pictures, BUTTON_SAMPLE: painter.render(frame, scale, ring)}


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
    typesetter = Typesetter({}, system_fallback=False)
    with QPainter(sheet) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for index, (name, picture) in enumerate(pictures.items()):
            left, top = gap + index % columns * across, gap + index // columns * down
            look = {**_CAPTION, "text": name, "size": _CAPTION_SIZE * scale}
            caption = typesetter.lay_out(look, QRectF(left, top - gap / 8, width, caption_height))
            painter.fillPath(caption.outline("left"), QColor("#10131a"))
            painter.drawImage(QRect(QPoint(left, top + caption_height), picture.size()), picture)
    return sheet
