"""The user's choices, and the file that keeps them."""

import os
import shutil
from collections.abc import Callable, Mapping
from functools import partial
from itertools import count
from pathlib import Path
from types import MappingProxyType
from typing import Annotated, Any, NamedTuple

from chargemon.folders import NoHomeError, settings_file
from htcharger.errors import UserError
from htcharger.protocol.report import MV_PER_COUNT, MV_PER_COUNT_LIMITS
from htcharger.support.atomic import write_atomically
from htcharger.support.code_page import decode_toml
from htcharger.support.tables import (
    about,
    check_number,
    check_text,
    check_truth,
    check_whole_number,
    check_word,
    find_word,
    respell_keys,
)
from htcharger.support.terminal import tell
from htcharger.support.textfile import is_unicode, read_bytes
from htcharger.support.toml_file import NewerFormatError, check_format, parse_toml

FORMAT = 1
MAX_BYTES = 256 * 1024
SIZE_PCT_LIMITS = (50, 400)
SYSTEM_LANGUAGE = "system"
LANGUAGES = {"en": "English", "zh_TW": "繁體中文", "zh_CN": "简体中文"}
FIGURES = ("skin", "estimate", "charger")
_FARTHEST_PX = 1_000_000
_MOST_FAULTS = 10
# The time to repair a file grows with the square of its length.
_MOST_REPAIRED_LINES, _MOST_REPAIRED_CHARACTERS = 300, 20_000


def check_position(value: object) -> tuple[int, int]:
    if not (isinstance(value, list) and len(value) == 2):
        raise UserError("write two whole numbers, such as [40, 60].")
    x, y = (check_whole_number(px, (-_FARTHEST_PX, _FARTHEST_PX)) for px in value)
    return x, y


def _check_names(value: object) -> dict[str, str]:
    if not isinstance(value, dict):
        raise UserError("write a table with a name in quotes for each port.")
    return {port: check_text(name) for port, name in value.items()}


_check_size = partial(check_whole_number, limits=SIZE_PCT_LIMITS)
_check_language = partial(check_word, words=(SYSTEM_LANGUAGE, *LANGUAGES), what="a language")
_check_scale = partial(check_number, limits=MV_PER_COUNT_LIMITS)
_check_figures = partial(check_word, words=FIGURES, what="a choice of figures")


class Settings(NamedTuple):
    """Each field is a key of the file. Any type but `bool` and `str` names its check."""

    skin: str = "classic"
    notifications: bool = True
    always_on_top: bool = False
    keep_awake: bool = False
    size_pct: Annotated[int, _check_size] = 100
    language: Annotated[str, _check_language] = SYSTEM_LANGUAGE
    mv_per_count: Annotated[float, _check_scale] = MV_PER_COUNT
    position: Annotated[tuple[int, int] | None, check_position] = None
    """Where the window opens until its own position is saved in the state folder."""
    charger: str = ""
    """The port of the charger to show, when there are several."""
    charger_names: Annotated[Mapping[str, str], _check_names] = MappingProxyType({})
    """By port."""
    figures: Annotated[str, _check_figures] = "skin"
    """Whose percent and time to show: one of `FIGURES`."""
    animations: bool = True


_CHECKS: dict[str, Callable[[object], object]] = {
    key: {bool: check_truth, str: check_text}.get(kind) or kind.__metadata__[0]
    for key, kind in Settings.__annotations__.items()
}


class _Contents(NamedTuple):
    """What can be used of the file. `text` is TOML, even if the file is not."""

    text: str
    values: dict[str, Any]
    faults: list[str]
    is_damaged: bool = False
    is_in_code_page: bool = False


def saved_settings() -> Settings:
    """The user's settings, or the defaults if there is no home folder."""
    try:
        return read_settings(settings_file())
    except NoHomeError:
        return Settings()


def read_settings(path: Path) -> Settings:
    """Read the file without changing it. What cannot be used is reported and left at default."""
    try:
        contents = _read(path)
    except UserError as error:
        contents = _Contents("", {}, [str(error)])
    for fault in contents.faults:
        tell(fault)
    return Settings(**contents.values)


class SettingsStore:
    """The settings of a running monitor.

    The file holds only what was changed from `base`, and each save reads it anew, so that an edit
    made meanwhile is kept. File errors go to `on_problem`, and the settings still apply.
    """

    def __init__(
        self, path: Path, on_problem: Callable[[str], None], base: Settings | None = None
    ) -> None:
        self._path = path
        self._on_problem = on_problem
        self._last_good: dict[str, Any] = {}
        self.current = base or Settings()
        try:
            contents = _read(path)
            self.override(**contents.values)
            self._last_good = contents.values
            if contents.is_damaged and _is_writable(path):
                self._write(contents, {})
            elif contents.faults:
                on_problem("\n".join(contents.faults))
        except (UserError, OSError) as error:
            self._report(error)

    def override(self, **values: Any) -> None:
        """Change settings for this run only."""
        self.current = self.current._replace(**values)

    def save(self, **values: Any) -> None:
        self.override(**values)
        try:
            self._write(_read(self._path), values)
        except (UserError, OSError) as error:
            self._report(error)

    def _write(self, contents: _Contents, changes: dict[str, Any]) -> None:
        from chargemon.toml_edit import with_values  # tomlkit is large

        if not _is_writable(self._path):
            raise UserError(f"{self._path} is read-only.")
        if contents.is_damaged:
            lost = {key: old for key, old in self._last_good.items() if key not in contents.values}
            changes = lost | changes
        text = with_values(contents.text, {"format": FORMAT, **changes})
        if contents.is_damaged:
            old = _copy_aside(self._path, "damaged")
            kept = f"The file is rewritten, and the old one is kept as {old}."
            self._on_problem("\n".join([*contents.faults, kept]))
        elif contents.is_in_code_page:
            _copy_aside(self._path, "code-page")  # we may have guessed the wrong code page
        self._path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(self._path, text.encode())
        self._last_good = contents.values | changes

    def _report(self, error: Exception) -> None:
        cause = f"{self._path}: {error.strerror}." if isinstance(error, OSError) else error
        self._on_problem(f"{cause} Changed settings will last for this run only.")


def _read(path: Path) -> _Contents:
    """Raises UserError for a file that cannot be opened, or is of a newer format."""
    text = ""
    try:
        data = read_bytes(path, MAX_BYTES) if path.exists() else b""
        text, warning, unreadable = decode_toml(data, str(path))
        if unreadable:
            lines = enumerate(text.split("\n"), start=1)
            text = "\n".join(line for number, line in lines if number not in unreadable)
            raise UserError(warning)
        contents = _parse(text, path)
        faults = [warning, *contents.faults] if warning else contents.faults
        return contents._replace(faults=faults, is_in_code_page=not is_unicode(data))
    except UserError as error:
        if isinstance(error, NewerFormatError) or isinstance(error.__cause__, OSError):
            raise
        repaired = _parse(_without_bad_lines(text, path), path)
        fault = str(error) + _other_lost_lines(text, repaired.text, str(error))
        return repaired._replace(faults=[fault, *repaired.faults], is_damaged=True)


def _parse(text: str, path: Path) -> _Contents:
    table = respell_keys(parse_toml(text, str(path)), ["format", *_CHECKS])
    with about(f'{path}: key "format"'):
        check_format(table, FORMAT)
    table.pop("format", None)
    return _Contents(text, *_check(table, path))


def _without_bad_lines(text: str, path: Path) -> str:
    lines = text.split("\n")
    if len(lines) > _MOST_REPAIRED_LINES or len(text) > _MOST_REPAIRED_CHARACTERS:
        return ""
    good = ""
    for line in lines:
        try:
            good = _parse(f"{good}{line}\n", path).text
        except NewerFormatError:
            raise
        except UserError:
            if line.lstrip().startswith("["):
                break  # the keys under this heading would fall into another table
    return good


def _other_lost_lines(text: str, repaired: str, error: str) -> str:
    """Quote what the repair dropped, since the error quotes only the first bad line."""
    known = {line.strip() for line in f"{repaired}\n{error}".split("\n")}
    lines = (line.strip()[:120] for line in text.split("\n") if line.strip() not in known)
    lost = [line for line in lines if line and not line.startswith("#")][:_MOST_FAULTS]
    return "\n    ".join(["\nThese lines cannot be used either:", *lost]) if lost else ""


def _check(table: Mapping[str, Any], path: Path) -> tuple[dict[str, Any], list[str]]:
    """Return the values that can be used, and a sentence on each of the others."""
    values, faults = {}, []
    # A line that is added at the end of the file falls into this table.
    if isinstance(names := table.get("charger_names"), dict):
        for key in [key for key in names if find_word(key, _CHECKS)]:
            del names[key]
            faults.append(f'{path}: Move "{key}" above the line [charger_names].')
    for key, value in table.items():
        try:
            check = _CHECKS[check_word(key, _CHECKS, "a setting")]
            with about(f'key "{key}"'):
                values[key] = check(value)
        except UserError as error:
            faults.append(f"{path}: {error}")
    return values, faults[:_MOST_FAULTS]


def _is_writable(path: Path) -> bool:
    """The mode is checked too, since a rename or root could replace a read-only file."""
    return not path.exists() or (
        bool(path.stat().st_mode & 0o222) and os.access(path.resolve().parent, os.W_OK)
    )


def _copy_aside(path: Path, why: str) -> Path:
    path = path.resolve()
    names = (path.with_name(f"{path.name}.{why}-{number}") for number in count(1))
    return Path(shutil.copy(path, next(name for name in names if not name.exists())))
