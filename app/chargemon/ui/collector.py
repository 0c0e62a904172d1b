"""Keeps Python's garbage collection on the GUI thread.

Python collects on whichever thread happens to allocate. If that destroys a Qt object on a thread
that reads a charger, Qt's locks and Python's are taken in the wrong order, and both threads hang.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import Qt, QTimer

_POLL_MS = 10_000


@contextmanager
def collecting_on_gui_thread() -> Iterator[None]:
    timer = QTimer(timerType=Qt.TimerType.VeryCoarseTimer)
    timer.timeout.connect(collect_if_due)
    timer.start(_POLL_MS)
    gc.disable()
    try:
        yield
    finally:
        timer.stop()
        gc.enable()


def collect_if_due() -> None:
    """Collect the oldest generation that has passed its threshold, as Python would have."""
    counts = zip(gc.get_count(), gc.get_threshold(), strict=True)
    if due := [generation for generation, (count, most) in enumerate(counts) if count > most]:
        gc.collect(max(due))
