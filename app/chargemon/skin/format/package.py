"""A skin's files, wherever they are kept. Nothing outside the skin can be reached through it."""

from abc import ABC, abstractmethod
from pathlib import Path
from unicodedata import normalize

from chargemon.skin.format import limits
from chargemon.skin.format.definition import MANIFEST
from htcharger.errors import UserError

STATES_FILE = "states.toml"


def file_key(path: str) -> str:
    """The one spelling of a path inside a skin, whatever its case, slashes and accents."""
    parts = [part for part in path.replace("\\", "/").split("/") if part not in ("", ".")]
    if not parts or "\0" in path:
        raise UserError(f"{path!r} is not a file name.")
    if path.startswith(("/", "\\")) or ".." in parts or ":" in path:
        raise UserError(
            f'"{path}" is outside the skin. Move the file into the skin, and name it from there.'
        )
    return fold_name("/".join(parts))


def is_clutter(key: str) -> bool:
    """Whether it is something that file managers and version control leave about."""
    return any(part.startswith(".") or part in ("__macosx", "thumbs.db") for part in key.split("/"))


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
    def neighbours(self, key: str) -> list[str]:
        """The keys of the files that are in the same folder as this one would be."""
