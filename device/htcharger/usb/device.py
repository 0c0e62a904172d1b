"""The charger's USB chip: it answers transfers, and knows nothing of sockets or time."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from usbip import core
from usbip.classes.device import hid
from usbip.core import IN, DeviceDescriptor, Setup, Stall, Urb
from usbip.device import USBDevice

from htcharger.protocol import descriptors
from htcharger.protocol.faults import HaltError
from htcharger.protocol.report import REPORT_SIZE
from htcharger.usb.wire import UrbStatus

Respond = Callable[[Urb], None]
KEPT_WRITES = 1000

_FROM_DEVICE, _FROM_INTERFACE, _FROM_ENDPOINT = 0x80, 0x81, 0x82
_TO_DEVICE, _TO_INTERFACE, _TO_ENDPOINT = 0x00, 0x01, 0x02
_FROM_HID, _TO_HID = 0xA1, 0x21
_GET_STATUS, _CLEAR_FEATURE, _SET_FEATURE, _SET_ADDRESS, _GET_DESCRIPTOR = 0, 1, 3, 5, 6
_GET_CONFIGURATION, _SET_CONFIGURATION, _GET_INTERFACE, _SET_INTERFACE = 8, 9, 10, 11
_PORT_RESET = (0x23, _SET_FEATURE, 4)  # meant for a hub, but USB/IP clients send it to the device

_ANY = range(0x10000)
_ZERO = (0,)
_ENDPOINT_ZERO = (0x00, 0x80)
_ENDPOINTS = (*_ENDPOINT_ZERO, descriptors.REPORT_ENDPOINT)
_IDLE_RATES = range(0, 0x10000, 0x100)
_STORED_REPORTS = {
    hid.REPORT_OUTPUT: REPORT_SIZE,
    hid.REPORT_FEATURE: descriptors.FEATURE_REPORT_SIZE,
}


def _index_zero(*kinds: int) -> tuple[int, ...]:
    """The values of wValue that name these kinds of descriptor or report, with no index or ID."""
    return tuple(kind << 8 for kind in kinds)


class _Allowed(NamedTuple):
    values: range | tuple[int, ...] = _ZERO
    indexes: range | tuple[int, ...] = _ZERO
    when_unconfigured: bool = False
    """Even then, the only endpoint that a request may name is endpoint 0."""


# Every request that the charger takes (USB 2.0 section 9.4, HID 1.11 section 7). The rest stall.
# The package alone would acknowledge any configuration, interface, endpoint or feature.
_REQUESTS = {
    (_FROM_DEVICE, _GET_STATUS): _Allowed(when_unconfigured=True),
    (_FROM_INTERFACE, _GET_STATUS): _Allowed(),
    (_FROM_ENDPOINT, _GET_STATUS): _Allowed(indexes=_ENDPOINTS, when_unconfigured=True),
    (_TO_ENDPOINT, _CLEAR_FEATURE): _Allowed(indexes=_ENDPOINTS, when_unconfigured=True),
    (_TO_ENDPOINT, _SET_FEATURE): _Allowed(indexes=(descriptors.REPORT_ENDPOINT,)),
    (_TO_DEVICE, _SET_ADDRESS): _Allowed(range(128), when_unconfigured=True),
    (_FROM_DEVICE, _GET_DESCRIPTOR): _Allowed(
        (*_index_zero(core.DT_DEVICE, core.DT_CONFIG, core.DT_STRING), core.DT_STRING << 8 | 1),
        indexes=_ANY,
        when_unconfigured=True,
    ),
    (_FROM_INTERFACE, _GET_DESCRIPTOR): _Allowed(
        _index_zero(hid.HID_DT_HID, hid.HID_DT_REPORT), when_unconfigured=True
    ),
    (_FROM_DEVICE, _GET_CONFIGURATION): _Allowed(when_unconfigured=True),
    (_TO_DEVICE, _SET_CONFIGURATION): _Allowed((0, 1), when_unconfigured=True),
    (_FROM_INTERFACE, _GET_INTERFACE): _Allowed(),
    (_TO_INTERFACE, _SET_INTERFACE): _Allowed(),
    (_FROM_HID, hid.GET_REPORT): _Allowed(_index_zero(hid.REPORT_INPUT, *_STORED_REPORTS)),
    (_TO_HID, hid.SET_REPORT): _Allowed(_index_zero(*_STORED_REPORTS)),
    (_FROM_HID, hid.GET_IDLE): _Allowed(),
    (_TO_HID, hid.SET_IDLE): _Allowed(_IDLE_RATES),
}


class Written(NamedTuple):
    """The latest reports that the charger took from its hosts, oldest first, with no report ID."""

    output_reports: list[bytes]
    feature_reports: list[bytes]


class _ChargerHid(hid.HID):  # type: ignore[misc]
    def __init__(self, present_report: Callable[[], bytes]) -> None:
        super().__init__(
            descriptors.REPORT_DESCRIPTOR,
            in_ep=descriptors.REPORT_ENDPOINT,
            in_mps=REPORT_SIZE,
            in_interval=descriptors.POLL_INTERVAL_MS,
            bcd_hid=descriptors.HID_VERSION_BCD,
            get_report=self._read,
            set_report=self._store,
        )
        self._present_report = present_report
        self.writes = {kind: deque[bytes](maxlen=KEPT_WRITES) for kind in _STORED_REPORTS}
        self.clear_reports()

    def clear_reports(self) -> None:
        self._stored = {kind: bytes(size) for kind, size in _STORED_REPORTS.items()}

    def on_reset(self) -> None:
        self._idle.clear()

    def _read(self, kind: int, _report_id: int, _length: int) -> bytes:
        return self._present_report() if kind == hid.REPORT_INPUT else self._stored[kind]

    def _store(self, kind: int, _report_id: int, data: bytes) -> None:
        if len(data) != _STORED_REPORTS[kind]:
            raise Stall
        self._stored[kind] = data
        self.writes[kind].append(data)


class ChargerDevice(USBDevice):  # type: ignore[misc]
    """Its endpoint holds one report, which is always the present one: there is no queue.

    `send` gives it for a waiting read, at most once a beat. It may give None or raise HaltError.
    """

    def __init__(
        self, present_report: Callable[[], bytes], send: Callable[[], bytes | None]
    ) -> None:
        super().__init__(
            descriptors.VENDOR_ID,
            descriptors.PRODUCT_ID,
            manufacturer=descriptors.MANUFACTURER,
            bcdDevice=descriptors.DEVICE_VERSION_BCD,
        )
        self._send = send
        self._hid: _ChargerHid = self.add(_ChargerHid(present_report))
        self.waiting: dict[int, tuple[Urb, Respond]] = {}
        """The reads that wait for a report, oldest first, by sequence number."""
        self.reset_bus()

    @property
    def written(self) -> Written:
        writes = self._hid.writes
        return Written(list(writes[hid.REPORT_OUTPUT]), list(writes[hid.REPORT_FEATURE]))

    def device_descriptor(self) -> DeviceDescriptor:
        return DeviceDescriptor.parse(descriptors.DEVICE_DESCRIPTOR)

    def config_bytes(self) -> bytes:
        return descriptors.CONFIGURATION_DESCRIPTOR

    def lose_power(self) -> None:
        self._hid.clear_reports()

    def reset_bus(self) -> None:
        # A USB/IP server resets and enumerates its devices itself, so a client finds them
        # configured.
        self.config = 1
        self.reset_io()

    def reset_io(self) -> None:
        self._fail_waiting(UrbStatus.SHUT_DOWN)
        self._report_ready = True
        super().reset_io()

    def beat(self) -> None:
        """The firmware fills the endpoint."""
        self._report_ready = True
        self._deliver()

    def cancel_urb(self, seqnum: int) -> Urb | None:
        """Return the transfer if it was still waiting. It then never completes."""
        urb, _ = self.waiting.pop(seqnum, (None, None))
        return urb

    def handle_urb(self, urb: Urb, respond: Respond) -> None:
        """Call `respond` now, or for a read that has to wait, at a later beat.

        Nothing goes through the package's own handler, which prints if USBIP_DEBUG is set.
        """
        if urb.ep == 0:
            self._control(urb)
            if self._hid.in_ep.halted:
                self._fail_waiting(UrbStatus.STALL)
        elif urb.ep_addr != descriptors.REPORT_ENDPOINT or self._hid.in_ep.halted:
            urb.status = UrbStatus.STALL
        elif not self.config:
            urb.status = UrbStatus.NO_ANSWER
        else:
            self.waiting[urb.seqnum] = urb, respond
            self._deliver()
            return
        respond(urb)

    def _deliver(self) -> None:
        if not (self._report_ready and self.waiting):
            return
        self._report_ready = False
        try:
            packet = self._send()
        except HaltError:
            self._hid.in_ep.stall()
            self._fail_waiting(UrbStatus.STALL)
            return
        if packet is not None:
            urb, respond = self.waiting.pop(next(iter(self.waiting)))
            urb.buffer = packet[: urb.length]
            urb.actual = len(urb.buffer)
            urb.status = UrbStatus.OVERFLOW if urb.length < len(packet) else UrbStatus.OK
            respond(urb)

    def _fail_waiting(self, status: UrbStatus) -> None:
        failed, self.waiting = self.waiting, {}
        for urb, respond in failed.values():
            urb.status = status
            respond(urb)

    def _control(self, urb: Urb) -> None:
        setup = Setup.parse(urb.setup)
        try:
            if setup.wLength and setup.direction != urb.direction:
                raise Stall
            answer = self._answer(setup, urb.buffer)
        except Stall:
            urb.status = UrbStatus.STALL
            return
        if urb.direction == IN:
            urb.buffer = answer[: min(setup.wLength, urb.length)]
        urb.actual = len(urb.buffer)

    def _answer(self, setup: Setup, data: bytes) -> bytes:
        request = setup.bmRequestType, setup.bRequest
        if (*request, setup.wValue) == _PORT_RESET:
            self.reset_bus()
            return b""
        allowed = _REQUESTS.get(request)
        names_endpoint = setup.bmRequestType in (_FROM_ENDPOINT, _TO_ENDPOINT)
        if (
            allowed is None
            or setup.wValue not in allowed.values
            or setup.wIndex not in allowed.indexes
            or not (self.config or allowed.when_unconfigured)
            or (not self.config and names_endpoint and setup.wIndex not in _ENDPOINT_ZERO)
        ):
            raise Stall
        if setup.type == core.CLASS:
            return bytes(self._hid.on_control(setup, data))
        if request == (_TO_INTERFACE, _SET_INTERFACE):
            self._hid.in_ep.clear_halt()
        return bytes(self._standard(setup))
