"""Declares a board's parameters as the fields of a frozen dataclass, and checks their values."""

from collections.abc import Iterable, Mapping
from dataclasses import field, fields
from typing import Any, TypeVar

from htcharger.boards.interface import Setting, Value
from htcharger.errors import UserError, suggest
from htcharger.support.tables import (
    NO_LIMITS,
    check_number,
    check_text,
    check_truth,
    check_whole_number,
    check_word,
)

_Value = TypeVar("_Value", bool, int, float, str)
_Parameters = TypeVar("_Parameters")
_Limits = tuple[float, float] | None


def holtek(
    default: _Value, meaning: str, limits: _Limits = None, choices: tuple[str, ...] = ()
) -> _Value:
    """A value that Holtek states."""
    return field(default=default, metadata={"setting": (meaning, True, limits, choices)})


def ours(
    default: _Value, meaning: str, limits: _Limits = None, choices: tuple[str, ...] = ()
) -> _Value:
    """A value that Holtek leaves open."""
    return field(default=default, metadata={"setting": (meaning, False, limits, choices)})


def settings_of(parameters: Any) -> tuple[Setting, ...]:
    return tuple(
        Setting(each.name, getattr(parameters, each.name), *each.metadata["setting"])
        for each in fields(parameters)
    )


def with_overrides(parameters: type[_Parameters], overrides: Mapping[str, Value]) -> _Parameters:
    """Scenarios have checked the values against each `Setting` by now."""
    names = [setting.name for setting in settings_of(parameters)]
    for name in overrides:
        if name not in names:
            raise UserError(f'There is no parameter "{name}". {suggest(name, names)}')
    return parameters(**overrides)


def check_setting(setting: Setting, value: object) -> Value:
    """Return a value for a board's parameter or input, of the same type as its default."""
    if setting.choices:
        word = str(value) if type(value) is int and value.bit_length() < 64 else value
        return check_word(word, setting.choices, f"a choice for {setting.name}")
    if isinstance(setting.default, bool):
        return check_truth(value)
    if isinstance(setting.default, int):
        return check_whole_number(value, setting.limits or NO_LIMITS)
    if isinstance(setting.default, float):
        return check_number(value, setting.limits or NO_LIMITS)
    return check_text(value)


def find_setting(name: object, settings: Iterable[Setting], what: str) -> Setting:
    by_name = {setting.name: setting for setting in settings}
    return by_name[check_word(name, by_name, what)]
