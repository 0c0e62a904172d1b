"""The page, the axes, the colours and the shapes that every plot is drawn with."""

import math
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from typing import NamedTuple

from htcharger.errors import UsageError

_TIME_UNITS = (("days", 86_400, 3 * 86_400), ("hours", 3600, 2 * 3600), ("minutes", 60, 180))

WIDTH, LEFT, RIGHT = 880, 84, 852
CHARACTER_WIDTH = 6.8  # of a wide sans-serif at 11 px, to judge whether a label fits
INK, SOFT_INK, GRID, MARK = "#1f2933", "#52606d", "#e4e7eb", "#9aa5b1"
# Blue and orange stay apart for colour-blind readers.
COLOURS = ("#0b6bcb", "#d9600a")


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


def check_plot_name(name: str | None) -> None:
    if name is not None and not name.lower().endswith(".svg"):
        raise UsageError("--plot draws only SVG. Give a file name that ends in .svg.")


def document(title: str, height: int, body: Iterable[str]) -> str:
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
            f'viewBox="0 0 {WIDTH} {height}" role="img" '
            'font-family="Segoe UI, Helvetica, Arial, sans-serif">',
            f"<title>{escape(title)}</title>",
            f'<rect width="{WIDTH}" height="{height}" fill="#fff"/>',
            *body,
            "</svg>\n",
        ]
    )


def heading(title: str, subtitle: str) -> list[str]:
    return [text(24, 34, title, size=17, weight="bold"), text(24, 54, subtitle, fill=SOFT_INK)]


def grid(title: str, x: Scale, y: Scale, ticks: Iterable[tuple[float, str]]) -> Iterator[str]:
    """A panel's title, its labelled levels, and the marks of time along its foot."""
    yield text(24, y.end - 13, title, weight="bold")
    for value, label in ticks:
        yield line(LEFT, y(value), RIGHT, y(value), GRID)
        yield text(LEFT - 10, y(value) + 4, label, anchor="end", size=11, fill=SOFT_INK)
    for t_s, _ in time_ticks(x.high)[1]:
        yield line(x(t_s), y.start, x(t_s), y.start + 4, MARK)


def time_labels(x: Scale, bottom: float) -> Iterator[str]:
    unit, ticks = time_ticks(x.high)
    for t_s, label in ticks:
        yield text(x(t_s), bottom + 18, label, anchor="middle")
    yield text(RIGHT, bottom + 36, f"Time ({unit})", anchor="end", weight="bold")


def curve(run: Iterable[Point], x: Scale, y: Scale, colour: str, width: float) -> str:
    return (
        f'<polyline points="{_points(run, x, y)}" fill="none" stroke="{colour}" '
        f'stroke-width="{width}" stroke-linejoin="round"/>'
    )


def area(run: Sequence[Point], x: Scale, y: Scale, colour: str) -> str:
    points = _points([(run[0][0], 0), *run, (run[-1][0], 0)], x, y)
    return f'<polygon points="{points}" fill="{colour}" fill-opacity="0.6"/>'


def _points(run: Iterable[Point], x: Scale, y: Scale) -> str:
    return " ".join(f"{x(t_s):.1f},{y(value):.1f}" for t_s, value in run)


def line(x1: float, y1: float, x2: float, y2: float, colour: str, more: str = "") -> str:
    return f'<path d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}" stroke="{colour}" {more}/>'


def text(
    x: float,
    y: float,
    text: str,
    *,
    size: int = 12,
    fill: str = INK,
    anchor: str = "start",
    weight: str = "normal",
) -> str:
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" font-size="{size}" fill="{fill}" '
        f'text-anchor="{anchor}" font-weight="{weight}">{escape(text)}</text>'
    )


def on_white(label: str) -> str:
    """A white edge keeps lines from crossing a text."""
    return f'<g stroke="#fff" stroke-width="5" stroke-linejoin="round">{label}</g>{label}'


def cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1]}…"
