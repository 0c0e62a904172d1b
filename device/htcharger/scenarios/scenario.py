"""A scenario, once it has been read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from htcharger.boards.interface import Value
from htcharger.boards.registry import DEFAULT_BOARD
from htcharger.scenarios.actions import Action

DEFAULT_DURATION_S = 12 * 3600.0


class Step(NamedTuple):
    """One [[event]] of a scenario."""

    at_s: float
    action: Action


@dataclass(frozen=True)
class Scenario:
    """A board and what is done to it. `Scenario()` is the USB charger with empty slots."""

    board: str = DEFAULT_BOARD
    seed: int = 1
    duration_s: float = DEFAULT_DURATION_S
    parameters: Mapping[str, Value] = field(default_factory=dict)
    steps: tuple[Step, ...] = ()
    name: str = ""
    description: str = ""
    path: Path | None = None
    warnings: tuple[str, ...] = ()
    """Likely mistakes in the file, for a command to show."""
