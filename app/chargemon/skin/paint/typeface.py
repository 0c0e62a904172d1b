"""The fonts that skins are set in: Inter, from a pinned package, or a skin's own file."""

import struct
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QByteArray, QDataStream, QIODevice
from PySide6.QtGui import QFont, QFontDatabase, QRawFont

from chargemon.skin.paint.system_fonts import load_fallback_families
from htcharger.errors import UserError

EM_PX = 256
"""Text is shaped at this size and scaled, so that no pixel grid affects its outline."""

_PACKAGE, _FILE = "fontpkg_inter", "files/Inter[opsz,wght].ttf"


class Typeface(NamedTuple):
    """Naming the style keeps Qt to one file, whatever else of the family is installed."""

    family: str
    style: str


class Face(NamedTuple):
    typeface: Typeface
    weight: int
    spacing_em: float
    tabular: bool
    system_fallback: bool
    """Whether the machine's fonts supply the characters that this one lacks."""

    def font(self) -> QFont:
        font = QFont()
        own = [self.typeface.family, default_typeface().family]
        font.setFamilies([*own, *load_fallback_families()] if self.system_fallback else own)
        font.setStyleName(self.typeface.style)
        font.setPixelSize(EM_PX)
        font.setWeight(QFont.Weight(round(self.weight, -2)))
        font.setVariableAxis(font_tag(b"wght"), self.weight)
        font.setFeature(font_tag(b"tnum"), self.tabular)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        font.setLetterSpacing(QFont.SpacingType.AbsoluteSpacing, self.spacing_em * EM_PX)
        if not self.system_fallback:
            font.setStyleStrategy(QFont.StyleStrategy.NoFontMerging)
        return font


@cache
def font_tag(name: bytes) -> QFont.Tag:
    """PySide6 6.8.0, the last for Raspberry Pi OS 12, can get a tag only from a saved font.

    In Qt 6.6's format a font ends with its features: their count, then each one's tag and value.
    """
    plain, font = QByteArray(), QFont()
    writer = QDataStream(plain, QIODevice.OpenModeFlag.WriteOnly)
    writer.setVersion(QDataStream.Version.Qt_6_6)
    writer << font
    reader = QDataStream(plain.chopped(4).append(struct.pack(">I4sI", 1, name, 1)))
    reader.setVersion(QDataStream.Version.Qt_6_6)
    reader >> font
    return font.featureTags()[0]


def default_font_file() -> Path:
    spec = find_spec(_PACKAGE)
    if not spec or not spec.submodule_search_locations:
        raise UserError("The skins' font is missing. Run 'pip install fontpkg-inter'.")
    return Path(spec.submodule_search_locations[0], _FILE)


@cache
def default_typeface() -> Typeface:
    # Given the path, FreeType would map the file again for each weight.
    data = default_font_file().read_bytes()
    families = QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFontFromData(data))
    return Typeface(next(iter(families), ""), "Regular")


@cache
def typeface_of(font_data: bytes) -> Typeface | None:
    """Make a skin's font known to Qt. None if Qt cannot read it."""
    font_id = QFontDatabase.addApplicationFontFromData(font_data)
    if families := QFontDatabase.applicationFontFamilies(font_id):
        return Typeface(families[0], QRawFont(font_data, EM_PX).styleName())
    return None
