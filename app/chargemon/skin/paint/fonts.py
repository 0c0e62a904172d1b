"""Loads the fonts for a skin: Inter, the skin's own files, and the system's as a fallback."""

import os
import struct
import sys
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QByteArray, QDataStream, QIODevice
from PySide6.QtGui import QFont, QFontDatabase, QGuiApplication, QRawFont

from htcharger.errors import UserError

EM_PX = 256
"""Text is shaped at this size and scaled, so that no pixel grid affects its outline."""

_PACKAGE, _FILE = "fontpkg_inter", "files/Inter[opsz,wght].ttf"

_REGISTERED = r"Software\Microsoft\Windows NT\CurrentVersion\Fonts"
# Left to itself, Qt would take Chinese from the first font that has any, such as a Korean one.
_PREFERRED = ("Segoe UI", "Microsoft YaHei", "Microsoft JhengHei")


class Typeface(NamedTuple):
    """Naming the style keeps Qt to one file, whatever else of the family is installed."""

    family: str
    style: str


class FontSpec(NamedTuple):
    typeface: Typeface
    weight: int
    spacing_em: float
    tabular: bool
    system_fallback: bool
    """Whether the machine's fonts supply the characters that this one lacks."""

    def to_qt(self) -> QFont:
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


@cache
def load_fallback_families() -> tuple[str, ...]:
    """Make the system's fonts known to Qt where they are not, and name those to try first."""
    if sys.platform == "win32" and QGuiApplication.platformName() == "offscreen":
        import winreg

        for file in font_files(Path(os.environ.get("WINDIR", r"C:\Windows"), "Fonts"), winreg):
            QFontDatabase.addApplicationFont(str(file))
        return _PREFERRED
    return ()


def font_files(folder: Path, winreg: Any) -> list[Path]:
    """Those in the system's folder, and those that the registry lists elsewhere."""
    files = set(folder.glob("*"))
    for root in (winreg.HKEY_LOCAL_MACHINE, winreg.HKEY_CURRENT_USER):
        with suppress(OSError), winreg.OpenKey(root, _REGISTERED) as key:
            for index in range(winreg.QueryInfoKey(key)[1]):
                files.add(folder / str(winreg.EnumValue(key, index)[1]))
    return sorted(file for file in files if file.suffix.lower() in (".ttf", ".ttc", ".otf"))
