"""The user's choices, and the file that keeps them."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import count
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

import tomli_w

from htcharger.errors import UserError
from htcharger.protocol.report import MV_PER_COUNT, MV_PER_COUNT_LIMITS
from htcharger.support.atomic import write_atomically
from htcharger.support.tables import (
    about,
    check_number,
    check_text,
    check_truth,
    check_whole_number,
    check_word,
    respell_keys,
)
from htcharger.support.terminal import tell
from htcharger.support.textfile import read_text
from htcharger.support.toml_file import NewerFormatError, check_format, parse_toml

FORMAT = 1
MAX_BYTES = 256 * 1024
SIZE_PCT_LIMITS = (50, 400)
SYSTEM_LANGUAGE = "system"
LANGUAGES = {"en": "English", "zh_TW": "繁體中文", "zh_CN": "简体中文"}
FIGURES = ("skin", "estimate", "charger")
_FARTHEST_PX = 1_000_000


class Settings(NamedTuple):
    """Each field is a key of the file."""

    skin: str = "classic"
    notifications: bool = True
    always_on_top: bool = False
    keep_awake: bool = False
    size_pct: int = 100
    language: str = SYSTEM_LANGUAGE
    mv_per_count: float = MV_PER_COUNT
    position: tuple[int, int] | None = None
    charger: str = ""
    """The port of the charger to show, when there are several."""
    charger_names: Mapping[str, str] = MappingProxyType({})
    """By port."""
    figures: str = "skin"
    """Whose percent and time to show: one of `FIGURES`."""
    animations: bool = True


class _DamagedError(UserError):
    """The file was read, and holds no settings."""


def read_settings(path: Path) -> Settings:
    """Read the file without changing it. What cannot be used is reported and left at default."""
    try:
        values, faults = _check(_read_table(path), path)
    except UserError as error:
        values, faults = {}, [str(error)]
    for fault in faults:
        tell(fault)
    return Settings(**values)


class SettingsStore:
    """The settings of a running monitor.

    The file holds only what was changed from `base`, and each save reads it anew, so that an edit
    made meanwhile is kept. Trouble with the file goes to `on_problem`; the choices hold anyway.
    """

    def __init__(
        self, path: Path, on_problem: Callable[[str], None], base: Settings | None = None
    ) -> None:
        self._path = path
        self._on_problem = on_problem
        self.current = base or Settings()
        try:
            self.override(**self._load())
        except (UserError, OSError) as error:
            self._report(error)

    def override(self, **values: Any) -> None:
        """Change settings for this run only."""
        self.current = self.current._replace(**values)

    def save(self, **values: Any) -> None:
        self.override(**values)
        try:
            self._write(self._load() | values)
        except (UserError, OSError) as error:
            self._report(error)

    def _load(self) -> dict[str, Any]:
        try:
            values, faults = _check(_read_table(self._path), self._path)
        except _DamagedError as error:
            values, faults = {}, [str(error)]
        if faults:
            kept = _keep_aside(self._path)
            self._on_problem("\n".join([*faults, f"The damaged settings are kept as {kept}."]))
            self._write(values)
        return values

    def _write(self, values: Mapping[str, Any]) -> None:

        self._path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(self._path, tomli_w.dumps({"format": FORMAT, **values}).encode())

    def _report(self, error: Exception) -> None:
        cause = f"{self._path}: {error.strerror}." if isinstance(error, OSError) else error
        self._on_problem(f"{cause} Changed settings will last for this run only.")


def _read_table(path: Path) -> dict[str, Any]:
    if not path.exists():
        return {}
    try:
        text = read_text(path, MAX_BYTES)
        table = respell_keys(parse_toml(text, str(path)), ["format", *_RULES])
        with about(f'{path}: key "format"'):
            check_format(table, FORMAT)
    except UserError as error:
        if isinstance(error, NewerFormatError) or isinstance(error.__cause__, OSError):
            raise
        raise _DamagedError(str(error)) from None
    table.pop("format", None)
    return table


def _check(table: Mapping[str, Any], path: Path) -> tuple[dict[str, Any], list[str]]:
    """Return the values that can be used, and a sentence on each of the others."""
    values, faults = {}, []
    for key, value in table.items():
        try:
            check = _RULES[check_word(key, _RULES, "a setting")]
            with about(f'key "{key}"'):
                values[key] = check(value)
        except UserError as error:
            faults.append(f"{path}: {error}")
    return values, faults[:10]


def _keep_aside(path: Path) -> Path:
    path = path.resolve()  # a symbolic link stays, and leads to the new file
    names = (path.with_name(f"{path.name}.damaged-{number}") for number in count(1))
    return path.rename(next(name for name in names if not name.exists()))


def _check_position(value: object) -> tuple[int, ...]:
    if not (isinstance(value, list) and len(value) == 2):
        raise UserError("write two whole numbers, such as [40, 60].")
    return tuple(check_whole_number(px, (-_FARTHEST_PX, _FARTHEST_PX)) for px in value)


def _check_names(value: object) -> dict[str, str]:
    if not isinstance(value, dict):
        raise UserError("write a table with a name in quotes for each port.")
    return {port: check_text(name) for port, name in value.items()}


_RULES: dict[str, Callable[[object], object]] = {
    "skin": check_text,
    "notifications": check_truth,
    "always_on_top": check_truth,
    "keep_awake": check_truth,
    "animations": check_truth,
    "size_pct": partial(check_whole_number, limits=SIZE_PCT_LIMITS),
    "language": partial(check_word, words=(SYSTEM_LANGUAGE, *LANGUAGES), what="a language"),
    "mv_per_count": partial(check_number, limits=MV_PER_COUNT_LIMITS),
    "position": _check_position,
    "figures": partial(check_word, words=FIGURES, what="a choice of figures"),
    "charger": check_text,
    "charger_names": _check_names,
}
