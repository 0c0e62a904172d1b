"""The usbip:// source, against our server and against misbehaving ones made here on loopback."""

import os
import socket
import struct
import threading
from contextlib import closing, contextmanager, suppress

import pytest
import usbip
from hypothesis import given, settings
from hypothesis import strategies as st

from chargemon import ChargerError, open_charger
from chargemon.sources.usbip import UsbipSource
from htcharger import VirtualCharger
from htcharger.errors import UserError
from htcharger.usb.address import Address
from htcharger.usb.client import BadServerError, ChargerConnection, list_chargers
from tests.support.commands import chargemon, serving
from tests.support.usbip_host import IMPORTED, PATIENCE_S

LISTED = bytes.fromhex("0111 0005 00000000")
REPORT = bytes.fromhex("16448573093c0000")


def device(busid=b"1-1", vendor=0x04D9):
    return struct.pack(">256s32s3I3H6B", b"", busid, 1, 2, 2, vendor, 0xE001, 0, 0, 0, 0, 1, 1, 0)


def completion(seqnum, data=b"", length=None, status=0):
    return struct.pack(">5I2i20x", 3, seqnum, 0, 0, 0, status, length or len(data)) + data


OPENED = IMPORTED + device() + completion(1)


@contextmanager
def scripted_server(*parts, then_close=True):
    """Sends the parts to one client, waiting at any that is an Event. Also yields what it heard."""
    heard = bytearray()

    def serve():
        with suppress(OSError), listener.accept()[0] as sock:
            sock.settimeout(PATIENCE_S)
            for part in parts:
                part.wait(PATIENCE_S) if isinstance(part, threading.Event) else sock.sendall(part)
            if then_close:
                sock.shutdown(socket.SHUT_WR)
            while data := sock.recv(4096):
                heard.extend(data)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(PATIENCE_S)
        thread = threading.Thread(target=serve)
        thread.start()
        try:
            yield Address(port=listener.getsockname()[1], busid="1-1"), heard
        finally:
            thread.join()


def test_with_no_bus_id_every_charger_is_found_under_its_full_url():
    with serving("--count", 3) as server:
        found = UsbipSource(server.url).find()
    assert found == [(f"{server.url}/1-{n}",) * 2 for n in (1, 2, 3)]


def test_the_three_ways_of_failing_to_open_are_told_apart():
    with VirtualCharger() as charger, open_charger(charger.url) as first:
        with pytest.raises(ChargerError, match=r"is in use.* such as the monitor"):
            open_charger(charger.url)
        with pytest.raises(ChargerError, match="no such bus ID: 1-2"):
            open_charger(charger.url.replace("/1-1", "/1-2"))
        assert next(first).report == bytes(8)
    with socket.socket() as ours_but_deaf:
        ours_but_deaf.bind(("127.0.0.1", 0))
        port = ours_but_deaf.getsockname()[1]
        with pytest.raises(ChargerError, match=f"No USB/IP server.*vcharger serve --port {port}"):
            open_charger(f"usbip://127.0.0.1:{port}")


def test_a_server_that_stops_is_an_error():
    with VirtualCharger() as charger:
        readings = open_charger(charger.url)
    with readings, pytest.raises(ChargerError, match="closed the connection"):
        next(readings)


def test_it_understands_the_packages_own_server():
    from usbip.classes.device.hid import HID

    other = usbip.USBDevice(0x04D9, 0xE001)
    hid = other.add(HID(b""))
    with socket.create_server(("127.0.0.1", 0)) as listener:

        def serve():
            usbip.protocol.serve_connection(listener.accept()[0], other)

        threading.Thread(target=serve, daemon=True).start()
        with open_charger(f"usbip://127.0.0.1:{listener.getsockname()[1]}/1-1") as readings:
            hid.send_report(REPORT)
            assert next(readings).report == REPORT


def test_other_devices_and_odd_bus_ids_are_not_listed():
    devices = [device(b"1-1", vendor=1), device(b"1-2"), device(b"\x1b[2J"), device(b"1-2")]
    with scripted_server(LISTED, (4).to_bytes(4), *devices) as (address, _):
        assert [found.busid for found in list_chargers(address)] == ["1-2"]


def test_a_server_with_no_charger_says_so():
    with (
        scripted_server(LISTED, bytes(4)) as (address, _),
        pytest.raises(ChargerError, match="exports no charger"),
    ):
        UsbipSource(f"usbip://{address.server}").find()


def test_another_device_is_refused_before_it_is_sent_anything():
    with (
        scripted_server(IMPORTED, device(vendor=0x1234)) as (address, heard),
        pytest.raises(ChargerError, match="1234:e001, not a charger"),
    ):
        open_charger(address.url)
    assert len(heard) == 40


def test_it_only_configures_and_reads():
    with (
        scripted_server(OPENED, completion(2, REPORT)) as (address, heard),
        open_charger(address.url) as readings,
    ):
        assert next(readings).report == REPORT
    configure, read = heard[40:88], heard[88:]
    assert configure[40:] == bytes.fromhex("0009 0100 0000 0000")
    assert (len(read), struct.unpack(">2I", read[12:20])) == (48, (1, 1))


def test_a_reply_split_across_a_time_out_is_not_lost():
    reply, go_on = completion(2, REPORT), threading.Event()
    with (
        scripted_server(OPENED + reply[:50], go_on, reply[50:]) as (address, _),
        closing(ChargerConnection(address)) as connection,
    ):
        assert connection.read_packet(0.05) is None
        go_on.set()
        assert connection.read_packet(PATIENCE_S) == REPORT


def test_packets_of_the_wrong_length_are_counted_and_skipped():
    packets = completion(2, b"short") + completion(3, REPORT + b"!") + completion(4, REPORT)
    with scripted_server(OPENED, packets) as (address, _), open_charger(address.url) as readings:
        reading = next(readings)
    assert (reading.report, reading.skipped) == (REPORT, 2)


@pytest.mark.parametrize("said", [b"", IMPORTED[:5], OPENED[:100], OPENED[:-1]])
def test_a_server_that_falls_silent_times_out(said):
    with (
        scripted_server(said, then_close=False) as (address, _),
        pytest.raises(BadServerError, match="does not answer"),
    ):
        ChargerConnection(address, timeout_s=0.2)


def test_an_endless_list_is_cut_short():
    with (
        scripted_server(LISTED, b"\xff" * 4, device() * 2000, then_close=False) as (address, _),
        pytest.raises(BadServerError, match="too long"),
    ):
        list_chargers(address, PATIENCE_S)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (completion(2, length=0x7FFFFFFF), "2,147,483,647 bytes"),
        (completion(2, length=-1), "-1 bytes"),
        (completion(77, REPORT) * 1000, "a transfer that was not made"),
        (completion(2, status=-71), "status -71"),
    ],
    ids=["huge", "negative", "unasked", "failed"],
)
def test_a_bad_reply_is_an_error_at_once(reply, cause):
    with (
        scripted_server(OPENED, reply, then_close=False) as (address, _),
        open_charger(address.url) as readings,
        pytest.raises(ChargerError, match=cause),
    ):
        next(readings)


@pytest.mark.slow
@settings(max_examples=150)
@given(
    listing=st.booleans(),
    damage=st.dictionaries(st.integers(0, 12) | st.integers(260, 430), st.integers(0, 255)),
    cut=st.integers(0, 600),
    garbage=st.binary(max_size=100),
)
def test_whatever_a_server_says_gives_a_result_or_a_clear_error(listing, damage, cut, garbage):
    sound = LISTED + (1).to_bytes(4) + device() if listing else OPENED + completion(2, REPORT)
    said = bytes(damage.get(at, byte) for at, byte in enumerate(sound[:cut])) + garbage
    with scripted_server(said) as (address, _):
        try:
            if listing:
                result = len(list_chargers(address))
            else:
                with closing(ChargerConnection(address)) as connection:
                    result = len(connection.read_packet(PATIENCE_S))
        except UserError as error:
            result = str(error)
    assert result in range(65) or address.server in result


def test_the_packages_environment_variables_change_nothing(tmp_path):
    options = {"env": {**os.environ, "USBIP_PCAPNG": "1", "USBIP_DEBUG": "1"}, "cwd": tmp_path}
    with serving(**options) as server:
        status = chargemon("status", "--source", server.url, "--json", **options)
        server.process.terminate()
        assert server.process.stdout.read() == b""
    assert (status.returncode, len(status.stdout.splitlines())) == (0, 1)
    assert list(tmp_path.iterdir()) == []
