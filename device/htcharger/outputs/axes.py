"""Round numbers for a plot's axes, and curves thinned to the plot's width."""

import math
from collections.abc import Iterator
from typing import NamedTuple

_TIME_UNITS = (("days", 86_400, 3 * 86_400), ("hours", 3600, 2 * 3600), ("minutes", 60, 180))


class Scale(NamedTuple):
    """Maps values from `low` to `high` onto pixels from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)


def round_ticks(low: float, high: float, most_intervals: int) -> list[tuple[float, str]]:
    """Labelled ticks 1, 2 or 5 times a power of ten apart, that enclose the range."""
    rough = (high - low) / most_intervals
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * 0.999)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    counts = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    return [(count * step, f"{count * step:z.{decimals}f}") for count in counts]


def time_ticks(duration_s: float) -> tuple[str, list[tuple[float, str]]]:
    """The unit that suits this duration, and the ticks within it, in seconds."""
    suitable = ((name, size) for name, size, least_s in _TIME_UNITS if duration_s >= least_s)
    unit, unit_s = next(suitable, ("seconds", 1))
    ticks = [(count * unit_s, label) for count, label in round_ticks(0, duration_s / unit_s, 12)]
    return unit, [(t_s, label) for t_s, label in ticks if t_s <= duration_s * 1.0001]


Point = tuple[float, float]


class Envelope:
    """Keeps the lowest and the highest point of each column, so its size is bounded.

    With `keeps_ends` it keeps the first and the last too, so that a jump stays upright.
    """

    def __init__(self, column_s: float, *, keeps_ends: bool = False) -> None:
        self._column_s = column_s
        self._keeps_ends = keeps_ends
        self._ends: dict[int, tuple[Point, Point]] = {}
        self._columns: dict[int, tuple[Point, Point]] = {}
        self._gaps: set[int] = set()

    def add(self, t_s: float, value: float | None) -> None:
        """None stands for no cell, and breaks the line."""
        column = int(t_s / self._column_s)
        if value is None:
            self._gaps.add(column)
            return
        if self._keeps_ends:
            first, last = self._ends.get(column) or ((t_s, value), (t_s, value))
            self._ends[column] = first, (t_s, value) if t_s >= last[0] else last
        low, high = self._columns.get(column) or ((t_s, value), (t_s, value))
        self._columns[column] = (
            (t_s, value) if value < low[1] else low,
            (t_s, value) if value >= high[1] else high,
        )

    def runs(self) -> Iterator[list[Point]]:
        """Each unbroken stretch, in order of time."""
        run: list[Point] = []
        for column in sorted(self._columns.keys() | self._gaps):
            run += sorted({*self._columns.get(column, ()), *self._ends.get(column, ())})
            if column in self._gaps and run:
                yield run
                run = []
        if run:
            yield run
