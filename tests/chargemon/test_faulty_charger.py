"""The monitor's own loop, against a charger that misbehaves."""

from collections import defaultdict

from chargemon.reading import Outage, Reading
from chargemon.sources.usbip import UsbipSource
from chargemon.watcher import Watcher
from htcharger.control.channel import ask
from tests.support.commands import serving, wait_for

FAULTS = {
    "1-1": (("fault", {"kind": "silence"}), "silent"),
    "1-2": (("fault", {"kind": "stall"}), "silent"),
    "1-3": (("fault", {"kind": "short"}), "silent"),
    "1-4": (("unplug", {}), "no-charger"),
    "1-5": (("fault", {"kind": "drop"}), None),
    "1-6": (("fault", {"kind": "stall", "rate": 0.5}), None),
    "1-7": (("fault", {"kind": "short", "rate": 0.5}), None),
}


def test_a_lasting_fault_is_an_outage_until_it_ends_and_a_passing_one_is_none():
    heard = defaultdict(list)
    with serving("--count", len(FAULTS), "--speed", 0, "--beat", 0.02) as server:
        sound = ask(server.port, {"do": "status", "busid": "1-1", "keys": {}})
        watcher = Watcher(
            UsbipSource(server.url), lambda event: heard[event.port[-3:]].append(event)
        )
        watcher.start()
        try:
            wait_for(lambda: len(heard) == len(FAULTS), "every charger")
            for busid, ((action, keys), _) in FAULTS.items():
                ask(server.port, {"do": action, "busid": busid, "keys": keys})
            lasting = [heard[busid] for busid, (_, trouble) in FAULTS.items() if trouble]
            wait_for(lambda: all(isinstance(one[-1], Outage) for one in lasting), "the outages")
            for busid in FAULTS:
                ask(server.port, {"do": "fault", "busid": busid, "keys": {"kind": "none"}})
                ask(server.port, {"do": "plug", "busid": busid, "keys": {}})
            wait_for(lambda: all(isinstance(one[-1], Reading) for one in lasting), "their end")
        finally:
            watcher.stop()
    for busid, (_, trouble) in FAULTS.items():
        troubles = {event.trouble for event in heard[busid] if isinstance(event, Outage)}
        assert troubles == ({trouble} if trouble else set()), busid
    reports = {event.report.hex() for event in heard["1-1"] if isinstance(event, Reading)}
    assert reports == {sound["report"]}
    assert heard["1-7"][-1].skipped > 0
