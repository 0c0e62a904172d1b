"""A served charger as a hidraw node in an umockdev test bed."""

import errno
import itertools
import struct
import termios
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from htcharger.errors import UserError
from htcharger.protocol import descriptors
from htcharger.protocol.report import REPORT_SIZE
from htcharger.support.terminal import tell
from htcharger.testing import sysfs
from htcharger.testing.driver import FEATURE, INPUT, OUTPUT, Driver, os_error
from htcharger.testing.report_queue import ReportQueue
from htcharger.testing.uevents import Uevents
from htcharger.testing.umockdev import Call, Testbed
from htcharger.usb.server import Server

# The ioctls of linux/hidraw.h, by their numbers within the type "H".
_DESCRIPTOR_SIZE, _DESCRIPTOR, _INFO = (1, 4), (2, 4100), (3, 8)  # each with its only size
_NAME, _PLACE, _SERIAL = 4, 5, 8
_SET_REPORT = {6: FEATURE, 9: INPUT, 11: OUTPUT}
_GET_REPORT = {7: FEATURE, 10: INPUT, 12: OUTPUT}
_FOR_ANY_FILE = (termios.FIONBIO, termios.FIOASYNC, termios.FIOCLEX, termios.FIONCLEX)
_READS = 2  # an ioctl's direction
_LONGEST_DESCRIPTOR = 4095
_WRITE_SIZE = 1 + REPORT_SIZE  # the report ID comes first


def unused_nodes() -> Iterator[Path]:
    """While a node of ours is unplugged, its name must not lead to a real device."""
    nodes = (Path(f"/dev/hidraw{number}") for number in itertools.count())
    return (node for node in nodes if not node.exists())


class Node:
    """Answers a program's calls on the node, as Linux's hidraw would.

    Each opening needs a queue of its own, so the node is a link to a spare one. Once that is seen
    to be open, the link moves on to a new spare.
    """

    def __init__(
        self, testbed: Testbed, uevents: Uevents, path: Path, server: Server, busid: str
    ) -> None:
        self.path = path
        self._was_opened = False
        self._root, self._uevents = testbed.root, uevents
        self._address, self._charger = server.address._replace(busid=busid), server.firmware(busid)
        self._link = testbed.root / path.relative_to("/")
        self._devices = sysfs.describe_devices(path, self._address)
        place = sysfs.physical_place(self._address)
        self._texts = {_NAME: descriptors.MANUFACTURER, _PLACE: place, _SERIAL: ""}
        self._sending = threading.Lock()
        self._unsent: list[bytes] = []
        self._driver: Driver | None = None
        self._plug_count = 0
        self._lock = threading.Lock()
        self._spare: ReportQueue | None = None
        self._queues: list[ReportQueue] = []
        self._files: dict[int, ReportQueue | None] = {}
        """For each opening since the charger was plugged in, its queue."""
        testbed.handle(path, self)

    @property
    def was_overlooked(self) -> bool:
        """It is plugged in, but no program has ever opened it."""
        return self._driver is not None and not self._was_opened

    def follow_plug(self) -> None:
        """Appear or vanish, if the charger has. One thread calls this, and `close`."""
        plug_count = self._charger.plug_count
        is_same_plug = self._charger.is_connected and plug_count == self._plug_count
        if self._driver and (self._driver.is_gone or not is_same_plug):
            self.close()
        if self._charger.is_connected and not self._driver:
            with suppress(UserError):  # it was unplugged again
                self._driver = Driver(self._address, self._deliver, self._is_open)
                self._plug_count = plug_count
                with self._lock:
                    self._link_to_a_spare()
                for device in self._devices:
                    sysfs.add(self._root, device)
                    self._uevents.send("add", device)

    def send_writes(self) -> None:
        """Pass on what programs have written to the terminals."""
        with self._sending:
            with self._lock:
                queues = filter(None, [*self._queues, self._spare])
                chunks = [*self._unsent, *(queue.take_written() for queue in queues)]
                driver, self._unsent = self._driver, []
            if not driver:
                return
            for chunk in filter(None, chunks):
                size = len(chunk) if len(chunk) % _WRITE_SIZE else _WRITE_SIZE
                for start in range(0, len(chunk), size):
                    self._send_write(driver, chunk[start : start + size])

    def close(self) -> None:
        if not self._driver:
            return
        self.send_writes()
        self._driver.close()
        with self._lock:
            self._link.unlink(missing_ok=True)
            for queue in filter(None, [self._spare, *self._queues]):
                queue.hang_up()
            self._driver, self._spare, self._queues, self._files = None, None, [], {}
        for device in reversed(self._devices):
            sysfs.remove(self._root, device)
            self._uevents.send("remove", device)

    def opened(self, file: int) -> None:
        with self._lock:
            self._was_opened = True
            self._notice_openings()
            self._files[file] = self._queues[-1] if self._queues else None
            if self._driver:
                self._driver.wake()

    def read(self, call: Call) -> int | None:
        self._driver_for(call, errno.EIO)
        with self._lock:
            queue = self._files.get(call.file)
            if queue and queue in self._queues and (report := queue.answer_read(len(call.buffer))):
                return call.fill(report)
        return None

    def write(self, call: Call) -> int | None:
        driver = self._driver_for(call, errno.ENODEV)
        self.send_writes()
        if len(call.buffer) == _WRITE_SIZE and call.buffer[0] == 0:
            return None  # only the terminal knows whether it was opened for writing
        return driver.set_report(OUTPUT, call.buffer)

    def ioctl(self, call: Call) -> int | None:
        if call.request in _FOR_ANY_FILE:
            return None
        size, kind, number = call.request >> 16 & 0x1FFF, *(call.request & 0xFFFF).to_bytes(2)
        driver = self._driver_for(call, errno.ENODEV)
        if kind != ord("H") or not size:
            raise os_error(errno.EINVAL)
        self.send_writes()
        call.follow_pointer(size)
        if not (buffer := call.buffer):
            raise os_error(errno.EFAULT)
        if number in _SET_REPORT:
            return driver.set_report(_SET_REPORT[number], buffer)
        if number in _GET_REPORT:
            return call.fill(driver.get_report(_GET_REPORT[number], buffer[0], size))
        if call.request >> 30 != _READS:
            raise os_error(errno.EINVAL)
        if number in self._texts:
            return call.fill(self._texts[number].encode() + b"\0")
        if (number, size) == _DESCRIPTOR_SIZE:
            call.fill(struct.pack("i", len(descriptors.REPORT_DESCRIPTOR)))
        elif (number, size) == _DESCRIPTOR:
            (wanted,) = struct.unpack_from("I", buffer)
            if wanted > _LONGEST_DESCRIPTOR:
                raise os_error(errno.EINVAL)
            call.fill(buffer[:4] + descriptors.REPORT_DESCRIPTOR[:wanted])
        elif (number, size) == _INFO:
            call.fill(struct.pack("IHH", sysfs.BUS_USB, *descriptors.CHARGER_IDS))
        else:
            raise os_error(errno.ENOTTY)
        return 0

    def _driver_for(self, call: Call, error_if_gone: int) -> Driver:
        with self._lock:
            if not self._driver or call.file not in self._files:
                raise os_error(error_if_gone)
            return self._driver

    def _send_write(self, driver: Driver, data: bytes) -> None:
        try:
            driver.set_report(OUTPUT, data)
        except OSError as error:
            if error.errno != errno.ENODEV:
                tell(
                    f"Warning: the charger refused a write of {len(data)} bytes to {self.path}, "
                    f"but the program got no error. Write a zero and then {REPORT_SIZE} bytes."
                )

    def _is_open(self) -> bool:
        """Linux asks for reports only while a program has the node open."""
        with self._lock:
            self._notice_openings()
            return bool(self._queues)

    def _deliver(self, packet: bytes | None) -> None:
        with self._lock:
            if packet:
                for queue in self._queues:
                    queue.put(packet)

    def _notice_openings(self) -> None:
        for closed in [queue for queue in self._queues if not queue.is_open()]:
            self._queues.remove(closed)
            self._unsent.append(closed.take_written())
            closed.hang_up()
        if self._spare and self._spare.is_open():
            self._queues.append(self._spare)
            self._link_to_a_spare()

    def _link_to_a_spare(self) -> None:
        self._spare = ReportQueue()
        sysfs.add_terminal(self._root, self._devices[-1], self._spare.device_number)
        draft = self._root / f"next-{self.path.name}"
        draft.symlink_to(self._spare.path)
        draft.replace(self._link)
