"""Picks the chargers out of all the devices that a trace has heard.

A keyboard's reports are eight bytes long too. So a device is a charger if its IDs say so, or, where
the trace does not give them, if it keeps a charger's beat. Failing both, a lone device that sends
eight bytes is taken for one, since somebody will have filtered the trace down to it.

A replug gives a charger a new address. So a device that begins after another has ended takes that
one's number.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from htcharger.errors import UserError
from htcharger.protocol.descriptors import CHARGER_IDS, CHARGER_IDS_TEXT
from htcharger.protocol.report import REPORT_PERIOD_S, REPORT_SIZE
from htcharger.usb.traces.heard import Device, Heard

MOST_DEVICES = 1000
_BEAT_WITHIN_S = 0.1 * REPORT_PERIOD_S


class Chargers(NamedTuple):
    """Each one's number, and the times of the first report and the last."""

    numbers: dict[Device, int]
    first_s: float
    last_s: float


@dataclass
class _Run:
    first_s: float
    last_s: float
    packets: int = 0
    reports: int = 0
    on_beat: int = 0


def find_chargers(trace: Iterable[Heard], name: str) -> Chargers:
    runs = _runs(trace, name)
    unknown = [each for each, run in runs.items() if not each.ids and run.reports * 2 > run.packets]
    chargers = [
        device
        for device, run in runs.items()
        if device.ids == CHARGER_IDS or (device in unknown and run.on_beat * 2 >= run.packets)
    ]
    if not chargers and len(unknown) > 1:
        raise UserError(
            f"{name} does not say which of these devices is the charger: "
            f"{', '.join(device.place for device in unknown[:8])}. "
            "Keep only its packets, or begin the capture before plugging it in."
        )
    if not (chargers := chargers or unknown):
        raise UserError(
            f"{name} holds no reports from a charger ({CHARGER_IDS_TEXT}). "
            "Record it again while a program such as 'chargemon watch' reads the charger."
        )
    numbers: dict[Device, int] = {}
    ends_s: dict[int, float] = {}
    for device in chargers:
        run = runs[device]
        free = (each for each in count(1) if each not in ends_s or ends_s[each] < run.first_s)
        numbers[device] = next(free)
        ends_s[numbers[device]] = run.last_s
    return Chargers(numbers, runs[chargers[0]].first_s, max(ends_s.values()))


def _runs(trace: Iterable[Heard], name: str) -> dict[Device, _Run]:
    """Damage after the first packet only ends the search, so that what comes before it plays."""
    runs: dict[Device, _Run] = {}
    try:
        for device, t_s, data in trace:
            run = runs.get(device) or runs.setdefault(device, _Run(t_s, t_s))
            run.packets += 1
            run.reports += len(data) == REPORT_SIZE
            run.on_beat += abs(t_s - run.last_s - REPORT_PERIOD_S) < _BEAT_WITHIN_S
            run.last_s = t_s
            if len(runs) > MOST_DEVICES:
                break
    except UserError:
        if not runs:
            raise
    if len(runs) > MOST_DEVICES:
        raise UserError(f"{name} is over the limit of {MOST_DEVICES:,} devices.")
    return runs
