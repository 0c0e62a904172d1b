"""A line on the terminal that says how far a long job has come."""

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Self

from htcharger.support.terminal import printable

_QUIET_S = 2.0
_REDRAW_S = 0.2


class Progress:
    """Shows on standard error once the job has run for two seconds, and is wiped at its end.

    It never shows in a file or a pipe. Keep `label` short: a line that wraps cannot be wiped.
    """

    def __init__(self, label: str, clock: Callable[[], float] = time.monotonic) -> None:
        self._label = printable(label)
        self._clock = clock
        self._is_terminal = sys.stderr.isatty()
        self._due = clock() + _QUIET_S
        self._width = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._width:
            self._draw("")

    def update(self, done: float, total: float | None = None) -> None:
        """Show a percentage, or with no `total` a count. It is cheap enough for an inner loop."""
        if self._is_terminal and (now := self._clock()) >= self._due:
            self._due = now + _REDRAW_S
            figure = f"{min(done / total, 1):.0%}" if total else f"{done:,.0f}"
            self._draw(f"{self._label}: {figure}")

    def _draw(self, line: str) -> None:
        # Spaces wipe the last line, since an old Windows console knows no escape codes.
        with suppress(OSError):
            print(f"\r{line:{self._width}}\r", end="", file=sys.stderr, flush=True)
        self._width = len(line)
