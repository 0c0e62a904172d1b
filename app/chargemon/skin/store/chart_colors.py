"""Whose colours the chart, the history and the cells take: the skin's or the system's."""

from collections.abc import Mapping
from functools import cache

from chargemon.skin.format.definition import COLORS
from chargemon.skin.format.model import Palette, Skin
from chargemon.skin.store.library import DEFAULT, load_skin

_CHART_COLORS = ("background", "grid", "slot1", "slot2")


def chart_palette(skin: Skin, *, dark: bool) -> Palette:
    """A skin that sets no chart colour gets those of `light` or `dark`, as the system is.

    The default skin's do not count as set, since they are those of its LCD.
    """
    unset = {name: color for name, (color, _) in COLORS.items()}
    if _of_chart(skin.colors) in (_of_chart(unset), _built_in(DEFAULT)[0]):
        return _built_in("dark" if dark else "light")[1]
    return skin.palette


@cache
def _built_in(name: str) -> tuple[list[str], Palette]:
    skin = load_skin(name)
    return _of_chart(skin.colors), skin.palette


def _of_chart(colors: Mapping[str, str]) -> list[str]:
    return [colors[name][:7].lower() for name in _CHART_COLORS]
