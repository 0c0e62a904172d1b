"""Where the window was left. That is state and no choice, so it stays out of the settings."""

import json
import logging
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QPoint

from chargemon.settings import check_position
from htcharger.errors import UserError
from htcharger.support.atomic import write_atomically
from htcharger.support.textfile import read_text

_MAX_BYTES = 100


class LastPlace:
    """Losing it costs only a drag, so trouble with its file is not shown."""

    def __init__(self, path: Path, default: tuple[int, int] | None) -> None:
        self._path = path
        self.position = default
        with suppress(UserError, ValueError):
            self.position = check_position(json.loads(read_text(path, _MAX_BYTES)))

    def save(self, corner: QPoint) -> None:
        if (position := (corner.x(), corner.y())) == self.position:
            return
        self.position = position
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(self._path, json.dumps(position).encode())
        except OSError as error:
            logging.getLogger(__name__).info("The window's position is not saved: %s", error)
