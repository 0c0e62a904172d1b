"""Changes values in a TOML text, and leaves its comments and its layout as they are."""

from collections.abc import Mapping, MutableMapping
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from htcharger.errors import UserError
from htcharger.support.tables import respell_keys


def with_values(text: str, values: Mapping[str, Any]) -> str:
    """A key keeps the spelling that it has in the text."""
    try:
        document = tomlkit.parse(text)
    except (TOMLKitError, RecursionError) as error:
        raise UserError(f"The settings cannot be edited: {error}.") from None
    spellings = respell_keys({key: key for key in document}, values)
    for key, value in values.items():
        _set(document, spellings.get(key, key), value)
    return tomlkit.dumps(document)


def _set(table: MutableMapping[str, Any], key: str, value: Any) -> None:
    old = table.get(key)
    if value and isinstance(value, Mapping) and isinstance(old, MutableMapping):
        for inner in value:
            _set(old, inner, value[inner])
        for gone in [inner for inner in old if inner not in value]:
            del old[gone]
    elif old != value or isinstance(old, bool) != isinstance(value, bool):  # to Python, 1 is True
        table[key] = dict(value) if isinstance(value, Mapping) else value
