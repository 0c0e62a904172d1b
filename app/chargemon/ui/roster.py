"""Which chargers there are, what they are called, and which one is on show."""

import math
from typing import NamedTuple

from chargemon.reading import Outage, Reading, Trouble
from chargemon.settings import Settings
from chargemon.skin.scene import Progress, Scene
from chargemon.tracking.stay import Stay
from chargemon.tracking.tracker import Situation
from htcharger.protocol.report import State
from htcharger.support.terminal import printable

MAX_NAME_LENGTH = 40
# Chargers that turn up this soon after a start or a resume were there all along.
_SETTLING_S = 3.0
_SETTLING_AFTER_RESUME_S = 15.0
# A charger that is back this soon was not plugged in: its link dropped.
_DROPPED_S = 3.0
_CURVE_POINTS = 100


class NamedCharger(NamedTuple):
    """`name` is empty for a lone charger that the user has not named."""

    name: str
    event: Reading | Outage
    latched: bool = False
    stays: tuple[Stay | None, Stay | None] = (None, None)

    @property
    def needs_only_a_replug(self) -> bool:
        """While a faulty cell is still in, that cell's own state says what to do."""
        slots = self.event.slots if isinstance(self.event, Reading) else ()
        return self.latched and not any(slot.state.is_fault for slot in slots)

    def progress(self, mv_per_count: float) -> tuple[Progress, Progress]:
        first, second = (
            _progress(stay, mv_per_count) if stay else Progress() for stay in self.stays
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
    """One of `chargers`, or with none of those, the reason."""

    def is_working(self) -> bool:
        readings = (entry.event for entry in self.chargers if isinstance(entry.event, Reading))
        return any(slot.state.is_working for reading in readings for slot in reading.slots)


class Roster:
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
        """Return whether this is the first word of a charger that was just plugged in."""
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
        live = [port for port in chargers if isinstance(chargers[port].event, Reading)]
        # Without a choice, stay with the same charger for as long as it reports.
        stay = self._shown_port if self._shown_port in live else None
        candidates = (settings.charger, stay, *live, *chargers)
        self._shown_port = next((port for port in candidates if port in chargers), None)
        shown = chargers[self._shown_port] if self._shown_port else NamedCharger("", self._absence)
        return Overview(tuple(chargers.values()), shown)

    def name(self, port: str, settings: Settings) -> str:
        name = tidy_name(settings.charger_names.get(port, ""))
        return name or (short_port(port) if len(self._present) > 1 else "")


def as_shown(event: Reading | Outage, *, estimated: bool) -> Reading | Outage:
    """With no estimates in a reading, every view falls back on the charger's own figures."""
    if estimated or isinstance(event, Outage):
        return event
    return event._replace(estimates=(None, None))


def _progress(stay: Stay, mv_per_count: float) -> Progress:
    state = State.DISCHARGING if stay.state is State.DISCHARGING else State.CHARGING
    samples = stay.curve[:: len(stay.curve) // _CURVE_POINTS + 1]
    curve = tuple(
        (each.t_s, round(each.voltage_count * mv_per_count / 1000, 3)) for each in samples
    )
    return Progress(
        stay.tally.seconds(state), stay.tally.mah(state), stay.name or stay.label, curve
    )


def tidy_name(name: str) -> str:
    return " ".join(printable(name).split())[:MAX_NAME_LENGTH]


def short_port(port: str) -> str:
    if port.startswith("\\\\?\\") and port.count("#") >= 3:
        return port.split("#")[2]  # the rest of a Windows path is the same for every charger
    return port.removeprefix("usbip://")[-MAX_NAME_LENGTH:]
