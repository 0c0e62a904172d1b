"""The monitor follows a virtual charger's own time, however that runs."""

import json
import socket

import pytest

from chargemon import ChargerError, open_charger
from chargemon.sources.clocked import _ClockedLink
from chargemon.sources.interface import Packet
from htcharger import VirtualCharger
from htcharger.usb import wire
from htcharger.usb.address import Address
from htcharger.usb.clock import ChargerClock, open_clock
from htcharger.usb.session import Export, ProtocolError, Session
from tests.support.commands import chargemon, serving
from tests.support.firmware import FixedFirmware


def test_after_a_jump_the_estimate_has_jumped_too_and_the_readings_own_times_have_not():
    with VirtualCharger() as charger, open_charger(charger.url) as readings:
        charger.insert(1, charge_pct=0)
        first = next(readings)
        charger.advance("2h")
        later = next(readings)
        true_pct = charger.status().slots[0].charge_pct
    assert later.charger_t_s - first.charger_t_s == pytest.approx(7200)
    assert later.estimates[0].percent == pytest.approx(true_pct, abs=10)
    assert later.t_s - first.t_s < 600
    assert (later.time - first.time).total_seconds() < 600
    assert not later.simulated


@pytest.mark.slow
def test_a_recording_of_a_fast_charger_replays_with_the_same_estimates(tmp_path):
    file = tmp_path / "fast.jsonl"
    with serving("--speed", 600) as served:
        live = chargemon("watch", "--json", "--source", served.url, "--count", 8, "--record", file)
    again = chargemon("watch", "--json", "--source", f"replay:{file}", "--speed", 100)
    live_pct, again_pct = (
        [json.loads(line)["estimates"][0]["percent"] for line in done.stdout.splitlines()]
        for done in (live, again)
    )
    assert again_pct == pytest.approx(live_pct, abs=0.11)
    last_s, first_s = (
        json.loads(file.read_text().splitlines()[at])["charger_t_s"] for at in (-1, 1)
    )
    assert last_s - first_s > 60


def test_at_the_real_pace_only_a_jump_or_a_pause_is_told():
    firmware = FixedFirmware()
    session = Session({"1-1": Export(firmware, 1)})
    session.receive(wire.pack_request(wire.OP_REQ_CLOCK, "1-1"))
    assert session.outgoing == wire.pack_operation(wire.OP_REP_CLOCK)
    ours, theirs = socket.socketpair()
    theirs.setblocking(False)
    clock, told = ChargerClock(theirs), []
    with ours, theirs:
        for now_s, t_s, speed in [(50, 0, 1), (60, 10, 1), (61, 99, 1), (62, 100, 0), (70, 100, 0)]:
            session.outgoing.clear()
            firmware.clock = t_s, speed
            session.tell_clock(now_s)
            told.append(bool(session.outgoing))
            ours.sendall(session.outgoing)
            assert clock.t_s(now_s + 1000) == t_s
    assert told == [True, False, True, True, False]
    with pytest.raises(ProtocolError):
        session.receive(b"more")


def test_a_clock_that_the_server_drops_ends_the_link_and_does_not_stand_still():
    ours, theirs = socket.socketpair()
    theirs.setblocking(False)
    link = _ClockedLink(None, ChargerClock(theirs))
    with theirs:
        with ours:
            ours.sendall(wire.CLOCK.pack(7.0, False))
            assert link.charger_t_s(Packet.now(bytes(8))) == 7
        with pytest.raises(ChargerError, match="stopped telling its time"):
            link.charger_t_s(Packet.now(bytes(8)))


def test_a_charger_that_is_not_served_has_no_clock():
    with VirtualCharger() as charger:
        assert open_clock(Address(port=charger.port, busid="1-9")) is None
    assert open_clock(Address(port=charger.port, busid="1-1")) is None
