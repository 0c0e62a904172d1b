"""The charger's entries in sysfs, in umockdev's format, as Linux would make them."""

import os
from pathlib import Path

from htcharger.protocol import descriptors
from htcharger.protocol.descriptors import MANUFACTURER, PRODUCT_ID, VENDOR_ID
from htcharger.usb.vhci import SERVED_AT

BUS_USB = 3
PHYSICAL_PLACE = "usb-vcharger-1/input0"
_HIDRAW_MAJOR = 240
_USB = "/devices/platform/vcharger/usb1/1-1"
_INTERFACE = f"{_USB}/1-1:1.0"
_HID_NAME = f"{BUS_USB:04X}:{VENDOR_ID:04X}:{PRODUCT_ID:04X}.0001"
_HID = f"{_INTERFACE}/{_HID_NAME}"


def describe_devices(node: Path, url: str) -> dict[str, str]:
    """The USB device, its interface, the HID device and the node, by their paths under /sys.

    There is no bus or device number: libusb would open whichever real device has them.
    """
    minor = node.name.removeprefix("hidraw")
    lines = {
        _USB: [
            "E: SUBSYSTEM=usb",
            "E: DEVTYPE=usb_device",
            f"E: PRODUCT={VENDOR_ID:x}/{PRODUCT_ID:x}/{descriptors.DEVICE_VERSION_BCD:x}",
            rf"A: idVendor={VENDOR_ID:04x}\n",
            rf"A: idProduct={PRODUCT_ID:04x}\n",
            rf"A: bcdDevice={descriptors.DEVICE_VERSION_BCD:04x}\n",
            rf"A: manufacturer={MANUFACTURER}\n",
            rf"A: bMaxPower={descriptors.MAX_POWER_MA}mA\n",
            r"A: speed=12\n",
            "H: descriptors="
            + (descriptors.DEVICE_DESCRIPTOR + descriptors.CONFIGURATION_DESCRIPTOR).hex().upper(),
        ],
        _INTERFACE: [
            "E: SUBSYSTEM=usb",
            "E: DEVTYPE=usb_interface",
            "E: DRIVER=usbhid",
            r"A: bInterfaceNumber=00\n",
            r"A: bInterfaceClass=03\n",
        ],
        _HID: [
            "E: SUBSYSTEM=hid",
            "E: DRIVER=hid-generic",
            f"E: HID_ID={BUS_USB:04X}:{VENDOR_ID:08X}:{PRODUCT_ID:08X}",
            f"E: HID_NAME={MANUFACTURER}",
            f"E: HID_PHYS={PHYSICAL_PLACE}",
            "E: HID_UNIQ=",
            f"H: report_descriptor={descriptors.REPORT_DESCRIPTOR.hex().upper()}",
        ],
        f"{_HID}/hidraw/{node.name}": [
            "E: SUBSYSTEM=hidraw",
            f"E: DEVNAME={node}",
            f"E: MAJOR={_HIDRAW_MAJOR}",
            f"E: MINOR={minor}",
            f"A: dev={_HIDRAW_MAJOR}:{minor}",
            rf"A: {SERVED_AT}={url}\n",
            f"L: device=../../../{_HID_NAME}",
        ],
    }
    return {path: "\n".join([f"P: {path}", *rest, ""]) for path, rest in lines.items()}


def add_alias(root: Path, node: Path, device_number: int) -> None:
    """Lead from the number of the terminal behind an open node to the charger.

    hidapi finds an open device's strings that way, since umockdev leaves fstat() as it is.
    """
    major, minor = os.major(device_number), os.minor(device_number)
    folder = f"{_HID}/terminal-{major}-{minor}"
    (root / f"sys{folder}").mkdir(parents=True, exist_ok=True)
    (root / f"sys{folder}/uevent").write_text(
        f"MAJOR={major}\nMINOR={minor}\nDEVNAME={node.name}\n"
    )
    link = root / f"sys/dev/char/{major}:{minor}"
    link.parent.mkdir(parents=True, exist_ok=True)
    if not link.is_symlink():
        link.symlink_to(f"../..{folder}")
