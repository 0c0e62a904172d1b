"""A smooth curve through a table of points."""

from bisect import bisect_right
from collections.abc import Mapping
from itertools import pairwise


class Spline:
    """Monotone cubic interpolation: no kinks and no overshoot. Level outside the table."""

    def __init__(self, points: Mapping[float, float]) -> None:
        self._xs = xs = sorted(points)
        self.first_x, self.last_x, self.last_y = xs[0], xs[-1], points[xs[-1]]
        chords = [(points[b] - points[a]) / (b - a) for a, b in pairwise(xs)]
        inner = [2 * a * b / (a + b) if a * b > 0 else 0.0 for a, b in pairwise(chords)]
        slopes = pairwise([*chords[:1], *inner, *chords[-1:]])
        self._cubics = [(xs[0], points[xs[0]], 0.0, 0.0, 0.0)]
        for (a, b), chord, (start, end) in zip(pairwise(xs), chords, slopes, strict=True):
            square = (3 * chord - 2 * start - end) / (b - a)
            cube = (start + end - 2 * chord) / (b - a) ** 2
            self._cubics.append((a, points[a], start, square, cube))
        self._cubics.append((xs[-1], points[xs[-1]], 0.0, 0.0, 0.0))

    def at(self, x: float) -> tuple[float, float]:
        """The value and the slope."""
        origin, value, slope, square, cube = self._cubics[bisect_right(self._xs, x)]
        x -= origin
        gradient = slope + x * (2.0 * square + 3.0 * x * cube)
        return value + x * (slope + x * (square + x * cube)), gradient
