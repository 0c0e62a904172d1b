"""The format's definition as a JSON Schema, for editors."""

import json
from collections.abc import Mapping
from typing import Any

from chargemon.skin.format import definition, driven, values
from chargemon.skin.format.definition import Key
from chargemon.skin.format.fields import CONDITIONS, NUMBERS

FILE_NAME = "skin.schema.json"
Schema = dict[str, Any]
_SHARED_KEYS = {**definition.COMMON, **definition.CONDITIONAL}
_SHARED_KINDS = {
    "conditions": values.ANY_CONDITION,
    "color": values.COLOR,
    "fill": values.FILL,
    "picture": values.IMAGE,
    "place": values.BOX,
}


def schema_json() -> str:
    return json.dumps(_schema(), indent=1, ensure_ascii=False) + "\n"


def _schema() -> Schema:
    """It requires few keys, since a style or an extended skin may supply any of them."""
    keys_of = {name: _element_keys(name) for name in definition.TYPES}
    colors = {
        name: {**values.HEX_COLOR.schema, "description": f"For {use}.", "default": default}
        for name, (default, use) in definition.COLORS.items()
    }
    elements = {"type": "object", "additionalProperties": _reference("element")}
    tables: dict[str, Schema] = {
        "window": _table(_properties(definition.WINDOW)),
        "colors": {**_table(colors), "additionalProperties": values.HEX_COLOR.schema},
        "styles": elements,
        "elements": elements,
        "each_slot": elements,
    }
    for name, description in definition.TABLES.items():
        tables[name] = {**tables[name], "description": description}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": f"A skin for chargemon, format {definition.FORMAT}",
        **_table({**_properties(definition.TOP), **tables}),
        "required": ["format"],
        "definitions": {
            "condition": {"enum": [*CONDITIONS, "default"]},
            "driven": {
                **_table(
                    {
                        "value": {"enum": list(NUMBERS)},
                        "range": {"type": "array", "items": {"type": "number"}, "minItems": 2},
                        "to": {"type": "array", "minItems": 1},
                    }
                ),
                "required": list(driven.KEYS),
            },
            "shared": _table(_properties(_SHARED_KEYS)),
            **{name: kind.schema for name, kind in _SHARED_KINDS.items()},
            "element": {
                **_table({**_any_element_keys(keys_of), **_properties({"type": definition.TYPE})}),
                # With anyOf, an editor could not tell which key of the element is wrong.
                "allOf": [
                    {
                        "if": {"properties": {"type": {"const": name}}, "required": ["type"]},
                        "then": _reference(name),
                    }
                    for name in keys_of
                ],
            },
            **{name: _table({"type": {"const": name}, **keys}) for name, keys in keys_of.items()},
        },
    }


def _any_element_keys(keys_of: Mapping[str, Schema]) -> Schema:
    """For an element whose type comes from a style or from an extended skin."""
    meanings: dict[str, dict[str, Schema]] = {}
    for name, keys in keys_of.items():
        for key, schema in keys.items():
            reference = _reference(f"{name}/properties/{key}")
            meanings.setdefault(key, {}).setdefault(repr(schema), reference)
    return {key: {"anyOf": list(found.values())} for key, found in meanings.items()}


def _element_keys(element_type: str) -> Schema:
    properties = _properties({**definition.COMMON, **definition.TYPES[element_type].keys})
    for key in _SHARED_KEYS:
        if key in properties:
            properties[key] = _reference(f"shared/properties/{key}")
    if element_type == "button":
        changes = {
            key: _reference(f"button/properties/{key}") for key in definition.BUTTON_LOOK_KEYS
        }
        for look, description in definition.BUTTON_LOOKS.items():
            properties[look] = {**_table(changes), "description": description}
    return properties


def _properties(keys: Mapping[str, Key]) -> Schema:
    return {name: _property(key) for name, key in keys.items()}


def _property(key: Key) -> Schema:
    shared = [_reference(name) for name, kind in _SHARED_KINDS.items() if kind is key.kind]
    schema = {"allOf": shared} if shared else dict(key.kind.schema)
    if key.by_state:
        choices = [schema, _reference("driven")]
        by_state = {
            "propertyNames": _reference("condition"),
            "additionalProperties": {"anyOf": choices},
        }
        schema = {"anyOf": [*choices, {"type": "object", **by_state}]}
    default = {} if key.default is None else {"default": key.default}
    return {"description": key.help, **default, **schema}


def _table(properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _reference(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}
