"""Packs a skin into one file, and installs and removes such files."""

import io
import re
import zipfile
from pathlib import Path

from chargemon.skin.format import limits
from chargemon.skin.format.definition import MANIFEST
from chargemon.skin.format.manifest import Manifest, build_skin, read_manifest
from chargemon.skin.format.package import STATES_FILE
from chargemon.skin.store import library
from htcharger.errors import UserError, suggest
from htcharger.support.atomic import write_atomically

_UNIX = 3
_NOTICE = re.compile(r"(.*/)?(readme|licen[cs]e|copying|ofl|notice)([-_]\w+)?(\.txt|\.md)?")


def pack(path: Path) -> bytes:
    """A zip of a valid skin. The same skin always gives the same bytes."""
    return _pack(read_manifest(library.open_package(path)), str(path.absolute()))


def install(path: Path) -> str:
    """Add a skin to the library, or replace the one of its name. Returns that name."""
    manifest = read_manifest(library.open_package(path))
    # A copy of a built-in skin still has that one's name inside.
    names = map(library.library_name, (manifest.title, manifest.package.path.resolve().stem))
    name = next((name for name in names if name and name not in library.RESERVED), None)
    if name is None:
        raise UserError(
            f'{manifest.package.manifest_name}: name: "{manifest.title}" is not free for a skin. '
            'Give it one of its own, such as name = "My skin".'
        )
    data = _pack(manifest, name)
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
    if heirs := [heir for heir, place in installed.items() if _parent_of(place) == name]:
        raise UserError(f'"{name}" is extended by {", ".join(heirs)}. Remove that first.')
    try:
        path.unlink()
    except OSError as error:
        raise UserError(f"Cannot delete {path}: {error.strerror}.") from error
    return name


def _parent_of(path: Path) -> str | None:
    try:
        parent = read_manifest(library.open_package(path)).table.get("extends")
    except UserError:
        return None
    return library.library_name(parent) if isinstance(parent, str) else None


def _pack(manifest: Manifest, name: str) -> bytes:
    """Only what the skin uses goes in, with its states, and the licences and notes beside it."""
    package = manifest.package
    used = [MANIFEST, *build_skin(name, library.lineage_of(manifest, name)).files]
    notices = {key for file in used for key in package.neighbours(file) if _NOTICE.fullmatch(key)}
    buffer, unpacked_bytes = io.BytesIO(), 0
    with zipfile.ZipFile(buffer, "w") as archive:
        for key in [*used, STATES_FILE, *sorted(notices)]:
            if (data := package.read(key)) is None:
                continue  # it is optional, or belongs to the skin that this one extends
            unpacked_bytes += len(data)
            if unpacked_bytes > limits.UNPACKED_BYTES or len(archive.filelist) >= limits.FILES:
                raise UserError(
                    f"With {key}, {package.path} is over the limit of {limits.FILES} files "
                    f"or {limits.UNPACKED_BYTES:,} bytes."
                )
            entry = zipfile.ZipInfo(key)
            entry.create_system = _UNIX  # or it would name the system that we run on
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
