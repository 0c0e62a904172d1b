import threading
from contextlib import contextmanager

import pytest

from chargemon.reading import Outage, Reading, Trouble
from chargemon.sources.interface import Charger, ChargerError, Packet
from chargemon.sources.parse import parse_source
from chargemon.sources.receiver import Receiver
from chargemon.watcher import Watcher
from htcharger import VirtualCharger
from tests.support.commands import wait_for

REPORT = bytes.fromhex("16448573093c0000")


@contextmanager
def watching(source, on_event=None):
    events = []
    watcher = Watcher(source, on_event or events.append, retry_s=0.01)
    watcher.start()
    try:
        yield watcher, events
    finally:
        watcher.stop()


def latest_is(events, kind, **fields):
    def matches():
        event = events[-1] if events else None
        return isinstance(event, kind) and fields.items() <= event._asdict().items() and event

    return wait_for(matches, f"{kind.__name__} with {fields}")


class Hub:
    """Chargers that a test plugs in, by port: no kernel here has USB."""

    simulated = False

    def __init__(self):
        self.plugged = {}
        self.opened = []

    def find(self):
        if not (ports := list(self.plugged)):
            raise ChargerError("None.")
        return [Charger(port, f"hid:{port}") for port in ports]

    def open(self, charger):
        self.opened.append(charger.port)
        if isinstance(error := self.plugged.get(charger.port), Exception):
            raise error
        return HubLink(self, charger.port)


class HubLink:
    def __init__(self, hub, port):
        self.hub, self.port = hub, port

    def read(self, timeout_s):
        threading.Event().wait(0.002)
        if (data := self.hub.plugged.get(self.port)) is None:
            raise ChargerError("Unplugged.")
        return Packet.now(data)

    def close(self):
        pass


def test_a_server_may_come_and_go():
    with VirtualCharger() as charger:
        url, port = charger.url, charger.port
    threads_before = set(threading.enumerate())
    with watching(parse_source(url)) as (_, events):
        for _round in range(2):
            latest_is(events, Outage, trouble=Trouble.NO_CHARGER)
            with VirtualCharger(port=port) as charger:
                charger.insert(2, "nimh-aaa")
                wait_for(lambda: getattr(events[-1], "slots", None), "a reading")
                wait_for(lambda: events[-1].slots[1].state == "charging", "the cell")
    assert set(threading.enumerate()) <= threads_before


def test_chargers_are_watched_apart():
    hub = Hub()
    with watching(hub) as (_, events):
        latest_is(events, Outage, port=None)
        hub.plugged |= {"1-1": REPORT, "1-2": bytes(8)}
        latest_is(events, Reading, port="1-1", report=REPORT)
        latest_is(events, Reading, port="1-2", report=bytes(8))
        del hub.plugged["1-1"]
        wait_for(lambda: Outage("1-1", Trouble.NO_CHARGER, "Unplugged.") in events, "the unplug")
        events.clear()
        wait_for(lambda: len(events) > 50, "more readings")
    assert {event.port for event in events} == {"1-2"}
    assert hub.opened.count("1-2") == 1


def test_a_refusal_is_told_once_and_withdrawn_when_the_charger_leaves():
    hub = Hub()
    hub.plugged["1-1"] = ChargerError("Forbidden.", Trouble.NO_PERMISSION)
    with watching(hub) as (_, events):
        wait_for(lambda: len(hub.opened) > 3, "retries")
        assert events == [Outage("1-1", Trouble.NO_PERMISSION, "Forbidden.")]
        hub.plugged.clear()
        latest_is(events, Outage, port=None)
    assert (events[1].port, events[1].trouble) == ("1-1", Trouble.NO_CHARGER)


def test_reconnect_reopens_without_an_outage():
    hub = Hub()
    hub.plugged["1-1"] = REPORT
    with watching(hub) as (watcher, events):
        latest_is(events, Reading)
        watcher.reconnect()
        watcher.mv_per_count = 2.0
        wait_for(lambda: len(hub.opened) == 2, "a second open")
        wait_for(lambda: events[-1].slots[0].volts == 0.548, "the new scale")
    assert all(isinstance(event, Reading) for event in events)


def test_unexpected_errors_are_logged_and_watching_goes_on(caplog):
    hub = Hub()
    hub.plugged["1-1"] = KeyError("a bug in a source")
    seen = []

    def clumsy(event):
        seen.append(event)
        if len(seen) == 2:
            raise ValueError("a bug in a consumer")

    with watching(hub, clumsy):
        latest_is(seen, Outage)
        hub.plugged["1-1"] = REPORT
        wait_for(lambda: len(seen) > 3, "more readings")
    assert "a bug in a source" in caplog.text
    assert "a bug in a consumer" in caplog.text


class TimedLink:
    """Gives one item a read, on a clock of its own."""

    def __init__(self, *items):
        self.items, self.now_s = list(items), 0.0

    def read(self, timeout_s):
        self.now_s += timeout_s
        return Packet.now(self.items.pop(0)) if self.items else None

    def receive(self):
        receiver = Receiver(Charger("1-1", "hid:x"), simulated=False)
        return receiver.receive(self, 5.0, clock=lambda: self.now_s)


def test_wrong_lengths_are_counted_and_skipped():
    reading = TimedLink(b"", REPORT[:7], REPORT + b"\0", REPORT).receive()
    assert (reading.report, reading.skipped) == (REPORT, 3)


@pytest.mark.parametrize(("items", "cause"), [([], "no report"), ([b"x"] * 99, "not 8 bytes")])
def test_two_seconds_without_a_report_is_silence(items, cause):
    link = TimedLink(*items)
    with pytest.raises(ChargerError, match=cause) as caught:
        link.receive()
    assert (caught.value.trouble, link.now_s) == (Trouble.SILENT, 2.0)


def test_a_charger_that_has_ended_is_not_called_gone():
    hub = Hub()
    hub.plugged["1-1"] = ChargerError("Over.", Trouble.ENDED)
    with watching(hub) as (_, events):
        latest_is(events, Outage, port="1-1")
        hub.plugged.clear()
        latest_is(events, Outage, port=None)
    assert [event.trouble for event in events if event.port] == [Trouble.ENDED]
