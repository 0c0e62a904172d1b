"""Makes an SVG fit to draw, or refuses one that refers to anything outside itself."""

import binascii
import re
from collections.abc import Callable

from chargemon.skin.format import limits
from chargemon.skin.format.svg_cost import limit_cost, urls_in
from chargemon.skin.format.svg_tree import Node, outside, parse_svg
from htcharger.errors import UserError
from htcharger.support.textfile import decode_text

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
        raise outside("@import")
    for target in urls_in(style):
        if not target.startswith("#"):
            raise outside(target)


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
        raise outside(target)  # resvg takes even "#name" for a file's, where an image is due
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
