"""Tells a tracker what happened to a charger, in a few words, and keeps all that it says."""

from datetime import timedelta

from chargemon.reading import Trouble
from chargemon.tracking.stay import NamedCell
from chargemon.tracking.tracker import Tracker
from htcharger.protocol.report import Size
from tests.support.charges import EMPTY, PORT, START, UNPLUGGED, cell, reading

_SIZES = {"AA": Size.AA, "AAA": Size.AAA, "unsized": None}


class Account:
    """A tracker, and all that it has said."""

    def __init__(self, **options):
        self.tracker, self.situations, self._stays = Tracker(**options), [], {}

    def handle(self, event):
        self.take(self.tracker.handle(event))

    def name(self, name, label=""):
        stay = self.now.stays[0]
        is_another = stay.name not in ("", name)
        self.take(self.tracker.describe(stay.key, NamedCell(name), label, is_another=is_another))

    @property
    def now(self):
        return self.situations[-1]

    @property
    def stays(self):
        return sorted(self._stays.values(), key=lambda stay: stay.started)

    def take(self, situations):
        self.situations += situations
        for situation in situations:
            self._stays |= {stay.key: stay for stay, _ in situation.ended}
            for stay, part_of in situation.ended:
                if part_of:
                    assert part_of in self._stays
                    del self._stays[stay.key]
            self._stays |= {stay.key: stay for stay in situation.stays if stay}


class Story(Account):
    """Plays steps such as "600s charging 1.35, 30s unplugged, 9s complete 1.44 AAA, named A1".

    `empty`, `unplugged` and `silent` take no volts. "A + B" fills both slots. The steps with no
    time are `named NAME`, `port PORT` and `restart`. The events go to `listener`, if there is one.
    """

    def __init__(self, steps="", *, is_virtual=False, listener=None, estimates=False, **options):
        self._options = options | {"estimates": estimates}
        super().__init__(**self._options)
        self.t_s, self.port, self.clock_error = 0.0, PORT, timedelta()
        self.is_virtual, self.listener = is_virtual, listener or self
        self.then(steps)

    def then(self, steps):
        for step in filter(None, steps.split(", ")):
            first, _, rest = step.partition(" ")
            if first == "named":
                self.name(*rest.split())
            elif first == "port":
                self.port = rest
            elif first == "restart":
                self._restart()
            else:
                self._spend(float(first.removesuffix("s")), rest)
        return self

    def summary(self):
        """Each stay's name, outcome and seconds."""
        return [f"{s.name} {s.outcome} {s.duration_s:.0f}s".strip() for s in self.stays]

    def reading(self, slots, after_s=0.0):
        t_s = round(self.t_s + after_s, 3)
        return reading(
            t_s,
            *map(_fields, slots.split(" + ")),
            port=self.port,
            time=START + timedelta(seconds=t_s) + self.clock_error,
            charger_t_s=t_s + 1000 if self.is_virtual else None,
        )

    def _restart(self):
        kept = {stay.key: stay.with_curve(stay.whole_curve()) for stay in self.tracker.stays}
        # The new tracker may give the other stays' keys out again.
        done = [stay for stay in self.stays if stay.key not in kept]
        self._stays = {-key: stay for key, stay in enumerate(done, 1)} | kept
        self.tracker = Tracker(open_stays=kept.values(), **self._options)

    def _spend(self, seconds, what):
        """Reports come five a second at first, and then ever more thinly."""
        if trouble := {"unplugged": Trouble.NO_CHARGER, "silent": Trouble.SILENT}.get(what):
            self.listener.handle(UNPLUGGED._replace(port=self.port, trouble=trouble))
        else:
            after_s, last_s = 0.0, round(seconds - 0.2, 3)
            while after_s < last_s:
                self.listener.handle(self.reading(what, after_s))
                after_s += min(max(2 * after_s, 0.2), 500)
            self.listener.handle(self.reading(what, last_s))
        self.t_s += seconds


def _fields(words):
    if words == "empty":
        return EMPTY
    state, volts, size, *_ = *words.split(), "AA"
    return cell(state, float(volts), _SIZES[size])
