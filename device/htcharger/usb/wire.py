"""The parts of USB/IP's wire format that the `usbip` package's codec lacks or gets wrong.

Linux's Documentation/usb/usbip_protocol.rst is the reference.
"""

import struct
from enum import IntEnum

from usbip import protocol
from usbip.core import IN, Urb

OPERATION = struct.Struct(">HHI")
"""Version, code and status: the start of each message before an import."""
BUSID_SIZE = 32
DEVICE_RECORD_SIZE = 312
SOFTWARE_DEVICE_PATH = b"/sys/devices/platform/vhci_hcd."
"""How our devices' records begin. Linux's usbipd refuses to export a device from there."""

OP_REQ_CLOCK, OP_REP_CLOCK = 0x80C1, 0x00C1
"""Our own operation, with a bus ID as in an import. Its reply is followed by `CLOCK` messages."""
CLOCK = struct.Struct(">d?")
"""A charger's simulated seconds, and whether they go on at the pace of real ones."""

# For a transfer that is not isochronous, the reference wants 0xffffffff in number_of_packets.
# Linux itself sends 0 there, and its server hands the value on to a host controller that may size
# a buffer by it. So we send 0 both ways, as Linux does, and ignore what we get.
SUBMIT = struct.Struct(">IIIIIIiiii8s")
REPLY = struct.Struct(">II12xii20x")
"""Command, sequence number, status and length. The device, direction and endpoint are zero."""
HEADER_SIZE = SUBMIT.size


class ImportStatus(IntEnum):
    OK = 0
    UNAVAILABLE = 1
    BUSY = 2
    NO_DEVICE = 4


class UrbStatus(IntEnum):
    """Linux's error numbers, which the protocol uses on every system."""

    OK = 0
    STALL = -32
    NO_ANSWER = -71
    OVERFLOW = -75
    CANCELLED = -104
    SHUT_DOWN = -108


def pack_operation(code: int, status: int = 0) -> bytes:
    return OPERATION.pack(protocol.VERSION, code, status)


def pack_request(code: int, busid: str) -> bytes:
    return pack_operation(code) + busid.encode().ljust(BUSID_SIZE, b"\0")


def parse_command(header: bytes) -> Urb:
    """In an unlink command, `flags` is the sequence number to cancel."""
    *start, _frame, _packets, interval, setup = SUBMIT.unpack(header)
    return Urb(*start, interval, setup)


def pack_submit(urb: Urb) -> bytes:
    address = (urb.seqnum, urb.devid, urb.direction, urb.ep)
    transfer = (urb.flags, urb.length, 0, 0, urb.interval, urb.setup)
    return SUBMIT.pack(protocol.CMD_SUBMIT, *address, *transfer) + bytes(urb.buffer)


def pack_unlink(seqnum: int, urb: Urb) -> bytes:
    return SUBMIT.pack(protocol.CMD_UNLINK, seqnum, urb.devid, 0, 0, urb.seqnum, 0, 0, 0, 0, b"")


def pack_completion(urb: Urb) -> bytes:
    return REPLY.pack(protocol.RET_SUBMIT, urb.seqnum, urb.status, urb.actual) + data_in(urb)


def pack_unlink_reply(seqnum: int, status: UrbStatus) -> bytes:
    return REPLY.pack(protocol.RET_UNLINK, seqnum, status, 0)


def data_in(urb: Urb) -> bytes:
    """What a completed transfer brings to the host."""
    return bytes(urb.buffer[: urb.actual]) if urb.direction == IN else b""
