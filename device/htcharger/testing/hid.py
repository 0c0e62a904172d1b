"""cython-hidapi's interface, for virtual chargers alone, with no kernel and on any system.

Names, arguments, results and errors are those of its `hid` and `hidraw` modules.
"""

import sys
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

from htcharger.errors import UserError
from htcharger.protocol import descriptors
from htcharger.support.terminal import reinstall_command
from htcharger.testing.driver import FEATURE, INPUT, OUTPUT, QUEUED_REPORTS, Driver
from htcharger.usb.address import Address, parse_url
from htcharger.usb.client import list_chargers

_BUS_USB = 1


class _Port:
    """One charger. Like a kernel, it imports it once for all who have it open."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self.changed = threading.Condition()
        self._opening = threading.Lock()
        self._driver: Driver | None = None
        self._queues: dict[device, deque[bytes]] = {}

    def is_plugged(self) -> bool:
        with suppress(UserError):
            return self.address in list_chargers(self.address)
        return False

    def open(self, reader: "device") -> tuple[Driver, deque[bytes]]:
        with self._opening:
            if self._driver and not self._is_alive(self._driver):
                self._let_go()
            queue: deque[bytes] = deque()
            self._queues[reader] = queue
            try:
                self._driver = self._driver or Driver(self.address, self._hand_on)
            except UserError:
                self._let_go()
                raise
            return self._driver, queue

    def close(self, reader: "device | None" = None) -> None:
        """For one reader, or for all."""
        with self._opening:
            if reader is None or self._queues.keys() == {reader}:
                self._let_go()
            else:
                self._queues.pop(reader, None)

    @staticmethod
    def _is_alive(driver: Driver) -> bool:
        """Only a request shows at once that the charger was replugged a moment ago."""
        with suppress(OSError):
            return bool(driver.get_report(FEATURE, 0, 2))
        return False

    def _let_go(self) -> None:
        if self._driver:
            self._driver.close()
        self._driver, self._queues = None, {}

    def _hand_on(self, packet: bytes | None) -> None:
        with self.changed:
            for queue in list(self._queues.values()):
                if packet and len(queue) < QUEUED_REPORTS:
                    queue.append(packet)
            self.changed.notify_all()


_ports: dict[bytes, _Port] = {}


def enumerate(vendor_id: int = 0, product_id: int = 0) -> list[dict[str, Any]]:
    if vendor_id not in (0, descriptors.VENDOR_ID) or product_id not in (0, descriptors.PRODUCT_ID):
        return []
    return [
        {
            "path": path,
            "vendor_id": descriptors.VENDOR_ID,
            "product_id": descriptors.PRODUCT_ID,
            "serial_number": "",
            "release_number": descriptors.DEVICE_VERSION_BCD,
            "manufacturer_string": descriptors.MANUFACTURER,
            "product_string": "",
            "usage_page": descriptors.USAGE_PAGE,
            "usage": descriptors.USAGE,
            "interface_number": 0,
            "bus_type": _BUS_USB,
        }
        for path, port in list(_ports.items())
        if port.is_plugged()
    ]


class device:
    def __init__(self) -> None:
        self._port: _Port | None = None
        self._is_blocking = True

    def open(
        self, vendor_id: int = 0, product_id: int = 0, serial_number: str | None = None
    ) -> None:
        is_ours = (vendor_id, product_id) == descriptors.CHARGER_IDS
        found = enumerate() if is_ours and not serial_number else []
        self.open_path(found[0]["path"] if found else b"")

    def open_path(self, path: bytes) -> None:
        if not isinstance(path, bytes):
            raise TypeError(f"Argument 'path' must be bytes, not {type(path).__name__}")
        if self._port:
            raise RuntimeError("already open")
        try:
            self._driver, self._queue = _ports[path].open(self)
        except (KeyError, UserError) as error:
            raise OSError("open failed") from error
        self._port, self._is_blocking = _ports[path], True

    def close(self) -> None:
        port, self._port = self._port, None
        if port:
            port.close(self)

    def set_nonblocking(self, v: int) -> int:
        self._opened()
        self._is_blocking = not v
        return 0

    def read(self, max_length: int, timeout_ms: int = 0) -> list[int]:
        changed = self._opened().changed
        timeout_s = timeout_ms / 1000 if timeout_ms > 0 else None if self._is_blocking else 0
        with changed:
            changed.wait_for(lambda: self._queue or self._driver.is_gone, timeout_s)
            if self._driver.is_gone:
                raise OSError("read error")
            return list(self._queue.popleft()[:max_length]) if self._queue else []

    def write(self, buff: Iterable[int]) -> int:
        return self._set_report(OUTPUT, buff)

    def send_feature_report(self, buff: Iterable[int]) -> int:
        return self._set_report(FEATURE, buff)

    def get_feature_report(self, report_num: int, max_length: int) -> list[int]:
        return self._get_report(FEATURE, report_num, max_length)

    def get_input_report(self, report_num: int, max_length: int) -> list[int]:
        return self._get_report(INPUT, report_num, max_length)

    def get_report_descriptor(self, max_length: int = 4096) -> list[int]:
        self._opened()
        return list(descriptors.REPORT_DESCRIPTOR[:max_length])

    def get_manufacturer_string(self) -> str:
        self._opened()
        return descriptors.MANUFACTURER

    def get_product_string(self) -> str:
        self._opened()
        return ""

    get_serial_number_string = get_product_string

    def get_indexed_string(self, index: int) -> str:
        if index == 1:
            return self.get_manufacturer_string()
        self._opened()
        raise OSError("get indexed string error")

    def error(self) -> str:
        return ""

    def _opened(self) -> _Port:
        if not self._port:
            raise ValueError("not open")
        return self._port

    def _set_report(self, kind: int, buff: Iterable[int]) -> int:
        self._opened()
        try:
            return self._driver.set_report(kind, bytes(buff))
        except OSError:
            return -1

    def _get_report(self, kind: int, report_id: int, size: int) -> list[int]:
        self._opened()
        try:
            return list(self._driver.get_report(kind, report_id, size))
        except OSError as error:
            raise OSError("read error") from error


@contextmanager
def plugged_in(url: str) -> Iterator[None]:
    """Make `hid` and `hidraw` find the served charger at this URL, in place of real devices.

    A module that took `device` or `enumerate` from them with `from hid import` is covered too.
    """
    path, port = url.encode(), _Port(parse_url(url))
    stand_ins = _stand_ins()
    replaced = [
        (names, name, value)
        for names in (getattr(module, "__dict__", {}) for module in list(sys.modules.values()))
        for name, value in list(names.items())
        if id(value) in stand_ins and names is not globals()
    ]
    _ports[path] = port
    for names, name, real in replaced:
        names[name] = stand_ins[id(real)]
    try:
        yield
    finally:
        for names, name, real in replaced:
            names[name] = real
        del _ports[path]
        port.close()


def _stand_ins() -> dict[int, object]:
    """Each of ours, by the identity of what it replaces."""
    modules = ("hid", "hidraw") if sys.platform == "linux" else ("hid",)
    try:
        return {
            id(getattr(import_module(module), ours.__name__)): ours
            for module in modules
            for ours in (device, enumerate)
        }
    except (ImportError, AttributeError) as error:
        raise UserError(
            f"The hid module is not cython-hidapi's: {error}. Uninstall any other package of that "
            f"name, then run: {reinstall_command('hidapi')}"
        ) from error
