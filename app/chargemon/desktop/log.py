"""The monitor's small rotating log."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

MAX_BYTES = 256 * 1024
OLDER_FILES = 2


class _LogFile(RotatingFileHandler):
    """Closed between entries, so that the user may delete it at any time."""

    def emit(self, record: logging.LogRecord) -> None:
        super().emit(record)
        stream, self.stream = self.stream, None
        if stream:
            with suppress(OSError):
                stream.close()

    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk costs only the entry."""


@contextmanager
def logging_to(path: Path) -> Iterator[None]:
    """Send all that the package logs to this file. Raises OSError if it cannot be opened."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    file = _LogFile(
        path, "a", MAX_BYTES, OLDER_FILES, "utf-8", delay=True, errors="backslashreplace"
    )
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logger = logging.getLogger("chargemon")
    logger.setLevel(logging.INFO)
    logger.addHandler(file)
    try:
        yield
    finally:
        logger.removeHandler(file)
        file.close()
