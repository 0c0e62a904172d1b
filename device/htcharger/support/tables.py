"""Checks the keys and values of a table, from a TOML file, a command line or a call.

A key or a word may be in any letter case, and a number or a truth may be in quotes. An error names
the key and says what it takes.
"""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, TypeVar
from unicodedata import normalize

from htcharger.errors import UserError, suggest
from htcharger.support.terminal import printable

_Checked = TypeVar("_Checked")
_Default = TypeVar("_Default")
_LONGEST_SHOWN = 40
_TRUTH = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}
NO_LIMITS = (-math.inf, math.inf)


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


@contextmanager
def about(place: str) -> Iterator[None]:
    """Begin any error with the place that it is about."""
    try:
        yield
    except UserError as error:
        error.args = (f"{place}: {error}",)
        raise


def check_word(value: object, words: Collection[str], what: str) -> str:
    """Return the word that this value spells, in any letter case and with - or _."""
    if not isinstance(value, str):
        raise UserError(f"{shown(value)} is not {what}. Choose from: {', '.join(words)}.")
    if (word := find_word(value, words)) is None:
        raise UserError(f"{shown(value)} is not {what}. {suggest(value, words)}")
    return word


def find_word(text: str, words: Collection[str]) -> str | None:
    folded = _folded(text)
    return next((word for word in words if _folded(word) == folded), None)


def respell_keys(table: Mapping[str, Any], keys: Collection[str]) -> dict[str, Any]:
    """Spell each key as `keys` does. An unknown one stays as written, and a repeat wins."""
    return {
        key if key in keys else find_word(key, keys) or key: value for key, value in table.items()
    }


def unquoted(value: object) -> object:
    """The number or the truth that a text stands for. Any other value stays as it is."""
    if not isinstance(value, str):
        return value
    for kind in (int, float):
        with suppress(ValueError):
            return kind(value)
    return _TRUTH.get(_folded(value), value)


def check_truth(value: object) -> bool:
    if not isinstance(truth := unquoted(value), bool):
        raise UserError(f"{shown(value)} is neither true nor false.")
    return truth


def check_number(value: object, limits: tuple[float, float] = NO_LIMITS) -> float:
    return float(_within(value, limits, "a number"))


def check_whole_number(value: object, limits: tuple[float, float] = NO_LIMITS) -> int:
    number = _within(value, limits, "a whole number")
    if number != int(number):
        raise UserError(f"{shown(value)} is not a whole number.")
    return int(number)


def check_text(value: object) -> str:
    if not isinstance(value, str):
        raise UserError(f'{shown(value)} is not text. Put it in "quotes".')
    return value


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
    number = unquoted(value)
    least, most = limits
    if (
        isinstance(number, int | float)
        and not isinstance(number, bool)
        and least <= number <= most
        and abs(number) < 2**64
    ):
        return number
    span = "" if limits == NO_LIMITS else f" from {least:.12g} to {most:.12g}"
    hint = " Write decimals with a point." if isinstance(value, str) and "," in value else ""
    raise UserError(f"{shown(value)} is not {what}{span}.{hint}")
