"""One quantity of a scenario's plot: each slot's curve, the board's traces and its limits."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import cycle
from statistics import median
from typing import NamedTuple

from htcharger.boards.interface import SlotTruth
from htcharger.boards.traces import Limit, Quantity
from htcharger.outputs import svg
from htcharger.outputs.axes import Envelope, Scale, round_ticks
from htcharger.outputs.frames import Frame

_TRACE_COLOUR, _LIMIT_COLOUR = "#8a5cc7", "#c22b2b"
_NEAR_SHARE = 0.1  # A limit is drawn if the curves come within this share of their range.
_LABEL_HEIGHT = 12
_TRACE_COLUMNS_A_PIXEL = 4


class _Layout(NamedTuple):
    title: str
    unit: str
    read: Callable[[SlotTruth, float], float | None] | None
    """From a slot and its mean current. With None, the panel has only traces."""
    height: int
    least_span: float
    """So that noise on a steady value does not fill the panel."""
    includes: tuple[float, ...] = ()


LAYOUTS: Mapping[Quantity, _Layout] = {
    Quantity.VOLTS: _Layout("Voltage", "V", lambda slot, _: slot.volts, 170, 0.05),
    Quantity.CELL_VOLTS: _Layout("Voltage of one cell", "V", None, 140, 0.05),
    Quantity.CURRENT_MA: _Layout("Current", "mA", lambda _, mean_ma: mean_ma, 110, 10, (0,)),
    Quantity.CHARGE_PCT: _Layout(
        "True charge", "%", lambda slot, _: slot.charge_pct, 110, 100, (0, 100)
    ),
    Quantity.TEMP_C: _Layout("Temperature", "°C", lambda slot, _: slot.temp_c, 70, 4),
}


class Panel:
    def __init__(self, quantity: Quantity, x: Scale, slot_count: int) -> None:
        self._quantity, self._layout, self._x = quantity, LAYOUTS[quantity], x
        self.height = self._layout.height
        self._column_s = x.high / (x.end - x.start)
        self._slots = [Envelope(self._column_s) for _ in range(slot_count)]
        self._traces: dict[str, Envelope] = {}
        self._filled: set[str] = set()

    @property
    def is_shown(self) -> bool:
        return bool(self._layout.read or self._traces)

    def add(self, frame: Frame) -> None:
        if read := self._layout.read:
            for curve, slot, ma in zip(
                self._slots, frame.slots, frame.mean_currents_ma, strict=True
            ):
                curve.add(frame.t_s, read(slot, ma) if slot.cell else None)
        for quantity, name, t_s, value, is_filled in frame.traces:
            if quantity is self._quantity:
                if name not in self._traces:
                    self._traces[name] = Envelope(
                        self._column_s / _TRACE_COLUMNS_A_PIXEL, keeps_ends=True
                    )
                self._traces[name].add(t_s, value)
                if is_filled:
                    self._filled.add(name)
        if not any(slot.cell for slot in frame.slots):
            for curve in self._traces.values():
                curve.add(frame.t_s, None)

    def draw(self, top: float, marks_s: Sequence[float], limits: Sequence[Limit]) -> Iterator[str]:
        layout, x, bottom = self._layout, self._x, top + self.height
        curves = (*self._slots, *self._traces.values())
        values = [value for curve in curves for run in curve.runs() for _, value in run]
        low, high = min(values or [0]), max(values or [0])
        margin = _NEAR_SHARE * (high - low)
        limits = [
            limit
            for limit in limits
            if limit.quantity is self._quantity and low - margin <= limit.value <= high + margin
        ]
        low, *_, high = sorted([low, high, *layout.includes, *(each.value for each in limits)])
        ticks = round_ticks(
            low, max(high, low + layout.least_span), self.height // (14 if limits else 22)
        )
        y = Scale(ticks[0][0], ticks[-1][0], bottom, top)
        yield from svg.grid(f"{layout.title} ({layout.unit})", x, y, ticks)
        for t_s in marks_s:
            yield svg.line(x(t_s), top, x(t_s), bottom, svg.MARK, 'stroke-dasharray="3 3"')
        yield from self._draw_traces(y)
        for index, (curve, colour) in enumerate(zip(self._slots, cycle(svg.COLOURS))):
            for run in curve.runs():
                # The first slot's line is wider, so that it shows where the second covers it.
                yield svg.curve(run, x, y, colour, 1.4 if index else 2.4)
        yield from self._draw_limits(limits, y, median(values or [0]))

    def _draw_traces(self, y: Scale) -> Iterator[str]:
        """Their legend runs leftwards from the panel's corner."""
        right = float(svg.RIGHT)
        for index, (name, curve) in enumerate(self._traces.items()):
            stands_for_slot = index == 0 and not self._layout.read
            colour = svg.COLOURS[0] if stands_for_slot else _TRACE_COLOUR
            for run in curve.runs():
                if name in self._filled:
                    yield svg.area(run, self._x, y, colour)
                else:
                    yield svg.curve(run, self._x, y, colour, 2.0)
            left = right - len(name) * svg.CHARACTER_WIDTH
            yield svg.text(left, y.end - 13, name, size=11, fill=colour)
            yield svg.line(left - 19, y.end - 17, left - 5, y.end - 17, colour, 'stroke-width="3"')
            right = left - 24

    def _draw_limits(self, limits: Sequence[Limit], y: Scale, usual: float) -> Iterator[str]:
        drawn: list[float] = []
        for limit in limits:
            level = y(limit.value)
            if all(abs(level - other) >= _LABEL_HEIGHT for other in drawn):
                drawn.append(level)
                dashed = 'stroke-dasharray="6 3"'
                yield svg.line(svg.LEFT, level, svg.RIGHT, level, _LIMIT_COLOUR, dashed)
                # The label goes on the side away from the curves, if there is room.
                is_under = limit.value < usual and level + _LABEL_HEIGHT < y.start
                level += _LABEL_HEIGHT + 1 if is_under else -4
                words = f"{limit.name}: {limit.value:.5g} {self._layout.unit}"
                yield svg.on_white(
                    svg.text(svg.RIGHT, level, words, size=11, fill=_LIMIT_COLOUR, anchor="end")
                )
