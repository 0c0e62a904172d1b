"""A skin in a zip file. It is read in memory, and never unpacked onto the disk."""

import io
import re
import stat
import zipfile
import zlib
from collections.abc import Collection, Iterator, Sequence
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

_UTF8_NAME = 0x800
_DEEPEST_SKIN = 8
# Simplified and traditional Chinese, Japanese, Korean, western and central European, Cyrillic.
_CODE_PAGES = ("gb18030", "cp950", "big5hkscs", "cp932", "cp949", "cp850", "cp852", "cp866")
_NOTICE_WORDS = re.compile(
    r"licen[cs]e|copying|copyright|notice|read.?me|authors|contributors|credits|attribution"
    r"|acknowledg|patents|fontlog|third.?party|eula|授[權权]|[許许]可|版[權权]|[聲声]明|[說说]明"
    r"|(?<![a-z])(?:ofl|ufl|mit|isc|bsd|apache|[al]?gpl|mpl|cc0|cc.by|legal|terms)(?![a-z])"
)
_ART_AND_CODE = re.compile(
    r"\.(?:png|jpe?g|gif|webp|svg|ai|psd|xcf|kra|fig|ttf|otf|ttc|woff2?|zip|pyc?|js|bak)$|~$"
)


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


def is_notice(key: str) -> bool:
    """Whether its name, or its folder's, marks it as a licence, a credit or a README."""
    *folders, name = key.split("/")
    is_named = _NOTICE_WORDS.search(name) and not _ART_AND_CODE.search(name)
    return bool(is_named) or any(
        re.fullmatch(r"licen[cs]es?", folder)
        or (_NOTICE_WORDS.search(folder) and name.endswith((".txt", ".md")))
        for folder in folders
    )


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
    """The manifest, if it is needed to decode the file names. Its errors are reported later."""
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


def is_ambiguous(entry: zipfile.ZipInfo) -> bool:
    return not (entry.flag_bits & _UTF8_NAME or entry.orig_filename.isascii())


def names_of(entries: Sequence[zipfile.ZipInfo], manifest: dict[str, Any]) -> list[str]:
    """Each entry's name. Windows writes names in its own code page, and does not say which.

    The code page that is chosen is the one that finds the most files that the manifest names.
    """
    expected = {_folded(text) for text in _texts_in(manifest) if not text.isascii()}
    readings = [[_usual_name(entry) for entry in entries]]
    for code_page in _CODE_PAGES:
        with suppress(UnicodeError):
            readings.append([_name_in(entry, code_page) for entry in entries])
    return max(readings, key=lambda names: _score(names, expected))


def _usual_name(entry: zipfile.ZipInfo) -> str:
    """macOS and Info-ZIP write names in UTF-8 without saying so."""
    try:
        return _name_in(entry, "utf-8")
    except UnicodeError:
        return entry.filename


def _name_in(entry: zipfile.ZipInfo, encoding: str) -> str:
    # In `filename`, Windows has made a slash of each backslash, which may be half a character.
    if is_ambiguous(entry):
        return entry.orig_filename.encode("cp437").decode(encoding)
    return entry.filename


def _score(names: Sequence[str], expected: Collection[str]) -> tuple[int, int, int]:
    """Score a decoding: by files that the manifest names, then licences, then distinct names."""
    keys = {_folded(name) for name in names}
    return sum(_is_among(key, expected) for key in keys), sum(map(is_notice, keys)), len(keys)


def _is_among(key: str, paths: Collection[str]) -> bool:
    """The skin may be in a folder of the zip."""
    return any(key.split("/", depth)[-1] in paths for depth in range(_DEEPEST_SKIN + 1))


def _folded(path: str) -> str:
    return fold_name("/".join(path_parts(path)))


def _texts_in(table: dict[str, Any]) -> Iterator[str]:
    values: list[Any] = [table]
    while values:
        value = values.pop()
        if isinstance(value, str):
            yield value
        elif isinstance(value, dict | list):
            values += value.values() if isinstance(value, dict) else value
