"""Follows a virtual charger's own time, which no descriptor or report could carry.

The server sends that time on a separate connection, just before a report. It sends nothing while
the time runs at the real rate, so a charger at speed 1 costs no traffic.
"""

import math
import socket
from contextlib import ExitStack, suppress

from htcharger.usb import wire
from htcharger.usb.address import Address

_ANSWER_TIMEOUT_S = 2.0


class ChargerClock:
    def __init__(self, sock: socket.socket) -> None:
        self._sock = sock
        self._unread = b""
        self._told_s = self._told_at_s = 0.0
        self._is_real_pace = False

    def t_s(self, now_s: float) -> float:
        """The charger's time at its latest report. `now_s` is on any steady clock.

        Raises OSError once the server has stopped sending, since time would seem to stand still.
        """
        try:
            while data := self._sock.recv(4096):
                self._take(data, now_s)
        except BlockingIOError:  # there is nothing more
            return self._told_s + (now_s - self._told_at_s if self._is_real_pace else 0.0)
        raise ConnectionError("the server has closed the connection")

    def _take(self, data: bytes, now_s: float) -> None:
        self._unread += data
        if whole := len(self._unread) - len(self._unread) % wire.CLOCK.size:
            told_s, is_real_pace = wire.CLOCK.unpack_from(self._unread, whole - wire.CLOCK.size)
            self._unread = self._unread[whole:]
            if math.isfinite(told_s):
                self._told_s, self._is_real_pace, self._told_at_s = told_s, is_real_pace, now_s

    def close(self) -> None:
        self._sock.close()


def open_clock(address: Address) -> ChargerClock | None:
    """None if the server is not one of ours, or is from a release that sends no time."""
    with suppress(OSError), ExitStack() as stack:
        server = address.host, address.port
        sock = stack.enter_context(socket.create_connection(server, _ANSWER_TIMEOUT_S))
        sock.sendall(wire.pack_request(wire.OP_REQ_CLOCK, address.busid or ""))
        if sock.recv(wire.OPERATION.size) == wire.pack_operation(wire.OP_REP_CLOCK):
            sock.recv(1, socket.MSG_PEEK)  # the first time follows at once
            sock.setblocking(False)
            stack.pop_all()
            return ChargerClock(sock)
    return None
