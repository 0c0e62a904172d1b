"""Keeps an SVG from taking for ever, or all memory, to draw.

It is walked as a renderer would walk it, so that loops and copies of copies reach a limit. Past a
limit on numbers the SVG is refused. A single effect that is too large is left out, and marked
with `LEFT_OUT` for the checker to name.
"""

import math
import re
from collections import defaultdict

from chargemon.skin.format import limits
from chargemon.skin.format.svg_tree import Node, numbers_in, too_complex
from htcharger.errors import UserError

LEFT_OUT = "data-left-out"
_GEOMETRY = ("d", "points", "width", "height", "r", "rx", "ry", "x1", "x2", "y1", "y2")
_COSTLY = ("filter", "mask", "pattern", "marker", "clipPath")
_MOST_OCTAVES = 10
"""Each further one adds less than a level of 255 to the noise."""


def urls_in(style: str) -> list[str]:
    return re.findall(r"(?i)url\s*\(\s*['\"]?\s*([^)'\"\s]*)", style)


def limit_cost(root: Node) -> None:
    side = max(root.numbers("viewBox")[2:], default=0)
    _Walk(root).visit(root, 1, 1 / side if side > 0 else 0.01, 0)


class _Walk:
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
            raise too_complex()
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
