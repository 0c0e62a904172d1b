"""Random lives of a charger, judged by the simulator's truth. See tests/support/lives.py."""

import subprocess
import sys
import threading
import time
from contextlib import ExitStack, closing, contextmanager

import pytest

from chargemon.history.database import history_file
from chargemon.history.stays import stay_of
from chargemon.history.store import Store
from chargemon.reading import Outage
from htcharger.usb.address import LOOPBACK, Address
from htcharger.usb.server import Server
from tests.support.commands import CHARGEMON, chargemon, wait_for
from tests.support.lives import (
    RESTART,
    SLEEP,
    Life,
    Naming,
    faults_of_records,
    faults_of_tracker,
    record_of,
)

pytestmark = pytest.mark.slow

_LIVES_A_TEST = 10


def beyond(count, seeds):
    """Only `--all` runs more than the first few."""
    later = [pytest.param(seed, marks=pytest.mark.all_only) for seed in seeds[count:]]
    return [*seeds[:count], *later]


@pytest.mark.parametrize("first_seed", beyond(2, range(0, 200, _LIVES_A_TEST)))
def test_the_tracker_and_the_notices_get_each_life_right(first_seed):
    lives = {seed: Life(seed) for seed in range(first_seed, first_seed + _LIVES_A_TEST)}
    faults = {
        seed: faults_of_tracker(life, estimates=seed % 20 == 0) for seed, life in lives.items()
    }
    assert {seed: found[:3] for seed, found in faults.items() if found} == {}


class ScriptedCharger:
    """Sends each report that it is given once. While it waits for more, its time stands still."""

    def __init__(self):
        self.report, self.clock = bytes(8), (0.0, 0.0)
        self.is_connected, self.is_silent, self.plug_count = False, False, 0
        self._next, self._sent, self._sent_s = None, threading.Event(), 0.0

    def give(self, reading):
        self.plug_count += not self.is_connected
        self._sent.clear()
        self._next, self.is_connected, self.is_silent = reading, True, False
        assert self._sent.wait(60), "nobody reads the charger"

    def send(self):
        if reading := self._next:
            self.report, self.clock, self._next = reading.report, (reading.t_s, 0.0), None
            self._sent.set()
        elif self.is_silent or time.monotonic() - self._sent_s < 0.5:
            return None
        self._sent_s = time.monotonic()
        return self.report


@contextmanager
def recording(*options):
    command = [*CHARGEMON, "record", *map(str, options)]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as service:
        try:
            yield
            time.sleep(0.2)  # the last report is still on its way
            service.terminate()
            assert service.wait(30) == 0
        finally:
            service.kill()


def stored_stays():
    with Store(history_file(), patience_s=30) as store:
        return [stay_of(store, charge) for charge in store.newest()]


def name_the_cell(naming, url):
    def present():
        return [s for s in stored_stays() if (s.port, s.slot, s.left) == (url, naming.slot, None)]

    time.sleep(0.5)  # a user looks at the list only after the cell is in
    (stay,) = wait_for(present, "the cell's record")
    chargemon("cells", "add", naming.name)
    assert chargemon("cells", "assign", naming.name, stay.key).returncode == 0


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM")
@pytest.mark.parametrize("seed", beyond(1, [3, 8, 11, 17]))
def test_the_installed_record_gets_a_life_right(seed):
    life = Life(seed, accidents=4)
    chargers = {port: ScriptedCharger() for port, _ in life.moments}
    server = Server(list(chargers.values()), Address(LOOPBACK, 0), beat_s=0.002)
    busids = dict(zip(chargers, server.busids, strict=True))
    urls = {port: server.address._replace(busid=busid).url for port, busid in busids.items()}
    options = "--source", server.address.url, "--mv-per-count", life.mv_per_count

    def wait_until_let_go(*ports):
        wait_for(lambda: not any(server.is_attached(busids[port]) for port in ports), "a detach")

    with closing(server), ExitStack() as running:
        running.enter_context(recording(*options))
        for step in life.script:
            if step in (RESTART, SLEEP):
                for charger in chargers.values():
                    charger.is_silent = True
                running.close() if step == RESTART else None
                wait_until_let_go(*chargers)
                running.enter_context(recording(*options)) if step == RESTART else None
            elif isinstance(step, Outage):
                chargers[step.port].is_connected = False
                wait_until_let_go(step.port)
            elif isinstance(step, Naming):
                name_the_cell(step, urls[step.port])
            else:
                chargers[step.port].give(step)
    ports = {url: port for port, url in urls.items()}
    records = [record_of(s._replace(port=ports[s.port]), s.began.t_s) for s in stored_stays()]
    assert faults_of_records(life, records) == []
