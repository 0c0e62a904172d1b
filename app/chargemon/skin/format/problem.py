"""What is wrong with a skin, in words that lead to the fix."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from htcharger.errors import UserError
from htcharger.support.terminal import printable

_MOST_LISTED = 10


class Problem(NamedTuple):
    file: str
    key: str
    message: str

    def __str__(self) -> str:
        return printable(": ".join(part for part in self if part))


class Check(StrEnum):
    """The checks on single elements, by the names that `accept` takes."""

    CONTRAST = "contrast"
    FOCUS_RING = "focus-ring"
    CLIPPED = "clipped"
    OVERLAP = "overlap"
    COVERED = "covered"
    OUTSIDE = "outside"
    INVISIBLE = "invisible"
    RANGE = "range"
    IGNORED_KEY = "ignored-key"
    FONT = "font"
    SVG = "svg"


class SkinError(UserError):
    """A skin that cannot be shown, with every reason found."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems = problems
        lines = [str(problem) for problem in problems[:_MOST_LISTED]]
        if len(problems) > _MOST_LISTED:
            lines.append(f"... and {len(problems) - _MOST_LISTED} more.")
        super().__init__("\n".join(lines))
