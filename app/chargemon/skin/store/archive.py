"""A skin in a zip file. It is read in memory, and never unpacked onto the disk."""

import io
import re
import stat
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from chargemon.skin.format import limits
from chargemon.skin.format.definition import MANIFEST
from chargemon.skin.format.package import (
    LFS_ADVICE,
    Package,
    file_key,
    fold_name,
    is_clutter,
    is_lfs_pointer,
    path_parts,
)
from chargemon.skin.store.zip_names import is_ambiguous, names_of
from htcharger.errors import UserError
from htcharger.support.code_page import decode_toml
from htcharger.support.textfile import read_bytes
from htcharger.support.toml_file import parse_toml

_DIRECTORY_ENTRY = b"PK\x01\x02"
# Folders and macOS's companion files are entries too, though they do not count as files.
_MOST_ENTRIES = 5 * limits.FILES
_HEADER_BYTES = limits.MEGABYTE
_ENCRYPTED = 0x1
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OverflowError, ValueError)


class Archive(Package):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        data = read_bytes(path, limits.UNPACKED_BYTES + _HEADER_BYTES)
        if is_lfs_pointer(data):
            raise UserError(f"{path} {LFS_ADVICE}.")
        try:
            files = _unpack(data)
        except _DAMAGE:
            raise UserError(
                f"{path} is not a zip file, or is damaged. "
                f"A skin is a zip or a folder with {MANIFEST} in it."
            ) from None
        except UserError as error:
            raise UserError(f"{path}: {error}") from None
        self._names = sorted(files)
        self._files = {fold_name(name): content for name, content in files.items()}

    def read(self, key: str, max_bytes: int = limits.UNPACKED_BYTES) -> bytes | None:
        data = self._files.get(key)
        if data and len(data) > max_bytes:
            raise UserError(f"{self.path / key} is over the limit of {max_bytes:,} bytes.")
        return data

    def names(self) -> list[str]:
        return self._names

    def neighbours(self, key: str) -> list[str]:
        folder = key.rpartition("/")[0]
        return [other for other in self._files if other.rpartition("/")[0] == folder]


def _unpack(data: bytes) -> dict[str, bytes]:
    """Each file, by its path in the skin."""
    too_many = UserError(f"it holds more than the limit of {limits.FILES} files.")
    # Counted before zipfile reads the directory, which takes seconds when that is huge.
    if data.count(_DIRECTORY_ENTRY) > _MOST_ENTRIES:
        raise too_many
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = _file_entries(archive)
        if len(entries) > limits.FILES:
            raise too_many
        if sum(entry.file_size for _, entry in entries.values()) > limits.UNPACKED_BYTES:
            raise UserError(
                f"it unpacks to more than the limit of {limits.UNPACKED_BYTES:,} bytes."
            )
        top = _top_folder(list(entries))
        files = {}
        for key, (name, entry) in entries.items():
            if key.startswith(top):
                path = "/".join(path_parts(name)[top.count("/") :])
                with archive.open(entry) as file:
                    # With no size, zipfile inflates it all before it finds that the header lied.
                    files[path] = file.read(entry.file_size + 1)
        return files


def _file_entries(archive: zipfile.ZipFile) -> dict[str, tuple[str, zipfile.ZipInfo]]:
    """Each file's name and entry, by its key."""
    entries = {}
    names = names_of(archive.infolist(), _peek_at_manifest(archive))
    for name, entry in zip(names, archive.infolist(), strict=True):
        if name.endswith(("/", "\\")) or is_clutter(key := file_key(name)):
            continue
        if stat.S_ISLNK(entry.external_attr >> 16):
            raise UserError(f"{name} is a link. Pack the file itself.")
        _check_readable(entry)
        if key in entries:
            raise UserError(f"it holds {name} twice. Keep one.")
        entries[key] = name, entry
    return entries


def _peek_at_manifest(archive: zipfile.ZipFile) -> dict[str, Any]:
    """For the names that it gives, if any are in doubt. Whatever is wrong with it is told later."""
    entries = archive.infolist()
    manifests = [e for e in entries if re.split(r"[/\\]", e.filename.lower())[-1] == MANIFEST]
    if manifests and any(map(is_ambiguous, entries)):
        entry = min(manifests, key=lambda each: len(each.filename))
        with suppress(UserError):
            _check_readable(entry)
            with archive.open(entry) as file:
                return parse_toml(
                    decode_toml(file.read(limits.MANIFEST_BYTES), MANIFEST).text, MANIFEST
                )
    return {}


def _check_readable(entry: zipfile.ZipInfo) -> None:
    if entry.flag_bits & _ENCRYPTED:
        raise UserError("it has a password. Pack it again without one.")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise UserError("its compression is unusual. Pack it again with 'chargemon skin pack'.")


def _top_folder(keys: list[str]) -> str:
    """The folder that holds the manifest: people often zip the folder, not its contents."""
    folders = [key.removesuffix(MANIFEST) for key in keys if key.split("/")[-1] == MANIFEST]
    if not folders:
        return ""
    top = min(folders, key=len)
    if not all(folder.startswith(top) for folder in folders):
        raise UserError("it holds several skins. Pack each one by itself.")
    return top
