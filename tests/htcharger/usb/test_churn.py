"""Seeded churn of clients, clocks, faults and replugs, against a server that the test starts."""

import random
import socket
import struct
from contextlib import ExitStack, closing, suppress

import pytest

from htcharger.live import Clock, LiveSimulation
from htcharger.protocol.faults import FaultKind
from htcharger.scenarios.actions import parse_action
from htcharger.scenarios.load import load_scenario
from htcharger.usb.address import Address
from htcharger.usb.server import Server
from tests.support.commands import wait_for
from tests.support.usbip_host import LIST_REQUEST, Host, control, import_request, submit, unlink

BEAT_S = 0.001
BUSIDS = ("1-1", "1-2")
RESET_ON_CLOSE = socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0)


def act(charger, action, **keys):
    charger.apply(parse_action({"do": action, **keys}, charger.board_class))


def churn(chance, port, chargers, stack):
    """Each round ends its clients abruptly, so that the server meets several endings at once."""
    for _ in range(150):
        busid, charger = chance.choice(list(zip(BUSIDS, chargers, strict=True)))
        reader, *clocks = hosts = [stack.enter_context(Host(port, None)) for _ in range(4)]
        with suppress(ConnectionError):
            reader.send(chance.choice([import_request(busid)] * 5 + [LIST_REQUEST]))
            for clock in clocks:
                clock.send(bytes.fromhex("0111 80c1") + import_request(busid)[4:])
                clock.read(8)
            charger.advance(1)  # so that the clocks have something to be told
            for host in chance.sample(clocks, 2):
                host.sock.setsockopt(*RESET_ON_CLOSE)
            messages = [submit(1), submit(2), unlink(3, 1), control(4, 0x80, 6, 0x100, length=18)]
            reader.send(b"".join(chance.sample(messages, 3))[: chance.choice([60, 200, 200])])
        for host in [*clocks, reader] if chance.random() < 0.7 else hosts:
            host.sock.close()
        if chance.random() < 0.3:
            act(charger, "fault", kind=chance.choice(list(FaultKind)).value)
        if chance.random() < 0.2:
            act(charger, chance.choice(["replug", "unplug", "plug"]))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_server_outlives_any_churn(seed, tmp_path, caplog):
    chargers = [LiveSimulation(load_scenario("default"), speed) for speed in (0, 50)]
    with ExitStack() as stack:
        server = Server(chargers, Address(port=0), beat_s=BEAT_S, capture_path=tmp_path / "pcap")
        stack.enter_context(closing(server))
        stack.enter_context(closing(Clock(chargers, BEAT_S)))
        churn(random.Random(seed), server.address.port, chargers, stack)
        for busid, charger in zip(BUSIDS, chargers, strict=True):
            act(charger, "fault", kind="none")
            act(charger, "plug")
            wait_for(lambda busid=busid: not server.is_attached(busid), "the last client to go")
            with Host(server.address.port, busid) as host:
                assert len(host.report()) == 8
    assert "unexpected" not in caplog.text
