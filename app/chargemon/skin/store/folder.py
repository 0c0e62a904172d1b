"""A skin in a folder, as its author has it."""

import os
from pathlib import Path

from chargemon.skin.format import limits
from chargemon.skin.format.definition import MANIFEST
from chargemon.skin.format.package import Package, fold_name, is_clutter
from htcharger.errors import UserError
from htcharger.support.textfile import read_bytes


class Folder(Package):
    def read(self, key: str, max_bytes: int = limits.UNPACKED_BYTES) -> bytes | None:
        path = self._find(key)
        return read_bytes(path, max_bytes) if path and path.is_file() else None

    def names(self) -> list[str]:
        found = []
        for place, folders, files in os.walk(self.path):
            closed = [f for f in folders if is_clutter(fold_name(f)) or Path(place, f).is_symlink()]
            folders[:] = [folder for folder in folders if folder not in closed]
            inside = Path(place).relative_to(self.path)
            found += [(inside / file).as_posix() for file in files]
            found += [f"{(inside / folder).as_posix()}/" for folder in closed]
        return sorted(found)

    def neighbours(self, key: str) -> list[str]:
        parent, slash, _ = key.rpartition("/")
        folder = self._find(parent) if parent else self.path
        return [parent + slash + fold_name(name) for name in _list(folder)] if folder else []

    def _find(self, key: str) -> Path | None:
        path = self.path
        for part in key.split("/"):
            matches = [name for name in _list(path) if fold_name(name) == part]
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
        return MANIFEST in map(fold_name, _list(folder))
    except UserError:
        return False
