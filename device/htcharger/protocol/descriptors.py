"""The USB descriptors of HA0275T, built from named items."""

import struct

from htcharger.protocol.report import REPORT_SIZE

VENDOR_ID = 0x04D9
PRODUCT_ID = 0xE001
CHARGER_IDS = VENDOR_ID, PRODUCT_ID
CHARGER_IDS_TEXT = f"{VENDOR_ID:04x}:{PRODUCT_ID:04x}"
USB_VERSION_BCD = 0x0110
HID_VERSION_BCD = 0x0110
DEVICE_VERSION_BCD = 0x0100
MANUFACTURER = "Holtek"
CONTROL_PACKET_SIZE = 8
MAX_POWER_MA = 500
REPORT_ENDPOINT = 0x81
POLL_INTERVAL_MS = 10
FEATURE_REPORT_SIZE = 2
USAGE_PAGE, USAGE = 0xFF00, 1  # the first page that vendors may define

_DEVICE, _CONFIGURATION, _INTERFACE, _ENDPOINT, _HID, _REPORT = 1, 2, 4, 5, 0x21, 0x22
_HID_CLASS, _BUS_POWERED, _INTERRUPT = 3, 0x80, 3

_USAGE_PAGE, _USAGE, _USAGE_MINIMUM, _USAGE_MAXIMUM = 0x04, 0x08, 0x18, 0x28
_LOGICAL_MINIMUM, _LOGICAL_MAXIMUM, _REPORT_BITS, _REPORT_COUNT = 0x14, 0x24, 0x74, 0x94
_INPUT, _OUTPUT, _FEATURE, _COLLECTION, _END_COLLECTION = 0x80, 0x90, 0xB0, 0xA0, 0xC0
_APPLICATION, _VARIABLE = 1, 2


def _item(tag: int, value: int = 0, size: int = 1) -> bytes:
    return bytes([tag | size]) + value.to_bytes(size, "little")


def _descriptor(kind: int, layout: str, *values: int) -> bytes:
    body = struct.pack(f"<{layout}", *values)
    return bytes([len(body) + 2, kind]) + body


_BYTE_RANGE = _item(_LOGICAL_MINIMUM, 0) + _item(_LOGICAL_MAXIMUM, 255, size=2)


def _eight_byte_report(kind: int, first_usage: int) -> bytes:
    return (
        _BYTE_RANGE
        + _item(_USAGE_MINIMUM, first_usage)
        + _item(_USAGE_MAXIMUM, first_usage + REPORT_SIZE - 1)
        + _item(_REPORT_COUNT, REPORT_SIZE)
        + _item(_REPORT_BITS, 8)
        + _item(kind, _VARIABLE)
    )


REPORT_DESCRIPTOR = (
    _item(_USAGE_PAGE, USAGE_PAGE, size=2)
    + _item(_USAGE, USAGE)
    + _item(_COLLECTION, _APPLICATION)
    + _item(_REPORT_COUNT, FEATURE_REPORT_SIZE)
    + _item(_REPORT_BITS, 8)
    + _BYTE_RANGE
    + _item(_USAGE, 4)
    + _item(_USAGE, 5)
    + _item(_FEATURE, _VARIABLE)
    + _eight_byte_report(_INPUT, first_usage=0x10)
    + _eight_byte_report(_OUTPUT, first_usage=0x18)
    + _item(_END_COLLECTION, size=0)
)

DEVICE_DESCRIPTOR = _descriptor(
    _DEVICE,
    "HBBBBHHHBBBB",
    USB_VERSION_BCD,
    *(0, 0, 0),  # class, subclass and protocol are the interface's
    CONTROL_PACKET_SIZE,
    VENDOR_ID,
    PRODUCT_ID,
    DEVICE_VERSION_BCD,
    *(1, 0, 0),  # string indexes: a manufacturer, no product, no serial number
    1,  # configurations
)

HID_DESCRIPTOR = _descriptor(_HID, "HBBBH", HID_VERSION_BCD, 0, 1, _REPORT, len(REPORT_DESCRIPTOR))

_INTERFACE_DESCRIPTORS = (
    _descriptor(_INTERFACE, "7B", 0, 0, 1, _HID_CLASS, 0, 0, 0)
    + HID_DESCRIPTOR
    + _descriptor(_ENDPOINT, "BBHB", REPORT_ENDPOINT, _INTERRUPT, REPORT_SIZE, POLL_INTERVAL_MS)
)

CONFIGURATION_DESCRIPTOR = (
    _descriptor(
        _CONFIGURATION,
        "H5B",
        9 + len(_INTERFACE_DESCRIPTORS),
        *(1, 1, 0),  # one interface, configuration 1, no string
        _BUS_POWERED,
        MAX_POWER_MA // 2,
    )
    + _INTERFACE_DESCRIPTORS
)
