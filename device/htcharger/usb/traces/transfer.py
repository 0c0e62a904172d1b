"""The headers that Linux's usbmon, Windows's USBPcap and macOS put before a transfer's data.

The layouts are those of the link types USB_LINUX, USB_LINUX_MMAPPED, USBPCAP and USB_DARWIN.
"""

import struct
from typing import NamedTuple

from htcharger.protocol.descriptors import DEVICE_DESCRIPTOR, REPORT_ENDPOINT

USBMON, USBMON_MMAPPED, USBPCAP, DARWIN = LINK_TYPES = 189, 220, 249, 266

USBMON_HEADER_SIZE = 48
_USBMON_SIZES = {USBMON: USBMON_HEADER_SIZE, USBMON_MMAPPED: 64}
# Event, kind, endpoint, address, bus and status. The last two may be big-endian, which does not
# matter to telling buses apart, or success from failure.
_USBMON = struct.Struct("<8xcBBBH14xi")
# The header's size, status, direction, bus, address, endpoint and kind.
_USBPCAP = struct.Struct("<H8xI2xBHHBB4x")
USBPCAP_HEADER_SIZE = _USBPCAP.size
# The header's size, whether it is a completion, status, bus, address, endpoint and kind.
_DARWIN = struct.Struct("<2xBB4xI15xBxBBB")
_INTERRUPT, _CONTROL = 1, 2
_DARWIN_KINDS = {0: _CONTROL, 3: _INTERRUPT}


class Transfer(NamedTuple):
    """One that has completed well."""

    bus: int
    address: int
    endpoint: int
    kind: int
    data: bytes

    @property
    def report(self) -> bytes:
        """The data, if it came the way that a charger's reports do."""
        return self.data if (self.kind, self.endpoint) == (_INTERRUPT, REPORT_ENDPOINT) else b""

    @property
    def ids(self) -> tuple[int, int] | None:
        """The vendor and the product, if this is a device descriptor."""
        is_whole = self.kind == _CONTROL and len(self.data) == len(DEVICE_DESCRIPTOR)
        if is_whole and self.data[:2] == DEVICE_DESCRIPTOR[:2]:
            return struct.unpack_from("<HH", self.data, 8)
        return None


def read_transfer(link_type: int, frame: bytes) -> Transfer | None:
    """Return None for a request, a failure, or a frame that is not USB."""
    if link_type == USBPCAP and len(frame) >= USBPCAP_HEADER_SIZE:
        size, status, direction, bus, address, endpoint, kind = _USBPCAP.unpack_from(frame)
        is_completion = direction & 1
    elif link_type == DARWIN and len(frame) >= _DARWIN.size:
        size, is_completion, status, bus, address, endpoint, kind = _DARWIN.unpack_from(frame)
        kind = _DARWIN_KINDS.get(kind, 0)
    elif (size := _USBMON_SIZES.get(link_type)) and len(frame) >= size:
        event, kind, endpoint, address, bus, status = _USBMON.unpack_from(frame)
        is_completion = event == b"C"
    else:
        return None
    if status or not is_completion:
        return None
    return Transfer(bus, address, endpoint, kind, frame[size:])
