"""The demo where there is no display."""

import shutil
import sys
from contextlib import closing, suppress

from chargemon.follow import follow
from chargemon.formats.phrases import describe_slot
from chargemon.reading import Estimate, Reading
from chargemon.sources.interface import Source
from chargemon.tracking.tracker import Tracker
from htcharger.protocol.report import Slot, State
from htcharger.support.terminal import reader_has_left

_GAUGE_CELLS = 10
_LINE_UP, _CLEAR_LINE = "\x1b[F", "\x1b[K"


def play_in_terminal(source: Source, mv_per_count: float, *, estimated: bool) -> None:
    """A terminal gets a few lines that update in place, and a pipe a line for each change."""
    shown: list[str] = []
    has_worked, tracker = False, Tracker(mv_per_count)
    with suppress(KeyboardInterrupt), closing(follow(source, mv_per_count)) as events:
        believed = (each.event for event in events for each in tracker.handle(event))
        for reading in (event for event in believed if isinstance(event, Reading)):
            estimates = reading.estimates if estimated else (None, None)
            slots = list(zip(reading.slots, estimates, strict=True))
            if sys.stdout.isatty():
                lines = [f"{_gauge(*slot)} {describe_slot(*slot)}" for slot in slots]
                _redraw(len(shown), shown := [f"Simulated clock {reading.time:%H:%M}", *lines])
            elif (lines := [describe_slot(*slot) for slot in slots]) != shown:
                print(f"{reading.time:%H:%M:%S}  {' | '.join(shown := lines)}", flush=True)
            is_working = any(slot.state.is_working for slot in reading.slots)
            if (has_worked and not is_working) or reader_has_left():
                return
            has_worked |= is_working


def _gauge(slot: Slot, estimate: Estimate | None) -> str:
    percent = estimate.percent if estimate else slot.percent or 0
    filled = _GAUGE_CELLS if slot.state is State.COMPLETE else int(percent / 100 * _GAUGE_CELLS)
    return f"[{'#' * filled:.<{_GAUGE_CELLS}}]"


def _redraw(lines_before: int, lines: list[str]) -> None:
    width = shutil.get_terminal_size().columns - 1  # a line that wrapped could not be found again
    text = "".join(f"{line[:width]}{_CLEAR_LINE}\n" for line in lines)
    print(_LINE_UP * lines_before + text, end="", flush=True)
