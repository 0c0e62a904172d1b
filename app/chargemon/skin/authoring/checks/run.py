"""Runs every check on a skin."""

from collections.abc import Mapping

from chargemon.skin.authoring.checks.art import undrawn_art
from chargemon.skin.authoring.checks.completeness import missing_buttons, states_not_shown
from chargemon.skin.authoring.checks.contrast import weak_contrast
from chargemon.skin.authoring.checks.fit import clipped_text, outside_window
from chargemon.skin.authoring.checks.overlap import (
    covered_elements,
    overlapping_buttons,
    overlapping_text,
)
from chargemon.skin.authoring.checks.portability import font_problems
from chargemon.skin.format.fields import Translate
from chargemon.skin.format.model import Skin
from chargemon.skin.format.problem import Problem
from chargemon.skin.paint.painter import SkinPainter


def check_skin(skin: Skin, languages: Mapping[str, Translate]) -> list[Problem]:
    painter = SkinPainter(skin, system_fallback=False)
    problems = [
        *skin.unused,
        *outside_window(skin),
        *missing_buttons(skin),
        *font_problems(skin),
        *undrawn_art(skin),
        *states_not_shown(painter),
        *clipped_text(painter, languages),
        *overlapping_text(painter),
        *overlapping_buttons(skin),
        *covered_elements(painter),
        *weak_contrast(painter),
    ]
    return list(dict.fromkeys(problems))
