"""Turns a recording into records.

The recording goes through a tracker, as a live charger would. Where the history knows part of a
stay already, the two curves are put together, and the record is worked out again from that.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from enum import Enum, auto
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from chargemon.history.charge import Charge, Outcome, Sample
from chargemon.history.database import history_file
from chargemon.history.locks import ChargerLocks
from chargemon.history.stays import save_stay, stay_of
from chargemon.history.store import Store
from chargemon.reading import Reading
from chargemon.sources.recording import read_recording
from chargemon.tracking.stay import Stay
from chargemon.tracking.tracker import Situation, Tracker
from htcharger.protocol.report import REPORT_SIZE, decode

_PORT = "recording"
# Two programs that watch one charger note the same counts, a moment apart.
_SAME_MOMENT_S = 5.0
_SAME_CELL_COUNTS = 1
_LEAST_AGREEMENT = 0.9


class Effect(Enum):
    ADDED = auto()
    COMPLETED = auto()
    KNOWN = auto()
    STILL_RECORDED = auto()
    """A running monitor has the record, and would write over what was added to it."""


class Imported(NamedTuple):
    effect: Effect
    charge_id: int
    added_s: float = 0.0
    """The watched time that the history has gained."""


def play(path: Path, mv_per_count: float, on_progress: Callable[[int], object]) -> list[Stay]:
    """The recording's stays, oldest first. `on_progress` hears how many reports have been read."""
    stays: dict[int, Stay] = {}
    for situation in _situations(path, mv_per_count, on_progress):
        for stay, part_of in situation.ended:
            stays[stay.key] = stay
            if part_of is not None:
                del stays[stay.key]
        stays |= {stay.key: stay for stay in situation.stays if stay}
    ended = (
        stay._replace(left=stay.left or Outcome.INTERRUPTED, may_continue=None)
        for stay in stays.values()
    )
    return sorted(ended, key=lambda stay: (stay.started, stay.key))


def merge(played: Sequence[Stay], history: Store) -> list[Imported]:
    """Enter all of them, or none."""
    with history.transaction(), closing(ChargerLocks(history_file())) as locks:
        known = history.newest()
        twins = _twins(played, history, known)
        return [_enter(history, stay, twins.get(stay.key, []), locks) for stay in played]


def _situations(
    path: Path, mv_per_count: float, on_progress: Callable[[int], object]
) -> Iterator[Situation]:
    tracker = Tracker(mv_per_count, boot=_PORT, estimates=False)
    for count, (charger, packet, charger_t_s) in enumerate(read_recording(path)):
        on_progress(count)
        if len(packet.data) == REPORT_SIZE:
            port = _PORT if charger == 1 else f"{_PORT}#{charger}"
            data, time, t_s = packet
            slots = decode(data, mv_per_count)
            reading = Reading(data, slots, (None, None), time, t_s, "", port, False, 0, charger_t_s)
            yield from tracker.handle(reading)
    yield from tracker.finish()


def _twins(
    played: Iterable[Stay], history: Store, known: Sequence[Charge]
) -> dict[int, list[Stay]]:
    """The records that are of each played stay. A record is only of the stay that it fits best."""
    fits = []
    for stay in played:
        for charge in known:
            is_alike = (charge.slot, charge.size) == (stay.slot, stay.size)
            if is_alike and _overlap(stay, charge):
                stored = stay_of(history, charge)
                agreement = _agreement(stay, stored)
                if agreement >= _LEAST_AGREEMENT:
                    fits.append((-agreement, stored.port != stay.port, stay.key, stored))
    twins: dict[int, list[Stay]] = {}
    taken = set()
    for *_, key, stored in sorted(fits, key=lambda fit: fit[:3]):
        # Records that ran side by side, or that have different names, are of different cells.
        is_apart = any(
            (stored.started < other.seen.time and other.started < stored.seen.time)
            or (stored.name and other.name and stored.name != other.name)
            for other in twins.get(key, [])
        )
        if stored.key not in taken and not is_apart:
            twins.setdefault(key, []).append(stored)
            taken.add(stored.key)
    return twins


def _overlap(stay: Stay, charge: Charge) -> bool:
    began_s = max(stay.started.timestamp(), charge.started.timestamp())
    return began_s <= min(stay.seen.time.timestamp(), charge.last_seen.time.timestamp())


def _offset_s(stay: Stay, other: Stay) -> float:
    """How much later `other` began. Two views of a virtual charger share its clock."""
    if stay.seen.is_virtual and other.seen.is_virtual:
        return (other.began.t_s) - (stay.began.t_s)
    return other.started.timestamp() - stay.started.timestamp()


def _moved(curve: Iterable[Sample], by_s: float) -> list[Sample]:
    return [sample._replace(t_s=round(sample.t_s + by_s, 3)) for sample in curve]


def _agreement(stay: Stay, stored: Stay) -> float:
    """The share of the record's samples that lie on the stay's curve, where both were watched."""
    curve = stay.whole_curve()
    times = [sample.t_s for sample in curve]
    agreed = []
    for sample in _moved(stored.curve, _offset_s(stay, stored)):
        first = max(bisect_left(times, sample.t_s - _SAME_MOMENT_S) - 1, 0)
        near = curve[first : bisect_right(times, sample.t_s + _SAME_MOMENT_S) + 1]
        is_inside = -_SAME_MOMENT_S <= sample.t_s <= times[-1] + _SAME_MOMENT_S
        if is_inside and not (len(near) == 2 and near[1].after_gap):
            counts = [each.voltage_count for each in near if each.state is sample.state]
            agreed.append(
                bool(counts)
                and min(counts) - _SAME_CELL_COUNTS
                <= sample.voltage_count
                <= max(counts) + _SAME_CELL_COUNTS
            )
    # If each saw only what the other missed, their starts must tell.
    return sum(agreed) / len(agreed) if agreed else abs(_offset_s(stay, stored)) <= _SAME_MOMENT_S


def _enter(history: Store, stay: Stay, twins: list[Stay], locks: ChargerLocks) -> Imported:
    if not twins:
        return Imported(Effect.ADDED, save_stay(history, stay, 0), _watched_s(stay))
    twins.sort(key=lambda each: each.started)
    whole, charge_id = stay, twins[0].key
    for twin in twins:
        whole = _together(twin, whole)
    added_s = _watched_s(whole) - sum(map(_watched_s, twins))
    if added_s <= 2 * _SAME_MOMENT_S:
        return Imported(Effect.KNOWN, charge_id)
    if any(twin.left is None and not locks.take(twin.port) for twin in twins):
        return Imported(Effect.STILL_RECORDED, charge_id)
    for twin in twins[1:]:
        history.discard(history.charge(twin.key))
    return Imported(Effect.COMPLETED, save_stay(history, whole, charge_id), added_s)


def _watched_s(stay: Stay) -> float:
    curve = stay.whole_curve()
    return sum(two.t_s - one.t_s for one, two in pairwise(curve) if not two.after_gap)


def _together(stored: Stay, played: Stay) -> Stay:
    """The stored curve, with the played samples that lie before it, after it or in its gaps."""
    offset_s = _offset_s(stored, played)
    own, other = stored.whole_curve(), _moved(played.whole_curve(), offset_s)
    curves = [(curve, [sample.t_s for sample in curve]) for curve in (own, other)]

    def is_watched(t_s: float, curve: Sequence[Sample], times: list[float]) -> bool:
        index = bisect_left(times, t_s)
        return 0 < index < len(curve) and not curve[index].after_gap

    by_time = {each.t_s: each for each in other if not is_watched(each.t_s, *curves[0])}
    samples = sorted((by_time | {each.t_s: each for each in own}).values())
    curve = [samples[0]._replace(after_gap=False)]
    for before, sample in pairwise(samples):
        middle_s = (before.t_s + sample.t_s) / 2
        curve.append(sample._replace(after_gap=not any(is_watched(middle_s, *c) for c in curves)))
    first = played if offset_s < -_SAME_MOMENT_S else stored
    last = played if other[-1].t_s > own[-1].t_s + _SAME_MOMENT_S else stored
    return stored.with_curve(_moved(curve, -curve[0].t_s))._replace(
        started=played.started if offset_s < 0 else stored.started,
        from_rest=first.from_rest,
        seen=played.seen if other[-1].t_s > own[-1].t_s else stored.seen,
        left=last.left,
        cell=stored.cell or played.cell,
        label=stored.label or played.label,
    )
