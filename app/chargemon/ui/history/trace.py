"""One charge's curve, in the form that is quick to draw."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF

from chargemon.history.charge import Charge, Outcome, Sample
from chargemon.history.store import Store
from chargemon.reading import Estimate
from chargemon.tracking.stay import Stay
from chargemon.ui.history.text import cell_and_label, charge_name, slot_name
from htcharger.protocol.report import State

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_OUTLINE_STEP_PX = 6
_STATES = tuple(State)
_STATE_NUMBERS = {state: number for number, state in enumerate(_STATES)}
_POINT = np.dtype([("t_s", "f8"), ("count", "f8"), ("state", "i1"), ("after_gap", "?")])


class Span(NamedTuple):
    start_s: float
    end_s: float
    state: State


class Curve:
    """Samples as arrays, with voltages as counts. A curve does not change once made."""

    def __init__(self, samples: Sequence[Sample] = (), after: "Curve | None" = None) -> None:
        rows = [(s.t_s, s.voltage_count, _STATE_NUMBERS[s.state], s.after_gap) for s in samples]
        points = np.array(rows, _POINT)
        if after is not None:
            points = np.concatenate([after._points, points])
        self._points: NDArray[np.void] = points
        self.t_s: Floats = np.ascontiguousarray(points["t_s"])
        self.counts: Floats = np.ascontiguousarray(points["count"])
        self._after_gap: Flags = np.ascontiguousarray(points["after_gap"])
        self.end_s = float(self.t_s[-1]) if len(points) else -1.0
        self.spans = self._find_spans()

    def at(self, t_s: float) -> tuple[int, State] | None:
        """The count and the state at a time, or None where nothing was seen."""
        index = int(np.searchsorted(self.t_s, t_s, "right")) - 1
        if index < 0 or t_s > self.end_s or (t_s > self.t_s[index] and self._after_gap[index + 1]):
            return None
        return int(self.counts[index]), _STATES[self._points["state"][index]]

    def visible(self, start_s: float, end_s: float, columns: int) -> tuple[Floats, Floats, Flags]:
        """Times, counts and whether each point joins the next, thinned to fit so many columns.

        Thinning keeps each column's lowest and highest point, both ends, and the sides of gaps.
        Where a column only flickers between two counts, their mean is drawn.
        """
        first, last = np.searchsorted(self.t_s, (start_s, end_s))
        part = slice(max(first - 1, 0), last + 1)
        t_s, counts, after_gap = self.t_s[part], self.counts[part], self._after_gap[part]
        if len(t_s) > 2:
            # Columns are fixed in time, not on the screen, so a panned curve does not shimmer.
            column = t_s // ((end_s - start_s) / columns)
            begins = np.concatenate([[True], column[1:] != column[:-1]]) | after_gap
            starts, group = np.flatnonzero(begins), np.cumsum(begins) - 1
            keep = after_gap | np.roll(after_gap, -1)
            keep[[0, -1]] = True
            lows, highs = np.minimum.reduceat(counts, starts), np.maximum.reduceat(counts, starts)
            flickers = highs - lows <= 1
            for extremes in (lows, highs):
                hits = np.flatnonzero(counts == extremes[group])
                keep[np.where(flickers, starts, hits[np.searchsorted(hits, starts)])] = True
            means = np.add.reduceat(counts, starts) / np.diff(starts, append=len(counts))
            counts = np.where(flickers[group], means[group], counts)
            t_s, counts, after_gap = t_s[keep], counts[keep], after_gap[keep]
        return t_s, counts, ~np.roll(after_gap, -1)

    def _find_spans(self) -> list[Span]:
        states, count = self._points["state"], len(self._points)
        if not count:
            return []
        starts = [0, *(np.flatnonzero((states[1:] != states[:-1]) | self._after_gap[1:]) + 1)]
        return [
            Span(
                float(self.t_s[start]),
                float(self.t_s[stop - 1 if stop == count or self._after_gap[stop] else stop]),
                _STATES[states[start]],
            )
            for start, stop in zip(starts, [*starts[1:], count], strict=True)
        ]


def outlines(x: Floats, y: Floats, joined: Flags) -> Iterator[list[QPointF]]:
    """Each unbroken part of a curve that is laid out in pixels, coarse enough to fill quickly."""
    breaks = np.flatnonzero(~joined[:-1]) + 1
    for xs, ys in zip(np.split(x, breaks), np.split(y, breaks), strict=True):
        if len(xs) > 1:
            columns = np.diff(xs // _OUTLINE_STEP_PX, prepend=-np.inf, append=np.inf)
            keep = (columns[:-1] > 0) | (columns[1:] > 1)
            yield [*map(QPointF, xs[keep].tolist(), ys[keep].tolist())]


class Trace(NamedTuple):
    """A curve on the plot. A `shaded` one shows its states too."""

    name: str
    colour: str
    curve: Curve
    shaded: bool
    outcome: Outcome
    end_at_s: float | None
    peak: tuple[float, int] | None
    """Its time and its count."""
    estimate: Estimate | None = None
    """Its times count from the end of the curve."""

    @classmethod
    def of_charge(cls, charge: Charge, colour: str, curve: Curve, *, shaded: bool) -> "Trace":
        at_s, count = charge.peak_at_s, charge.peak_count
        peak = (at_s, count) if at_s and count else None
        return cls(
            charge_name(charge), colour, curve, shaded, charge.outcome, charge.end_at_s, peak
        )

    @classmethod
    def of_stay(cls, stay: Stay, colour: str, curve: Curve, estimate: Estimate | None) -> "Trace":
        name, highest = cell_and_label(stay) or slot_name(stay.slot), stay.tally.peak
        peak = (highest.t_s, highest.voltage_count) if highest and highest.t_s else None
        return cls(name, colour, curve, True, stay.outcome, stay.tally.result[1], peak, estimate)

    @property
    def is_sound(self) -> bool:
        """Whether its cell has worked with no fault. Otherwise its voltage may be meaningless."""
        states = {span.state for span in self.curve.spans}
        return not states & {State.REVERSED, State.BAD} and states != {State.STOPPED}


class CurveCache:
    """Reads only what is new of each curve, and forgets those no longer asked for."""

    def __init__(self) -> None:
        self._curves: dict[tuple[int, object], Curve] = {}

    def read(self, store: Store, charges: Sequence[Charge]) -> list[tuple[Charge, Curve]]:
        known, self._curves = self._curves, {}
        for charge in charges:
            key = (charge.id, charge.started)  # IDs start again when the store is replaced
            curve = known.get(key) or Curve()
            samples = store.curve(charge, curve.end_s)
            self._curves[key] = Curve(samples, curve) if samples else curve
        return [(charge, self._curves[charge.id, charge.started]) for charge in charges]
