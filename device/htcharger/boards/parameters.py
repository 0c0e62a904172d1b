"""Declares a board's parameters once, as the fields of a frozen dataclass."""

from collections.abc import Mapping
from dataclasses import field, fields
from typing import Any, TypeVar

from htcharger.boards.interface import Setting, Value
from htcharger.errors import UserError, suggest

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
