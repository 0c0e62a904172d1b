"""Checks the values given for a board's parameters and inputs."""

from collections.abc import Iterable

from htcharger.boards.interface import Setting, Value
from htcharger.support.tables import (
    NO_LIMITS,
    check_number,
    check_text,
    check_truth,
    check_whole_number,
    check_word,
)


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
