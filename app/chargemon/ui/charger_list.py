"""Which chargers there are, what they are called, and which one the window shows."""

import math
from typing import NamedTuple

from chargemon.reading import Outage, Reading, Trouble
from chargemon.settings import Settings
from chargemon.skin.scene import Progress, Scene
from chargemon.tracking.stay import Stay
from chargemon.tracking.tracker import Situation
from chargemon.ui.cell_status import is_under_test, progress_of
from htcharger.support.terminal import printable

MAX_NAME_LENGTH = 40
# Chargers that turn up this soon after a start or a resume were there all along.
_SETTLING_S = 3.0
_SETTLING_AFTER_RESUME_S = 15.0
# A charger that is back this soon was not plugged in: its link dropped.
_DROPPED_S = 3.0


class NamedCharger(NamedTuple):
    """`name` is empty for a lone charger that the user has not named."""

    name: str
    event: Reading | Outage
    latched: bool = False
    stays: tuple[Stay | None, Stay | None] = (None, None)

    @property
    def needs_only_a_replug(self) -> bool:
        """Whether it has latched, and the faulty cell is already out."""
        slots = self.event.slots if isinstance(self.event, Reading) else ()
        return self.latched and not any(slot.state.is_fault for slot in slots)

    def progress(self, mv_per_count: float) -> tuple[Progress, Progress]:
        event = self.event
        first, second = (
            progress_of(stay, event, mv_per_count)
            if stay and isinstance(event, Reading)
            else Progress()
            for stay in self.stays
        )
        return first, second

    def scene(self, simulated: bool) -> Scene:
        if isinstance(self.event, Outage):
            return Scene(trouble=self.event.trouble, simulated=simulated, charger_name=self.name)
        return Scene(
            self.event.slots,
            self.event.estimates,
            simulated=simulated,
            charger_name=self.name,
            latched=self.needs_only_a_replug,
        )


class Overview(NamedTuple):
    chargers: tuple[NamedCharger, ...]
    shown: NamedCharger
    """One of `chargers`. If there are none, it holds the outage that says why."""
    is_chosen: bool = False
    """The user chose it. Otherwise it is the one that most needs attention."""

    def tests(self) -> set[int]:
        """The keys of the stays that are under a capacity test."""
        stays = (stay for entry in self.chargers for stay in entry.stays)
        return {stay.key for stay in stays if stay and is_under_test(stay)}

    def is_working(self) -> bool:
        readings = (entry.event for entry in self.chargers if isinstance(entry.event, Reading))
        return any(slot.state.is_working for reading in readings for slot in reading.slots)


class ChargerList:
    def __init__(self, now_s: float) -> None:
        self._present: dict[str, Situation] = {}
        self._absence = Outage(None, Trouble.NO_CHARGER, "")
        self._shown_port: str | None = None
        self._settled_at_s = now_s + _SETTLING_S
        self._starting = True
        self._lost_at_s: dict[str, float] = {}

    def resumed(self, now_s: float) -> None:
        self._settled_at_s = now_s + _SETTLING_AFTER_RESUME_S
        self._starting = False

    def update(self, situation: Situation, now_s: float) -> bool:
        """Return whether this charger was just plugged in."""
        event = situation.event
        if isinstance(event, Outage) and (not event.port or event.trouble is Trouble.NO_CHARGER):
            self._absence = event
            for port in [port for port in self._present if event.port in (None, port)]:
                del self._present[port]
                self._lost_at_s[port] = now_s
            if self._starting:
                self._settled_at_s = now_s
            return False
        assert event.port is not None
        is_new = event.port not in self._present
        self._present[event.port] = situation
        away_s = now_s - self._lost_at_s.pop(event.port, -math.inf)
        return is_new and now_s >= self._settled_at_s and away_s >= _DROPPED_S

    def overview(self, settings: Settings, *, estimated: bool = True) -> Overview:
        chargers = {
            port: NamedCharger(
                self.name(port, settings),
                as_shown(each.event, estimated=estimated),
                each.latched,
                each.stays,
            )
            for port, each in sorted(self._present.items())
        }
        if is_chosen := settings.charger in chargers:
            self._shown_port = settings.charger
        else:  # among equals, stay with the same one
            self._shown_port = max(
                chargers,
                key=lambda port: (_urgency(chargers[port]), port == self._shown_port),
                default=None,
            )
        shown = chargers[self._shown_port] if self._shown_port else NamedCharger("", self._absence)
        return Overview(tuple(chargers.values()), shown, is_chosen)

    def name(self, port: str, settings: Settings) -> str:
        name = tidy_name(settings.charger_names.get(port, ""))
        return name or (short_port(port) if len(self._present) > 1 else "")


def as_shown(event: Reading | Outage, *, estimated: bool) -> Reading | Outage:
    """With no estimates in a reading, every view falls back on the charger's own figures."""
    if estimated or isinstance(event, Outage):
        return event
    return event._replace(estimates=(None, None))


def _urgency(charger: NamedCharger) -> int:
    """How much a charger needs to be looked at."""
    is_working = any(stay and stay.state.is_working for stay in charger.stays)
    if isinstance(charger.event, Outage):
        return 4 if is_working else 0
    return 5 if charger.latched else 3 if is_working else 2 if any(charger.stays) else 1


def tidy_name(name: str) -> str:
    return " ".join(printable(name).split())[:MAX_NAME_LENGTH]


def short_port(port: str) -> str:
    if port.startswith("\\\\?\\") and port.count("#") >= 3:
        return port.split("#")[2]  # the rest of a Windows path is the same for every charger
    return port.removeprefix("usbip://")[-MAX_NAME_LENGTH:]
