"""The part that a system's HID driver plays, over our USB/IP client."""

import errno
import os
import select
import socket
import threading
from collections.abc import Callable
from contextlib import suppress

from usbip.classes.device.hid import GET_REPORT, SET_REPORT
from usbip.core import Stall, USBError

from htcharger.errors import UserError
from htcharger.usb.address import Address
from htcharger.usb.client import ChargerConnection

QUEUED_REPORTS = 63
"""What Linux keeps for a reader that is late. It drops those that come after."""
INPUT, OUTPUT, FEATURE = 1, 2, 3
_FROM_HID, _TO_HID = 0xA1, 0x21
_LONGEST_BUFFER = 16384
_POLL_S = 0.05


def os_error(number: int) -> OSError:
    return OSError(number, os.strerror(number))


class Driver:
    """Keeps one read pending while `is_wanted`, and hands on each packet from a thread of its own.

    `on_packet` gets None at the end, when the charger is gone. Requests take and give buffers as
    Linux's hidraw does, with a report ID in the first byte, and raise the OSError that it would.
    """

    def __init__(
        self,
        address: Address,
        on_packet: Callable[[bytes | None], None],
        is_wanted: Callable[[], bool],
    ) -> None:
        self.is_gone = False
        self._connection = ChargerConnection(address)
        self._on_packet, self._is_wanted = on_packet, is_wanted
        self._wake_reader, self._wake_writer = socket.socketpair()
        self._wake_writer.setblocking(False)
        self._lock = threading.Lock()
        self._thread = threading.Thread(target=self._run, name="hid-driver", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self.is_gone = True
        self.wake()
        self._thread.join()
        self._wake_reader.close()
        self._wake_writer.close()

    def wake(self) -> None:
        """Make the thread check `is_wanted` now."""
        with suppress(OSError):
            self._wake_writer.send(b"!")

    def cancel_read(self) -> None:
        """Once this returns, no packet that the charger made earlier is handed on."""
        with self._lock, suppress(UserError):
            self._connection.cancel_read()

    def is_alive(self) -> bool:
        """Only a request shows at once that the charger was unplugged a moment ago."""
        with suppress(OSError):
            self.get_report(FEATURE, 0, 2)
        return not self.is_gone

    def get_report(self, kind: int, report_id: int, size: int) -> bytes:
        if not 2 <= size <= _LONGEST_BUFFER:
            raise os_error(errno.EINVAL)
        answer = self._request(_FROM_HID, GET_REPORT, kind << 8 | report_id, size - 1)
        return bytes([report_id]) + answer

    def set_report(self, kind: int, buffer: bytes) -> int:
        if not 2 <= len(buffer) <= _LONGEST_BUFFER:
            raise os_error(errno.EINVAL)
        self._request(_TO_HID, SET_REPORT, kind << 8 | buffer[0], buffer[1:])
        return len(buffer)

    def _request(self, direction: int, request: int, value: int, data: bytes | int) -> bytes:
        with self._lock:
            try:
                answer = self._connection.control(direction, request, value, 0, data)
            except Stall:
                raise os_error(errno.EPIPE) from None
            except (OSError, USBError):
                self.is_gone = True
                raise os_error(errno.ENODEV) from None
        return bytes(answer) if direction == _FROM_HID else b""

    def _run(self) -> None:
        with suppress(UserError):
            while not self.is_gone:
                with self._lock:
                    if not (is_wanted := self._is_wanted()):
                        self._connection.cancel_read()
                    elif (packet := self._connection.read_packet(0)) is not None:
                        self._on_packet(packet)
                        continue
                awaited = (
                    [self._wake_reader, self._connection.sock] if is_wanted else [self._wake_reader]
                )
                if self._wake_reader in select.select(awaited, [], [], _POLL_S)[0]:
                    self._wake_reader.recv(4096)
        with self._lock:
            self.is_gone = True
            self._connection.close()
        self._on_packet(None)
