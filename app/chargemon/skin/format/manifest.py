"""Turns skin.toml, and those that it extends, into a Skin, or lists all that is wrong."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from chargemon.skin.format import definition, limits
from chargemon.skin.format.assets import Assets
from chargemon.skin.format.definition import FORMAT, MANIFEST, Key
from chargemon.skin.format.driven import is_driven, possible_values, read_driven
from chargemon.skin.format.model import Box, ByState, Element, Skin
from chargemon.skin.format.package import Package
from chargemon.skin.format.problem import Problem, SkinError
from chargemon.skin.format.values import Scope, quote, read_condition, read_hex_color
from htcharger.errors import UserError, suggest
from htcharger.support.code_page import decode_whole_toml
from htcharger.support.tables import respell_keys
from htcharger.support.toml_file import check_format, parse_toml

Table = dict[str, Any]
KeyPath = tuple[str, ...]

_BELONGS_AT_TOP = "it is under a [heading]. Move it to the top of the file, above them all."
_TYPED_BY = ("type", "style")
_NOT_INHERITED = ("name", "author", "description", "in_dark_mode")
_MOST_PROBLEMS = 100
_ELEMENT_KEYS = {
    *("type", *definition.COMMON, *definition.BUTTON_LOOKS),
    *(key for kind in definition.TYPES.values() for key in kind.keys),
}
_STYLE_KEYS = _ELEMENT_KEYS - {"style", "visible"}
# Keys that authors know from CSS and other skin formats, and ours to suggest instead.
_OUR_KEY_FOR = {
    **dict.fromkeys(("x", "y", "w", "h", "width", "height", "position"), "box"),
    **dict.fromkeys(("color", "background"), "fill"),
    **dict.fromkeys(("bold", "font_weight"), "weight"),
    **dict.fromkeys(("src", "file", "icon"), "image"),
    "font_size": "size",
    "label": "text",
    **dict.fromkeys(("rotate", "rotation", "angle"), "turn"),
    **dict.fromkeys(("flip", "flip_x", "flip_y"), "mirror"),
    **dict.fromkeys(("clockwise", "anticlockwise", "counterclockwise", "invert"), "reverse"),
}


class Manifest(NamedTuple):
    package: Package
    table: Table

    @property
    def title(self) -> str:
        name = self.table.get("name")
        path = self.package.path
        if isinstance(name, str) and name.strip():
            return name.strip()
        return path.resolve().name if path.is_dir() else path.stem


def read_manifest(package: Package) -> Manifest:
    data = package.read(MANIFEST, limits.MANIFEST_BYTES)
    if data is None:
        raise UserError(f"{package.path} has no {MANIFEST}. 'chargemon skin new DIR' writes one.")
    name = package.manifest_name
    table = parse_toml(decode_whole_toml(data, name), name)
    try:
        check_format(table, FORMAT, required=True)
    except UserError as error:
        raise SkinError([Problem(name, "format", str(error))]) from None
    return Manifest(package, _with_our_key_case(table))


def _with_our_key_case(document: Table) -> Table:
    """Our keys may be in any letter case. The author's own names are left as they are."""

    def respell(table: Any, keys: Collection[str], inner: Collection[str] = ()) -> Any:
        if not isinstance(table, dict):
            return table
        pairs = respell_keys(table, keys).items()
        return {key: respell(value, keys) if key in inner else value for key, value in pairs}

    top: Table = respell(document, [*definition.TOP, *definition.TABLES])
    for section, table in top.items():
        if section == "window":
            top[section] = respell(table, definition.WINDOW)
        elif section in ("styles", "elements", "each_slot") and isinstance(table, dict):
            top[section] = {
                name: respell(keys, _ELEMENT_KEYS, definition.BUTTON_LOOKS)
                for name, keys in table.items()
            }
    return top


def build_skin(name: str, lineage: Sequence[Manifest]) -> Skin:
    """`lineage` is the skin's manifest, then that of the skin it extends, and so on."""
    return _Builder(lineage).build(name)


def _merge(base: Table, changes: Table, levels: int, styles: Any) -> Table:
    """Merge tables down to the keys of an element. One with a new type starts afresh."""
    merged = dict(base)
    for key, value in changes.items():
        old = base.get(key)
        if levels and isinstance(old, dict) and isinstance(value, dict):
            old_type = old.get("type") or _look_up(styles, (str(old.get("style")), "type"))
            if levels > 1 or old_type is None or value.get("type", old_type) == old_type:
                value = _merge(old, value, levels - 1, styles)
        merged[key] = value
    return merged


def _look_up(value: Any, path: KeyPath) -> Any:
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    return value


class _Builder:
    def __init__(self, lineage: Sequence[Manifest]) -> None:
        self._lineage = lineage
        self._problems: dict[Problem, None] = {}
        self._assets = Assets([manifest.package for manifest in lineage])
        self._colors = {name: read_hex_color(c) for name, (c, _) in definition.COLORS.items()}
        self._scope = Scope(self._colors, self._assets.use, used_colors=set(definition.COLORS))
        self._used_styles: set[str] = set()
        self._table: Table = {}
        for manifest in reversed(lineage):
            inherited = {k: v for k, v in self._table.items() if k not in _NOT_INHERITED}
            self._table = _merge(inherited, manifest.table, 2, inherited.get("styles"))

    def build(self, name: str) -> Skin:
        self._refuse_unknown(self._table, (), [*definition.TOP, *definition.TABLES])
        top = self._read_keys(self._table, (), definition.TOP, self._scope)
        self._scope = self._scope._replace(shows_estimate=top["figures"] == "estimate")
        tables = {key: self._subtable(self._table, (key,)) for key in definition.TABLES}
        self._refuse_unknown(tables["window"], ("window",), definition.WINDOW)
        window = self._read_keys(tables["window"], ("window",), definition.WINDOW, self._scope)
        for color, value in tables["colors"].items():
            with self._reporting_errors(("colors", color)):
                if color in ("state", "slot"):
                    raise UserError("that name is reserved. Choose another.")
                if color in definition.TOP:
                    raise UserError(_BELONGS_AT_TOP)
                self._colors[color] = self._colors["none"]  # known even if wrong: report it once
                self._colors[color] = read_hex_color(value)
        elements = self._read_elements(tables, window["slots"])
        if self._problems:
            raise SkinError(list(self._problems))
        return Skin(
            name=name,
            file=self._file_of(()),
            title=self._lineage[0].title,
            author=top["author"],
            description=top["description"],
            shows_estimate=self._scope.shows_estimate,
            in_dark_mode=top["in_dark_mode"],
            width=window["width"],
            height=window["height"],
            panels=window["slots"],
            colors=self._colors,
            elements=tuple(elements),
            files=self._assets.files,
            unused=(
                *self._unused("colors", self._scope.used_colors),
                *self._unused("styles", self._used_styles),
            ),
        )

    def _unused(self, section: str, used: Collection[str]) -> Iterator[Problem]:
        own, *parents = (manifest.table.get(section) for manifest in self._lineage)
        for name in own or ():
            if name not in used and not any(isinstance(p, dict) and name in p for p in parents):
                hint = suggest(name, sorted(used)) if parents and used else "Use it, or remove it."
                yield Problem(self._file_of(()), f"{section}.{name}", f"nothing uses it. {hint}")

    def _read_elements(self, tables: Table, panels: Sequence[Box] | None) -> list[Element]:
        if len(tables["elements"]) + len(tables["each_slot"]) > limits.ELEMENTS:
            self._report(
                ("elements",), f"there are more than the limit of {limits.ELEMENTS} elements."
            )
            return []
        styles = {
            name: self._subtable(tables["styles"], ("styles", name)) for name in tables["styles"]
        }
        for name, style in styles.items():
            self._refuse_unknown(style, ("styles", name), _STYLE_KEYS)

        def read_all(section: str) -> list[Element]:
            found = (
                self._read_element(tables[section], (section, name), styles)
                for name in tables[section]
            )
            return [element for element in found if element]

        elements, repeated = read_all("elements"), read_all("each_slot")
        for slot, panel in enumerate(panels or (), start=1):
            for element in repeated:
                box = element.box._replace(x=element.box.x + panel.x, y=element.box.y + panel.y)
                if element.slot in (None, slot):
                    elements.append(element._replace(slot=slot, box=box))
        return elements

    def _read_element(self, section: Table, path: KeyPath, styles: Table) -> Element | None:
        own = self._subtable(section, path)
        style_name = own.get("style")
        if style_name is not None and not (isinstance(style_name, str) and style_name in styles):
            hint = suggest(quote(style_name).strip('"'), styles) if styles else "Add it there."
            self._report((*path, "style"), f"{quote(style_name)} is not under [styles]. {hint}")
            return None
        if style_name is not None:
            self._used_styles.add(style_name)
        style = styles.get(style_name or "", {})
        table = {**style, **own}
        if "type" not in table and self._lineage[1:] and isinstance(section[path[-1]], dict):
            typed = [n for n, e in section.items() if isinstance(e, dict) and e.keys() & _TYPED_BY]
            hint = suggest(path[-1], typed) if typed else ""
            self._report(path, f"it has no type, and is not in the skin that this extends. {hint}")
            return None
        origins = {key: ("styles", str(style_name)) for key in style if key not in own}

        element_type = self._read_keys(
            table, path, {"type": definition.TYPE}, self._scope, origins
        )["type"]
        if element_type is None:
            return None
        keys = {**definition.COMMON, **definition.TYPES[element_type].keys}
        looks = definition.BUTTON_LOOKS if element_type == "button" else {}
        self._refuse_unknown(own, path, ["type", *keys, *looks])
        scope = self._scope._replace(in_slot=path[0] == "each_slot" or "slot" in table)
        values = self._read_keys(table, path, keys, scope, origins)
        for look in looks:
            look_path = (*origins.get(look, path), look)
            changes = self._subtable(table, look_path)
            self._refuse_unknown(changes, look_path, definition.BUTTON_LOOK_KEYS)
            changed = {key: keys[key] for key in definition.BUTTON_LOOK_KEYS if key in changes}
            values[look] = self._read_keys(changes, look_path, changed, scope)

        if element_type == "button" and path[0] == "each_slot":
            self._report(path, "a button cannot belong to a slot. Move it under [elements].")
        if element_type in ("gauge", "curve") and not scope.in_slot:
            fix = "Move it under [each_slot], or add slot = 1."
            self._report(path, f"a {element_type} needs a slot. {fix}")
        if (last := max(possible_values(values.get("frame")), default=0)) > (
            values.get("frames") or last
        ):
            fix = 'Set "frames" to the number of frames in the image.'
            self._report((*path, "frame"), f"there is no frame {last} of {values['frames']}. {fix}")
        box, slot = values.pop("box"), values.pop("slot", None)
        if box is None or not values.pop("visible"):
            return None
        places = {key: (*origins.get(key, path), key) for key in table}
        written = {
            key: ".".join(place)
            for key, place in places.items()
            if _look_up(self._lineage[0].table, place) is not None
        }
        return Element(
            self._file_of(path), ".".join(path), element_type, slot, box, values, written
        )

    def _read_keys(
        self,
        table: Table,
        path: KeyPath,
        keys: Mapping[str, Key],
        scope: Scope,
        origins: Mapping[str, KeyPath] | None = None,
    ) -> Table:
        """A key that is wrong, or absent with no default, reads as None."""
        values: Table = dict.fromkeys(keys)
        for name, key in keys.items():
            if name in table:
                with self._reporting_errors((*(origins or {}).get(name, path), name)):
                    values[name] = _read_value(table[name], key, scope)
            elif key.required:
                self._report((*path, name), f"it is missing. Add it: {key.kind.description}.")
            else:
                values[name] = _default(key, scope)
        return values

    def _subtable(self, parent: Table, path: KeyPath) -> Table:
        table = parent.get(path[-1], {})
        if isinstance(table, dict):
            return table
        heading = ".".join(path) + (".NAME" if path[-1] in ("elements", "each_slot") else "")
        self._report(path, f"this must be a table. Put its keys under [{heading}].")
        return {}

    def _refuse_unknown(self, table: Table, path: KeyPath, known: Collection[str]) -> None:
        for key in table:
            if key in known:
                continue
            if key in definition.TOP and key != "name":
                self._report((*path, key), _BELONGS_AT_TOP)
            else:
                ours = _OUR_KEY_FOR.get(key, key)
                nearest = ours if ours in known else key
                self._report((*path, key), f"unknown key. {suggest(nearest, sorted(known))}")

    @contextmanager
    def _reporting_errors(self, path: KeyPath) -> Iterator[None]:
        try:
            yield
        except UserError as error:
            self._report(path, str(error))

    def _report(self, path: KeyPath, message: str) -> None:
        key = ".".join(path)[: limits.TEXT_LENGTH]
        self._problems[Problem(self._file_of(path), key, message.replace("`", ""))] = None
        if len(self._problems) >= _MOST_PROBLEMS:
            raise SkinError(list(self._problems))

    def _file_of(self, path: KeyPath) -> str:
        """The manifest that sets this key last."""
        for manifest in self._lineage:
            if _look_up(manifest.table, path) is not None:
                return manifest.package.manifest_name
        return self._lineage[0].package.manifest_name


def _default(key: Key, scope: Scope) -> Any:
    return None if key.default is None else key.kind.read(key.default, scope)


def _read_value(value: Any, key: Key, scope: Scope) -> Any:
    def read(written: Any) -> Any:
        if is_driven(written):
            return read_driven(written, key.kind, scope)
        return key.kind.read(written, scope)

    if not key.by_state:
        return key.kind.read(value, scope)
    if not isinstance(value, dict) or is_driven(value):
        return read(value)
    choices = {name: read(choice) for name, choice in value.items()}
    default = choices.pop("default") if "default" in choices else _default(key, scope)
    return ByState(tuple((read_condition(name), c) for name, c in choices.items()), default)
