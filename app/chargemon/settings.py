"""The user's choices, and the file that keeps them."""

import sys
from collections.abc import Callable, Mapping
from itertools import count
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from htcharger.errors import UserError, suggest
from htcharger.protocol.report import MV_PER_COUNT, MV_PER_COUNT_LIMITS
from htcharger.textfile import decode_text, parse_toml, read_bytes

FORMAT = 1
MAX_BYTES = 256 * 1024
SIZE_PCT_LIMITS = (50, 400)
SYSTEM_LANGUAGE = "system"
LANGUAGES = {"en": "English", "zh_TW": "繁體中文", "zh_CN": "简体中文"}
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


class _DamagedError(UserError):
    """The file was read, and holds no settings."""


def read_settings(path: Path) -> Settings:
    """Read the file without changing it. What cannot be used is reported and left at default."""
    try:
        values, faults = _check(_read_table(path), path)
    except UserError as error:
        values, faults = {}, [str(error)]
    for fault in faults:
        print(f"chargemon: {fault}", file=sys.stderr)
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
        import tomli_w

        from htcharger.atomic import write_atomically

        self._path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(self._path, tomli_w.dumps({"format": FORMAT, **values}).encode())

    def _report(self, error: Exception) -> None:
        cause = f"{self._path}: {error.strerror}." if isinstance(error, OSError) else error
        self._on_problem(f"{cause} Changed settings will last for this run only.")


def _read_table(path: Path) -> dict[str, Any]:
    if not path.exists():
        return {}
    try:
        text = decode_text(read_bytes(path, MAX_BYTES), str(path))
        table = {key.lower(): value for key, value in parse_toml(text, str(path)).items()}
    except UserError as error:
        if isinstance(error.__cause__, OSError):
            raise
        raise _DamagedError(str(error)) from None
    version = table.pop("format", FORMAT)
    if type(version) is int and version > FORMAT:
        raise UserError(f"{path} is from a newer chargemon (format {version}). Upgrade to use it.")
    if version != FORMAT:
        raise _DamagedError(f"{path}: format must be the number {FORMAT}.")
    return table


def _check(table: Mapping[str, Any], path: Path) -> tuple[dict[str, Any], list[str]]:
    """Return the values that can be used, and a sentence on each of the others."""
    values, faults = {}, []
    for key, value in table.items():
        if key not in _RULES:
            faults.append(f'{path}: "{key[:40]}" is not a setting. {suggest(key, _RULES)}')
            continue
        wanted, accepts = _RULES[key]
        if key == "language" and isinstance(value, str):
            value = _LANGUAGE_SPELLINGS.get(value.strip().lower().replace("-", "_"))
        if accepts(value):
            values[key] = tuple(value) if isinstance(value, list) else value
        else:
            faults.append(f"{path}: {key} must be {wanted}.")
    return values, faults[:10]


def _keep_aside(path: Path) -> Path:
    path = path.resolve()  # a symbolic link stays, and leads to the new file
    names = (path.with_name(f"{path.name}.damaged-{number}") for number in count(1))
    return path.rename(next(name for name in names if not name.exists()))


_Rule = tuple[str, Callable[[Any], bool]]


def _number(what: str, kinds: tuple[type, ...], least: float, most: float) -> _Rule:
    return f"{what} from {least:g} to {most:g}", lambda x: type(x) in kinds and least <= x <= most


def _is_position(value: Any) -> bool:
    return (
        isinstance(value, list)
        and len(value) == 2
        and all(type(px) is int and abs(px) <= _FARTHEST_PX for px in value)
    )


def _is_table_of_text(value: Any) -> bool:
    return isinstance(value, dict) and all(isinstance(name, str) for name in value.values())


_LANGUAGE_SPELLINGS = {code.lower(): code for code in (SYSTEM_LANGUAGE, *LANGUAGES)}
_SWITCH: _Rule = ("true or false", lambda value: isinstance(value, bool))
_TEXT: _Rule = ("text in quotes", lambda value: isinstance(value, str))
_RULES: dict[str, _Rule] = {
    "skin": _TEXT,
    "notifications": _SWITCH,
    "always_on_top": _SWITCH,
    "keep_awake": _SWITCH,
    "size_pct": _number("a whole number", (int,), *SIZE_PCT_LIMITS),
    "language": (f"one of {', '.join(_LANGUAGE_SPELLINGS.values())}", _TEXT[1]),
    "mv_per_count": _number("a number", (int, float), *MV_PER_COUNT_LIMITS),
    "position": ("two whole numbers, such as [40, 60]", _is_position),
    "charger": _TEXT,
    "charger_names": ("a table with a name in quotes for each port", _is_table_of_text),
}
