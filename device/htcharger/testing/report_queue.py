"""A pseudo-terminal that behaves as an open hidraw node does.

umockdev blocks every signal while a program waits for our answer, and cannot answer poll(). So the
kernel must do the waiting. A terminal in line mode gives one line to each read, so each report is
one line: every byte is quoted, and the end-of-file character ends it without being part of it.
"""

import fcntl
import os
import select
import sys
import termios
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from htcharger.protocol.report import REPORT_SIZE
from htcharger.testing.driver import QUEUED_REPORTS


class ReportQueue:
    def __init__(self) -> None:
        try:
            self._master, slave = os.openpty()
        except OSError as error:
            raise OSError(
                error.errno, f"Cannot make a pseudo-terminal ({error.strerror}). Mount /dev/pts"
            ) from error
        self.path = os.ttyname(slave)
        self.device_number = os.fstat(slave).st_rdev
        *_, in_speed, out_speed, keys = termios.tcgetattr(slave)
        line_mode = termios.ICANON | termios.IEXTEN
        modes = [0, 0, termios.CS8 | termios.CREAD, line_mode, in_speed, out_speed, keys]
        termios.tcsetattr(slave, termios.TCSANOW, modes)
        self._quote, self._end = keys[termios.VLNEXT], keys[termios.VEOF]
        os.close(slave)
        os.set_blocking(self._master, False)
        self._waiting_size: int | None = None
        """Of a read that waits for the next report, and has room for only a part of it."""
        self._cut: tuple[bytes, bytes] | None = None
        """That part, and the whole report."""

    def is_open(self) -> bool:
        """Whether any process has it open, be it through a copied or an inherited descriptor."""
        poll = select.poll()
        poll.register(self._master, select.POLLHUP)
        return not poll.poll(0)

    def put(self, packet: bytes) -> None:
        with self._readers_end() as slave:
            queued = int.from_bytes(fcntl.ioctl(slave, termios.FIONREAD, bytes(4)), sys.byteorder)
        if queued < QUEUED_REPORTS * REPORT_SIZE:
            if self._waiting_size:
                self._cut = packet[: self._waiting_size], packet
                packet, self._waiting_size = packet[: self._waiting_size], None
            quoted = b"".join(self._quote + bytes([byte]) for byte in packet)
            os.write(self._master, quoted + self._end)

    def answer_read(self, size: int) -> bytes | None:
        """The report for a read that is about to be made, or None if the terminal will do.

        A terminal keeps the rest of a line for the next read, where hidraw drops it. So a small
        read is answered here, or gets a line of its own size. If that read has given up by the
        time its line comes, the next one gets the whole report.
        """
        cut, self._cut, self._waiting_size = self._cut, None, None
        is_small = 0 < size < REPORT_SIZE
        if not (cut or is_small):
            return None
        with self._readers_end() as slave:
            try:
                line = os.read(slave, 2 * REPORT_SIZE)
            except BlockingIOError:
                self._waiting_size = size if is_small else None
                return None
        return cut[1] if cut and line == cut[0] else line

    def take_written(self) -> bytes:
        """What programs have written, with nothing to show where one write ended."""
        written = b""
        with suppress(OSError):  # there is no more, or nobody has it open
            while more := os.read(self._master, 4096):
                written += more
        return written

    def hang_up(self) -> None:
        """Its readers get POLLHUP and EIO."""
        if os.tcgetpgrp(self._master):
            # A daemon has taken it for its controlling terminal, and would die of SIGHUP. So it
            # stays open, and an empty line wakes the reader.
            os.write(self._master, self._end)
        else:
            os.close(self._master)

    @contextmanager
    def _readers_end(self) -> Iterator[int]:
        # Spelt so that umockdev leaves it alone, if one `vcharger run` is inside another.
        slave = os.open(f"/.{self.path}", os.O_RDONLY | os.O_NOCTTY | os.O_NONBLOCK)
        try:
            yield slave
        finally:
            os.close(slave)
