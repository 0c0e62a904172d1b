"""One sheet that shows a skin in every state."""

import math
from collections.abc import Mapping

from PySide6.QtCore import QPoint, QRect, QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter

from chargemon.skin.authoring.chart_sample import chart_sample
from chargemon.skin.authoring.states import STANDARD, Pose
from chargemon.skin.authoring.studio import Studio
from chargemon.skin.paint.frame import follows_mode
from chargemon.skin.paint.lettering import plain_text
from chargemon.skin.store.chart_colors import chart_palette
from htcharger.protocol.report import State

BACKGROUND = "#8e949e"
"""A middle grey, so that the edges of light and dark skins both show."""
INK = "#10131a"
_GAP, _CAPTION_HEIGHT, _CAPTION_SIZE = 16, 22, 13
_SCREEN_SHAPE = 16 / 10
_CHART = "the chart"


def preview_pictures(
    studio: Studio, own: Mapping[str, Pose], scale: float, language: str
) -> dict[str, QImage]:
    """The standard states in this language, the author's in theirs, and the chart's colours."""
    skin = studio.skin
    poses = {name: pose._replace(language=language) for name, pose in STANDARD.items()}
    if skin.in_dark_mode or follows_mode(skin):
        poses["dark mode"] = Pose(poses[State.CHARGING].scene._replace(dark=True), language)
    poses.update(own)
    pictures = {name: studio.picture(pose._replace(scale=scale)) for name, pose in poses.items()}
    chart = chart_sample(chart_palette(skin, dark=False), QSize(skin.width, skin.height), scale)
    return {**pictures, _CHART: chart}


def preview_sheet(studio: Studio, own: Mapping[str, Pose], scale: float, language: str) -> QImage:
    pictures = preview_pictures(studio, own, scale, language)
    state = pictures[State.CHARGING].size()
    if pictures[_CHART].size().boundedTo(state) == pictures[_CHART].size():
        return arrange(pictures, scale)
    # Among a slim skin's states, it would make every cell as large as itself.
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
