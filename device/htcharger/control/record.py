"""The file in which a server tells its own user, and nobody else, how to reach it."""

import json
import os
import socket
import stat
import sys
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_state_path

from htcharger.errors import UserError
from htcharger.support.atomic import write_atomically
from htcharger.support.textfile import read_bytes
from htcharger.usb.address import LOOPBACK

FORMAT = 1
FOLDER_VARIABLE, PORT_VARIABLE = "VCHARGER_CONTROL_DIR", "VCHARGER_PORT"
"""`vcharger run` sets these, so that `ctl` finds its server and the user's folders stay clean."""
_MAX_BYTES = 4096


class Record(NamedTuple):
    """`place` is a Unix socket's path, or a loopback port."""

    place: str | int
    secret: str

    def connect(self, timeout_s: float) -> socket.socket:
        if isinstance(self.place, int):
            return socket.create_connection((LOOPBACK, self.place), timeout_s)
        if sys.platform == "win32":
            raise ConnectionRefusedError
        sock = socket.socket(socket.AF_UNIX)
        try:
            sock.settimeout(timeout_s)
            sock.connect(self.place)
        except OSError:
            sock.close()
            raise
        return sock

    def is_live(self) -> bool:
        try:
            self.connect(timeout_s=2).close()
        except OSError:
            return False
        return True


def record_path(port: int) -> Path:
    return _folder() / f"{port}.json"


def make_private_folder() -> None:
    """On Windows the folder is under %LOCALAPPDATA%, which is private to its user already."""
    folder = _folder()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if sys.platform != "win32":
        found = folder.lstat()
        if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.geteuid():
            raise UserError(f"{folder} is not a folder of your own. Remove it.")
        folder.chmod(0o700)


def write_record(port: int, record: Record) -> None:
    write_atomically(record_path(port), json.dumps({"format": FORMAT, **record._asdict()}).encode())


def read_record(port: int) -> Record | None:
    """None if there is none, or only a damaged one."""
    path = record_path(port)
    if not path.exists():
        return None
    try:
        fields = json.loads(read_bytes(path, _MAX_BYTES))
    except (ValueError, RecursionError, UserError):
        return None
    match fields:
        case {"format": int(version)} if version > FORMAT:
            raise UserError(f"{path} is from a newer vcharger. Use that one, or remove the file.")
        case {"place": str(place), "secret": str(secret)}:
            return Record(place, secret)
        case {"place": int(port), "secret": str(secret)} if 0 < port <= 0xFFFF:
            return Record(port, secret)
    return None


def live_ports() -> list[int]:
    """The ports of this user's running servers."""
    ports = [int(path.stem) for path in _folder().glob("*.json") if path.stem.isdecimal()]
    return sorted(port for port in ports if (record := read_record(port)) and record.is_live())


def _folder() -> Path:
    if folder := os.environ.get(FOLDER_VARIABLE):
        return Path(folder)
    # Not the runtime folder: cron, containers and SSH disagree on where that is.
    return user_state_path("vcharger", appauthor=False) / "control"
