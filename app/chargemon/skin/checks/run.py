"""Runs every check on a skin."""

from collections.abc import Mapping

from chargemon.skin.checks.completeness import missing_buttons, states_not_shown
from chargemon.skin.checks.contrast import weak_contrast
from chargemon.skin.checks.fit import clipped_text, outside_window, overlapping_text
from chargemon.skin.checks.portability import font_problems
from chargemon.skin.fields import Translate
from chargemon.skin.model import Skin
from chargemon.skin.painter import SkinPainter
from chargemon.skin.problem import Problem


def check_skin(skin: Skin, languages: Mapping[str, Translate]) -> list[Problem]:
    painter = SkinPainter(skin, system_fallback=False)
    problems = [
        *outside_window(skin),
        *missing_buttons(skin),
        *font_problems(skin),
        *states_not_shown(painter),
        *clipped_text(painter, languages),
        *overlapping_text(painter),
        *weak_contrast(painter),
    ]
    return list(dict.fromkeys(problems))
