"""The monitor's small rotating log."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from logging.handlers import RotatingFileHandler
from pathlib import Path

MAX_BYTES = 256 * 1024
OLDER_FILES = 2


class _LogFile(RotatingFileHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk costs the entry, and nothing else."""


@contextmanager
def logging_to(path: Path) -> Iterator[None]:
    """Send all that the package logs to this file. Raises OSError if it cannot be opened."""
    path.parent.mkdir(parents=True, exist_ok=True)
    file = _LogFile(path, "a", MAX_BYTES, OLDER_FILES, encoding="utf-8", errors="backslashreplace")
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logger = logging.getLogger("chargemon")
    logger.setLevel(logging.INFO)
    logger.addHandler(file)
    try:
        yield
    finally:
        logger.removeHandler(file)
        file.close()
