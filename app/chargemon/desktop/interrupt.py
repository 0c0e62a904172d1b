"""Ctrl-C while Qt loads."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager

from htcharger.support.program import INTERRUPTED_STATUS


@contextmanager
def exiting_on_interrupt() -> Iterator[None]:
    """End the process at once, so the block must start nothing that needs cleaning up.

    A KeyboardInterrupt that is raised while PySide sets up a class is swallowed, or crashes it.
    """
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED_STATUS))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
