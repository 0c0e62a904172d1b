"""Takes pictures of a skin in any pose."""

from collections.abc import Mapping
from functools import cache, partial

from PySide6.QtGui import QImage

from chargemon.skin.authoring.states import Pose
from chargemon.skin.format.fields import Translate
from chargemon.skin.paint.frame import UNTOUCHED, Interaction, compose
from chargemon.skin.paint.painter import Ring, SkinPainter
from chargemon.skin.store.library import load_skin


class Studio:
    def __init__(self, name: str, languages: Mapping[str, Translate], **options: bool) -> None:
        """`options` are a SkinPainter's. Raises UserError if the skin cannot be loaded."""
        self._languages = languages
        self.painter_for = cache(partial(_painter, name, options))
        self.skin = self.painter_for(False).skin

    def picture(self, pose: Pose) -> QImage:
        painter = self.painter_for(pose.scene.dark)
        interaction, ring = UNTOUCHED, None
        if pose.touches_buttons:
            buttons = [each for each in painter.skin.elements if each.type == "button"][:3]
            interaction = Interaction(*(button.key for button in buttons))
            ring = Ring.around(buttons[-1]) if interaction.focus else None
        translate = self._languages[pose.language]
        frame = compose(painter.skin, pose.scene, translate, interaction, pose.clock_s)
        return painter.render(frame, pose.scale, ring)


def _painter(name: str, options: Mapping[str, bool], dark: bool) -> SkinPainter:
    return SkinPainter(load_skin(name, dark=dark), **options)
