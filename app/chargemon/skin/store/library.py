"""Finds and loads skins: built in, installed, or anywhere by path."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from chargemon.folders import NoHomeError, data_dir, shipped
from chargemon.installation import is_headless, require_full
from chargemon.skin.format import limits
from chargemon.skin.format.definition import COLORS, MANIFEST
from chargemon.skin.format.manifest import Manifest, build_skin, read_manifest
from chargemon.skin.format.model import Palette, Skin
from chargemon.skin.format.package import Package
from chargemon.skin.format.problem import Problem, SkinError
from chargemon.skin.store.folder import Folder
from htcharger.errors import UserError, suggest

DEFAULT = "classic"
RESERVED = (DEFAULT, "light", "dark", "compact", "contrast")
BUILT_IN = (*RESERVED, "meter", "pixel", "auto")
"""An installed skin wins over a built-in one of the same name, unless that name is reserved."""
_LONGEST_NAME = 60
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]")
_KEPT_IN_DARK_MODE = ("name", "title", "author", "description", "in_dark_mode")

_CHART_COLORS = ("background", "grid", "slot1", "slot2")


def installed_dir() -> Path:
    return data_dir() / "skins"


def library_name(title: str) -> str:
    """The name that a skin is filed under: "Night Owl" is night-owl."""
    return "-".join(re.findall(r"\w+", title.casefold()))[:_LONGEST_NAME].rstrip("-")


def zip_name(name: str) -> str:
    """To Windows, aux.zip is a device. `library_name` drops the dash again."""
    return f"{name}-.zip" if _WINDOWS_DEVICE.fullmatch(name) else f"{name}.zip"


def installed_skins() -> dict[str, Path]:
    """The zips that were installed, and any skin's folder that the user put beside them."""
    try:
        folder = installed_dir()
    except NoHomeError:
        return {}
    found = {}
    for path in sorted(folder.glob("[!.]*")):
        if path.is_dir() or path.suffix.lower() == ".zip":
            found[library_name(path.name if path.is_dir() else path.stem)] = path
    return {name: path for name, path in found.items() if name and name not in RESERVED}


def skin_names() -> list[str]:
    built_in = () if is_headless() else BUILT_IN
    return list(dict.fromkeys([*built_in, *installed_skins()]))


def is_built_in(name: str) -> bool:
    return name in RESERVED or (name in BUILT_IN and name not in installed_skins())


def locate(name_or_path: str | Path) -> tuple[str, Path]:
    """Return a skin's `Skin.name` and its place. A library name wins over a folder's."""
    text = str(name_or_path)
    if isinstance(name_or_path, str) and not re.search(r"[/\\.]", text):
        if path := _in_library(text):
            return library_name(text), path
        if not text or not _exists(Path(text)):
            raise UserError(f'There is no skin called "{text}". {suggest(text, skin_names())}')
    elif not _exists(Path(text)) and Path(text).name == text and (path := _in_library(text)):
        return library_name(text), path
    return str(Path(text).absolute()), Path(text)


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return False


def _in_library(title: str) -> Path | None:
    name = library_name(title)
    if not is_built_in(name):
        return installed_skins().get(name)
    require_full()
    return shipped(f"skins/{name}")


def load_skin(name_or_path: str | Path, *, dark: bool = False) -> Skin:
    """The skin as it is in the system's light or dark mode.

    Raises UserError, which names the file, the key and the fix.
    """
    try:
        name, path = locate(name_or_path)
        skin = _load(name, path)
        if skin.in_dark_mode is None:
            return skin
        if not (dark_path := _in_library(skin.in_dark_mode)):
            message = _not_installed(skin.in_dark_mode)
            raise SkinError([Problem(skin.file, "in_dark_mode", message)])
        if not dark:
            return skin
        kept = {key: getattr(skin, key) for key in _KEPT_IN_DARK_MODE}
        return _load(library_name(skin.in_dark_mode), dark_path)._replace(**kept)
    except OSError as error:
        raise UserError(f"Cannot read {name_or_path}: {error.strerror}.") from error


def _load(name: str, path: Path) -> Skin:
    return build_skin(name, lineage_of(read_manifest(open_package(path)), name))


def _not_installed(title: str) -> str:
    return f'no skin called "{title[:60]}" is installed. {suggest(title, skin_names())}'


def load_or_fall_back(name_or_path: str | Path, *, dark: bool = False) -> tuple[Skin, str | None]:
    """The skin, or else the default one and the reason."""
    try:
        return load_skin(name_or_path, dark=dark), None
    except UserError as error:
        return load_skin(DEFAULT), f'Showing the {DEFAULT} skin, not "{name_or_path}".\n{error}'


def lineage_of(manifest: Manifest, name: str) -> list[Manifest]:
    """The manifest of the skin called `name`, then those of the skins that it extends."""
    lineage, names = [manifest], [name]
    while (parent := lineage[-1].table.get("extends")) is not None:
        if not isinstance(parent, str) or re.search(r"[/\\]", parent):
            message = 'give the name of a built-in or installed skin, such as "classic".'
        elif library_name(parent) in names:
            message = f"{' extends '.join([*names, parent])}, in a loop. Extend another skin."
        elif len(lineage) > limits.EXTENDS_DEPTH:
            message = f"the chain is longer than the limit of {limits.EXTENDS_DEPTH} skins."
        elif path := _in_library(parent):
            lineage.append(read_manifest(open_package(path)))
            names.append(library_name(parent))
            continue
        else:
            message = _not_installed(parent)
        raise SkinError([Problem(lineage[-1].package.manifest_name, "extends", message)])
    return lineage


def open_package(path: Path) -> Package:
    """Open a skin's folder, its zip, or the skin.toml in its folder."""
    if path.is_dir():
        return Folder(path)
    if not path.is_file():
        raise UserError(f"There is no skin at {path}. Give a skin's folder or its zip file.")
    if path.name.lower() == MANIFEST:
        return Folder(path.parent)
    from chargemon.skin.store.archive import Archive  # with zipfile, which slows the start

    return Archive(path)


def chart_palette(skin: Skin, *, dark: bool) -> Palette:
    """The colours for the chart, the history and the cells.

    A skin that sets no chart colour gets those of `light` or `dark`, following the system. The
    default skin's colours do not count, because they are meant for its LCD.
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
