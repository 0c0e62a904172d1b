"""One client's conversation with the server: bytes in, bytes out, and no I/O."""

from collections.abc import Mapping
from typing import Protocol

from usbip import protocol
from usbip.core import IN, OUT, Urb

from htcharger.usb import wire
from htcharger.usb.capture import Capture
from htcharger.usb.device import ChargerDevice
from htcharger.usb.wire import ImportStatus, UrbStatus

MAX_TRANSFER_BYTES = 0xFFFF  # the most that a control request can name
MAX_WAITING_TRANSFERS = 256
_LAST_ENDPOINT = 15
_CLOCK_TOLERANCE_S = 1.0


class ProtocolError(Exception):
    """The client broke the protocol or a limit, which costs it the connection."""


class Firmware(Protocol):
    """What USB sees of a charger. Nothing here blocks."""

    @property
    def report(self) -> bytes: ...

    def send(self) -> bytes | None:
        """This beat's packet, if there is one. It may raise HaltError."""

    @property
    def is_connected(self) -> bool: ...

    @property
    def plug_count(self) -> int: ...

    @property
    def clock(self) -> tuple[float, float]:
        """Its simulated time in seconds, and its speed."""


class Export:
    """A charger on the server's bus, and the session that has imported it."""

    def __init__(self, firmware: Firmware, number: int) -> None:
        self.busid = f"1-{number}"
        self.device = ChargerDevice(lambda: firmware.report, firmware.send)
        self.device.set_busid(self.busid)
        self.device.busnum, self.device.devnum = 1, number + 1  # address 1 is the root hub's
        self.devid: int = self.device.busnum << 16 | self.device.devnum
        self.importer: Session | None = None
        self.firmware = firmware
        self._plug_count = firmware.plug_count

    def notice_replug(self) -> None:
        """Drop the host of a charger that is unplugged, or has been since the last look."""
        plug_count = self.firmware.plug_count
        if self._plug_count != plug_count or not self.firmware.is_connected:
            self._plug_count = plug_count
            self.device.lose_power()
            if self.importer:
                self.importer.end()


class Session:
    def __init__(self, exports: Mapping[str, Export], capture: Capture | None = None) -> None:
        self.outgoing = bytearray()
        self.incoming = bytearray()
        """The start of a message that has not yet arrived whole."""
        self.export: Export | None = None
        self.clock_of: Export | None = None
        """The charger whose time this client follows, in place of importing one."""
        self.ended = False
        self._told_clock: tuple[float, bool] | None = None
        self._exports = exports
        self._capture = capture

    def receive(self, data: bytes) -> None:
        """Answer every whole message. Raises ProtocolError."""
        if self.export:
            self.export.notice_replug()
        self.incoming += data
        while not self.ended:
            if self.clock_of and self.incoming:
                raise ProtocolError("it sent more after asking for a charger's time")
            size = self._take_command(self.export) if self.export else self._take_operation()
            if not size:
                return
            del self.incoming[:size]

    def end(self) -> None:
        """Free the charger for the next client. Nothing more is added to `outgoing`."""
        self.ended = True
        if self.export:
            self.export.device.reset_bus()
            self.export.importer = None
            self.export = None

    def tell_clock(self, now_s: float) -> None:
        """Send the charger's time, unless the client can work it out from what it was last told."""
        assert self.clock_of
        t_s, speed = self.clock_of.firmware.clock
        # At the real pace it is the offset from real time that stays the same.
        is_real_pace = speed == 1
        value_s, tolerance_s = (t_s - now_s, _CLOCK_TOLERANCE_S) if is_real_pace else (t_s, 0.0)
        told = self._told_clock
        if not told or told[1] != is_real_pace or abs(told[0] - value_s) > tolerance_s:
            self._told_clock = value_s, is_real_pace
            self.outgoing += wire.CLOCK.pack(t_s, is_real_pace)

    def _take_operation(self) -> int:
        size = wire.OPERATION.size
        if len(self.incoming) < size:
            return 0
        version, code, _ = wire.OPERATION.unpack_from(self.incoming)
        if version != protocol.VERSION:
            raise ProtocolError("it does not speak USB/IP 1.1.1")
        if code == protocol.OP_REQ_DEVLIST:
            self._list()
            return size
        if code not in (protocol.OP_REQ_IMPORT, wire.OP_REQ_CLOCK):
            raise ProtocolError(f"it sent the unknown operation {code:#06x}")
        busid = self.incoming[size : size + wire.BUSID_SIZE]
        if len(busid) < wire.BUSID_SIZE:
            return 0
        answer = self._import if code == protocol.OP_REQ_IMPORT else self._follow_clock
        answer(busid.partition(b"\0")[0].decode(errors="replace"))
        return size + wire.BUSID_SIZE

    def _list(self) -> None:
        self.outgoing += wire.pack_operation(protocol.OP_REP_DEVLIST)
        connected = [each for each in self._exports.values() if each.firmware.is_connected]
        self.outgoing += len(connected).to_bytes(4)
        for export in connected:
            self.outgoing += protocol.pack_usb_device(export.device)
            for triple in export.device.interface_triples():
                self.outgoing += bytes([*triple, 0])
        self.end()

    def _import(self, busid: str) -> None:
        if export := self._exports.get(busid):
            export.notice_replug()
        if not export or export.importer or not export.firmware.is_connected:
            status = ImportStatus.BUSY if export and export.importer else ImportStatus.NO_DEVICE
            self.outgoing += wire.pack_operation(protocol.OP_REP_IMPORT, status)
            self.end()
            return
        self.export, export.importer = export, self
        self.outgoing += wire.pack_operation(protocol.OP_REP_IMPORT)
        self.outgoing += protocol.pack_usb_device(export.device)

    def _follow_clock(self, busid: str) -> None:
        self.clock_of = self._exports.get(busid)
        status = ImportStatus.OK if self.clock_of else ImportStatus.NO_DEVICE
        self.outgoing += wire.pack_operation(wire.OP_REP_CLOCK, status)
        if not self.clock_of:
            self.end()

    def _take_command(self, export: Export) -> int:
        size = wire.HEADER_SIZE
        if len(self.incoming) < size:
            return 0
        urb = wire.parse_command(bytes(self.incoming[:size]))
        if urb.command == protocol.CMD_UNLINK:
            self._unlink(export, urb)
            return size
        _check_submit(urb, export.device)
        if urb.direction == OUT:
            size += urb.length
            if len(self.incoming) < size:
                return 0
            urb.buffer = bytes(self.incoming[wire.HEADER_SIZE : size])
        if self._capture:
            self._capture.submitted(export.devid, urb)
        export.device.handle_urb(urb, self._complete)
        return size

    def _unlink(self, export: Export, request: Urb) -> None:
        status = UrbStatus.OK  # too late: its completion is already on the way, ahead of this
        if cancelled := export.device.cancel_urb(request.flags):
            status = cancelled.status = UrbStatus.CANCELLED
            self._record(cancelled)
        self.outgoing += wire.pack_unlink_reply(request.seqnum, status)

    def _complete(self, urb: Urb) -> None:
        self._record(urb)
        if not self.ended:
            self.outgoing += wire.pack_completion(urb)

    def _record(self, urb: Urb) -> None:
        if self._capture and self.export:
            self._capture.completed(self.export.devid, urb)


def _check_submit(urb: Urb, device: ChargerDevice) -> None:
    if urb.command != protocol.CMD_SUBMIT:
        raise ProtocolError(f"it sent the unknown command {urb.command:#x}")
    if urb.direction not in (IN, OUT) or urb.ep > _LAST_ENDPOINT:
        raise ProtocolError("it named an endpoint that USB cannot have")
    if not 0 <= urb.length <= MAX_TRANSFER_BYTES:
        raise ProtocolError(f"its transfer length is not from 0 to {MAX_TRANSFER_BYTES:,}")
    if urb.seqnum in device.waiting:
        raise ProtocolError("it reused the number of a pending transfer")
    if urb.ep and len(device.waiting) >= MAX_WAITING_TRANSFERS:
        raise ProtocolError(f"it left more than {MAX_WAITING_TRANSFERS} transfers pending")
