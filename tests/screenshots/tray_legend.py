"""Draws docs/images/tray.png: python -m tests.screenshots.tray_legend"""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QImage, QPainter

from chargemon.reading import Trouble
from chargemon.skin.authoring import screenshots
from chargemon.skin.paint.fonts import default_typeface
from chargemon.ui.tray.drawing import Gauge, draw
from htcharger.protocol.report import State
from tests.screenshots.capture import TRAY_PANELS
from tests.screenshots.gallery import IMAGES

LOOKS = {
    "No charger": Trouble.NO_CHARGER,
    "Cannot read": Trouble.NO_PERMISSION,
    "No battery": (Gauge(State.EMPTY, 0),) * 2,
    "Charging": (Gauge(State.CHARGING, 3), Gauge(State.CHARGING, 9)),
    "Discharging": (Gauge(State.DISCHARGING, 10), Gauge(State.DISCHARGING, 3)),
    "Complete": (Gauge(State.COMPLETE, 12),) * 2,
    "Fault": (Gauge(State.BAD, 12),) * 2,
    "Not charging": (Gauge(State.STOPPED, 0),) * 2,
}
COLUMN, CAPTION, ROW = 104, 30, 68


def legend():
    image = QImage(COLUMN * len(LOOKS), CAPTION + 2 * ROW, QImage.Format.Format_RGB32)
    image.fill(QColor(TRAY_PANELS[0]))
    font = QFont(default_typeface().family)
    font.setPixelSize(13)
    with QPainter(image) as painter:
        painter.setFont(font)
        painter.fillRect(0, CAPTION + ROW, image.width(), ROW, QColor(TRAY_PANELS[1]))
        for index, (title, look) in enumerate(LOOKS.items()):
            left = index * COLUMN
            painter.drawText(QRect(left, 4, COLUMN, CAPTION), Qt.AlignmentFlag.AlignCenter, title)
            for top in (CAPTION, CAPTION + ROW):
                painter.drawImage(left + 15, top + 10, draw(look, 48))
                painter.drawImage(left + 73, top + 42, draw(look, 16))
    return image


if __name__ == "__main__":
    application = QGuiApplication(["legend", "-platform", "offscreen"])
    print("Changed:", *screenshots.update({"tray": legend()}, IMAGES))
