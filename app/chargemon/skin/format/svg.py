"""Refuses an SVG that refers to anything outside itself, or that would take for ever to draw."""

import binascii
import re
from collections.abc import Callable
from xml.parsers import expat

from chargemon.skin.format import limits
from htcharger.errors import UserError
from htcharger.support.textfile import decode_text

_EMBEDDED_PNG = re.compile(r"data:image/png;base64,([A-Za-z0-9+/=\s]+)")
_URL = re.compile(r"url\s*\(\s*['\"]?\s*([^)'\"\s]*)", re.IGNORECASE)
_ACTIVE_TAGS = ("script", "foreignObject")
_IMAGE_TAGS = ("image", "feImage")


class _Node:
    def __init__(self, tag: str) -> None:
        self.tag = tag
        self.children: list[_Node] = []
        self.references: list[str] = []


def vet_svg(data: bytes, vet_png: Callable[[bytes], None]) -> bytes:
    """Return the SVG in UTF-8 with no declaration, so that Qt reads what was vetted."""
    if len(data) > limits.SVG_BYTES:
        raise UserError(f"it is over the limit of {limits.SVG_BYTES:,} bytes for an SVG.")
    text = re.sub(r"\A\s*<\?xml\s[^>]*>", "", decode_text(data, "SVG", fallback="cp1252"))
    _Vetter(vet_png).vet(text)
    return text.encode()


def _outside(target: str) -> UserError:
    return UserError(
        f'it refers to "{target[:60]}", outside itself. Embed that as PNG, or remove it.'
    )


def _too_complex() -> UserError:
    return UserError(
        f"it is over the limit of {limits.SVG_SHAPES:,} shapes or {limits.SVG_DEPTH} levels, "
        "counting each reuse. Simplify it, or export it as PNG."
    )


def _references_in(style: str) -> list[str]:
    if "@import" in style.lower():
        raise _outside("@import")
    targets = _URL.findall(style)
    for target in targets:
        if not target.startswith("#"):
            raise _outside(target)
    return [target[1:] for target in targets]


class _Vetter:
    def __init__(self, vet_png: Callable[[bytes], None]) -> None:
        self._vet_png = vet_png
        self._open = [_Node("document")]
        self._by_id: dict[str, list[_Node]] = {}
        self._style_sheet: list[str] = []
        self._drawn = 0
        self._effects = 0

    def vet(self, text: str) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.EndElementHandler = lambda tag: self._open.pop()
        parser.CharacterDataHandler = self._text
        parser.StartDoctypeDeclHandler = self._doctype
        parser.ProcessingInstructionHandler = self._instruction
        try:
            parser.Parse(text, True)
        except expat.ExpatError as error:
            raise UserError(f"it is not valid SVG ({error}). Export it again.") from None
        root = self._open[0].children[0]
        if root.tag != "svg":
            raise UserError("it is not an SVG image.")
        root.references += _references_in("".join(self._style_sheet))
        self._count(root, 1)

    def _doctype(self, name: str, system: str | None, public: str | None, subset: int) -> None:
        if subset:
            raise UserError("it declares XML entities. Export it as plain SVG.")

    def _instruction(self, target: str, text: str) -> None:
        if target == "xml-stylesheet":
            raise _outside(text)

    def _text(self, text: str) -> None:
        if any(node.tag == "style" for node in self._open):
            self._style_sheet.append(text)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        node = _Node(tag.rpartition(":")[2])
        if node.tag in _ACTIVE_TAGS:
            raise UserError(f"it has a <{node.tag}>, and nothing in a skin may run. Remove it.")
        if len(self._open) > limits.SVG_DEPTH:
            raise _too_complex()
        self._open[-1].children.append(node)
        self._open.append(node)
        for qualified_name, value in attributes.items():
            name = qualified_name.rpartition(":")[2]
            if name == "id":
                self._by_id.setdefault(value, []).append(node)
            elif name == "href":
                self._link(node, value.strip())
            else:
                node.references += _references_in(value)

    def _link(self, node: _Node, target: str) -> None:
        if node.tag in _IMAGE_TAGS and (embedded := _EMBEDDED_PNG.fullmatch(target)):
            try:
                self._vet_png(binascii.a2b_base64(embedded[1]))
            except binascii.Error:
                raise UserError("an image embedded in it is damaged. Export it again.") from None
        elif node.tag not in _IMAGE_TAGS and target.startswith("#"):
            node.references.append(target[1:])
        else:
            raise _outside(target)

    def _count(self, node: _Node, depth: int) -> None:
        """Walk it as a renderer would, so that loops and copies of copies reach a limit."""
        self._drawn += 1
        if self._drawn > limits.SVG_SHAPES or depth > limits.SVG_DEPTH:
            raise _too_complex()
        self._effects += node.tag.startswith("fe") or node.tag in ("mask", "pattern")
        if self._effects > limits.SVG_EFFECTS:
            raise UserError(
                f"it is over the limit of {limits.SVG_EFFECTS} filter steps, masks and patterns, "
                "counting each reuse. Export it as PNG."
            )
        for child in node.children:
            self._count(child, depth + 1)
        for name in node.references:
            for target in self._by_id.get(name, ()):
                self._count(target, depth + 1)
