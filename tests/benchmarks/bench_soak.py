"""A simulated month, played through USB/IP into the real window under Xvfb and a real history file.

Each day, two cells go in and come out. Most days also have a fault, a replug or a server
restart. Each report moves the time on by a minute. The chart stays open. At the end, the records
are compared with what happened to each simulated cell. Growth is counted from day 7, when each
kind of trouble has happened once.

The same month is then played to `chargemon record`, at 2 ms a report. It pauses after each
removal, so that the empty slot is reported.
"""

import gc
import os
import random
import subprocess
import tempfile
import threading
import time
from collections import Counter
from contextlib import closing
from datetime import datetime, timedelta
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

from chargemon.history.database import history_file
from chargemon.history.store import Store
from chargemon.sources.interface import Packet
from chargemon.sources.usbip import UsbipSource
from chargemon.ui.application import make_application
from chargemon.ui.monitor.startup import Monitor
from chargemon.ui.tray.menu import Command
from htcharger.boards.interface import CellSpec
from htcharger.live import LiveSimulation
from htcharger.scenarios.actions import Insert, Remove, Replug, Vbus
from htcharger.scenarios.scenario import Scenario
from htcharger.usb.address import LOOPBACK, Address
from htcharger.usb.server import Server
from tests.benchmarks.figure import Figure
from tests.support.commands import CHARGEMON
from tests.system.desktop import running_desktop

DAYS = 30
SETTLED_DAY = 7
STEP_S = 60
BEAT_S = 0.002
MIDNIGHT = datetime(2026, 3, 10).astimezone()


class Stay(NamedTuple):
    """What really happened to one cell."""

    slot: int
    inserted_s: float
    state: str
    in_mah: float


class Usage(NamedTuple):
    threads: int
    handles: int
    megabytes: float

    @classmethod
    def now(cls, pid):
        """The least of several looks, since a write holds a few handles for a moment."""
        looks = [time.sleep(0.03) or cls._look(pid) for _ in range(8)]
        return cls(*map(min, zip(*looks, strict=True)))

    @classmethod
    def _look(cls, pid):
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        counts = (len(list(Path(f"/proc/{pid}", name).iterdir())) for name in ("task", "fd"))
        return cls(*counts, pages * os.sysconf("SC_PAGE_SIZE") / 1e6)


class Month:
    """A source whose reader moves the month on, a step for each report."""

    simulated = False

    def __init__(self, seed):
        self.stays, self.usages, self.happenings = [], [], Counter()
        self.watched_pid = "self"
        self.over = threading.Event()
        self._random = random.Random(seed)
        self._charger = LiveSimulation(Scenario(), speed=0)
        self._server = Server([self._charger], Address(LOOPBACK, 0), beat_s=BEAT_S)
        self._usbip = UsbipSource(self._server.address._replace(busid="1-1").url)
        self._inserted_s = {}
        self._steps = self._live()

    def find(self):
        return self._usbip.find()

    def open(self, charger):
        self._link = self._usbip.open(charger)
        return self

    def read(self, timeout_s):
        if (packet := self._link.read(timeout_s)) is None:
            return None
        t_s = self._charger.status.t_s
        if next(self._steps, "over") == "over":
            self.over.set()
        return Packet(packet.data, MIDNIGHT + timedelta(seconds=t_s), t_s)

    def close(self):
        self._link.close()

    def play_to_record(self):
        with subprocess.Popen(
            [*CHARGEMON, "record", "--source", self._server.address.url], stderr=subprocess.DEVNULL
        ) as service:
            self.watched_pid = service.pid
            server, removals = None, 0
            for _ in self._steps:
                if server is not self._server:  # or hours would pass before it is found again
                    server = self._server
                    time.sleep(1.5)
                time.sleep(BEAT_S if removals == len(self.stays) else 0.2)
                removals = len(self.stays)
            service.terminate()

    def stop_serving(self):
        self._server.close()

    def _live(self):
        troubles = cycle(
            ["none", "replug", "restart", "reversed", "under-voltage", "alkaline", "impatience"]
        )
        for day in range(1, DAYS + 1):
            for slot in self._random.sample([1, 2], 2):
                yield from self._wait(self._random.randint(2, 20))
                size, capacity_mah = self._random.choice([("aa", 2000), ("aaa", 750), ("aa", 1300)])
                self._insert(slot, f"nimh-{size}", self._random.uniform(2, 50), capacity_mah)
            yield from self._wait(self._random.randint(20, 60))
            yield from self._trouble(next(troubles))
            yield from self._wait(14 * 60)
            if day % 2:
                yield from self._trouble("restart")  # with finished cells in
                yield from self._wait(60)
            for slot in list(self._inserted_s):
                self._remove(slot)
            yield from self._wait(round((day * 86_400 - self._charger.status.t_s) / STEP_S))
            gc.collect()
            self.usages.append(Usage.now(self.watched_pid))

    def _trouble(self, kind):
        self.happenings[kind] += 1
        if kind == "replug":
            self._charger.apply(Replug())
        elif kind == "restart":
            self._server.close()
            self._charger.advance(self._random.uniform(10, 600))
            self._server = Server([self._charger], self._server.address, beat_s=BEAT_S)
        elif kind == "under-voltage":
            self._charger.apply(Vbus(3.5))
            yield from self._wait(30)
            self._charger.apply(Vbus(5.0))
            self._charger.apply(Replug())
        elif kind == "impatience":
            self._remove(1)
        elif kind in ("reversed", "alkaline"):
            self._remove(2)
            yield from self._wait(2)
            cell = "alkaline-aa" if kind == "alkaline" else "nimh-aa"
            self._insert(2, cell, 70, reversed=kind == "reversed")
            yield from self._wait(15)
            self._remove(2)
            yield from self._wait(2)
            self._charger.apply(Replug())

    def _wait(self, steps):
        for _ in range(steps):
            self._charger.advance(STEP_S)
            yield

    def _insert(self, slot, *spec, **options):
        self._inserted_s[slot] = self._charger.status.t_s
        self._charger.apply(Insert(slot, CellSpec(*spec, **options)))

    def _remove(self, slot):
        truth = self._charger.status.slots[slot - 1]
        self.stays.append(Stay(slot, self._inserted_s.pop(slot), truth.state, truth.in_mah))
        self._charger.apply(Remove(slot))


def run_monitor(month):
    from PySide6.QtCore import QTimer

    application = make_application()
    with Monitor(month) as monitor:
        monitor.started.connect(lambda: monitor.controller.run_command(Command.CHART))
        timer = QTimer(interval=100)
        timer.timeout.connect(lambda: month.over.is_set() and application.exit())
        timer.start()
        application.exec()
        return monitor.problems.box is not None


def records_of(stay, charges):
    inserted = MIDNIGHT + timedelta(seconds=stay.inserted_s)
    soon = timedelta(seconds=2 * STEP_S)
    return [c for c in charges if c.slot == stay.slot and inserted <= c.started <= inserted + soon]


def measure():
    with tempfile.TemporaryDirectory() as folder, running_desktop(Path(folder)) as desktop:
        desktop.start_tray()
        desktop.start_notifications()
        os.environ.pop("QT_QPA_PLATFORM", None)
        os.environ.update(desktop.env)
        month = Month(seed=1)
        complained = run_monitor(month)
        month.stop_serving()
        yield from figures(month, complained)
        # Qt ends the process with status 1 if its X server goes first.
        make_application().shutdown()
    yield from record_figures()


def record_figures():
    history_file().unlink()
    month = Month(seed=1)
    month.play_to_record()
    month.stop_serving()
    with Store(history_file()) as store:
        records, cells = len(store.ids()), len(month.stays)
    beside = f"{records} records of {cells} cells"
    yield Figure(
        "`record`: records too many or too few", abs(records - cells), "", 0, beside=beside
    )
    most_mb = max(usage.megabytes for usage in month.usages)
    yield Figure("`record`: memory, at its highest", most_mb, "MB", 30)
    yield from (each._replace(name=f"`record`: {each.name.lower()}") for each in growth(month))


def figures(month, complained):
    with closing(Store(history_file())) as store:
        charges = store.newest()
    found = [(stay, records_of(stay, charges)) for stay in month.stays]
    pairs = [(stay, records[0]) for stay, records in found if len(records) == 1]
    troubles = ", ".join(f"{n} {kind}" for kind, n in month.happenings.items() if kind != "none")
    yield Figure("Cells not recorded", len(found) - len(pairs), "", 0, beside=f"{len(found)} cells")
    yield Figure("Records too many", len(charges) - len(pairs), "", 0, beside=troubles)
    wrong = [c for stay, c in pairs if c.outcome != stay.state.replace("charging", "removed")]
    yield Figure("Wrong outcomes", len(wrong), "", 0)
    errors = [abs(c.in_mah / stay.in_mah - 1) for stay, c in pairs if stay.state == "complete"]
    yield Figure("Largest error of a full charge's mAh", 100 * max(errors), "%")
    yield Figure("Problems shown to the user", int(complained), "", 0)
    yield from growth(month)


def growth(month):
    settled, last = month.usages[SETTLED_DAY - 1], month.usages[-1]
    for name, unit, allowed, before, after in zip(
        ("Threads", "File handles", "Memory"), ("", "", "MB"), (0, 0, 2), settled, last, strict=True
    ):
        beside = f"{before:.0f} on day {SETTLED_DAY}, {after:.0f} on day {DAYS}"
        yield Figure(f"{name} gained", after - before, unit, allowed, beside=beside)
