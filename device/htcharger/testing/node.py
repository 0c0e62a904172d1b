"""A served charger as a hidraw node in an umockdev test bed."""

import errno
import itertools
import struct
import threading
from contextlib import suppress
from pathlib import Path

from htcharger.errors import UserError
from htcharger.protocol import descriptors
from htcharger.protocol.report import REPORT_SIZE
from htcharger.testing import sysfs
from htcharger.testing.driver import FEATURE, INPUT, OUTPUT, Driver, os_error
from htcharger.testing.report_queue import ReportQueue
from htcharger.testing.umockdev import Call, Testbed
from htcharger.usb.address import Address
from htcharger.usb.session import Firmware

# The ioctls of linux/hidraw.h, by their numbers within the type "H".
_DESCRIPTOR_SIZE, _DESCRIPTOR, _INFO = 1, 2, 3
_TEXTS = {4: descriptors.MANUFACTURER, 5: sysfs.PHYSICAL_PLACE, 8: ""}
_SET_REPORT = {6: FEATURE, 9: INPUT, 11: OUTPUT}
_GET_REPORT = {7: FEATURE, 10: INPUT, 12: OUTPUT}


def unused_node() -> Path:
    """While our node is unplugged, its name must not lead to a real device."""
    nodes = (Path(f"/dev/hidraw{number}") for number in itertools.count())
    return next(node for node in nodes if not node.exists())


class Node:
    """Answers a program's calls on the node, as Linux's hidraw would.

    Each opening needs a queue of its own, so the node is a link to a spare one. Once that is seen
    to be open, the link moves on to a new spare.
    """

    def __init__(self, testbed: Testbed, path: Path, address: Address, charger: Firmware) -> None:
        self._testbed, self._address, self._charger = testbed, address, charger
        self._link = testbed.root / path.relative_to("/")
        self._devices = sysfs.describe_devices(path, address.url)
        self._driver: Driver | None = None
        self._plug_count = 0
        self._lock = threading.Lock()
        self._spare: ReportQueue | None = None
        self._queues: list[ReportQueue] = []
        self._files: dict[int, ReportQueue | None] = {}
        """For each opening since the charger was plugged in, its queue."""
        testbed.handle(path, self)

    def follow_plug(self) -> None:
        """Appear or vanish, if the charger has. One thread calls this, and `close`."""
        plug_count = self._charger.plug_count
        if not self._charger.is_connected or plug_count != self._plug_count:
            self.close()
        if self._charger.is_connected and not self._driver:
            with suppress(UserError):  # it was unplugged again
                self._driver = Driver(self._address, self._hand_on)
                self._plug_count = plug_count
                with self._lock:
                    self._link_to_a_spare()
                for description in self._devices.values():
                    self._testbed.add(description)

    def close(self) -> None:
        if not self._driver:
            return
        self._driver.close()
        with self._lock:
            self._link.unlink(missing_ok=True)
            for queue in filter(None, [self._spare, *self._queues]):
                queue.hang_up()
            self._driver, self._spare, self._queues, self._files = None, None, [], {}
        for devpath in reversed(self._devices):
            self._testbed.remove(devpath)

    def opened(self, file: int) -> None:
        with self._lock:
            self._notice_openings()
            self._files[file] = self._queues[-1] if self._queues else None

    def read(self, call: Call) -> int | None:
        self._driver_for(call, errno.EIO)
        with self._lock:
            # A terminal would keep the rest of a report for the next read, where hidraw drops it.
            queue = self._files.get(call.file)
            if queue and queue in self._queues and len(call.buffer) < REPORT_SIZE:
                return call.fill(report) if (report := queue.take()) else None
        return None

    def write(self, call: Call) -> int:
        return self._driver_for(call, errno.ENODEV).set_report(OUTPUT, call.buffer)

    def ioctl(self, call: Call) -> int | None:
        size, kind, number = call.request >> 16 & 0x1FFF, *(call.request & 0xFFFF).to_bytes(2)
        if kind != ord("H"):
            return None  # such as FIONBIO, which works on any file
        driver = self._driver_for(call, errno.ENODEV)
        call.follow_pointer(size)
        if not (buffer := call.buffer):
            raise os_error(errno.EFAULT)
        if number in _SET_REPORT:
            return driver.set_report(_SET_REPORT[number], buffer)
        if number in _GET_REPORT:
            return call.fill(driver.get_report(_GET_REPORT[number], buffer[0], size))
        if number in _TEXTS:
            return call.fill(_TEXTS[number].encode() + b"\0")
        if number == _DESCRIPTOR_SIZE:
            call.fill(struct.pack("i", len(descriptors.REPORT_DESCRIPTOR)))
        elif number == _DESCRIPTOR and size >= 4:
            (wanted,) = struct.unpack_from("I", buffer)
            call.fill(buffer[:4] + descriptors.REPORT_DESCRIPTOR[:wanted])
        elif number == _INFO:
            call.fill(struct.pack("IHH", sysfs.BUS_USB, *descriptors.CHARGER_IDS))
        else:
            raise os_error(errno.ENOTTY)
        return 0

    def _driver_for(self, call: Call, error_if_gone: int) -> Driver:
        with self._lock:
            if not self._driver or call.file not in self._files:
                raise os_error(error_if_gone)
            return self._driver

    def _hand_on(self, packet: bytes | None) -> None:
        with self._lock:
            self._notice_openings()
            if packet:
                for queue in self._queues:
                    queue.put(packet)

    def _notice_openings(self) -> None:
        for closed in [queue for queue in self._queues if not queue.is_open()]:
            self._queues.remove(closed)
            closed.hang_up()
        if self._spare and self._spare.is_open():
            self._queues.append(self._spare)
            self._link_to_a_spare()

    def _link_to_a_spare(self) -> None:
        self._spare = ReportQueue()
        sysfs.add_alias(self._testbed.root, self._link, self._spare.device_number)
        self._link.parent.mkdir(exist_ok=True)
        draft = self._testbed.root / "next-node"
        draft.symlink_to(self._spare.path)
        draft.replace(self._link)
