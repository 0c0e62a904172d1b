"""A skin's files, from a folder or a zip. Nothing outside the skin can be reached through it."""

import os
from abc import ABC, abstractmethod
from pathlib import Path

from chargemon.skin import limits
from chargemon.skin.definition import MANIFEST
from htcharger.errors import UserError
from htcharger.textfile import read_bytes


def file_key(path: str) -> str:
    """The one spelling of a path inside a skin, whatever its case, slashes and accents."""
    parts = [part for part in path.replace("\\", "/").split("/") if part not in ("", ".")]
    if not parts or "\0" in path:
        raise UserError(f"{path!r} is not a file name.")
    if path.startswith(("/", "\\")) or ".." in parts or ":" in path:
        raise UserError(
            f'"{path}" is outside the skin. Move the file into the skin, and name it from there.'
        )
    return _fold("/".join(parts))


def is_clutter(key: str) -> bool:
    """Whether it is something that file managers and version control leave about."""
    return any(part.startswith(".") or part in ("__macosx", "thumbs.db") for part in key.split("/"))


def _fold(name: str) -> str:
    if not name.isascii():
        from unicodedata import normalize

        name = normalize("NFC", name)  # macOS stores an accent apart from its letter
    return name.lower()


class Package(ABC):
    def __init__(self, path: Path) -> None:
        self.path = path

    @property
    def manifest_name(self) -> str:
        return str(self.path / MANIFEST)

    @abstractmethod
    def read(self, key: str, max_bytes: int = limits.UNPACKED_BYTES) -> bytes | None:
        """The file with this `file_key`, or None if there is none."""

    @abstractmethod
    def neighbours(self, key: str) -> list[str]:
        """The keys of the files that are in the same folder as this one would be."""


class Folder(Package):
    def read(self, key: str, max_bytes: int = limits.UNPACKED_BYTES) -> bytes | None:
        path = self._find(key)
        return read_bytes(path, max_bytes) if path and path.is_file() else None

    def neighbours(self, key: str) -> list[str]:
        parent, slash, _ = key.rpartition("/")
        folder = self._find(parent) if parent else self.path
        return [parent + slash + _fold(name) for name in _list(folder)] if folder else []

    def _find(self, key: str) -> Path | None:
        path = self.path
        for part in key.split("/"):
            matches = [name for name in _list(path) if _fold(name) == part]
            if not matches:
                return None
            if len(matches) > 1:
                raise UserError(f"{' and '.join(matches)} in {path} differ only in case. Keep one.")
            path /= matches[0]
            if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self.path)):
                raise UserError(f"{path} is a link that leaves the skin. Copy the file in instead.")
        return path


def _list(folder: Path) -> list[str]:
    try:
        return sorted(entry.name for entry in folder.iterdir()) if folder.is_dir() else []
    except OSError as error:
        raise UserError(f"Cannot read {folder}: {error.strerror}.") from error


def has_manifest(folder: Path) -> bool:
    try:
        return MANIFEST in map(_fold, _list(folder))
    except UserError:
        return False


def open_package(path: Path) -> Package:
    """Open a skin's folder, its zip, or the skin.toml in its folder."""
    if path.is_dir():
        return Folder(path)
    if not path.is_file():
        raise UserError(f"There is no skin at {path}. Give a skin's folder or its zip file.")
    if path.name.lower() == MANIFEST:
        return Folder(path.parent)
    from chargemon.skin.archive import Archive

    return Archive(path)
