"""Draws the skins' pictures in docs/images: python -m tests.screenshots.gallery"""

from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QSize
from PySide6.QtGui import QGuiApplication, QPainter

from chargemon.reading import Estimate
from chargemon.skin.authoring import screenshots
from chargemon.skin.authoring.sample_states import FULL, UNDER_WAY
from chargemon.skin.authoring.starter import write_starter
from chargemon.skin.paint.pictures import blank_image
from chargemon.skin.store.library import load_skin
from tests.support.commands import ROOT
from tests.support.skin_docs import follow_edit, listings
from tests.support.skins import picture, scene

IMAGES = ROOT / "docs/images"
ESTIMATE = Estimate(64, 172 * 60, (150 * 60, 200 * 60))
SCENE = scene("16448573814a80a0", estimates=(ESTIMATE, None), progress=(UNDER_WAY, FULL))
ROWS = (("classic", "light"), ("meter", "pixel"), ("compact",), ("dark", "contrast"))
WIDTH, GAP = 920, 20


def gallery():
    """Each row is scaled to the same width."""
    image, top = blank_image(QSize(WIDTH, 3 * WIDTH)), 0
    with QPainter(image) as painter:
        for row in ROWS:
            skins, left = [load_skin(name) for name in row], 0
            room = WIDTH - GAP * (len(row) - 1)
            height = int(room / sum(skin.width / skin.height for skin in skins))
            for skin in skins:
                shot = picture(skin, SCENE, height / skin.height)
                painter.drawImage(left, top, shot)
                left += shot.width() + GAP
            top += height + GAP
    return image.copy(0, 0, WIDTH, top - GAP + 1)


def tutorial_skin(heading):
    with TemporaryDirectory() as scratch:
        folder = write_starter(Path(scratch)).parent
        for language, listing in listings(heading):
            if language != "console":
                follow_edit(folder, language, listing)
        return load_skin(folder)


def pictures():
    return {
        "classic": picture(load_skin("classic"), SCENE, scale=2),
        "sunset": picture(tutorial_skin("Tutorial"), SCENE, scale=2),
        "needle": picture(tutorial_skin("A needle meter"), SCENE, scale=2),
        "skins": gallery(),
    }


if __name__ == "__main__":
    application = QGuiApplication(["gallery", "-platform", "offscreen"])
    print("Changed:", *screenshots.update(pictures(), IMAGES))
