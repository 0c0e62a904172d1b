"""A skin's files, wherever they are kept. Nothing outside the skin can be reached through it."""

import re
from abc import ABC, abstractmethod
from pathlib import Path
from unicodedata import normalize

from chargemon.skin.format import limits
from chargemon.skin.format.definition import MANIFEST
from htcharger.errors import UserError

STATES_FILE = "states.toml"
_LFS_POINTER = re.compile(rb"version https://[\w.-]+/spec/v1\r?\n")
LFS_ADVICE = "is a Git LFS pointer, and not the file itself. Fetch that with 'git lfs pull'"


def path_parts(path: str) -> list[str]:
    return [part for part in path.replace("\\", "/").split("/") if part not in ("", ".")]


def file_key(path: str) -> str:
    """Normalise a path inside a skin: its letter case, slashes and accents."""
    parts = path_parts(path)
    if not parts or "\0" in path:
        raise UserError(f"{path!r} is not a file name.")
    if path.startswith(("/", "\\")) or ".." in parts or ":" in path:
        raise UserError(
            f'"{path}" is outside the skin. Move the file into the skin, and name it from there.'
        )
    return fold_name("/".join(parts))


def is_clutter(key: str) -> bool:
    """Whether it is a hidden file, or one that a file manager leaves behind."""
    return any(part.startswith(".") or part in ("__macosx", "thumbs.db") for part in key.split("/"))


def is_lfs_pointer(data: bytes) -> bool:
    """Git leaves such a text in place of a large file that it has not fetched."""
    return bool(_LFS_POINTER.match(data))


def fold_name(name: str) -> str:
    return normalize("NFC", name).lower()  # macOS stores an accent apart from its letter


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
    def names(self) -> list[str]:
        """Every file's path as its author spelt it. A hidden folder is named, but not opened."""

    @abstractmethod
    def neighbours(self, key: str) -> list[str]:
        """The keys of the files that are in the same folder as this one would be."""
