"""Runs every check on a skin."""

from collections.abc import Mapping

from chargemon.skin.checks.completeness import missing_buttons, states_not_shown
from chargemon.skin.checks.contrast import weak_contrast
from chargemon.skin.checks.fit import clipped_text, outside_window
from chargemon.skin.checks.overlap import covered_elements, overlapping_buttons, overlapping_text
from chargemon.skin.checks.portability import font_problems
from chargemon.skin.fields import Translate
from chargemon.skin.model import Skin
from chargemon.skin.painter import SkinPainter
from chargemon.skin.problem import Problem


def check_skin(skin: Skin, languages: Mapping[str, Translate]) -> list[Problem]:
    painter = SkinPainter(skin, system_fallback=False)
    problems = [
        *skin.unused,
        *outside_window(skin),
        *missing_buttons(skin),
        *font_problems(skin),
        *states_not_shown(painter),
        *clipped_text(painter, languages),
        *overlapping_text(painter),
        *overlapping_buttons(skin),
        *covered_elements(painter),
        *weak_contrast(painter),
    ]
    return list(dict.fromkeys(problems))
