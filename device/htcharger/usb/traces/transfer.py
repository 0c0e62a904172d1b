"""The headers that usbmon on Linux and USBPcap on Windows put before a transfer's data.

The layouts are those of the link types USB_LINUX, USB_LINUX_MMAPPED and USBPCAP.
"""

import struct
from typing import NamedTuple

from htcharger.protocol.descriptors import DEVICE_DESCRIPTOR, REPORT_ENDPOINT

USBMON, USBMON_MMAPPED, USBPCAP = LINK_TYPES = 189, 220, 249

USBMON_HEADER_SIZE = 48
_USBMON_SIZES = {USBMON: USBMON_HEADER_SIZE, USBMON_MMAPPED: 64}
# Event, kind, endpoint, address, bus and status. The last two may be big-endian, which does not
# matter to telling buses apart, or success from failure.
_USBMON = struct.Struct("<8xcBBBH14xi")
# The header's size, status, direction, bus, address, endpoint and kind.
_USBPCAP = struct.Struct("<H8xI2xBHHBB4x")
USBPCAP_HEADER_SIZE = _USBPCAP.size
_INTERRUPT, _CONTROL = 1, 2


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
    elif (size := _USBMON_SIZES.get(link_type)) and len(frame) >= size:
        event, kind, endpoint, address, bus, status = _USBMON.unpack_from(frame)
        is_completion = event == b"C"
    else:
        return None
    if status or not is_completion:
        return None
    return Transfer(bus, address, endpoint, kind, frame[size:])
