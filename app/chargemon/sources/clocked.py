"""Adds a virtual charger's simulated time to the link that reads it."""

from typing import TYPE_CHECKING

from chargemon.sources.interface import ChargerError, Link, Packet, VirtualLink
from htcharger.usb.address import Address

if TYPE_CHECKING:
    from htcharger.usb.clock import ChargerClock


class _ClockedLink(VirtualLink):
    def __init__(self, link: Link, clock: "ChargerClock") -> None:
        self._link = link
        self._clock = clock

    def read(self, timeout_s: float) -> Packet | None:
        return self._link.read(timeout_s)

    def charger_t_s(self, packet: Packet) -> float:
        try:
            return self._clock.t_s(packet.t_s)
        except OSError as error:
            raise ChargerError("The virtual charger has stopped telling its time.") from error

    def close(self) -> None:
        self._clock.close()
        self._link.close()


def with_clock(link: Link, served_at: Address | None) -> Link:
    """The link stays as it is if there is no server, or if that tells no time."""
    if served_at is None:
        return link
    from htcharger.usb.clock import open_clock  # a real charger needs no `usbip` package

    clock = open_clock(served_at)
    return _ClockedLink(link, clock) if clock else link
