"""The one interface behind which real, virtual and recorded chargers look alike."""

import sys
import time
from abc import ABC, abstractmethod
from datetime import datetime, tzinfo
from functools import lru_cache
from typing import NamedTuple, Protocol

from chargemon.reading import Trouble
from htcharger.errors import UserError


class ChargerError(UserError):
    """A charger cannot be found, opened or read."""

    def __init__(self, message: str, trouble: Trouble = Trouble.NO_CHARGER) -> None:
        super().__init__(message)
        self.trouble = trouble


class Charger(NamedTuple):
    """Where a charger is. The fields are those of `Reading`."""

    port: str
    source: str


class Packet(NamedTuple):
    """Bytes as they arrived, of any length, with the times of `Reading`."""

    data: bytes
    time: datetime
    t_s: float

    @classmethod
    def now(cls, data: bytes) -> "Packet":
        return cls(data, datetime.now(_local_zone(time.time() // 60)), steady_seconds())


class Link(Protocol):
    """An open charger. One thread opens, reads and closes it, and nothing is written to it."""

    def read(self, timeout_s: float) -> Packet | None:
        """Return the next packet, or None in time. Raises ChargerError once the link is lost."""

    def close(self) -> None: ...


class VirtualLink(ABC):
    """A `Link` that may lead to a virtual charger, which keeps a time of its own."""

    may_pause = False
    """Whether it can have nothing to say for long, and still be well."""

    @abstractmethod
    def charger_t_s(self, packet: Packet) -> float | None:
        """`Reading.charger_t_s` for the packet that was read last."""


class Source(Protocol):
    @property
    def simulated(self) -> bool:
        """Whether its time is not the real one, so that it must stay out of the history."""

    def find(self) -> list[Charger]:
        """Return the chargers worth opening now: at least one, or raise ChargerError."""

    def open(self, charger: Charger) -> Link:
        """Return within a few seconds, or raise ChargerError."""


@lru_cache(maxsize=1)
def _local_zone(minute: float) -> tzinfo | None:
    """An offset changes only on the minute, and asking costs more than reading a report."""
    return datetime.now().astimezone().tzinfo


def steady_seconds() -> float:
    """A clock that nobody can set, and that keeps counting while the machine sleeps."""
    if sys.platform == "linux":
        return time.clock_gettime(time.CLOCK_BOOTTIME)
    elif sys.platform == "darwin":  # noqa: RET505 (mypy needs the chain)
        return time.clock_gettime(time.CLOCK_MONOTONIC)
    else:
        return time.monotonic()
