"""Checks the values of a scenario's tables. An error names the key and says what it takes."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TypeVar
from unicodedata import normalize

from htcharger.boards.interface import Setting, Value
from htcharger.errors import UserError, suggest

_Checked = TypeVar("_Checked")
_Default = TypeVar("_Default")
_LONGEST_SHOWN = 40
_TRUTH = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}
_NO_LIMITS = (-math.inf, math.inf)


def shown(value: object) -> str:
    """A value as the user wrote it, cut short and safe to print."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping | list):
        return "a table" if isinstance(value, Mapping) else "a list"
    if isinstance(value, int) and value.bit_length() > 128:
        return "so large a number"  # str() refuses the longest
    text = str(value)
    text = printable(text[:_LONGEST_SHOWN]) + ("..." if len(text) > _LONGEST_SHOWN else "")
    return f'"{text}"' if isinstance(value, str) else text


def printable(text: str) -> str:
    """One line with no control characters, which would upset a terminal or an SVG file."""
    return "".join(char if char.isprintable() else " " for char in text)


@contextmanager
def about(place: str) -> Iterator[None]:
    """Begin any error with the place that it is about."""
    try:
        yield
    except UserError as error:
        raise UserError(f"{place}: {error}") from None


def check_word(value: object, words: Collection[str], what: str) -> str:
    """Return the word that this value spells, in any letter case and with - or _."""
    if not isinstance(value, str):
        raise UserError(f"{shown(value)} is not {what}. Choose from: {', '.join(words)}.")
    for word in words:
        if _folded(word) == _folded(value):
            return word
    raise UserError(f"{shown(value)} is not {what}. {suggest(value, words)}")


def check_truth(value: object) -> bool:
    if isinstance(value, str):
        value = _TRUTH.get(_folded(value), value)
    if not isinstance(value, bool):
        raise UserError(f"{shown(value)} is neither true nor false.")
    return value


def check_number(value: object, limits: tuple[float, float] = _NO_LIMITS) -> float:
    return float(_within(value, limits, "a number"))


def check_whole_number(value: object, limits: tuple[float, float] = _NO_LIMITS) -> int:
    number = _within(value, limits, "a whole number")
    if number != int(number):
        raise UserError(f"{shown(value)} is not a whole number.")
    return int(number)


def check_text(value: object) -> str:
    if not isinstance(value, str):
        raise UserError(f'{shown(value)} is not text. Put it in "quotes".')
    return value


def check_setting(setting: Setting, value: object) -> Value:
    """Return a value for a board's parameter or input, of the same type as its default."""
    if setting.choices:
        word = str(value) if type(value) is int and value.bit_length() < 64 else value
        return check_word(word, setting.choices, f"a choice for {setting.name}")
    if isinstance(setting.default, bool):
        return check_truth(value)
    if isinstance(setting.default, int):
        return check_whole_number(value, setting.limits or _NO_LIMITS)
    if isinstance(setting.default, float):
        return check_number(value, setting.limits or _NO_LIMITS)
    return check_text(value)


def find_setting(name: object, settings: Iterable[Setting], what: str) -> Setting:
    by_name = {setting.name: setting for setting in settings}
    return by_name[check_word(name, by_name, what)]


class Table:
    """A table whose keys are all known. A value of None counts as left out."""

    def __init__(self, table: object, keys: Collection[str], what: str) -> None:
        if not isinstance(table, Mapping):
            raise UserError(f"{shown(table)} is not a table of keys and values.")
        self._values: dict[str, object] = {}
        for written, value in table.items():
            key = check_word(written, keys, what)
            if key in self._values:
                raise UserError(f'key "{key}" is given twice. Keep one.')
            if value is not None:
                self._values[key] = value

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def without(self, key: str) -> dict[str, object]:
        return {other: value for other, value in self._values.items() if other != key}

    def required(self, key: str, check: Callable[[object], _Checked], example: str) -> _Checked:
        if key not in self:
            raise UserError(f'key "{key}" is missing. Add, for example, {key} = {example}.')
        return self._checked(key, check)

    def optional(
        self, key: str, check: Callable[[object], _Checked], default: _Default
    ) -> _Checked | _Default:
        return self._checked(key, check) if key in self else default

    def _checked(self, key: str, check: Callable[[object], _Checked]) -> _Checked:
        with about(f'key "{key}"'):
            return check(self._values[key])


def _folded(word: str) -> str:
    """A Chinese keyboard readily types full-width letters."""
    return normalize("NFKC", word).strip().casefold().replace("_", "-").replace(" ", "-")


def _within(value: object, limits: tuple[float, float], what: str) -> float:
    number = _number_in_text(value) if isinstance(value, str) else value
    least, most = limits
    if (
        isinstance(number, int | float)
        and not isinstance(number, bool)
        and least <= number <= most
        and abs(number) < 2**64
    ):
        return number
    span = "" if limits == _NO_LIMITS else f" from {least:.12g} to {most:.12g}"
    hint = " Write decimals with a point." if isinstance(value, str) and "," in value else ""
    raise UserError(f"{shown(value)} is not {what}{span}.{hint}")


def _number_in_text(text: str) -> float | None:
    """A command line has only text, and in a file a quoted number can mean nothing else."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return None
