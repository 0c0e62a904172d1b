"""One picture of a skin in every state."""

from collections.abc import Mapping

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter

from chargemon.skin.fields import Translate, in_english
from chargemon.skin.frame import compose
from chargemon.skin.lettering import Typesetter
from chargemon.skin.model import Skin
from chargemon.skin.painter import SkinPainter
from chargemon.skin.samples import SAMPLES

BACKGROUND = "#8e949e"
"""A middle grey, so that the edges of light and dark skins both show."""
_GAP, _CAPTION_HEIGHT, _WIDEST = 16, 22, 1800
_CAPTION = {
    "font": None,
    "size": 13,
    "min_size": None,
    "weight": 600,
    "spacing": 0,
    "uppercase": False,
}


def render_sheet(skin: Skin, scale: float = 1.0, translate: Translate = in_english) -> QImage:
    painter = SkinPainter(skin)
    pictures = {
        name: painter.render(compose(skin, scene, translate), scale)
        for name, scene in SAMPLES.items()
    }
    return arrange(pictures, scale)


def arrange(pictures: Mapping[str, QImage], scale: float = 1.0) -> QImage:
    """Lay out pictures of one size in a grid, each under its name."""
    size = next(iter(pictures.values())).size()
    gap, caption_height = round(_GAP * scale), round(_CAPTION_HEIGHT * scale)
    across, down = size.width() + gap, size.height() + caption_height + gap
    columns = max(min(int(_WIDEST * scale // across), 4, len(pictures)), 1)
    rows = -(-len(pictures) // columns)
    sheet = QImage(QSize(columns * across + gap, rows * down + gap), QImage.Format.Format_RGB32)
    sheet.fill(QColor(BACKGROUND))
    typesetter = Typesetter({}, system_fallback=False)
    with QPainter(sheet) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for index, (name, picture) in enumerate(pictures.items()):
            left, top = gap + index % columns * across, gap + index // columns * down
            box = QRectF(left, top - gap / 4, size.width(), caption_height)
            caption = typesetter.lay_out({**_CAPTION, "text": name, "size": 13 * scale}, box)
            painter.fillPath(typesetter.outline(caption, box, "left"), QColor("#10131a"))
            painter.drawImage(left, top + caption_height, picture)
    return sheet
