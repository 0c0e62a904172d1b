"""One request and one answer a connection, each a line of JSON.

The socket is a Unix one in a private folder. Where there can be none, as on Windows, it is a
loopback port. Either way a request must carry the secret that only the user can read.
"""

import hmac
import json
import os
import secrets
import socket
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from htcharger.control.record import (
    Record,
    live_ports,
    make_private_folder,
    read_record,
    record_path,
    write_record,
)
from htcharger.errors import UserError
from htcharger.usb.address import LOOPBACK

Message = Mapping[str, Any]

MAX_LINE_BYTES = 64 * 1024
_REQUEST_TIMEOUT_S = 2.0
_CONNECT_TIMEOUT_S = 10.0
_POLL_S = 0.25  # Windows sees Ctrl-C only between blocking calls


class ControlListener:
    """The server's end, for the USB/IP server on this port."""

    def __init__(self, port: int, handle: Callable[[Message], Message]) -> None:
        make_private_folder()
        if (other := read_record(port)) and other.is_live():
            raise UserError(f"Another server of yours has port {port}, on another address.")
        self._handle = handle
        self._files = [record_path(port), record_path(port).with_suffix(".socket")]
        self._listener, place = _listen(self._files[1])
        self._record = Record(place, secrets.token_hex(32))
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
            return {"error": f"The server met an unexpected {error!r}."}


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
    return UserError(f"You have no server running on port {port}. {remedy}")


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
