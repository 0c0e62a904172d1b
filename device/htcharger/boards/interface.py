"""What scenarios, the USB device and the bench see of any board."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar

from htcharger.boards.traces import Limit, TracePoint

Value = bool | int | float | str


class Led(StrEnum):
    OFF = "off"
    ON = "on"
    BLINK = "blink"


@dataclass(frozen=True)
class CellSpec:
    """A cell as a user describes it. None means the kind's usual value."""

    kind: str
    charge_pct: float = 50.0
    capacity_mah: float | None = None
    reversed: bool = False
    series: int | None = None


@dataclass(frozen=True)
class Setting:
    """A named parameter or input of a board, with the values that it accepts."""

    name: str
    default: Value
    meaning: str
    by_holtek: bool = False
    limits: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Event:
    """A change of a slot's state."""

    t_s: float
    slot: int
    state: str
    reason: str | None


@dataclass(frozen=True)
class SlotTruth:
    """A slot's true state, not what the firmware measures. The totals count from insertion."""

    slot: int
    state: str
    reason: str | None
    cell: CellSpec | None
    volts: float
    current_ma: float
    charge_pct: float | None
    temp_c: float | None
    in_mah: float
    out_mah: float
    series: int = 0
    """Cells in series; 0 with no cell."""


class Board(ABC):
    """Cells, circuit and firmware. Slots count from 1, and a refused action raises UserError.

    Looking changes nothing, and the result does not depend on how time is sliced.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    slot_count: ClassVar[int]
    parameters: ClassVar[tuple[Setting, ...]]
    inputs: ClassVar[tuple[Setting, ...]] = ()
    supply: ClassVar[Setting]
    """The voltage that `set_vbus` sets."""
    cell_kinds: ClassVar[tuple[str, ...]]
    """The kinds that the board is meant for, the usual one first."""
    series_limits: ClassVar[tuple[int, int]] = (1, 1)
    has_discharge: ClassVar[bool] = True
    has_discharge_key: ClassVar[bool] = False
    """Its discharge control is a push key, and not a switch that stays where it is put."""
    has_led: ClassVar[bool] = True
    """If not, its lamps are all among its outputs, and `led` is only our summary for programs."""
    why_no_report: ClassVar[str | None] = None

    @abstractmethod
    def __init__(self, overrides: Mapping[str, Value], seed: int) -> None: ...

    @property
    @abstractmethod
    def t_s(self) -> float: ...

    @abstractmethod
    def advance_to(self, t_s: float) -> list[Event]:
        """Run to this time, and return the events since the last call."""

    @abstractmethod
    def insert(self, slot: int, cell: CellSpec) -> None: ...

    @abstractmethod
    def remove(self, slot: int) -> None: ...

    @abstractmethod
    def set_discharge(self, slot: int, on: bool) -> None: ...

    @abstractmethod
    def set_vbus(self, volts: float) -> None: ...

    @abstractmethod
    def set_input(self, name: str, value: Value) -> None: ...

    @abstractmethod
    def replug(self) -> None:
        """Cut the power and restore it. The firmware restarts; the cells keep their charge."""

    @abstractmethod
    def slots(self) -> tuple[SlotTruth, ...]: ...

    @abstractmethod
    def led(self) -> Led: ...

    @abstractmethod
    def report(self) -> bytes:
        """The latest 8-byte report. Raises UserError with `why_no_report` if there is none."""

    def outputs(self) -> Mapping[str, Value]:
        """The board's other lamps, switches and status lines, by name."""
        return {}

    def traces(self, since_s: float) -> Iterable[TracePoint]:
        """Points for a plot, from `since_s` until now. A board remembers at least ten seconds."""
        return ()

    def limits(self) -> Iterable[Limit]:
        """The limits to draw in a plot, the most important first."""
        return ()

    def advice(self) -> str | None:
        """A problem with the cells or switches that the board itself cannot notice."""
        return None
