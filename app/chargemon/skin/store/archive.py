"""A skin in a zip file. It is read in memory, and never unpacked onto the disk."""

import io
import stat
import zipfile
import zlib
from pathlib import Path

from chargemon.skin.format import limits
from chargemon.skin.format.definition import MANIFEST
from chargemon.skin.format.package import Package, file_key, is_clutter
from htcharger.errors import UserError
from htcharger.support.textfile import read_bytes

_DIRECTORY_ENTRY = b"PK\x01\x02"
# Folders and macOS's companion files are entries too, though they do not count as files.
_MOST_ENTRIES = 5 * limits.FILES
_HEADER_BYTES = limits.MEGABYTE
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OverflowError, ValueError)


class Archive(Package):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        data = read_bytes(path, limits.UNPACKED_BYTES + _HEADER_BYTES)
        try:
            self._files = _unpack(data)
        except _DAMAGE:
            raise UserError(
                f"{path} is not a zip file, or is damaged. "
                f"A skin is a zip or a folder with {MANIFEST} in it."
            ) from None
        except UserError as error:
            raise UserError(f"{path}: {error}") from None

    def read(self, key: str, max_bytes: int = limits.UNPACKED_BYTES) -> bytes | None:
        data = self._files.get(key)
        if data and len(data) > max_bytes:
            raise UserError(f"{self.path / key} is over the limit of {max_bytes:,} bytes.")
        return data

    def neighbours(self, key: str) -> list[str]:
        folder = key.rpartition("/")[0]
        return [other for other in self._files if other.rpartition("/")[0] == folder]


def _unpack(data: bytes) -> dict[str, bytes]:
    too_many = UserError(f"it holds more than the limit of {limits.FILES} files.")
    # Counted before zipfile reads the directory, which takes seconds when that is huge.
    if data.count(_DIRECTORY_ENTRY) > _MOST_ENTRIES:
        raise too_many
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = _file_entries(archive)
        if len(entries) > limits.FILES:
            raise too_many
        if sum(entry.file_size for entry in entries.values()) > limits.UNPACKED_BYTES:
            raise UserError(
                f"it unpacks to more than the limit of {limits.UNPACKED_BYTES:,} bytes."
            )
        top = _top_folder(list(entries))
        files = {}
        for key, entry in entries.items():
            if key.startswith(top):
                with archive.open(entry) as file:
                    # With no size, zipfile inflates it all before it finds that the header lied.
                    files[key.removeprefix(top)] = file.read(entry.file_size + 1)
        return files


def _file_entries(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    entries = {}
    for entry in archive.infolist():
        name = _name_of(entry)
        if name.endswith(("/", "\\")) or is_clutter(key := file_key(name)):
            continue
        if stat.S_ISLNK(entry.external_attr >> 16):
            raise UserError(f"{name} is a link. Pack the file itself.")
        if entry.flag_bits & _ENCRYPTED:
            raise UserError("it has a password. Pack it again without one.")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise UserError("its compression is unusual. Pack it again with 'chargemon skin pack'.")
        if key in entries:
            raise UserError(f"it holds {name} twice. Keep one.")
        entries[key] = entry
    return entries


def _name_of(entry: zipfile.ZipInfo) -> str:
    """macOS and Info-ZIP write names in UTF-8 without saying so."""
    if entry.flag_bits & _UTF8_NAME:
        return entry.filename
    try:
        return entry.filename.encode("cp437").decode()
    except UnicodeError:
        return entry.filename


def _top_folder(keys: list[str]) -> str:
    """The folder that holds the manifest: people often zip the folder, not its contents."""
    folders = [key.removesuffix(MANIFEST) for key in keys if key.split("/")[-1] == MANIFEST]
    if not folders:
        return ""
    top = min(folders, key=len)
    if not all(folder.startswith(top) for folder in folders):
        raise UserError("it holds several skins. Pack each one by itself.")
    return top
