"""Packs a skin into one file, and installs and removes such files."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate
from pathlib import Path

from chargemon.skin.format import limits
from chargemon.skin.format.definition import MANIFEST
from chargemon.skin.format.manifest import Manifest, build_skin, read_manifest
from chargemon.skin.format.package import STATES_FILE, fold_name, is_clutter
from chargemon.skin.store import library
from chargemon.skin.store.archive import is_notice
from htcharger.errors import UserError, suggest
from htcharger.support.atomic import write_atomically
from htcharger.support.code_page import decode_whole_toml
from htcharger.support.textfile import is_unicode

_UNIX = 3
_OF_PACKAGE_MANAGERS = {"node_modules", "site-packages"}
_MOST_NAMED_IN_A_FOLDER = 5


def pack(path: Path) -> bytes:
    """A zip of a valid skin. The same skin always gives the same bytes."""
    return _pack(read_manifest(library.open_package(path)), str(path.absolute()))


def left_out(path: Path, packed: bytes) -> list[str]:
    """The skin's files that are not in its zip. A large folder with none in it is named once."""
    kept = set(map(fold_name, zipfile.ZipFile(io.BytesIO(packed)).namelist()))
    kept_folders = {folder for key in kept for folder in _folders_of(key)}
    groups = defaultdict(list)
    for name in library.open_package(path).names():
        if fold_name(name) not in kept:
            unpacked = (f for f in _folders_of(name) if fold_name(f) not in kept_folders)
            groups[next(unpacked, name)].append(name)
    return [
        line
        for folder, names in groups.items()
        for line in (
            names if len(names) <= _MOST_NAMED_IN_A_FOLDER else [f"{folder} ({len(names)} files)"]
        )
    ]


def _folders_of(name: str) -> list[str]:
    """For "a/b/c", these are "", "a/" and "a/b/"."""
    return list(accumulate((f"{part}/" for part in name.split("/")[:-1]), initial=""))


def install(path: Path) -> str:
    """Add a skin to the library, or replace the one of its name. Returns that name."""
    manifest = read_manifest(library.open_package(path))
    # A copy of a built-in skin still has that one's name inside.
    names = map(library.library_name, (manifest.title, manifest.package.path.resolve().stem))
    name = next((name for name in names if name and name not in library.RESERVED), None)
    if name is None:
        raise UserError(
            f'{manifest.package.manifest_name}: name: "{manifest.title}" cannot be used. '
            'Give the skin its own name, such as name = "My skin".'
        )
    # A lone skin.toml may lie among downloads, whose folders have nothing to do with it.
    data = _pack(manifest, name, searches_folders=path.name.lower() != MANIFEST)
    target = library.installed_skins().get(name, library.installed_dir() / library.zip_name(name))
    if target.is_dir():
        raise UserError(f'The folder {target} is already the skin "{name}". Move it away first.')
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(target, data)
    except OSError as error:
        raise UserError(f"Cannot write {target}: {error.strerror}. Nothing changed.") from error
    return name


def remove(title: str) -> str:
    """Delete an installed skin. Returns its name."""
    name, installed = library.library_name(title), library.installed_skins()
    if library.is_built_in(name):
        raise UserError(f'"{name}" is built in, and cannot be removed.')
    if name not in installed:
        hint = suggest(title, installed) if installed else "None are."
        raise UserError(f'No skin called "{title}" is installed. {hint}')
    path = installed.pop(name)
    if path.is_dir():
        raise UserError(f"{path} is a folder, and may be the only copy. Delete it by hand.")
    for key, relation in (("extends", "extended by"), ("in_dark_mode", "the dark mode of")):
        if users := [user for user, place in installed.items() if _skin_in(place, key) == name]:
            raise UserError(f'"{name}" is {relation} {", ".join(users)}. Remove that first.')
    try:
        path.unlink()
    except OSError as error:
        raise UserError(f"Cannot delete {path}: {error.strerror}.") from error
    return name


def _skin_in(path: Path, key: str) -> str | None:
    """The skin that the one at `path` names in this key."""
    try:
        other = read_manifest(library.open_package(path)).table.get(key)
    except UserError:
        return None
    return library.library_name(other) if isinstance(other, str) else None


def _pack(manifest: Manifest, name: str, *, searches_folders: bool = True) -> bytes:
    """Only what the skin uses goes in, with its states, and every licence and README."""
    package = manifest.package
    used = [MANIFEST, *build_skin(name, library.lineage_of(manifest, name)).files]
    beside = (key for file in used for key in package.neighbours(file))
    spellings = {fold_name(f): f for f in (package.names() if searches_folders else beside)}
    spellings |= {MANIFEST: MANIFEST, STATES_FILE: STATES_FILE}
    buffer, unpacked_bytes = io.BytesIO(), 0
    with zipfile.ZipFile(buffer, "w") as archive:
        for key in dict.fromkeys([*used, STATES_FILE, *_notices(spellings, used)]):
            if (data := package.read(key)) is None:
                continue  # it is optional, or belongs to the skin that this one extends
            if key in (MANIFEST, STATES_FILE) and not is_unicode(data):
                # The author's code page may not be that of whoever installs it.
                data = decode_whole_toml(data, str(package.path / key)).encode()
            unpacked_bytes += len(data)
            if unpacked_bytes > limits.UNPACKED_BYTES or len(archive.filelist) >= limits.FILES:
                raise UserError(
                    f"With {key}, {package.path} is over the limit of {limits.FILES} files "
                    f"or {limits.UNPACKED_BYTES:,} bytes."
                )
            entry = zipfile.ZipInfo(spellings.get(key, key).encode(errors="replace").decode())
            entry.create_system = _UNIX  # or it would name the system that we run on
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _notices(keys: Iterable[str], used: Iterable[str]) -> list[str]:
    """The licences and READMEs. In a folder like node_modules, only those above a used file."""
    used_folders = {folder for key in used for folder in _folders_of(key)}
    return sorted(
        key
        for key in keys
        if is_notice(key)
        and not is_clutter(key)
        and ":" not in key  # as in LICENSE:Zone.Identifier, which no skin may hold
        and (
            _folders_of(key)[-1] in used_folders or _OF_PACKAGE_MANAGERS.isdisjoint(key.split("/"))
        )
    )
