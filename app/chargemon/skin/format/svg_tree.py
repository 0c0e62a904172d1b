"""An SVG as a tree of nodes. Written out again it has no entities, so nothing in it is hidden."""

import re
from collections import Counter
from collections.abc import Iterator
from xml.parsers import expat

from chargemon.skin.format import limits
from htcharger.errors import UserError

_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_PX_PER_UNIT = {"in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "pt": 96 / 72, "pc": 16, "em": 16}


class Node:
    def __init__(self, name: str, attributes: dict[str, str]) -> None:
        self.name = name
        self.attributes = attributes
        self.content: list[Node | str] = []

    @property
    def tag(self) -> str:
        return self.name.rpartition(":")[2]

    @property
    def children(self) -> list["Node"]:
        return [part for part in self.content if isinstance(part, Node)]

    @property
    def text(self) -> str:
        return "".join(part if isinstance(part, str) else part.text for part in self.content)

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def numbers(self, *attributes: str) -> list[float]:
        return numbers_in(" ".join(self.attributes.get(name, "") for name in attributes))

    def length_px(self, attribute: str) -> float | None:
        """None unless it is a length above zero that does not depend on its surroundings."""
        text, numbers = self.attributes.get(attribute, "").strip(), self.numbers(attribute)
        if len(numbers) != 1 or not 0 < numbers[0] < 1e9 or text.endswith("%"):
            return None
        return numbers[0] * _PX_PER_UNIT.get(text[-2:], 1)

    def __str__(self) -> str:
        attributes = (f' {key}="{v.translate(_ESCAPES)}"' for key, v in self.attributes.items())
        content = (p.translate(_ESCAPES) if isinstance(p, str) else str(p) for p in self.content)
        return f"<{self.name}{''.join(attributes)}>{''.join(content)}</{self.name}>"


def numbers_in(text: str) -> list[float]:
    return [float(number) for number in _NUMBER.findall(text)]


def outside(target: str) -> UserError:
    return UserError(
        f'it refers to "{target[:60]}", outside itself. Embed that as PNG or JPEG, or remove it.'
    )


def too_complex() -> UserError:
    return UserError(
        f"it is over the limit of {limits.SVG_SHAPES:,} shapes or {limits.SVG_DEPTH} levels, "
        "counting each reuse. Simplify it, or export it as PNG."
    )


def parse_svg(text: str) -> Node:
    return _Parser(text).parse()


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = re.sub(r"\A\s*<\?xml\s[^>]*>", "", text)
        self._open = [Node("document", {})]
        self._node_count = 0
        self._entity_uses = Counter(re.findall(r"&([^\s&;]+);", text))
        self._expanded_length = 0

    def parse(self) -> Node:
        parser = expat.ParserCreate()
        parser.buffer_text = parser.specified_attributes = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = lambda name: self._open.pop()
        parser.CharacterDataHandler = lambda text: self._open[-1].content.append(text)
        parser.EntityDeclHandler = self._entity
        parser.ProcessingInstructionHandler = self._instruction
        try:
            parser.Parse(self._text, True)
        except expat.ExpatError as error:
            raise UserError(f"it is not valid SVG ({error}). Export it again.") from None
        root = self._open[0].children[0]
        if root.tag != "svg":
            raise UserError("it is not an SVG image.")
        return root

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._node_count += 1
        if len(self._open) > limits.SVG_DEPTH or self._node_count > limits.SVG_SHAPES:
            raise too_complex()
        node = Node(name, attributes)
        self._open[-1].content.append(node)
        self._open.append(node)

    def _entity(self, name: str, is_parameter: bool, value: str | None, *_: str | None) -> None:
        """Illustrator names its namespaces and styles so. Other kinds read files or multiply."""
        self._expanded_length += self._entity_uses[name] * len(value or "")
        is_plain = value is not None and not is_parameter and not re.search("[&<]", value)
        if not is_plain or self._expanded_length > limits.SVG_BYTES:
            raise UserError(
                "it declares XML entities that are not short, plain text. Export it as plain SVG."
            )

    def _instruction(self, target: str, text: str) -> None:
        if target == "xml-stylesheet":
            raise outside(text)
