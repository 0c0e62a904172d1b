"""How `vcharger ctl` reaches a server: one request and one answer a connection, as JSON lines.

The server listens on a Unix socket in a private folder, or on a loopback port where there can be
none, as on Windows. It writes that address and a secret to a file that only its user can read.
Every request must carry the secret.
"""

import hmac
import json
import os
import secrets
import socket
import stat
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from platformdirs import user_state_path

from htcharger.errors import UserError
from htcharger.support.atomic import write_atomically
from htcharger.support.textfile import read_bytes
from htcharger.usb.address import LOOPBACK

FORMAT = 1
FOLDER_VARIABLE, PORT_VARIABLE = "VCHARGER_CONTROL_DIR", "VCHARGER_PORT"
"""`vcharger run` sets these, so that `ctl` finds its server and the user's folders stay clean."""
_MAX_BYTES = 4096

Message = Mapping[str, Any]

MAX_LINE_BYTES = 64 * 1024
_REQUEST_TIMEOUT_S = 2.0
_CONNECT_TIMEOUT_S = 10.0
_POLL_S = 0.25  # Windows sees Ctrl-C only between blocking calls


class ServerRecord(NamedTuple):
    """How to reach a server. `place` is a Unix socket's path, or a loopback port."""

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


def write_record(port: int, record: ServerRecord) -> None:
    write_atomically(record_path(port), json.dumps({"format": FORMAT, **record._asdict()}).encode())


def read_record(port: int) -> ServerRecord | None:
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
            return ServerRecord(place, secret)
        case {"place": int(port), "secret": str(secret)} if 0 < port <= 0xFFFF:
            return ServerRecord(port, secret)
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


class ControlListener:
    """The server's end, for the USB/IP server on this port."""

    def __init__(self, port: int, handle: Callable[[Message], Message]) -> None:
        make_private_folder()
        if (other := read_record(port)) and other.is_live():
            raise UserError(f"Another server of yours has port {port}, on another address.")
        self._handle = handle
        self._files = [record_path(port), record_path(port).with_suffix(".socket")]
        self._listener, place = _listen(self._files[1])
        self._record = ServerRecord(place, secrets.token_hex(32))
        try:
            write_record(port, self._record)
        except OSError:
            self.close()
            raise

    def serve_one(self) -> None:
        """Answer a request, if one comes within a moment."""
        self._listener.settimeout(_POLL_S)
        with suppress(OSError, ValueError), self._listener.accept()[0] as sock:
            request = _receive(sock, _REQUEST_TIMEOUT_S)
            offered = str(request.get("secret")).encode(errors="replace")
            if hmac.compare_digest(offered, self._record.secret.encode()):
                _send(sock, self._answer(request))

    def close(self) -> None:
        for path in self._files:
            path.unlink(missing_ok=True)
        self._listener.close()

    def _answer(self, request: Message) -> Message:
        try:
            return self._handle(request)
        except UserError as error:
            return {"error": str(error)}
        except Exception as error:  # one bad request must not unplug every charger
            return {"error": f"The server had an unexpected error: {error!r}."}


def ask(port: int, request: Message, timeout_s: float | None = 30.0) -> Message:
    """Return the answer of this user's server on a port, or raise UserError."""
    record = read_record(port)
    if record is None:
        raise _no_server(port)
    try:
        sock = record.connect(_CONNECT_TIMEOUT_S)
    except OSError as error:
        raise _no_server(port) from error
    try:
        with sock:
            _send(sock, {**request, "secret": record.secret})
            answer = _receive(sock, timeout_s)
    except (OSError, ValueError) as error:
        raise UserError(
            f"The server on port {port} gave no answer. Check that it still runs, and try again."
        ) from error
    if "error" in answer:
        raise UserError(answer["error"])
    return answer


def wait_for_server(port: int, timeout_s: float) -> None:
    """Return once this user's server on a port is ready, or raise UserError."""
    deadline_s = time.monotonic() + timeout_s
    while not ((record := read_record(port)) and record.is_live()):
        if time.monotonic() >= deadline_s:
            raise _no_server(port)
        time.sleep(0.05)


def _no_server(port: int) -> UserError:
    others = " or ".join(f"--port {other}" for other in live_ports())
    remedy = f"Add {others}." if others else "Start one with 'vcharger serve', as this same user."
    return UserError(f"Port {port} has no server that ctl can control. {remedy}")


def _listen(path: Path) -> tuple[socket.socket, str | int]:
    if sys.platform != "win32":
        path.unlink(missing_ok=True)  # left by a server that was killed
        # Fails if the path is over about 100 bytes, or the file system holds no sockets.
        with suppress(OSError):
            return socket.create_server(os.fspath(path), family=socket.AF_UNIX), os.fspath(path)
    listener = socket.create_server((LOOPBACK, 0))
    return listener, listener.getsockname()[1]


def _send(sock: socket.socket, message: Message) -> None:
    sock.settimeout(_REQUEST_TIMEOUT_S)
    sock.sendall(json.dumps(message).encode() + b"\n")


def _receive(sock: socket.socket, timeout_s: float | None) -> Message:
    """Raises OSError or ValueError unless a JSON object arrives whole and in time."""
    began_s = time.monotonic()
    line = b""
    while not line.endswith(b"\n"):
        sock.settimeout(timeout_s and max(began_s + timeout_s - time.monotonic(), 0))
        data = sock.recv(MAX_LINE_BYTES)
        line += data
        if not data or len(line) > MAX_LINE_BYTES:
            raise ValueError("the line is cut off, or too long")
    with suppress(RecursionError):
        if isinstance(message := json.loads(line), dict):
            return message
    raise ValueError("the line is not a JSON object")
