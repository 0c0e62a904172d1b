"""cython-hidapi's interface, for virtual chargers alone, with no kernel and on any system.

Names, arguments, results and errors are those of its `hid` and `hidraw` modules in version 0.16.
"""

import sys
import threading
import weakref
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache, wraps
from importlib import import_module
from typing import Any, NamedTuple

from htcharger.errors import UserError
from htcharger.protocol import descriptors
from htcharger.support.terminal import reinstall_command
from htcharger.testing.driver import FEATURE, INPUT, OUTPUT, QUEUED_REPORTS, Driver
from htcharger.testing.patching import Swap, put_methods, replace_references
from htcharger.usb.address import Address, parse_url
from htcharger.usb.client import list_chargers

_BUS_USB = 1


@dataclass(eq=False)
class _OpenDevice:
    port: "Port"
    driver: Driver
    queue: deque[bytes] = field(default_factory=deque)
    is_blocking: bool = True


_ports: dict[bytes, "Port"] = {}
_open_devices: dict[int, _OpenDevice] = {}
"""By the identity of hidapi's device object, which has no room for attributes."""


class Port:
    """One charger. Like a kernel, it imports it once for all who have it open."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self.changed = threading.Condition()
        self._lock = threading.Lock()
        self._driver: Driver | None = None
        self._changes_under_way = 0

    def is_plugged(self) -> bool:
        with suppress(UserError):
            return self.address in list_chargers(self.address)
        return False

    def open(self, key: int) -> None:
        with self._lock:
            if self._driver and not self._driver.is_alive():
                self._close_driver()
            self._driver = self._driver or Driver(self.address, self._deliver, self._is_read)
            _open_devices[key] = _OpenDevice(self, self._driver)
            self._driver.wake()

    def release(self) -> None:
        """Free the charger for other clients, unless a device object still has it open."""
        with self._lock:
            if not self._readers():
                self._close_driver()

    @contextmanager
    def discarding_backlog(self) -> Iterator[None]:
        """Around a change to the charger, so that the next report is the first one after it."""
        with self._lock:
            self._changes_under_way += 1
            if self._driver:
                self._driver.cancel_read()
        try:
            yield
        finally:
            with self._lock:
                with self.changed:
                    for opening in self._readers():
                        opening.queue.clear()
                self._changes_under_way -= 1
                if self._driver:
                    self._driver.is_alive()  # so that an unplug shows in a read that does not wait
                    self._driver.wake()

    def _readers(self) -> list[_OpenDevice]:
        return [each for each in list(_open_devices.values()) if each.driver is self._driver]

    def _is_read(self) -> bool:
        return not self._changes_under_way and bool(self._readers())

    def _close_driver(self) -> None:
        if self._driver:
            self._driver.close()
        self._driver = None

    def _deliver(self, packet: bytes | None) -> None:
        with self.changed:
            for opening in self._readers():
                if packet and len(opening.queue) < QUEUED_REPORTS:
                    opening.queue.append(packet)
            self.changed.notify_all()


def _list_ports(vendor_id: int = 0, product_id: int = 0) -> list[dict[str, Any]]:
    vendor_id, product_id = _c_int(vendor_id), _c_int(product_id)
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


class _HidMethods:
    """These are put into hidapi's own class. None calls another, which a subclass may override."""

    def open(
        self, vendor_id: int = 0, product_id: int = 0, serial_number: str | None = None
    ) -> None:
        if not isinstance(serial_number, str | None):
            raise TypeError("Argument 'serial_number' has incorrect type (expected str)")
        is_ours = (_c_int(vendor_id), _c_int(product_id)) == descriptors.CHARGER_IDS
        found = _list_ports() if is_ours and not serial_number else []
        _open(self, found[0]["path"] if found else b"")

    def open_path(self, path: bytes) -> None:
        if not isinstance(path, bytes):
            raise TypeError("Argument 'path' has incorrect type (expected bytes)")
        _open(self, path)

    def close(self) -> None:
        if opening := _open_devices.pop(id(self), None):
            opening.port.release()

    def set_nonblocking(self, v: int) -> int:
        _opened(self).is_blocking = not _c_int(v)
        return 0

    def read(self, max_length: int, timeout_ms: int = 0) -> list[int]:
        opening, size, timeout_ms = _opened(self), _size(max_length), _c_int(timeout_ms)
        timeout_s = timeout_ms / 1000 if timeout_ms > 0 else None if opening.is_blocking else 0
        queue, driver, changed = opening.queue, opening.driver, opening.port.changed
        with changed:
            changed.wait_for(lambda: queue or driver.is_gone, timeout_s)
            if driver.is_gone:
                raise OSError("read error")
            return list(queue.popleft()[:size]) if queue else []

    def write(self, buff: Iterable[int]) -> int:
        return _set_report(self, OUTPUT, buff)

    def send_feature_report(self, buff: Iterable[int]) -> int:
        return _set_report(self, FEATURE, buff)

    def get_feature_report(self, report_num: int, max_length: int) -> list[int]:
        return _get_report(self, FEATURE, report_num, max_length)

    def get_input_report(self, report_num: int, max_length: int) -> list[int]:
        return _get_report(self, INPUT, report_num, max_length)

    def get_report_descriptor(self) -> list[int]:
        _opened(self)
        return list(descriptors.REPORT_DESCRIPTOR)

    def get_manufacturer_string(self) -> str:
        _opened(self)
        return descriptors.MANUFACTURER

    def get_product_string(self) -> str:
        _opened(self)
        return ""

    get_serial_number_string = get_product_string

    def get_indexed_string(self, index: int) -> str:
        _opened(self)
        is_hidraw = any(each.__module__ == "hidraw" for each in type(self).__mro__)
        if index != 1 or is_hidraw:  # hidraw has no call for it
            raise OSError("get indexed string error")
        return descriptors.MANUFACTURER

    def error(self) -> str:
        return ""


def _open(device: object, path: bytes) -> None:
    if id(device) in _open_devices:
        raise RuntimeError("already open")
    if path not in _ports:
        raise OSError("open failed") from UserError(
            "Under virtual_hid only the virtual charger opens, and only while it is plugged in. "
            "To get its path, call hid.enumerate() during the test."
        )
    try:
        _ports[path].open(id(device))
    except UserError as error:
        raise OSError("open failed") from error
    weakref.finalize(device, _open_devices.pop, id(device), None)


def _opened(device: object) -> _OpenDevice:
    if id(device) not in _open_devices:
        raise ValueError("not open") from UserError(
            "virtual_hid knows only the devices that were opened after it began. A fixture that "
            "opens one must ask for virtual_hid itself."
        )
    return _open_devices[id(device)]


def _set_report(device: object, kind: int, buff: Iterable[int]) -> int:
    try:
        return _opened(device).driver.set_report(kind, bytes(buff))
    except OSError:
        return -1


def _get_report(device: object, kind: int, report_id: int, max_length: int) -> list[int]:
    try:
        driver = _opened(device).driver
        return list(driver.get_report(kind, _c_int(report_id) & 0xFF, _size(max_length)))
    except OSError as error:
        raise OSError("read error") from error


def _c_int(value: float) -> int:
    """Cython takes any number for an int."""
    if not hasattr(value, "__int__"):
        raise TypeError("an integer is required")
    return int(value)


def _size(max_length: int) -> int:
    if (size := _c_int(max_length)) < 0:
        raise ValueError("max_length must not be negative")
    if size == 0:
        raise OSError("read error")
    return size


class _Module(NamedTuple):
    device: type
    methods: dict[str, Swap]
    enumerate: Swap


@contextmanager
def plugged_in(url: str) -> Iterator[Port]:
    """Make `hid` and `hidraw` find the served charger at this URL, in place of real devices."""
    path, port = url.encode(), Port(parse_url(url))
    with ExitStack() as stack:
        if not _ports:
            stack.enter_context(_hidapi_replaced())
        _ports[path] = port
        try:
            yield port
        finally:
            del _ports[path]
            for key, opening in list(_open_devices.items()):
                if opening.port is port:
                    _open_devices.pop(key, None)
            port.release()


@contextmanager
def _hidapi_replaced() -> Iterator[None]:
    modules = [_load(name) for name in (("hid", "hidraw") if sys.platform == "linux" else ("hid",))]
    # Code may also keep a function by itself. These are the ones that could reach a real device.
    swaps = [
        swap
        for module in modules
        for swap in (module.enumerate, module.methods["open"], module.methods["open_path"])
    ]
    for module in modules:
        put_methods(module.device, {name: swap.new for name, swap in module.methods.items()})
    try:
        replace_references(swaps)
        yield
    finally:
        for module in modules:
            put_methods(module.device, {name: swap.old for name, swap in module.methods.items()})
        replace_references([Swap(*reversed(swap)) for swap in swaps])


def _stand_in(real: Any, ours: Callable[..., Any]) -> Swap:
    def stand_in(*arguments: Any, **keywords: Any) -> Any:
        """A reference to this that outlives the test leads to the real function."""
        return (ours if _ports else swap.old)(*arguments, **keywords)

    swap = Swap(real, wraps(ours)(stand_in))
    return swap


@cache
def _load(name: str) -> _Module:
    try:
        module = import_module(name)
        methods = {
            method: _stand_in(getattr(module.device, method), ours)
            for method, ours in vars(_HidMethods).items()
            if not method.startswith("_")
        }
        return _Module(module.device, methods, _stand_in(module.enumerate, _list_ports))
    except (ImportError, AttributeError) as error:
        raise UserError(
            f"virtual_hid works with the package hidapi, and this {name} module is not from it: "
            f"{error}.\nIf your program uses the ctypes package hid (pyhidapi), leave out the "
            "fixture and run its tests with: vcharger run -- pytest\n"
            f"Otherwise uninstall the package that hides hidapi, then run: "
            f"{reinstall_command('hidapi')}"
        ) from error
