"""What can go wrong with a report on its way to the host."""

import math
from dataclasses import dataclass
from enum import StrEnum
from random import Random


class FaultKind(StrEnum):
    NONE = "none"
    SILENCE = "silence"
    STALL = "stall"
    DROP = "drop"
    SHORT = "short"
    GARBLE = "garble"

    @property
    def usual_rate(self) -> float:
        """The default rate. `drop` hits half of the reports, since all would be `silence`."""
        return 0.5 if self is FaultKind.DROP else 1.0


@dataclass(frozen=True)
class Fault:
    """A fault hits the share `rate` of the reports, and ends after `count` hits.

    By default it has its kind's rate, never ends, and uses the scenario's seed.
    """

    kind: FaultKind = FaultKind.NONE
    rate: float | None = None
    count: int | None = None
    seed: int | None = None

    @property
    def share(self) -> float:
        """The rate, with its default filled in."""
        return self.kind.usual_rate if self.rate is None else self.rate


class HaltError(Exception):
    """The endpoint sends no report, and stalls until the host clears it."""


class FaultInjector:
    """One run of a fault. The same seed hits the same reports, counted from the first one read."""

    def __init__(self, fault: Fault, usual_seed: int) -> None:
        self.fault = fault
        self._random = Random(usual_seed if fault.seed is None else fault.seed)
        self._hits_left = 0 if fault.kind is FaultKind.NONE else fault.count or math.inf

    def spoil(self, report: bytes) -> bytes | None:
        """Return what the host gets, or None if the report is lost. A stall raises HaltError."""
        if not self._hits_left or self._random.random() >= self.fault.share:
            return report
        self._hits_left -= 1
        match self.fault.kind:
            case FaultKind.STALL:
                raise HaltError
            case FaultKind.SHORT:
                return report[: self._random.randrange(1, len(report))]
            case FaultKind.GARBLE:
                flips = self._random.randrange(1, 256 ** len(report))
                return (int.from_bytes(report) ^ flips).to_bytes(len(report))
        return None


Spoiler = FaultInjector  # its earlier name, which is public
