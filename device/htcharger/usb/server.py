"""The USB/IP server. One thread serves every client, and never waits for any of them."""

import errno
import ipaddress
import logging
import os
import selectors
import socket
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from htcharger.errors import UserError
from htcharger.protocol.report import REPORT_PERIOD_S
from htcharger.usb.address import Address
from htcharger.usb.beat import next_beat_s
from htcharger.usb.capture import Capture
from htcharger.usb.device import Written
from htcharger.usb.session import Export, Firmware, ProtocolError, Session

MAX_UNATTACHED_CLIENTS = 64
MAX_UNREAD_BYTES = 64 * 1024
MESSAGE_TIMEOUT_S = 10.0
_BYTES_PER_TURN = 2048  # so that a flood holds the others up for a millisecond at a time
# A host that vanished without closing frees its charger in about half a minute.
_TCP_OPTIONS = {
    "TCP_NODELAY": 1,
    "TCP_KEEPIDLE": 15,
    "TCP_KEEPALIVE": 15,  # macOS's name for the same
    "TCP_KEEPINTVL": 5,
    "TCP_KEEPCNT": 3,
    "TCP_USER_TIMEOUT": 30_000,
}

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Client:
    sock: socket.socket
    name: str
    session: Session
    deadline_s: float | None
    """When its import, or a message that it has begun, must have arrived."""
    is_connected: bool = True


class Server:
    """Exports chargers as 1-1, 1-2 and so on, from when it is made until it is closed."""

    def __init__(
        self,
        chargers: Sequence[Firmware],
        address: Address,
        *,
        beat_s: float = REPORT_PERIOD_S,
        capture_path: Path | None = None,
        message_timeout_s: float = MESSAGE_TIMEOUT_S,
    ) -> None:
        exports = [Export(charger, number) for number, charger in enumerate(chargers, 1)]
        self._exports = {export.busid: export for export in exports}
        self._beat_s = beat_s
        self._message_timeout_s = message_timeout_s
        self._clients: list[_Client] = []
        self._failure: Exception | None = None
        self._listener = _listen(address)
        self.address = Address(*self._listener.getsockname()[:2])
        try:
            # After binding, so that a second server on the port spares the first one's file.
            self._capture = Capture(capture_path) if capture_path else None
        except UserError:
            self._listener.close()
            raise
        self._stop_reader, self._stop_writer = socket.socketpair()
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._listener, selectors.EVENT_READ)
        self._selector.register(self._stop_reader, selectors.EVENT_READ)
        self._thread = threading.Thread(target=self._run, name="usbip-server", daemon=True)
        self._thread.start()

    @property
    def busids(self) -> list[str]:
        return list(self._exports)

    @property
    def is_local(self) -> bool:
        return ipaddress.ip_address(self.address.host).is_loopback

    def is_attached(self, busid: str) -> bool:
        return self._exports[busid].importer is not None

    @property
    def has_failed(self) -> bool:
        """Whether it has stopped by itself. `close` then says why."""
        return self._failure is not None

    def firmware(self, busid: str) -> Firmware:
        return self._exports[busid].firmware

    def written(self, busid: str) -> Written:
        return self._exports[busid].device.written

    def close(self) -> None:
        """Disconnect every client and free the port. Raises UserError if it had failed."""
        self._stop_writer.close()
        self._thread.join()
        if self._failure:
            raise UserError(
                f"The USB/IP server stopped after an unexpected {self._failure!r}. "
                "Run it again with --debug for details."
            ) from self._failure

    def _run(self) -> None:
        with self._selector, self._listener, self._stop_reader:
            try:
                self._serve()
            except Exception as error:
                self._failure = error
            finally:
                for client in self._each_client():
                    self._drop(client)
                if self._capture:
                    self._capture.close()

    def _serve(self) -> None:
        due_s = next_beat_s(beat_s=self._beat_s)
        while True:
            ready = self._selector.select(max(due_s - time.monotonic(), 0))
            # Oldest first, so that a client's leaving is seen before its successor's import.
            by_client = {key.data: events for key, events in ready}
            for client in self._each_client():
                if by_client.get(client, 0) & selectors.EVENT_READ:
                    self._read(client)
                if client in by_client:
                    self._write(client)
            for key, _ in ready:
                if key.fileobj is self._stop_reader:
                    return
                if key.fileobj is self._listener:
                    self._accept()
            if time.monotonic() >= due_s:
                due_s = next_beat_s(beat_s=self._beat_s)
                self._beat()

    def _each_client(self) -> Iterator[_Client]:
        """Serving one client can drop another, which is then passed over."""
        return (client for client in self._clients.copy() if client.is_connected)

    def _beat(self) -> None:
        for export in self._exports.values():
            export.notice_replug()
            export.device.beat()
        now_s = time.monotonic()
        for client in self._each_client():
            if client.deadline_s is not None and now_s > client.deadline_s:
                self._drop(client, f"it sent no whole message in {self._message_timeout_s:g} s")
            else:
                self._write(client)

    def _accept(self) -> None:
        try:
            sock, peer = self._listener.accept()
        except OSError:
            time.sleep(0.005)  # out of file handles, the listener stays ready: do not spin
            return
        unattached = [client for client in self._clients if not client.session.export]
        if len(unattached) >= MAX_UNATTACHED_CLIENTS:
            self._drop(unattached[0], "too many connections had imported nothing")
        sock.setblocking(False)
        _tune(sock)
        deadline_s = time.monotonic() + self._message_timeout_s
        session = Session(self._exports, self._capture)
        client = _Client(sock, Address(*peer[:2]).server, session, deadline_s)
        self._clients.append(client)
        self._selector.register(sock, selectors.EVENT_READ, client)

    def _read(self, client: _Client) -> None:
        session = client.session
        had_export, had_bytes = session.export, len(session.incoming)
        try:
            if not (data := client.sock.recv(_BYTES_PER_TURN)):
                raise ConnectionResetError
            session.receive(data)
        except BlockingIOError:
            return
        except OSError:
            self._drop(client)
            return
        except ProtocolError as error:
            self._drop(client, str(error))
            return
        except Exception as error:  # whatever a client sends costs only its own connection
            self._drop(client, f"its message caused an unexpected {error!r}")
            return
        if session.clock_of:
            client.deadline_s = None
            session.tell_clock(time.monotonic())
        if not session.export:
            return
        if not had_export:
            _log.info("%s attached %s.", client.name, session.export.busid)
        if not session.incoming:
            client.deadline_s = None
        elif client.deadline_s is None or len(session.incoming) < had_bytes + len(data):
            client.deadline_s = time.monotonic() + self._message_timeout_s

    def _write(self, client: _Client) -> None:
        if not client.is_connected:
            return
        outgoing = client.session.outgoing
        if outgoing and client.session.export:
            self._tell_clock(client.session.export)
        try:
            if outgoing:
                with suppress(BlockingIOError):
                    del outgoing[: client.sock.send(outgoing)]
        except OSError:
            self._drop(client)
            return
        if len(outgoing) > MAX_UNREAD_BYTES:
            self._drop(client, "it does not read its replies")
        elif client.session.ended:
            self._drop(client)  # the longest final reply, a list of 16, fits the socket's buffer
        else:
            events = selectors.EVENT_READ | (selectors.EVENT_WRITE if outgoing else 0)
            self._selector.modify(client.sock, events, client)

    def _tell_clock(self, export: Export) -> None:
        """This goes out ahead of a report, so that its reader knows when the report was made."""
        for client in self._each_client():
            if client.session.clock_of is export:
                client.session.tell_clock(time.monotonic())
                self._write(client)

    def _drop(self, client: _Client, cause: str | None = None) -> None:
        if cause:
            _log.info("Dropped %s: %s.", client.name, cause)
        elif client.session.export:
            _log.info("%s detached %s.", client.name, client.session.export.busid)
        client.session.end()
        client.is_connected = False
        self._clients.remove(client)
        self._selector.unregister(client.sock)
        client.sock.close()


def _listen(address: Address) -> socket.socket:
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    try:
        # This sets SO_REUSEADDR only where it means "rebind at once": not on Windows.
        place = socket.getaddrinfo(address.host, address.port, family, socket.SOCK_STREAM)[0][4]
        listener = socket.create_server(place, family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise UserError(
                f"Port {address.port} is already in use on {address.host}. "
                "Stop the program that has it, or choose another with --port."
            ) from error
        cause = error.strerror
        if error.errno and not isinstance(error, socket.gaierror):
            cause = os.strerror(error.errno)
        raise UserError(
            f"Cannot listen on {address.server}: {cause}. "
            "Give an address of this machine as --host, and a --port above 1023."
        ) from error
    listener.setblocking(False)
    return listener


def _tune(sock: socket.socket) -> None:
    options = [
        (socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1),
        (socket.SOL_SOCKET, socket.SO_SNDBUF, MAX_UNREAD_BYTES),
    ]
    options += [
        (socket.IPPROTO_TCP, getattr(socket, name), value)
        for name, value in _TCP_OPTIONS.items()
        if hasattr(socket, name)
    ]
    for option in options:
        with suppress(OSError):  # the peer is already gone, or the system lacks the option
            sock.setsockopt(*option)
