"""The devices and packets in a trace, and which of the devices are chargers.

A keyboard's reports are eight bytes long too. So a device is a charger if its IDs say so. If the
trace has no IDs for it, it must send a report every 0.2 s. If no device passes either test, a lone
device that sends eight bytes is taken as the charger, since the user has probably filtered for it.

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

MOST_DEVICES = 1000
_BEAT_WITHIN_S = 0.1 * REPORT_PERIOD_S


class Device(NamedTuple):
    """`place` is the tool's own name for it. `ids` are the vendor and the product, if known."""

    place: str
    ids: tuple[int, int] | None


class Packet(NamedTuple):
    device: Device
    t_s: float
    data: bytes


class Chargers(NamedTuple):
    """Each one's number, and the times of the first report and the last."""

    numbers: dict[Device, int]
    first_s: float
    last_s: float


@dataclass
class _Activity:
    first_s: float
    last_s: float
    packets: int = 0
    reports: int = 0
    on_beat: int = 0


def find_chargers(trace: Iterable[Packet], name: str) -> Chargers:
    activities = _activities(trace, name)
    unknown = [
        each
        for each, activity in activities.items()
        if not each.ids and activity.reports * 2 > activity.packets
    ]
    chargers = [
        device
        for device, activity in activities.items()
        if device.ids == CHARGER_IDS
        or (device in unknown and activity.on_beat * 2 >= activity.packets)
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
        activity = activities[device]
        free = (each for each in count(1) if each not in ends_s or ends_s[each] < activity.first_s)
        numbers[device] = next(free)
        ends_s[numbers[device]] = activity.last_s
    return Chargers(numbers, activities[chargers[0]].first_s, max(ends_s.values()))


def _activities(trace: Iterable[Packet], name: str) -> dict[Device, _Activity]:
    """Damage after the first packet only ends the search, so that what comes before it plays."""
    activities: dict[Device, _Activity] = {}
    try:
        for device, t_s, data in trace:
            activity = activities.get(device) or activities.setdefault(device, _Activity(t_s, t_s))
            activity.packets += 1
            activity.reports += len(data) == REPORT_SIZE
            activity.on_beat += abs(t_s - activity.last_s - REPORT_PERIOD_S) < _BEAT_WITHIN_S
            activity.last_s = t_s
            if len(activities) > MOST_DEVICES:
                break
    except UserError:
        if not activities:
            raise
    if len(activities) > MOST_DEVICES:
        raise UserError(f"{name} is over the limit of {MOST_DEVICES:,} devices.")
    return activities
