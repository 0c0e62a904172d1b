"""Reads chargers straight from a USB/IP server, with no driver and no root."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from chargemon.sources.clocked import with_clock
from chargemon.sources.interface import Charger, ChargerError, Link, Packet
from htcharger.errors import UsageError, UserError
from htcharger.usb.address import parse_url

if TYPE_CHECKING:
    from htcharger.usb.client import ChargerConnection


class UsbipSource:
    """One charger if the URL has a bus ID, or else all that the server exports."""

    simulated = False

    def __init__(self, url: str) -> None:
        try:
            self._address = parse_url(url)
        except UserError as error:
            raise UsageError(str(error)) from None
        self._named = Charger(self._address.url, self._address.url) if self._address.busid else None

    def find(self) -> list[Charger]:
        # A named charger is not looked up: Linux's usbipd does not list one that is attached.
        if self._named:
            return [self._named]
        from htcharger.usb.client import list_chargers  # the first frame need not wait for it

        with _as_charger_error():
            found = list_chargers(self._address)
        if not found:
            raise ChargerError(
                f"The server at {self._address.server} exports no charger. "
                "Plug one in there, or check the host and port."
            )
        return [Charger(port=address.url, source=address.url) for address in found]

    def open(self, charger: Charger) -> Link:
        from htcharger.usb.client import AttachedElsewhereError, ChargerConnection

        with _as_charger_error():
            address = parse_url(charger.port)
            try:
                connection = ChargerConnection(address)
            except AttachedElsewhereError as error:
                raise UserError(
                    f"{address.url} is in use, and takes one client at a time. "
                    "Quit the program that reads it, such as the monitor or 'chargemon record'. "
                    "If you attached it, leave out --source."
                ) from error
        return with_clock(UsbipLink(connection), address if connection.is_software else None)


class UsbipLink:
    def __init__(self, connection: "ChargerConnection") -> None:
        self._connection = connection

    def read(self, timeout_s: float) -> Packet | None:
        try:
            data = self._connection.read_packet(timeout_s)
        except UserError as error:
            raise ChargerError(str(error)) from error
        return None if data is None else Packet.now(data)

    def close(self) -> None:
        self._connection.close()


@contextmanager
def _as_charger_error() -> Iterator[None]:
    try:
        yield
    except UserError as error:
        raise ChargerError(str(error)) from error
