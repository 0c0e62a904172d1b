"""Windows's own fonts, which Qt does not look for when it draws with no window."""

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from PySide6.QtGui import QFontDatabase, QGuiApplication

_REGISTERED = r"Software\Microsoft\Windows NT\CurrentVersion\Fonts"
# Left to itself, Qt would take Chinese from the first font that has any, such as a Korean one.
_PREFERRED = ("Segoe UI", "Microsoft YaHei", "Microsoft JhengHei")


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
