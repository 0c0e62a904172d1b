"""A bare USB/IP host, written from the protocol's description and not from the server's code."""

import socket
import struct
from typing import NamedTuple

DEVICE_DESCRIPTOR = bytes.fromhex("12 01 10 01 00 00 00 08 d9 04 01 e0 00 01 01 00 00 01")
CONFIGURATION_DESCRIPTOR = bytes.fromhex(
    "09 02 22 00 01 01 00 80 fa  09 04 00 00 01 03 00 00 00"
    "09 21 10 01 00 01 22 35 00  07 05 81 03 08 00 0a"
)
REPORT_DESCRIPTOR = bytes.fromhex(
    "06 00 ff 09 01 a1 01 95 02 75 08 15 00 26 ff 00 09 04 09 05 b1 02"
    "15 00 26 ff 00 19 10 29 17 95 08 75 08 81 02"
    "15 00 26 ff 00 19 18 29 1f 95 08 75 08 91 02 c0"
)
LIST_REQUEST = bytes.fromhex("0111 8005 00000000")
IMPORTED = bytes.fromhex("0111 0003 00000000")
RET_SUBMIT, RET_UNLINK = 3, 4
STALL, CANCELLED = -32, -104
PATIENCE_S = 30


class Reply(NamedTuple):
    command: int
    seqnum: int
    status: int
    data: bytes = b""


def import_request(busid="1-1"):
    return bytes.fromhex("0111 8003 00000000") + busid.encode().ljust(32, b"\0")


def submit(seqnum, *, direction=1, ep=1, length=8, setup=bytes(8), packets=0):
    """By default, a read of one report."""
    header = struct.pack(">5I", 1, seqnum, 0x10002, direction, ep)
    return header + struct.pack(">I4i", 0, length, 0, packets, 10) + setup


def control(seqnum, request_type, request, value=0, index=0, length=0, data=b""):
    length = length or len(data)
    setup = struct.pack("<BBHHH", request_type, request, value, index, length)
    return submit(seqnum, direction=request_type >> 7, ep=0, length=length, setup=setup) + data


def unlink(seqnum, victim):
    return struct.pack(">6I24x", 2, seqnum, 0x10002, 0, 0, victim)


def parse_reply(read, has_data=True):
    """`read(size)` gives the server's next bytes. Only the host knows a transfer's direction."""
    command, seqnum, *address, status, length = struct.unpack(">5I2i20x", read(48))
    assert address == [0, 0, 0], "a reply names no device, direction or endpoint"
    return Reply(command, seqnum, status, read(length) if has_data and length else b"")


class Host:
    """A connection to a server that this test started on loopback."""

    def __init__(self, port, busid="1-1"):
        self.sock = socket.create_connection(("127.0.0.1", port), PATIENCE_S)
        self.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.send = self.sock.sendall
        if busid:
            self.send(import_request(busid))
            assert self.read(8) == IMPORTED
            self.read(312)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.sock.close()

    def read(self, size):
        data = b""
        while len(data) < size:
            if not (more := self.sock.recv(size - len(data))):
                raise ConnectionResetError
            data += more
        return data

    def ask(self, message, has_data=True):
        self.send(message)
        return parse_reply(self.read, has_data)

    def report(self):
        reply = self.ask(submit(1))
        assert (reply.status, len(reply.data)) == (0, 8)
        return reply.data

    def read_to_end(self):
        """All that comes before the server closes the connection."""
        data = b""
        try:
            while more := self.sock.recv(65536):
                data += more
        except ConnectionError:
            pass
        return data
