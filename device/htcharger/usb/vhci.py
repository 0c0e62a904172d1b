"""Linux's virtual host controller: which chargers are plugged into it, as sysfs tells."""

import stat
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from htcharger.errors import UserError
from htcharger.protocol.descriptors import PRODUCT_ID, VENDOR_ID
from htcharger.usb.address import Address, parse_url

CONTROLLER = Path("/sys/devices/platform/vhci_hcd.0")
_USB_DEVICES = Path("/sys/bus/usb/devices")
_RECORDS = Path("/var/run/vhci_hcd")  # where the usbip program notes what it attached
_PORT_IN_USE = 6
SERVED_AT = "served_at"
"""Under `vcharger run` there is no controller. The node has this attribute, with its URL."""


class Attachment(NamedTuple):
    vhci_port: int
    address: Address
    device: Path
    """Its folder in sysfs."""

    def hidraw_node(self) -> Path | None:
        nodes = (Path("/dev", path.name) for path in self.device.glob("*:1.0/*/hidraw/hidraw*"))
        try:
            return next((node for node in nodes if node.exists()), None)
        except OSError:  # unplugged while we looked
            return None

    @property
    def interface(self) -> Path:
        return self.device / f"{self.device.name}:1.0"

    def driver(self) -> str | None:
        """usbhid, or usbfs while a program holds the interface through libusb."""
        link = self.interface / "driver"
        return link.resolve().name if link.exists() else None


def attached_chargers() -> list[Attachment]:
    """The chargers that came over USB/IP. Other devices, and chargers on real ports, are not."""
    found = []
    for status in sorted(CONTROLLER.glob("status*")):
        for row in status.read_text().splitlines()[1:]:
            _hub, port, state, *_, local_busid = row.split()
            device = _USB_DEVICES / local_busid
            in_use = int(state) == _PORT_IN_USE
            if in_use and _is_charger(device) and (address := _recorded_address(port)):
                found.append(Attachment(int(port), address, device))
    return found


def address_of(hidraw_node: Path) -> Address | None:
    """Where the charger behind this node is served, if it came over USB/IP."""
    with suppress(OSError, UserError):
        return parse_url(Path("/sys/class/hidraw", hidraw_node.name, SERVED_AT).read_text())
    try:
        attachments = attached_chargers()
    except (OSError, ValueError):
        return None
    return next((each.address for each in attachments if each.hidraw_node() == hidraw_node), None)


def share_records(address: Address) -> None:
    """usbip keeps its notes for root. Let anyone read this charger's, to find its clock."""
    with suppress(OSError):
        for record in _RECORDS.glob("port*"):
            if _recorded_address(record.name.removeprefix("port")) == address:
                record.chmod(0o644)
                _RECORDS.chmod(_RECORDS.stat().st_mode | stat.S_IXGRP | stat.S_IXOTH)


def _is_charger(device: Path) -> bool:
    try:
        ids = [int((device / name).read_text(), 16) for name in ("idVendor", "idProduct")]
    except OSError:  # still enumerating, or just gone
        return False
    return ids == [VENDOR_ID, PRODUCT_ID]


def _recorded_address(vhci_port: str) -> Address | None:
    try:
        host, port, busid = (_RECORDS / f"port{int(vhci_port)}").read_text().split()
        return Address(host, int(port), busid)
    except (OSError, ValueError):
        return None
