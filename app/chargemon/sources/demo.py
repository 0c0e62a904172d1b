"""A virtual charger in this process, read over USB/IP like any other, in simulated time."""

from collections.abc import Callable
from contextlib import ExitStack
from datetime import datetime, timedelta
from typing import Self

from chargemon.sources.interface import Charger, Link, Packet, VirtualLink
from chargemon.sources.usbip import UsbipSource
from htcharger.boards.interface import Led
from htcharger.scenarios.actions import Discharge, Replug, Vbus
from htcharger.scenarios.load import Scenario, load_scenario
from htcharger.virtual import VirtualCharger

# The demo scenario's last cell is full after four hours, which this makes two minutes.
DEMO_SPEED = 120.0


class _SimulatedTimeLink(VirtualLink):
    def __init__(
        self, link: Link, charger: VirtualCharger, began: datetime, on_report: Callable[[], None]
    ) -> None:
        self._link = link
        self._charger = charger
        self._began = began
        self._on_report = on_report

    def read(self, timeout_s: float) -> Packet | None:
        if (packet := self._link.read(timeout_s)) is None:
            return None
        t_s = self._charger.t_s
        self._on_report()
        return Packet(packet.data, self._began + timedelta(seconds=t_s), t_s)

    def charger_t_s(self, packet: Packet) -> float:
        return packet.t_s

    def close(self) -> None:
        self._link.close()


class DemoSource:
    """The charger runs, on a free loopback port, inside a `with` block."""

    simulated = True

    def __init__(self, scenario: str | None = "demo", speed: float | None = None) -> None:
        self._scenario = Scenario() if scenario is None else load_scenario(scenario)
        self.charger = VirtualCharger(self._scenario, speed=DEMO_SPEED if speed is None else speed)
        self._running = ExitStack()
        self._held_speed = 0.0

    def __enter__(self) -> Self:
        # Time waits for the first report, so that the estimate sees the cells' rest voltage.
        self._held_speed, self.charger.speed = self.charger.speed, 0
        self._running.enter_context(self.charger)
        self._usbip = UsbipSource(self.charger.url)
        self._began = datetime.now().astimezone()
        return self

    def __exit__(self, *exception: object) -> None:
        self._running.close()

    def play_again(self) -> None:
        """Undo whatever was done on the bench, and put the scenario's first cells in afresh."""
        charger, status = self.charger, self.charger.status()
        charger.speed = 0
        for slot in status.slots:
            charger.apply(Discharge(slot.slot, on=False))
            if slot.cell:
                charger.remove(slot.slot)
        if status.led is Led.BLINK:  # it has latched
            charger.apply(Vbus(float(charger.board_class.supply.default)))
            charger.apply(Replug())
        for step in self._scenario.steps:
            if step.at_s == 0:
                charger.apply(step.action)
        self._held_speed = status.speed or DEMO_SPEED

    def find(self) -> list[Charger]:
        return self._usbip.find()

    def open(self, charger: Charger) -> Link:
        return _SimulatedTimeLink(self._usbip.open(charger), self.charger, self._began, self._go)

    def _go(self) -> None:
        if self._held_speed:
            self.charger.speed, self._held_speed = self._held_speed, 0.0
