# PyInstaller's recipe for the bundle: one folder with both commands. Run it with `dev.py bundle`.
import re
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

from chargemon.settings import LANGUAGES
from htcharger import __version__

HERE = Path(SPECPATH)
sys.path.append(SPECPATH)
from notices import write_notices

PACKAGES = ("chargemon", "htcharger")
UNUSED_MODULES = [
    *(f"PySide6.Qt{name}" for name in ("Network", "Qml", "Quick", "Test", "UiTools")),
    *("hypothesis", "matplotlib", "mypy", "PIL", "pytest", "_pytest", "scipy", "setuptools"),
    *("tkinter", "readline", "curses", "yaml", "pygments", "pyqtgraph.examples", "pyqtgraph.opengl"),
    *(["hid"] if sys.platform == "linux" else []),
]
USED_QT_PLUGINS = re.compile(
    r"platforms/(lib)?q(xcb|wayland|offscreen|windows|cocoa)|imageformats/(lib)?q(svg|ico|jpeg)"
    r"|iconengines/|styles/|wayland-(shell|decoration)"
    r"|platforminputcontexts/lib(compose|ibus)|platformthemes/libqxdgdesktopportal"
)
# A copy of glib would hide the system's, which a newer umockdev or input method needs.
LEFT_TO_THE_SYSTEM = re.compile(r"lib(glib-2\.0|gthread-2\.0|pcre2-8)\.so")
USED_QT_TRANSLATIONS = {f"qtbase_{language}.qm" for language in LANGUAGES}


def is_used(entry):
    name = Path(entry[0]).as_posix()
    if "PySide6" in name and "/plugins/" in name:
        return bool(USED_QT_PLUGINS.search(name))
    if "PySide6" in name and "/translations/" in name:
        return Path(name).name in USED_QT_TRANSLATIONS
    if LEFT_TO_THE_SYSTEM.match(name):
        return False
    return Path(name).name != "opengl32sw.dll"  # 20 MB, and nothing draws with OpenGL


def without_orphans(binaries):
    """Drop the libraries that only a dropped plugin had brought in."""
    if sys.platform != "linux":
        return binaries
    from PyInstaller.depend.bindepend import get_imports

    def is_root(name, kind):
        return kind == "EXTENSION" or "/plugins/" in name or "libpython" in name

    needed = {Path(name).name for name, _, kind in binaries if is_root(name, kind)}
    for name, source, kind in binaries:
        if is_root(name, kind):
            needed |= {Path(library).name for library, _ in get_imports(source)}
    return [entry for entry in binaries if Path(entry[0]).name in needed]


def windows_resources(name):
    """The icon, and the version that Explorer and Task Manager show."""
    if sys.platform != "win32":
        return {}
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, __version__.split(".")), 0)
    texts = {
        "FileDescription": name.removesuffix("-gui"),
        "FileVersion": __version__,
        "LegalCopyright": "MIT licence",
        "OriginalFilename": f"{name}.exe",
        "ProductName": "chargemon",
        "ProductVersion": __version__,
    }
    # US English, in UTF-16.
    table = info.StringTable("040904B0", [info.StringStruct(*text) for text in texts.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [0x0409, 0x04B0])])
    parts = [info.StringFileInfo([table]), language]
    version = info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), parts)
    return {"icon": sys.argv[1], "version": version}


analysis = Analysis(
    [str(HERE / "bundle_main.py")],
    # Verbs, sources and boards are imported by name.
    hiddenimports=[
        *(module for package in PACKAGES for module in collect_submodules(package)),
        "fontpkg_inter",
        "hidraw" if sys.platform == "linux" else "hid",
    ],
    datas=[
        *(data for package in PACKAGES for data in collect_data_files(package)),
        *collect_data_files("fontpkg_inter", excludes=["**/*Italic*"]),
        (str(HERE.parent / "skins"), "chargemon/skins"),
        (str(HERE / "linux"), "chargemon/packaging/linux"),
    ],
    excludes=UNUSED_MODULES,
)
binaries = without_orphans(list(filter(is_used, analysis.binaries)))
kept = {Path(entry[0]).name for entry in binaries}
datas = [
    entry
    for entry in filter(is_used, analysis.datas)
    if entry[2] != "SYMLINK" or Path(entry[0]).name in kept
]
archive = PYZ(analysis.pure)
consoles = {"chargemon": True, "vcharger": True}
if sys.platform == "win32":
    consoles["chargemon-gui"] = False
programs = [
    EXE(
        archive,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        **windows_resources(name),
    )
    for name, console in consoles.items()
]
bundle = COLLECT(*programs, binaries, datas, name="chargemon")
write_notices(
    Path(bundle.name, "_internal/licences"),
    {Path(name).as_posix(): Path(source) for name, source, kind in binaries if kind != "SYMLINK"},
    [name for name, _, _ in analysis.pure],
)
