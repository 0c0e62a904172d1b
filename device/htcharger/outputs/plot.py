"""Draws a scenario as SVG: each slot's states, its curves, and a numbered list of events."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from html import escape
from itertools import cycle, pairwise
from statistics import median
from typing import NamedTuple

from htcharger.boards.interface import Event, SlotTruth
from htcharger.boards.registry import board_class
from htcharger.boards.traces import Limit, Quantity
from htcharger.outputs import svg
from htcharger.outputs.frames import Frame
from htcharger.outputs.svg import Envelope, Scale, round_ticks
from htcharger.scenarios.describe import describe_action, describe_event, describe_state
from htcharger.scenarios.scenario import Scenario
from htcharger.support.durations import clock_time

_TRACE_COLOUR, _LIMIT_COLOUR = "#8a5cc7", "#c22b2b"
_NEAR_SHARE = 0.1  # A limit is drawn if the curves come within this share of their range.
_LABEL_HEIGHT = 12
_TRACE_COLUMNS_A_PIXEL = 4

_LANE_HEIGHT, _LANE_PITCH, _PANEL_GAP, _LINE_PITCH = 20, 24, 36, 19
_BADGE_RADIUS = 9
_MOST_LINES = 40
_COLUMN_WIDTH, _KEY_INDENT = svg.WIDTH // 2, 120
_OTHER_STATE_FILL, _FAULT_FILL = "#e4e7eb", "#f7b4b4"
_LEAST_FAULT_WIDTH = 4
_STATE_FILLS = {
    "charging": "#fdeeb3",
    "discharging": "#ddd6fb",
    "complete": "#c3ebcf",
    **dict.fromkeys(("reversed", "bad", "fault"), _FAULT_FILL),
}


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
    """One quantity of the plot: each slot's curve, the board's traces and its limits."""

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


class _Note(NamedTuple):
    t_s: float
    text: str
    is_action: bool


class Plot:
    """Takes frames one by one. Its size depends on the events, not on the duration."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._board = board_class(scenario.board)
        self._x = Scale(0, scenario.duration_s or 1, svg.LEFT, svg.RIGHT)
        self._panels = [Panel(quantity, self._x, self._board.slot_count) for quantity in LAYOUTS]
        self._events: list[Event] = []

    def add(self, frame: Frame) -> None:
        self._events += frame.events
        for panel in self._panels:
            panel.add(frame)

    def svg(self) -> str:
        scenario, marks = self._scenario, self._marks()
        title = svg.cut(scenario.description or scenario.name, 80)
        subtitle = f"{svg.cut(scenario.name, 40)} · {self._board.title} · simulated"
        body = svg.heading(title, subtitle)
        for number, notes in enumerate(marks, 1):
            body += _badge(self._x(notes[0].t_s), 80, number)
        y = 96
        for slot, colour in zip(range(1, self._board.slot_count + 1), cycle(svg.COLOURS)):
            body += self._lane(slot, colour, y)
            y += _LANE_PITCH
        reasons = {None, *(event.reason for event in self._events)}
        board = self._board(scenario.parameters, scenario.seed)
        limits = [limit for limit in board.limits() if limit.reason in reasons]
        for panel in self._panels:
            if panel.is_shown:
                body += panel.draw(y + _PANEL_GAP, [notes[0].t_s for notes in marks], limits)
                y += _PANEL_GAP + panel.height
        body += svg.time_labels(self._x, y)
        key, height = _key(marks, y + 56)
        return svg.document(title, height, [*body, *key])

    def _marks(self) -> list[list[_Note]]:
        """Actions and events in order. Those too close for a badge each share one."""
        steps = [step for step in self._scenario.steps if step.at_s <= self._scenario.duration_s]
        notes = [
            _Note(step.at_s, describe_action(step.action, self._board), True) for step in steps
        ]
        notes += [_Note(event.t_s, describe_event(event), False) for event in self._events]
        marks: list[list[_Note]] = []
        for note in sorted(notes, key=lambda note: note.t_s):
            if not marks or self._x(note.t_s) - self._x(marks[-1][0].t_s) > 2 * _BADGE_RADIUS:
                marks.append([])
            marks[-1].append(note)
        return marks

    def _lane(self, slot: int, colour: str, top: float) -> Iterator[str]:
        """A slot's states as a band. Its label is the legend for the curves too."""
        yield svg.line(24, top + 10, 38, top + 10, colour, 'stroke-width="3"')
        yield svg.text(43, top + 14, f"Slot {slot}", fill=colour, weight="bold", size=11)
        events = [event for event in self._events if event.slot == slot]
        edges = [*(self._x(event.t_s) for event in events), self._x.end]
        bands = [
            (x, end - x, event) for (x, end), event in zip(pairwise(edges), events, strict=True)
        ]
        # Widest first, so that a brief fault is not painted over.
        for x, width, event in sorted(bands, key=lambda band: -band[1]):
            is_fault = _STATE_FILLS.get(event.state) == _FAULT_FILL
            if event.state == "empty" or (width < 0.1 and not is_fault):
                continue
            fill = _STATE_FILLS.get(event.state, _OTHER_STATE_FILL)
            label = describe_state(event.state, event.reason)
            drawn = max(width - 1, _LEAST_FAULT_WIDTH if is_fault else 0.5)
            yield (
                f'<rect x="{x:.1f}" y="{top}" width="{drawn:.1f}" '
                f'height="{_LANE_HEIGHT}" rx="3" fill="{fill}">'
                f"<title>{escape(label)}</title></rect>"
            )
            for text in (label, event.state):
                if len(text) * svg.CHARACTER_WIDTH + 8 < width:
                    yield svg.text(x + width / 2, top + 14, text, anchor="middle", size=11)
                    break


def _key(marks: list[list[_Note]], y: int) -> tuple[list[str], int]:
    """The list of events, and the height of the picture with it."""
    lines = [
        (number if note is notes[0] else None, note)
        for number, notes in enumerate(marks, 1)
        for note in notes
    ]
    listed, top, bottom = lines[:_MOST_LINES], y, y
    second_column = _second_column_start(listed)
    left = 0
    parts: list[str] = []
    for index, (number, note) in enumerate(listed):
        if index == second_column:
            left, y = _COLUMN_WIDTH, top
        if number:
            y += 4
            parts += _badge(left + 33, y - 4, number)
        ink = svg.SOFT_INK if note.is_action else svg.INK
        parts.append(svg.text(left + 108, y, clock_time(note.t_s), anchor="end", fill=svg.SOFT_INK))
        parts.append(svg.text(left + _KEY_INDENT, y, svg.cut(note.text, 100), fill=ink))
        y += _LINE_PITCH
        bottom = max(bottom, y)
    if more := len(lines) - len(listed):
        parts.append(svg.text(left + _KEY_INDENT, y, f"and {more:,} more", fill=svg.SOFT_INK))
        bottom = max(bottom, y + _LINE_PITCH)
    return parts, bottom + 4


def _second_column_start(lines: list[tuple[int | None, _Note]]) -> int | None:
    """The numbered line nearest the middle, or None if a text needs the whole width."""
    if any(len(note.text) * svg.CHARACTER_WIDTH > _COLUMN_WIDTH - _KEY_INDENT for _, note in lines):
        return None
    starts = [index for index, (number, _) in enumerate(lines) if number and index]
    return min(starts, key=lambda index: abs(index - len(lines) / 2 - 0.25), default=None)


def _badge(x: float, y: float, number: int) -> list[str]:
    return [
        f'<circle cx="{x:.1f}" cy="{y}" r="{_BADGE_RADIUS}" fill="{svg.SOFT_INK}"/>',
        svg.text(x, y + 3.5, str(number), anchor="middle", size=10, fill="#fff", weight="bold"),
    ]
