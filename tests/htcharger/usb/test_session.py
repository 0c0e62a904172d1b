"""The protocol and the device, with no sockets: each test makes the beats itself."""

import io
import itertools
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from htcharger.usb.session import MAX_WAITING_TRANSFERS, Export, ProtocolError, Session
from tests.support import usbip_host as host
from tests.support.firmware import FixedFirmware
from tests.support.usbip_host import (
    CANCELLED,
    RET_SUBMIT,
    RET_UNLINK,
    STALL,
    Reply,
    control,
    submit,
    unlink,
)

REPORT = bytes.fromhex("16448573093c0000")
GET_DEVICE = control(1, 0x80, 6, 0x0100, length=18)
HALT, CLEAR_HALT = (0x02, 3, 0, 0x81), (0x02, 1, 0, 0x81)


class Bus:
    """One charger, imported by one client."""

    def __init__(self):
        self.firmware = FixedFirmware(REPORT)
        self.export = Export(self.firmware, 1)
        self.session = self.connect()
        assert self.session.outgoing.startswith(host.IMPORTED)
        self.session.outgoing.clear()

    def connect(self, request=host.import_request()):  # noqa: B008
        session = Session({"1-1": self.export})
        session.receive(request)
        return session

    def send(self, message, has_data=True):
        self.session.receive(message)
        return self._replies(has_data)

    def beat(self):
        self.export.device.beat()
        return self._replies()

    def request(self, *setup, **options):
        """A control request's data, or its status if that is an error."""
        *_, reply = self.send(control(999, *setup, **options), has_data=setup[0] & 0x80)
        return reply.status or reply.data

    def wait(self, *seqnums):
        """Empty the endpoint, then leave these reads waiting."""
        assert self.send(submit(900))
        assert self.send(b"".join(map(submit, seqnums))) == []

    def _replies(self, has_data=True):
        size, stream = len(self.session.outgoing), io.BytesIO(self.session.outgoing)
        self.session.outgoing.clear()
        replies = []
        while stream.tell() < size:
            replies.append(host.parse_reply(stream.read, has_data))
        return replies


@pytest.fixture
def bus():
    return Bus()


@pytest.mark.parametrize(
    ("request_type", "value", "descriptor"),
    [
        (0x80, 0x0100, host.DEVICE_DESCRIPTOR),
        (0x80, 0x0200, host.CONFIGURATION_DESCRIPTOR),
        (0x80, 0x0300, bytes.fromhex("04030904")),
        (0x80, 0x0301, b"\x0e\x03H\0o\0l\0t\0e\0k\0"),
        (0x81, 0x2100, host.CONFIGURATION_DESCRIPTOR[18:27]),
        (0x81, 0x2200, host.REPORT_DESCRIPTOR),
    ],
)
def test_a_descriptor_is_cut_to_the_length_asked_for(bus, request_type, value, descriptor):
    for length in (0, 1, 8, 9, len(descriptor), 255, 0xFFFF):
        assert bus.request(request_type, 6, value, length=length) == descriptor[:length]


def test_an_answer_never_overruns_the_transfer(bus):
    short = submit(1, ep=0, length=4, setup=GET_DEVICE[40:])
    assert bus.send(short) == [Reply(RET_SUBMIT, 1, 0, host.DEVICE_DESCRIPTOR[:4])]


STALLED = {
    "device qualifier": (0x80, 6, 0x0600, 0, 10),
    "BOS": (0x80, 6, 0x0F00, 0, 5),
    "second configuration": (0x80, 6, 0x0201, 0, 9),
    "string 2": (0x80, 6, 0x0302, 0x409, 255),
    "Microsoft's string": (0x80, 6, 0x03EE, 0, 18),
    "report descriptor of interface 1": (0x81, 6, 0x2200, 1, 53),
    "set descriptor": (0x00, 7, 0x0100),
    "configuration 2": (0x00, 9, 2),
    "alternate setting 1": (0x01, 11, 1),
    "remote wake-up": (0x00, 3, 1),
    "status of endpoint 2": (0x82, 0, 0, 0x82, 2),
    "halt of endpoint 2": (0x02, 3, 0, 0x82),
    "synch frame": (0x82, 12, 0, 0x81, 2),
    "report with an ID": (0xA1, 1, 0x0101, 0, 8),
    "report of kind 4": (0xA1, 1, 0x0400, 0, 8),
    "boot protocol": (0x21, 11, 0),
    "get protocol": (0xA1, 3, 0, 0, 1),
    "class request to the device": (0xA0, 1, 0x0100, 0, 8),
    "vendor request": (0xC0, 1, 0, 0, 8),
}


@pytest.mark.parametrize("setup", STALLED.values(), ids=STALLED)
def test_an_unknown_request_stalls_and_the_next_one_works(bus, setup):
    assert bus.request(*setup) == STALL
    assert bus.request(0x80, 0, length=2) == b"\0\0"


def test_a_request_in_the_wrong_direction_stalls(bus):
    backwards = submit(1, direction=0, ep=0, length=0, setup=GET_DEVICE[40:])
    assert bus.send(backwards) == [Reply(RET_SUBMIT, 1, STALL)]


@pytest.mark.parametrize(("direction", "ep"), [(1, 2), (0, 1), (1, 15)])
def test_a_missing_endpoint_stalls(bus, direction, ep):
    assert bus.send(submit(1, direction=direction, ep=ep, length=0))[0].status == STALL


@pytest.mark.parametrize(("kind", "data"), [(0x0200, b"12345678"), (0x0300, b"ab")])
def test_output_and_feature_reports_are_stored(bus, kind, data):
    assert bus.request(0xA1, 1, kind, length=64) == bytes(len(data))
    assert bus.request(0x21, 9, kind, data=data) == b""
    assert bus.request(0x21, 9, kind, data=data + b"!") == STALL
    assert bus.request(0xA1, 1, kind, length=64) == data


def test_the_input_report_can_be_read_but_not_set(bus):
    assert bus.request(0x21, 9, 0x0100, data=bytes(8)) == STALL
    assert bus.request(0xA1, 1, 0x0100, length=8) == REPORT


def test_the_idle_rate_is_kept_until_a_reset(bus):
    assert bus.request(0x21, 10, 0x7D00) == b""
    assert bus.request(0xA1, 2, length=1) == b"\x7d"
    assert bus.request(0x23, 3, 4, 1) == b""  # the port reset that usbip-win2 sends
    assert bus.request(0xA1, 2, length=1) == b"\0"


def test_waiting_reads_get_one_report_a_beat_in_order(bus):
    bus.wait(1, 2)
    assert bus.beat() == [Reply(RET_SUBMIT, 1, 0, REPORT)]
    assert bus.beat() == [Reply(RET_SUBMIT, 2, 0, REPORT)]
    assert bus.beat() == []


def test_a_late_reader_gets_the_present_state_and_no_backlog(bus):
    for _ in range(100):
        bus.beat()
    bus.firmware.report = b"just now"
    assert bus.send(submit(1) + submit(2)) == [Reply(RET_SUBMIT, 1, 0, b"just now")]


@pytest.mark.parametrize(("length", "status"), [(0, -75), (4, -75), (8, 0), (64, 0)])
def test_a_read_shorter_than_the_packet_overflows(bus, length, status):
    assert bus.send(submit(1, length=length)) == [Reply(RET_SUBMIT, 1, status, REPORT[:length])]


@pytest.mark.parametrize("packets", [0, -1, 0x7FFFFFFF])
def test_number_of_packets_is_ignored(bus, packets):
    assert bus.send(submit(1, packets=packets)) == [Reply(RET_SUBMIT, 1, 0, REPORT)]


def test_a_cancelled_read_never_completes_and_loses_no_report(bus):
    bus.wait(1)
    assert bus.send(unlink(2, victim=1)) == [Reply(RET_UNLINK, 2, CANCELLED)]
    assert bus.beat() == []
    assert bus.send(submit(3)) == [Reply(RET_SUBMIT, 3, 0, REPORT)]


def test_cancelling_too_late_answers_zero_after_the_completion(bus):
    replies = bus.send(submit(1) + unlink(2, victim=1))
    assert replies == [Reply(RET_SUBMIT, 1, 0, REPORT), Reply(RET_UNLINK, 2, 0)]


@pytest.mark.parametrize("clear", [CLEAR_HALT, (0x01, 11), (0x00, 9, 1), (0x23, 3, 4, 1)])
def test_a_halt_stalls_reads_until_it_is_cleared(bus, clear):
    bus.wait(1)
    assert bus.send(control(2, *HALT)) == [Reply(RET_SUBMIT, 1, STALL), Reply(RET_SUBMIT, 2, 0)]
    assert bus.request(0x82, 0, 0, 0x81, 2) == b"\1\0"
    assert bus.beat() + bus.send(submit(3)) == [Reply(RET_SUBMIT, 3, STALL)]
    assert bus.request(*clear) == b""
    assert bus.request(0x82, 0, 0, 0x81, 2) == b"\0\0"
    assert bus.send(submit(4)) == [Reply(RET_SUBMIT, 4, 0, REPORT)]


def test_unconfiguring_ends_waiting_reads_and_turns_the_interface_off(bus):
    bus.wait(1)
    assert bus.send(control(2, 0, 9, 0)) == [Reply(RET_SUBMIT, 1, -108), Reply(RET_SUBMIT, 2, 0)]
    assert bus.request(0x80, 8, length=1) == b"\0"
    assert bus.request(0x81, 10, length=1) == STALL
    assert bus.send(submit(3)) == [Reply(RET_SUBMIT, 3, -71)]
    assert bus.request(0, 9, 1) == b""
    assert bus.request(0x81, 10, length=1) == b"\0"


@pytest.mark.parametrize("endpoint", [0x00, 0x80, 0x81])
def test_while_unconfigured_only_endpoint_0_has_a_status_and_a_halt_to_clear(bus, endpoint):
    """USB 2.0, sections 9.4.1 and 9.4.5, on the Address state."""
    assert bus.request(0, 9, 0) == b""
    answers = bus.request(0x82, 0, 0, endpoint, length=2), bus.request(0x02, 1, 0, endpoint)
    assert answers == ((STALL, STALL) if endpoint == 0x81 else (bytes(2), b""))
    assert bus.request(0x81, 0, length=2) == STALL


def test_a_reply_has_0_packets_as_from_linux_whatever_the_request_had(bus):
    bus.session.receive(submit(1, packets=-1))
    assert bus.session.outgoing[0x20:0x24] == bytes(4)


@pytest.mark.parametrize(("busid", "status"), [("1-1", 2), ("1-2", 4), ("", 4)])
def test_a_refused_import_leaves_the_first_client_alone(bus, busid, status):
    bus.wait(1)
    second = bus.connect(host.import_request(busid))
    assert (second.outgoing, second.ended) == (host.IMPORTED[:7] + bytes([status]), True)
    assert bus.beat() == [Reply(RET_SUBMIT, 1, 0, REPORT)]


def test_the_next_client_inherits_no_halt(bus):
    bus.request(*HALT)
    bus.session.end()
    bus.session = bus.connect()
    bus.session.outgoing.clear()
    assert bus.send(submit(1)) == [Reply(RET_SUBMIT, 1, 0, REPORT)]


def test_a_replug_ends_the_session_and_clears_stored_reports(bus):
    bus.request(0x21, 9, 0x0300, data=b"ab")
    bus.firmware.plug_count += 1
    assert (bus.send(submit(1)), bus.session.ended) == ([], True)
    bus.session = bus.connect()
    bus.session.outgoing.clear()
    assert bus.request(0xA1, 1, 0x0300, length=2) == b"\0\0"


def test_the_limit_on_pending_reads_is_exact(bus):
    bus.wait(*range(MAX_WAITING_TRANSFERS))
    assert bus.request(0x80, 8, length=1) == b"\1"
    with pytest.raises(ProtocolError, match="pending"):
        bus.send(submit(5000))


@pytest.mark.parametrize(
    "message",
    [
        submit(2, length=0x10000),
        submit(2, direction=0, length=0x7FFFFFFF),
        submit(2, length=-1),
        submit(2, ep=16),
        submit(2, direction=2),
        submit(1),
        bytes(48),
    ],
)
def test_a_bad_command_is_refused_from_its_header_alone(bus, message):
    bus.wait(1)
    with pytest.raises(ProtocolError):
        bus.send(message)


@pytest.mark.slow
@given(st.lists(st.sampled_from(["read", "cancel", "beat", "halt", "clear", "reset"])), st.data())
def test_every_transfer_ends_exactly_once(steps, data):
    bus, numbers, made, ended = Bus(), itertools.count(1), [], []
    requests = {"halt": HALT, "clear": CLEAR_HALT, "reset": (0, 9, 1)}
    for step in [*steps, "reset"]:
        number, victim = next(numbers), data.draw(st.sampled_from(made or [0]))
        if step == "beat":
            replies = bus.beat()
        elif step == "cancel":
            replies = bus.send(unlink(number, victim))
        else:
            made.append(number)
            replies = bus.send(
                control(number, *requests[step]) if step in requests else submit(number)
            )
        ended += [reply.seqnum for reply in replies if reply.command == RET_SUBMIT]
        ended += [victim for reply in replies if reply.status == CANCELLED]
    assert sorted(ended) == made


@pytest.mark.slow
@given(st.lists(st.integers(1, 60), min_size=1))
def test_the_answers_do_not_depend_on_how_the_bytes_are_split(sizes):
    talk = control(1, 0x21, 9, 0x0300, data=b"ab") + GET_DEVICE + submit(2) + unlink(3, 2)
    whole, pieces, stream = Bus().session, Bus().session, io.BytesIO(talk)
    whole.receive(talk)
    for size in itertools.islice(itertools.cycle(sizes), len(talk)):
        pieces.receive(stream.read(size))
    assert pieces.outgoing == whole.outgoing != b""


@given(
    st.sampled_from([0x00, 0x01, 0x02, 0x21, 0x23, 0x80, 0x81, 0x82, 0xA1]) | st.integers(0, 255),
    st.integers(0, 12),
    *[st.sampled_from([0, 1, 0x81, 0x100, 0x300, 0x2200]) | st.integers(0, 0xFFFF)] * 2,
    st.integers(0, 70),
)
def test_any_control_request_is_answered_or_stalled(request_type, request, value, index, length):
    payload = {"length": length} if request_type & 0x80 else {"data": bytes(length)}
    answer = Bus().request(request_type, request, value, index, **payload)
    assert answer == STALL or len(answer) <= length


@given(st.dictionaries(st.integers(0, 143), st.integers(0, 255), max_size=6))
def test_damaged_commands_leave_the_charger_fit_for_the_next_client(damage):
    bus = Bus()
    talk = GET_DEVICE + submit(2) + unlink(3, 2)
    with suppress(ProtocolError):
        bus.session.receive(bytes(damage.get(at, byte) for at, byte in enumerate(talk)))
    bus.session.end()
    assert bus.connect(host.import_request() + submit(1)).outgoing.endswith(REPORT)
