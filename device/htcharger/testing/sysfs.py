"""The charger's entries in a test bed's sysfs, as Linux and udev would make them."""

import os
import shutil
from pathlib import Path
from typing import NamedTuple

from htcharger.protocol import descriptors
from htcharger.protocol.descriptors import MANUFACTURER, PRODUCT_ID, VENDOR_ID
from htcharger.usb.address import Address
from htcharger.usb.vhci import SERVED_AT

BUS_USB = 3
_HIDRAW_MAJOR = 240
_UDEV_PROPERTIES = {
    "ID_BUS": "usb",
    "ID_VENDOR": MANUFACTURER,
    "ID_VENDOR_ID": f"{VENDOR_ID:04x}",
    "ID_MODEL": f"{PRODUCT_ID:04x}",
    "ID_MODEL_ID": f"{PRODUCT_ID:04x}",
    "ID_REVISION": f"{descriptors.DEVICE_VERSION_BCD:04x}",
    "ID_SERIAL": f"{MANUFACTURER}_{PRODUCT_ID:04x}",
}


class Device(NamedTuple):
    devpath: str
    subsystem: str
    properties: dict[str, str]
    attributes: dict[str, str | bytes]

    @property
    def name(self) -> str:
        return self.devpath.rpartition("/")[2]

    @property
    def number(self) -> str | None:
        """Of its node, if it has one."""
        return str(self.attributes["dev"]) if "dev" in self.attributes else None


def physical_place(address: Address) -> str:
    return f"usb-vcharger-{_port(address)}/input0"


def describe_devices(node: Path, address: Address) -> list[Device]:
    """The USB device, its interface, the HID device and the node.

    There is no bus or device number: libusb would open whichever real device has them.
    """
    product = f"{VENDOR_ID:x}/{PRODUCT_ID:x}/{descriptors.DEVICE_VERSION_BCD:x}"
    minor = node.name.removeprefix("hidraw")
    usb = Device(
        f"/devices/platform/vcharger/usb1/{address.busid}",
        "usb",
        {"DEVTYPE": "usb_device", "DRIVER": "usb", "PRODUCT": product, **_UDEV_PROPERTIES},
        {
            "idVendor": f"{VENDOR_ID:04x}",
            "idProduct": f"{PRODUCT_ID:04x}",
            "bcdDevice": f"{descriptors.DEVICE_VERSION_BCD:04x}",
            "manufacturer": MANUFACTURER,
            "bMaxPower": f"{descriptors.MAX_POWER_MA}mA",
            "speed": "12",
            "descriptors": descriptors.DEVICE_DESCRIPTOR + descriptors.CONFIGURATION_DESCRIPTOR,
        },
    )
    interface = Device(
        f"{usb.devpath}/{usb.name}:1.0",
        "usb",
        {"DEVTYPE": "usb_interface", "DRIVER": "usbhid", "PRODUCT": product, "INTERFACE": "3/0/0"},
        {
            "bInterfaceNumber": "00",
            "bInterfaceClass": "03",
            "bInterfaceSubClass": "00",
            "bInterfaceProtocol": "00",
        },
    )
    hid = Device(
        f"{interface.devpath}/{BUS_USB:04X}:{VENDOR_ID:04X}:{PRODUCT_ID:04X}.{_port(address):04X}",
        "hid",
        {
            "DRIVER": "hid-generic",
            "HID_ID": f"{BUS_USB:04X}:{VENDOR_ID:08X}:{PRODUCT_ID:08X}",
            "HID_NAME": MANUFACTURER,
            "HID_PHYS": physical_place(address),
            "HID_UNIQ": "",
            "MODALIAS": f"hid:b{BUS_USB:04X}g0001v{VENDOR_ID:08X}p{PRODUCT_ID:08X}",
        },
        {"report_descriptor": descriptors.REPORT_DESCRIPTOR},
    )
    hidraw = Device(
        f"{hid.devpath}/hidraw/{node.name}",
        "hidraw",
        {"DEVNAME": str(node), "MAJOR": str(_HIDRAW_MAJOR), "MINOR": minor},
        {"dev": f"{_HIDRAW_MAJOR}:{minor}", SERVED_AT: address.url},
    )
    return [usb, interface, hid, hidraw]


def add(root: Path, device: Device) -> None:
    folder = _folder(root, device)
    for name, value in device.attributes.items():
        _write(folder / name, value if isinstance(value, bytes) else f"{value}\n".encode())
    _write_uevent(folder, device.properties)
    _write(_udev_record(root, device), b"I:1\n")  # says that udev has finished with it
    subsystem = _subsystem(root, device)
    _link(folder / "subsystem", subsystem)
    if driver := device.properties.get("DRIVER"):
        (subsystem / "drivers" / driver).mkdir(parents=True, exist_ok=True)
        _link(folder / "driver", subsystem / "drivers" / driver)
    if device.number:
        _link(folder / "device", folder.parents[1])
        _symlink(root / "dev/.node" / device.name, device.number)  # for umockdev's stat()
    for listing in _listings(root, device):
        _link(listing, folder)


def remove(root: Path, device: Device) -> None:
    for path in (*_listings(root, device), _udev_record(root, device)):
        path.unlink(missing_ok=True)
    shutil.rmtree(_folder(root, device), ignore_errors=True)


def add_terminal(root: Path, node: Device, device_number: int) -> None:
    """Make the terminal behind an open node pass for the charger.

    hidapi finds an open device's strings by its number, which older umockdevs leave as it is.
    """
    major, minor = os.major(device_number), os.minor(device_number)
    folder = _folder(root, node).parents[1] / f"terminal-{major}-{minor}"
    _write_uevent(folder, {"MAJOR": str(major), "MINOR": str(minor), "DEVNAME": node.name})
    _link(root / f"sys/dev/char/{major}:{minor}", folder)
    _symlink(root / f"dev/.ptymap/_dev_pts_{minor}", str(node.number))  # for umockdev's isatty()


def _port(address: Address) -> int:
    return int(str(address.busid).rpartition("-")[2])


def _folder(root: Path, device: Device) -> Path:
    return root / f"sys{device.devpath}"


def _subsystem(root: Path, device: Device) -> Path:
    return root / ("sys/class" if device.number else "sys/bus") / device.subsystem


def _listings(root: Path, device: Device) -> list[Path]:
    subsystem = _subsystem(root, device)
    if device.number:
        return [root / "sys/dev/char" / device.number, subsystem / device.name]
    return [subsystem / "devices" / device.name]


def _udev_record(root: Path, device: Device) -> Path:
    name = f"c{device.number}" if device.number else f"+{device.subsystem}:{device.name}"
    return root / "run/udev/data" / name


def _write_uevent(folder: Path, properties: dict[str, str]) -> None:
    """udev's own properties go here too, since older umockdevs do not show its records."""
    lines = (f"{name}={value.removeprefix('/dev/')}\n" for name, value in properties.items())
    _write(folder / "uevent", "".join(lines).encode())


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def _link(path: Path, target: Path) -> None:
    _symlink(path, os.path.relpath(target, path.parent))


def _symlink(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink(missing_ok=True)
    path.symlink_to(text)
