"""Writes the server's transfers to a file that Wireshark opens."""

import logging
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from usbip import pcap
from usbip.core import Urb

from htcharger.errors import UserError
from htcharger.usb.wire import data_in

_log = logging.getLogger(__name__)


class Capture:
    """The package keeps its capture in a global, so a process can have one at a time."""

    def __init__(self, path: Path) -> None:
        if "%p" in str(path.absolute()):
            raise UserError(f'A capture\'s path cannot contain "%p". Choose another than {path}.')
        try:
            # Given a bare "1" or "on", the package would choose a name of its own.
            pcap.open(str(path.absolute()))
        except OSError as error:
            raise UserError(f"Cannot write the capture {path}: {error.strerror}.") from error

    def submitted(self, devid: int, urb: Urb) -> None:
        setup = urb.setup if urb.ep == 0 else None
        self._write(pcap.submit, devid, urb, setup, urb.buffer, urb.length)

    def completed(self, devid: int, urb: Urb) -> None:
        self._write(pcap.complete, devid, urb, urb.status, data_in(urb))

    def close(self) -> None:
        with suppress(OSError):  # each record was flushed, and a failure reported then
            pcap.close()
        pcap.close()  # the package forgets its file only if closing it raises nothing

    def _write(self, record: Callable[..., None], devid: int, urb: Urb, *details: object) -> None:
        kind = pcap.XFER_CTRL if urb.ep == 0 else pcap.XFER_INTR
        try:
            record(devid, kind, urb.ep_addr, urb.seqnum, *details)
        except OSError as error:
            _log.warning("The capture has stopped: %s. The chargers go on.", error.strerror)
            self.close()
