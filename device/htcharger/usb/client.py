"""A USB/IP client for chargers, which trusts a server neither to answer nor to make sense."""

import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager

from usbip import host, protocol
from usbip.core import IN, Urb, USBError
from usbip.transport import Transport

from htcharger.errors import UserError
from htcharger.protocol.descriptors import (
    CHARGER_IDS,
    CHARGER_IDS_TEXT,
    POLL_INTERVAL_MS,
    REPORT_ENDPOINT,
)
from htcharger.protocol.report import REPORT_SIZE
from htcharger.usb import wire
from htcharger.usb.address import DEFAULT_PORT, Address, is_busid
from htcharger.usb.wire import ImportStatus, UrbStatus

ANSWER_TIMEOUT_S = 4.0
MAX_LIST_BYTES = 128 * 1024
MAX_PACKET_BYTES = 64  # the most that a full-speed interrupt packet holds
_SET_CONFIGURATION = 9
_CLEAR_HALT = (0x02, 1, 0, REPORT_ENDPOINT)


class NoServerError(UserError):
    """Nothing accepts connections there."""


class NoSuchBusIdError(UserError):
    """The server exports no charger by that name."""


class AttachedElsewhereError(UserError):
    """Another client has the charger."""


class BadServerError(UserError):
    """The server went away, fell silent or broke the protocol."""


class _Stream:
    """A socket with one deadline for a whole exchange, so that trickling bytes gains nothing."""

    def __init__(self, sock: socket.socket, timeout_s: float) -> None:
        self._sock = sock
        self._buffer = b""
        self.allow(timeout_s)

    def allow(self, timeout_s: float) -> None:
        self._deadline_s = time.monotonic() + timeout_s
        self._bytes_left = MAX_LIST_BYTES

    def sendall(self, data: bytes) -> None:
        self._sock.sendall(data)  # one small request at a time never fills the socket

    def peek(self, size: int) -> bytes:
        """Return exactly this many bytes. What came before a time-out is kept for the next try."""
        while len(self._buffer) < size:
            # After the deadline, as on a starved machine, still take what has already arrived.
            self._sock.settimeout(max(self._deadline_s - time.monotonic(), 0))
            if not (data := self._sock.recv(4096)):
                raise ConnectionResetError
            self._buffer += data
        return self._buffer[:size]

    def recv(self, size: int) -> bytes:
        self._bytes_left -= size
        if self._bytes_left < 0:
            raise USBError("its answer is too long")
        data = self.peek(size)
        self._buffer = self._buffer[size:]
        return data

    def fileno(self) -> int:
        return self._sock.fileno()

    def close(self) -> None:
        self._sock.close()


class _TimedTransport(Transport):  # type: ignore[misc]
    def __init__(self, address: Address, timeout_s: float) -> None:
        self._address = address
        self._timeout_s = timeout_s

    def connect(self) -> _Stream:
        address = self._address
        try:
            sock = socket.create_connection((address.host, address.port), self._timeout_s)
        except socket.gaierror as error:
            raise NoServerError(
                f'Cannot find the host "{address.host}". Check its name.'
            ) from error
        except OSError as error:
            option = "" if address.port == DEFAULT_PORT else f" --port {address.port}"
            raise NoServerError(
                f"No USB/IP server at {address.server} ({error.strerror or 'timed out'}). "
                f"Start one with: vcharger serve{option}"
            ) from error
        with _explained(address):
            sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return _Stream(sock, self._timeout_s)


def list_chargers(server: Address, timeout_s: float = ANSWER_TIMEOUT_S) -> list[Address]:
    """The chargers that a server exports, leaving out its other devices."""
    with _explained(server):
        devices = host.list_devices(_TimedTransport(server, timeout_s))
    busids = [device["busid"] for device in devices if _is_charger(device)]
    return [server._replace(busid=busid) for busid in dict.fromkeys(busids) if is_busid(busid)]


class ChargerConnection(host.Connection):  # type: ignore[misc]
    """An imported charger. By itself it only configures the device and reads its reports."""

    def __init__(self, address: Address, timeout_s: float = ANSWER_TIMEOUT_S) -> None:
        super().__init__(_TimedTransport(address, timeout_s).connect())
        self._address = address
        self._timeout_s = timeout_s
        self._read = Urb(
            direction=IN, ep=REPORT_ENDPOINT & 0x0F, length=REPORT_SIZE, interval=POLL_INTERVAL_MS
        )
        self._pending: Urb | None = None
        self._is_pending_done = False
        try:
            with _explained(address):
                self.import_device(address.busid or "")
                self.control(0, _SET_CONFIGURATION, 1, 0, b"")
        except BaseException:
            self.close()
            raise

    def import_device(self, busid: str) -> None:
        # The package's own import turns every refusal into the same error.
        self.sock.sendall(wire.pack_request(protocol.OP_REQ_IMPORT, busid))
        version, code, status = wire.OPERATION.unpack(self.sock.recv(wire.OPERATION.size))
        if (version, code) != (protocol.VERSION, protocol.OP_REP_IMPORT):
            raise USBError("its answer is not USB/IP")
        if status != ImportStatus.OK:
            raise _refusal(self._address, status)
        record = self.sock.recv(wire.DEVICE_RECORD_SIZE)
        self.is_software = record.startswith(wire.SOFTWARE_DEVICE_PATH)
        device = protocol.parse_usb_device(record)
        if not _is_charger(device):
            raise NoSuchBusIdError(
                f"{self._address.url} is the device {device['idVendor']:04x}:"
                f"{device['idProduct']:04x}, not a charger ({CHARGER_IDS_TEXT}). "
                "Check the bus ID."
            )
        self.devid = (device["busnum"] & 0xFFFF) << 16 | device["devnum"] & 0xFFFF

    def read_packet(self, timeout_s: float) -> bytes | None:
        """Return the next packet, of any length, or None if it does not come in time.

        It never reads ahead, so a caller who comes late gets the present state. After a time-out
        the same read stays pending. A stall is cleared, as a system's HID driver does.
        """
        self.sock.allow(timeout_s)
        try:  # not `_explained`, whose generator would be made five times a second
            if self._pending is None:
                self._read.buffer = b""
                self._pending = self._send(self._read)
            try:
                urb = self._pending if self._is_pending_done else self._receive(self._pending)
            except (TimeoutError, BlockingIOError):
                return None
            self._pending, self._is_pending_done = None, False
            if urb.status == UrbStatus.STALL:
                self.control(*_CLEAR_HALT, b"")
                return None
            if urb.status:
                raise USBError(f"a read ended with status {urb.status}")
            return bytes(urb.buffer)
        except (OSError, USBError) as error:
            raise _explain(error, self._address) from error

    def cancel_read(self) -> None:
        """Withdraw the pending read, and discard its packet if that was already on the way."""
        if self._pending and not self._is_pending_done:
            with _explained(self._address):
                self.sock.allow(self._timeout_s)
                self.sock.sendall(wire.pack_unlink(self._next_seqnum(), self._pending))
                self._receive_overtaking_packet()
                self.sock.recv(wire.HEADER_SIZE)
        self._pending, self._is_pending_done = None, False

    def _submit(self, urb: Urb) -> Urb:
        # The package's own takes any reply of any length, and obeys USBIP_PCAPNG.
        self.sock.allow(self._timeout_s)
        self._send(urb)
        self._receive_overtaking_packet()
        return self._receive(urb)

    def _receive_overtaking_packet(self) -> None:
        """The pending read may complete ahead of the answer to a later request."""
        if self._pending and not self._is_pending_done:
            _, seqnum, _, _ = wire.REPLY.unpack(self.sock.peek(wire.HEADER_SIZE))
            if seqnum == self._pending.seqnum:
                self._receive(self._pending)
                self._is_pending_done = True

    def _next_seqnum(self) -> int:
        self._seq: int = self._seq % 0xFFFFFFFF + 1
        return self._seq

    def _send(self, urb: Urb) -> Urb:
        urb.seqnum, urb.devid = self._next_seqnum(), self.devid
        self.sock.sendall(wire.pack_submit(urb))
        return urb

    def _receive(self, urb: Urb) -> Urb:
        command, seqnum, status, actual = wire.REPLY.unpack(self.sock.peek(wire.HEADER_SIZE))
        if (command, seqnum) != (protocol.RET_SUBMIT, urb.seqnum):
            raise USBError("it answered a transfer that was not made")
        if not 0 <= actual <= MAX_PACKET_BYTES:
            raise USBError(f"it announced a packet of {actual:,} bytes")
        reply = self.sock.recv(wire.HEADER_SIZE + (actual if urb.direction == IN else 0))
        urb.status, urb.actual, urb.buffer = status, actual, reply[wire.HEADER_SIZE :]
        return urb


def _is_charger(device: dict[str, object]) -> bool:
    return (device["idVendor"], device["idProduct"]) == CHARGER_IDS


def _refusal(address: Address, status: int) -> UserError:
    if status == ImportStatus.BUSY:
        return AttachedElsewhereError(
            f"{address.url} is already attached elsewhere, and takes one client at a time. "
            "Close that program, or run 'vcharger detach' where it is attached."
        )
    if status in (ImportStatus.NO_DEVICE, ImportStatus.UNAVAILABLE):
        return NoSuchBusIdError(
            f"The server at {address.server} has no such bus ID: {address.busid}. "
            "It may be unplugged. "
            f"See its chargers with: chargemon list --source {address._replace(busid=None).url}"
        )
    return BadServerError(
        f"The server at {address.server} refused {address.busid} with status {status}. See its log."
    )


@contextmanager
def _explained(address: Address) -> Iterator[None]:
    try:
        yield
    except (OSError, USBError) as error:
        raise _explain(error, address) from error


def _explain(error: Exception, address: Address) -> BadServerError:
    if isinstance(error, TimeoutError | BlockingIOError):
        return BadServerError(
            f"The server at {address.server} does not answer. Check that it is a USB/IP server."
        )
    if isinstance(error, OSError):
        return BadServerError(
            f"The server at {address.server} closed the connection. "
            "It stopped, or the charger was unplugged."
        )
    return BadServerError(
        f"Cannot use the server at {address.server}: {error}. Check the host and port."
    )
