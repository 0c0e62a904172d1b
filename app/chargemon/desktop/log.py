"""The monitor's small rotating log."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path

MAX_BYTES = 256 * 1024
OLDER_FILES = 2


class _LogFile(logging.Handler):
    """logging.handlers would do, but what it imports takes 1 % of the monitor's memory."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        path.touch()
        self._path = path

    def emit(self, record: logging.LogRecord) -> None:
        entry = f"{self.format(record)}\n".encode(errors="backslashreplace")
        with suppress(OSError):  # the file was deleted, or another program holds it
            if self._path.stat().st_size + len(entry) > MAX_BYTES:
                self._rotate()
        with suppress(OSError), self._path.open("ab") as file:  # a full disk costs only the entry
            file.write(entry)

    def _rotate(self) -> None:
        older = [Path(f"{self._path}.{age}") for age in range(OLDER_FILES, 0, -1)]
        for target, source in pairwise([*older, self._path]):
            with suppress(FileNotFoundError):
                source.replace(target)


@contextmanager
def logging_to(path: Path) -> Iterator[None]:
    """Send all that the package logs to this file. Raises OSError if it cannot be opened."""
    path.parent.mkdir(parents=True, exist_ok=True)
    file = _LogFile(path)
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logger = logging.getLogger("chargemon")
    logger.setLevel(logging.INFO)
    logger.addHandler(file)
    try:
        yield
    finally:
        logger.removeHandler(file)
        file.close()
