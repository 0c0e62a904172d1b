"""Runs every check on a skin."""

from collections.abc import Mapping

from chargemon.skin.authoring.checks.completeness import missing_buttons, states_not_shown
from chargemon.skin.authoring.checks.contrast import weak_contrast
from chargemon.skin.authoring.checks.files import font_problems, undrawn_art
from chargemon.skin.authoring.checks.finding import Finding, needless_acceptances, not_accepted
from chargemon.skin.authoring.checks.keys import ignored_keys, numbers_never_given, unreached_ranges
from chargemon.skin.authoring.checks.layout import (
    clipped_text,
    covered_elements,
    outside_window,
    overlapping_buttons,
    overlapping_text,
)
from chargemon.skin.authoring.checks.visibility import out_of_sight
from chargemon.skin.format.fields import Translate
from chargemon.skin.format.model import Skin
from chargemon.skin.format.problem import Check
from chargemon.skin.paint.painter import SkinPainter

_HIDING = (Check.CONTRAST, Check.COVERED, Check.OUTSIDE, Check.CLIPPED, Check.SVG)


def check_skin(skin: Skin, languages: Mapping[str, Translate]) -> list[Finding]:
    """Every problem with the skin, except those that its author has accepted."""
    painter = SkinPainter(skin, system_fallback=False)
    findings = [
        *(Finding(*problem) for problem in skin.unused),
        *ignored_keys(skin),
        *unreached_ranges(skin),
        *numbers_never_given(skin),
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
        *out_of_sight(painter),
    ]
    standing = _without_repeats(not_accepted(skin, findings))
    return [*standing, *needless_acceptances(skin, findings)]


def _without_repeats(findings: list[Finding]) -> list[Finding]:
    """Drop the second slot's copy of a finding, and "invisible" where another finding says why."""
    explained = {key for each in findings if each.name in _HIDING for key in each.elements}
    return [
        finding
        for finding in dict.fromkeys(findings)
        if finding.name is not Check.INVISIBLE or explained.isdisjoint(finding.elements)
    ]
