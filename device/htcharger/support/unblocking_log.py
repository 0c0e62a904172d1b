"""Messages for standard error that never block the server.

Test harnesses often give a server a pipe that they never read, and any client can cause messages.
"""

import logging
import os
import queue
import sys
import threading
from contextlib import suppress

_MAX_WAITING = 1000
_FLUSH_TIMEOUT_S = 1.0


class UnblockingHandler(logging.Handler):
    """Prints from a thread of its own, and drops what will not fit while nobody reads."""

    def __init__(self) -> None:
        super().__init__()
        self._lines: queue.Queue[str | None] = queue.Queue(_MAX_WAITING)
        self._thread = threading.Thread(target=self._print_all, name="messages", daemon=True)
        self._thread.start()

    def emit(self, record: logging.LogRecord) -> None:
        self._put(self.format(record))

    def close(self) -> None:
        self._put(None)
        self._thread.join(_FLUSH_TIMEOUT_S)
        super().close()

    def _put(self, line: str | None) -> None:
        with suppress(queue.Full):
            self._lines.put_nowait(line)

    def _print_all(self) -> None:
        while (line := self._lines.get()) is not None:
            # Not print: Python aborts at exit if a stuck thread holds the stream's lock.
            data = (line + os.linesep).encode(sys.stderr.encoding, "backslashreplace")
            with suppress(OSError):
                os.write(sys.stderr.fileno(), data)
