"""Makes an SVG safe to draw, or refuses it.

The file is parsed into a tree, checked for references to other files, and checked for what it would
cost to draw. The tree is then written out again, so the renderer sees only what was checked.
"""

import binascii
import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from xml.parsers import expat

from chargemon.skin.format import limits
from htcharger.errors import UserError
from htcharger.support.textfile import decode_text

_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_PX_PER_UNIT = {"in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "pt": 96 / 72, "pc": 16, "em": 16}

# As in a browser, the bytes decide between PNG and JPEG. Photoshop writes "img/png".
_EMBEDDED = r"(?i)data:(?:image|img)/(?:png|jpe?g);base64,([A-Za-z0-9+/=\s]+)"
_IMAGE_TAGS = ("image", "feImage")
_NAMING_ATTRIBUTES = ("id", "class", "result", "in", "in2")
# Newer CSS that resvg misreads, and the older spelling of the same.
_RESPELLINGS: tuple[tuple[str, Callable[[re.Match[str]], str]], ...] = (
    (r"(?<![\w#.-])[A-Z][A-Z-]*(?=\s*:)", lambda found: found[0].lower()),
    # Figma follows each colour with its wide-gamut twin.
    (r"(?<![\w-])(([\w-]+):[^;:]+);\s*\2:\s*color\([^();]*\)", lambda found: found[1]),
    (r"(?:rotate|skew[XY]|translate|hsla?)\([^()]*", lambda found: re.sub("deg|px", "", found[0])),
    (r"((?:rgb|hsl)a?\([^()/]*)/\s*([\d.]+)(%?)", lambda f: f"{f[1]},{f[2]}{f[3] and 'e-2'}"),
    (r"(?<![\w#.-])rebeccapurple", lambda found: "#639"),
)

LEFT_OUT = "data-left-out"
_GEOMETRY = ("d", "points", "width", "height", "r", "rx", "ry", "x1", "x2", "y1", "y2")
_COSTLY = ("filter", "mask", "pattern", "marker", "clipPath")
_MOST_OCTAVES = 10
"""Each further one adds less than a level of 255 to the noise."""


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


def _refers_outside(target: str) -> UserError:
    return UserError(
        f'it refers to "{target[:60]}", outside itself. Embed that as PNG or JPEG, or remove it.'
    )


def _too_complex() -> UserError:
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
            raise _too_complex()
        node = Node(name, attributes)
        self._open[-1].content.append(node)
        self._open.append(node)

    def _entity(self, name: str, is_parameter: bool, value: str | None, *_: str | None) -> None:
        """Allow Illustrator's plain entities. Other kinds can read files or fill the memory."""
        self._expanded_length += self._entity_uses[name] * len(value or "")
        is_plain = value is not None and not is_parameter and not re.search("[&<]", value)
        if not is_plain or self._expanded_length > limits.SVG_BYTES:
            raise UserError(
                "it declares XML entities that are not short, plain text. Export it as plain SVG."
            )

    def _instruction(self, target: str, text: str) -> None:
        if target == "xml-stylesheet":
            raise _refers_outside(text)


def vet_svg(data: bytes, vet_image: Callable[[bytes], str]) -> bytes:
    """Return the SVG to draw, in UTF-8. `vet_image` returns "png" or "jpeg", or raises."""
    if len(data) > limits.SVG_BYTES:
        raise UserError(f"it is over the limit of {limits.SVG_BYTES:,} bytes for an SVG.")
    root = parse_svg(decode_text(data, "SVG", fallback="cp1252"))
    for node in root.walk():
        _vet_node(node, vet_image)
    _state_size(root)
    limit_cost(root)
    return str(root).encode()


def _vet_node(node: Node, vet_image: Callable[[bytes], str]) -> None:
    if node.tag == "script":
        raise UserError("it has a <script>, and nothing in a skin may run. Remove it.")
    if node.tag == "style":
        _vet_style(node.text)
        node.content = [re.sub(r"\{[^{}]*", lambda rule: _respelled(rule[0]), node.text)]
    for name, value in node.attributes.items():
        if name.rpartition(":")[2] == "href":
            node.attributes[name] = _vet_link(node, value.strip(), vet_image)
        elif name not in _NAMING_ATTRIBUTES:
            _vet_style(value)
            node.attributes[name] = _respelled(value)


def _vet_style(style: str) -> None:
    if "@import" in style.lower():
        raise _refers_outside("@import")
    for target in urls_in(style):
        if not target.startswith("#"):
            raise _refers_outside(target)


def _respelled(declarations: str) -> str:
    """What is inside url() is the author's own name for something, and stays as it is."""
    parts = re.split(r"(?i)(url\([^()]*)", declarations)
    for pattern, respell in _RESPELLINGS:
        parts[::2] = [re.sub(pattern, respell, part) for part in parts[::2]]
    return "".join(parts)


def _vet_link(node: Node, target: str, vet_image: Callable[[bytes], str]) -> str:
    if node.tag not in _IMAGE_TAGS and target.startswith("#"):
        return target
    if node.tag not in _IMAGE_TAGS or not (embedded := re.fullmatch(_EMBEDDED, target)):
        raise _refers_outside(target)  # in an image, resvg reads "#name" as a file name
    try:
        data = binascii.a2b_base64(embedded[1])
    except ValueError:
        raise UserError("an image embedded in it is damaged. Export it again.") from None
    encoded = binascii.b2a_base64(data, newline=False).decode()
    return f"data:image/{vet_image(data)};base64,{encoded}"


def _state_size(root: Node) -> None:
    """Give it a view box, and its size in pixels as its first two attributes, for the painter."""
    width, height = root.length_px("width"), root.length_px("height")
    for name in ("width", "height"):
        root.attributes.pop(name, None)
    view = root.numbers("viewBox")
    if len(view) != 4 or not all(1e-9 < side < 1e9 for side in view[2:]):
        if not (width and height):
            return
        root.attributes["viewBox"] = f"0 0 {width} {height}"
    elif not (width and height):
        width, height = view[2:]
    root.attributes = {"width": str(width), "height": str(height), **root.attributes}


def urls_in(style: str) -> list[str]:
    return re.findall(r"(?i)url\s*\(\s*['\"]?\s*([^)'\"\s]*)", style)


def limit_cost(root: Node) -> None:
    """Keep an SVG from taking too much time or memory to draw.

    The tree is walked as a renderer would walk it, so that loops and copies of copies reach a
    limit. An SVG with too many shapes or effects is refused. A single effect that is too large is
    replaced, and marked with `LEFT_OUT` for the checker to report.
    """
    side = max(root.numbers("viewBox")[2:], default=0)
    _CostCounter(root).visit(root, 1, 1 / side if side > 0 else 0.01, 0)


class _CostCounter:
    def __init__(self, root: Node) -> None:
        self._shapes = self._effects = 0
        self._by_id: dict[str, list[Node]] = defaultdict(list)
        self._by_selector: dict[str, set[str]] = defaultdict(set)
        self._measures: dict[Node, tuple[float, float, int, list[str]]] = {}
        self._open: list[Node] = []
        for node in root.walk():
            if "id" in node.attributes:
                self._by_id[node.attributes["id"]].append(node)
        costly = {f"#{node.attributes.get('id')}" for node in root.walk() if node.tag in _COSTLY}
        for node in root.walk():
            for rule in node.text.split("}") if node.tag == "style" else ():
                selectors, _, body = rule.rpartition("{")
                if urls := [url for url in urls_in(body) if url in costly][-len(_COSTLY) :]:
                    for selector in selectors.split(","):
                        last = re.findall(r"[.#]?[\w-]+|[*\]]", selector) or ["*"]
                        self._by_selector[last[-1].replace("]", "*")].update(urls)

    def visit(self, node: Node, depth: int, unit: float, painted: float) -> None:
        """`unit` is a length of 1 here, and `painted` the size of the shape that uses this node.

        Both are in sides of the whole picture.
        """
        self._count(node, depth)
        if node not in self._measures:
            self._measures[node] = self._measure(node)
        zoom, size, corners, urls = self._measures[node]
        unit *= zoom
        if _is_too_large(node, unit, painted * zoom):
            # An offset of nothing passes a filter's picture on, and anywhere else draws nothing.
            kept: dict[str, str] = {
                k: v for k, v in node.attributes.items() if k in {"id", "in", "result"}
            }
            node.attributes, node.content = {**kept, LEFT_OUT: node.tag}, []
            node.name = "feOffset"
        if node.tag == "feTurbulence" and sum(node.numbers("numOctaves")) > _MOST_OCTAVES:
            node.attributes["numOctaves"] = str(_MOST_OCTAVES)
        self._open.append(node)
        for child in node.children:
            self.visit(child, depth + 1, unit, painted)
        for url in urls:
            for target in self._by_id[url[1:]]:
                if target.tag in _COSTLY and target in self._open:
                    continue  # a style sheet's rule may match inside the effect that it names
                for _ in range(corners if target.tag == "marker" else 1):
                    self.visit(target, depth + 1, unit, size * unit or painted)
        self._open.pop()

    def _measure(self, node: Node) -> tuple[float, float, int, list[str]]:
        """How much it magnifies, how large it is, its marked corners, and what it refers to."""
        attributes = node.attributes
        urls = [url for value in attributes.values() for url in urls_in(value)]
        urls += [v for name, v in attributes.items() if name.endswith("href") and v[:1] == "#"]
        classes = (f".{name}" for name in attributes.get("class", "").split())
        for selector in ("*", node.tag, f"#{attributes.get('id')}", *classes):
            urls += self._by_selector.get(selector, ())
        urls = [url for url in dict.fromkeys(urls) if url[1:] in self._by_id]
        zoom = 1.0
        transforms = attributes.get("transform", "") + attributes.get("patternTransform", "")
        for arguments in re.findall(r"(?:scale|matrix)\s*\(([^()]*)", transforms):
            zoom *= max(map(abs, numbers_in(arguments)[:4]), default=1)
        geometry = [n for part in node.walk() for n in part.numbers(*_GEOMETRY)] if urls else []
        marks_corners = re.search(r"marker(-mid)?\s*[:']", str(attributes))
        corners = len(geometry) // 2 if marks_corners else 1
        return zoom, max(map(abs, geometry), default=0), corners, urls

    def _count(self, node: Node, depth: int) -> None:
        self._shapes += 1
        if self._shapes > limits.SVG_SHAPES or depth > limits.SVG_DEPTH:
            raise _too_complex()
        self._effects += node.tag.startswith("fe") or node.tag in ("mask", "pattern")
        if self._effects > limits.SVG_EFFECTS:
            raise UserError(
                f"it is over the limit of {limits.SVG_EFFECTS} filter steps, masks and patterns, "
                "counting each reuse. Export it as PNG."
            )


def _is_too_large(node: Node, unit: float, painted: float) -> bool:
    match node.tag:
        case "pattern":
            tile = max(node.numbers("width", "height"), default=0)
            if node.attributes.get("width", "").endswith("%"):
                tile *= max(painted, 1) / 100
            else:
                tile *= unit if node.attributes.get("patternUnits") == "userSpaceOnUse" else painted
            return tile > limits.SVG_TILE_OF_PICTURE
        case "feMorphology":
            return max(node.numbers("radius"), default=0) * unit > limits.SVG_SPREAD_OF_PICTURE
        case "feConvolveMatrix":
            return math.sqrt(len(node.numbers("kernelMatrix"))) > limits.SVG_KERNEL_SIDE
    return False
