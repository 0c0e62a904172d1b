"""What the checks find, and which of that an author has accepted."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from chargemon.skin.format.model import Element, Skin
from chargemon.skin.format.problem import Check, Problem


class Finding(NamedTuple):
    file: str
    key: str
    message: str
    name: Check | None = None
    """None for a fault of the whole skin, which cannot be accepted."""
    elements: tuple[str, ...] = ()
    """The keys of the elements that it is about. Any of them may accept it."""

    @classmethod
    def on(cls, element: Element, key: str, name: Check, message: str, *also: Element) -> "Finding":
        """`key` is the element's key to change, or empty for the element as a whole."""
        about = tuple(each.key for each in (element, *also))
        return cls(
            element.file, f"{element.key}.{key}" if key else element.key, message, name, about
        )

    def __str__(self) -> str:
        line = str(Problem(self.file, self.key, self.message))
        return f"{line} [{self.name}]" if self.name else line


def not_accepted(skin: Skin, findings: Iterable[Finding]) -> list[Finding]:
    accepted = {(each.key, name) for each in skin.elements for name in each.values["accept"] or ()}
    return [f for f in findings if not any((key, f.name) in accepted for key in f.elements)]


def needless_acceptances(skin: Skin, findings: Sequence[Finding]) -> Iterator[Finding]:
    """An `accept` in a style is needed if any element with that style needs it."""
    found = {(key, finding.name) for finding in findings for key in finding.elements}
    is_needed: dict[tuple[str, str], bool] = defaultdict(bool)
    for element in skin.elements:
        if place := element.written.get("accept"):
            for name in sorted(element.values["accept"]):
                is_needed[place, name] |= (element.key, name) in found
    for (place, name), needed in is_needed.items():
        if not needed:
            yield Finding(skin.file, place, f'there is no "{name}" problem to accept. Remove it.')
