"""Tests a skin's pictures, and tells a change in the skin from a change in what draws it."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from PySide6.QtCore import qVersion
from PySide6.QtGui import QImage

from chargemon.skin.authoring.screenshots import RENDERER, Verdict, is_alike, judge
from chargemon.skin.authoring.states import Pose
from chargemon.skin.authoring.studio import Studio
from chargemon.skin.format.fields import Translate


class Examiner:
    def __init__(self, name: str, languages: Mapping[str, Translate]) -> None:
        self._studio = Studio(name, languages, system_fallback=False)
        self._as_release_1 = cache(
            lambda: Studio(name, languages, system_fallback=False, svg_by_qt=True)
        )
        self.skin = self._studio.skin
        self._has_svg = any(name.endswith(".svg") for name in self.skin.files)
        self.renderer = f"Qt {qVersion()}"
        if self._has_svg:
            import resvg_py

            self.renderer += f" and resvg {resvg_py.__resvg_version__}"

    def picture(self, pose: Pose) -> QImage:
        image = self._studio.picture(pose)
        image.setText(RENDERER, self.renderer)
        return image

    def judge(self, name: str, pose: Pose, folder: Path) -> Verdict:
        verdict = judge(name, self.picture(pose), folder)
        if verdict.difference and verdict.stored and (cause := self._blame(verdict.stored, pose)):
            return verdict._replace(message=f"{verdict.message}. {cause}", renderer_changed=True)
        return verdict

    def _blame(self, stored: QImage, pose: Pose) -> str:
        if then := stored.text(RENDERER):
            # A skin that gains or loses an SVG has changed itself, so compare only what both name.
            parts = zip(then.split(" and "), self.renderer.split(" and "), strict=False)
            if any(old != new for old, new in parts):
                return f"The renderer may be the cause: it was {then[:60]}, and is {self.renderer}."
        elif self._has_svg:
            old = self._as_release_1().picture(pose)
            change = "release 1 drew SVG with Qt, and this one draws it with resvg."
            if is_alike(stored, old):
                return f"The renderer is the cause, and not the skin: {change}"
            if not is_alike(self.picture(pose), old):
                return f"The renderer may be a part of the cause: {change}"
        return ""
