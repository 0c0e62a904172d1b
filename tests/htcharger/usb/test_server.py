"""The server over real sockets. Every misbehaving client talks to a server made by its test."""

import itertools
import socket
import time
from contextlib import ExitStack, closing, suppress

import pytest
import usbip
from hypothesis import given, settings
from hypothesis import strategies as st

from htcharger.errors import UserError
from htcharger.usb.address import Address
from htcharger.usb.server import MAX_UNATTACHED_CLIENTS, Server
from tests.support.commands import wait_for
from tests.support.firmware import FixedFirmware
from tests.support.usbip_host import (
    DEVICE_DESCRIPTOR,
    LIST_REQUEST,
    Host,
    control,
    import_request,
    submit,
)

GET_DEVICE = control(1, 0x80, 6, 0x0100, length=18)


def make_server(port=0, count=2, **options):
    chargers = [FixedFirmware(bytes([n]) * 8) for n in range(1, count + 1)]
    return closing(Server(chargers, Address(port=port), **options))


@pytest.fixture
def port():
    """A server whose second charger has a reader, who must be undisturbed at the end."""
    with make_server() as server, Host(server.address.port, "1-2") as bystander:
        yield server.address.port
        assert bystander.report() == b"\2" * 8


def test_the_packages_own_client_lists_and_reads_sixteen_chargers():
    with make_server(count=16) as server:
        transport = usbip.USBIP("127.0.0.1", server.address.port)
        listed = usbip.host.list_devices(transport)
        assert [device["busid"] for device in listed] == [f"1-{n}" for n in range(1, 17)]
        assert {tuple(device["interfaces"]) for device in listed} == {((3, 0, 0),)}
        with usbip.open(0x04D9, 0xE001, busid="1-16", transport=transport) as handle:
            assert handle.interrupt_in(0x81, 8) == b"\x10" * 8


@pytest.mark.slow
def test_reports_come_no_faster_than_the_beat(port):
    with Host(port) as host:
        began_s = time.monotonic()
        for _ in range(6):
            host.report()
    # The first is ready at once, and the second may be due just after it.
    assert time.monotonic() - began_s > 0.75


def test_the_next_client_attaches_at_once(port):
    for _ in range(200):
        with Host(port) as host:
            host.send(submit(1) + submit(2))


def test_a_replug_disconnects_a_host_that_is_not_reading():
    charger = FixedFirmware()
    with closing(Server([charger], Address(port=0))) as server, Host(server.address.port) as host:
        charger.plug_count += 1
        assert host.read_to_end() == b""


def test_closing_disconnects_clients_and_frees_the_port_at_once():
    with make_server() as server:
        host = Host(port := server.address.port)
    with host:
        assert host.read_to_end() == b""
    with make_server(port), Host(port) as host:
        assert host.report() == b"\1" * 8


def test_a_port_in_use_is_explained_and_spares_the_capture_file(port, tmp_path):
    (path := tmp_path / "first.pcapng").write_text("the first server's")
    with pytest.raises(UserError, match=f"Port {port} is already in use"):
        make_server(port, capture_path=path)
    assert path.read_text() == "the first server's"


@settings(max_examples=60)
@given(
    start=st.sampled_from([b"", LIST_REQUEST[:4], import_request(), import_request() + GET_DEVICE]),
    cut=st.integers(0, 48),
    garbage=st.binary(max_size=200),
)
def test_garbage_and_cut_off_messages_cost_only_their_connection(port, start, cut, garbage):
    with Host(port, busid=None) as rogue:
        with suppress(OSError):
            rogue.send(start + submit(2)[:cut] + garbage)
            rogue.sock.shutdown(socket.SHUT_WR)
        rogue.read_to_end()
    with Host(port) as host:
        assert host.ask(GET_DEVICE).data == DEVICE_DESCRIPTOR


@settings(max_examples=20)
@given(length=st.integers(0x10000, 0x7FFFFFFF) | st.integers(-(2**31), -1), out=st.booleans())
def test_a_huge_transfer_length_ends_the_connection_unanswered(port, length, out):
    with Host(port) as rogue:
        rogue.send(submit(1, direction=int(not out), length=length))
        assert rogue.read_to_end() == b""


def test_an_unexpected_error_in_answering_a_client_costs_only_its_connection():
    with closing(Server([FixedFirmware(None)], Address(port=0), beat_s=1)) as server:
        with Host(server.address.port) as host:
            host.send(control(1, 0xA1, 1, 0x0100, length=8))
            assert host.read_to_end() == b""
        with Host(server.address.port) as host:
            assert host.ask(GET_DEVICE).data == DEVICE_DESCRIPTOR


def test_a_flood_of_pending_reads_ends_the_connection(port):
    with Host(port) as rogue:
        with suppress(ConnectionError):
            rogue.send(b"".join(map(submit, range(2000))))
        assert len(rogue.read_to_end()) < 100 * 56


def test_a_client_that_never_reads_is_dropped_while_another_keeps_reading():
    with make_server() as server, ExitStack() as stack:
        rogue = stack.enter_context(Host(server.address.port))
        reader = stack.enter_context(Host(server.address.port, "1-2"))
        rogue.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        with suppress(ConnectionError):
            for _ in range(20):
                rogue.send(GET_DEVICE * 5000)
                assert reader.report() == b"\2" * 8
        wait_for(lambda: not server.is_attached("1-1"), "the drop")
        assert reader.report() == b"\2" * 8


@pytest.mark.slow
def test_an_unfinished_message_times_out_but_an_idle_host_stays():
    with make_server(message_timeout_s=1.5) as server, ExitStack() as stack:
        idle, stuck, silent, slow = (
            stack.enter_context(Host(server.address.port, busid))
            for busid in ("1-1", "1-2", None, None)
        )
        stuck.send(submit(1)[:47])
        slow.send(import_request()[:20])
        assert [host.read_to_end() for host in (stuck, silent, slow)] == [b""] * 3
        assert idle.report() == b"\1" * 8


def test_silent_connections_make_way_for_new_ones():
    with make_server(message_timeout_s=600) as server, ExitStack() as stack:
        hosts = (stack.enter_context(Host(server.address.port, None)) for _ in itertools.count())
        oldest, *_ = itertools.islice(hosts, MAX_UNATTACHED_CLIENTS)
        assert stack.enter_context(Host(server.address.port)).report() == b"\1" * 8
        assert oldest.read_to_end() == b""
