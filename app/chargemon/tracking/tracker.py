"""Turns the readings and outages of every charger into situations."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from itertools import count

from chargemon.estimate.cell_current import estimated_amps
from chargemon.reading import Outage, Reading, Trouble
from chargemon.tracking.charger import ChargerTracker, Situation
from chargemon.tracking.earlier import EarlierCharge
from chargemon.tracking.estimates import Estimates, Recall, StayEstimator
from chargemon.tracking.identity import Gap, Match, SlotReading, first_look
from chargemon.tracking.slots import FIRMWARE_STARTS_IN_S, SlotTracker
from chargemon.tracking.stay import Instant, NamedCell, Sample, Stay
from htcharger.protocol.report import MV_PER_COUNT, State

__all__ = ["REPEAT_S", "Situation", "Tracker"]

REPEAT_S = 1.5
"""The tracker needs to hear an unchanged report only this often."""
_MOST_GARBLED_REPORTS = 150  # half a minute
_ROLL_CALL_S = 2 * REPEAT_S
_LONGEST_MOVE = timedelta(minutes=10)


class Tracker:
    """`open_stays` are an earlier run's `stays`, and `boot` names the steady clock."""

    def __init__(
        self,
        mv_per_count: float = MV_PER_COUNT,
        open_stays: Iterable[Stay] = (),
        boot: str = "",
        recall: Recall | None = None,
        *,
        estimates: bool = True,
    ) -> None:
        self._estimates = estimates
        self.mv_per_count = mv_per_count
        self.earlier: Sequence[EarlierCharge] = ()
        """What the estimate of each new charge learns from. Whoever has a history sets this."""
        self._boot = boot
        self._recall = recall
        self._chargers: dict[str, ChargerTracker] = {}
        self._has_seen_none = False
        stays = {stay.key: stay for stay in open_stays}
        self._keys = count(max(stays, default=0) + 1)
        for stay in (stay for stay in stays.values() if not stay.left):
            charger = self._charger(stay.port)
            slot = charger.slots[stay.slot - 1] = SlotTracker(stay.slot, self._keys, stay)
            if stay.may_continue in stays:
                slot.resume_doubt(stays[stay.may_continue], mv_per_count)
            if stay.seen.boot == boot:
                charger.clocks = stay.seen.time, stay.seen.t_s

    @property
    def stays(self) -> list[Stay]:
        """Those that may yet change, which includes some that have ended."""
        return [stay for slot in self._slots() for stay in slot.stays]

    def handle(self, event: Reading | Outage) -> list[Situation]:
        """Return what is believed anew. That is nothing while a change waits to be confirmed."""
        if isinstance(event, Outage):
            return self._lose(event)
        charger = self._charger(event.port)
        situations = [each for one in charger.take(event) for each in self._believe(charger, one)]
        charger.unbelieved = 0 if situations else charger.unbelieved + 1
        if charger.unbelieved == _MOST_GARBLED_REPORTS:
            message = f"{event.source} sends only garbled reports. Replug the charger."
            situations = charger.lose(Outage(event.port, Trouble.SILENT, message))
        return situations

    def finish(self, port: str | None = None) -> list[Situation]:
        """No more reports will come, so accept the last one of each charger unconfirmed."""
        return [
            situation
            for charger in list(self._chargers.values())
            if port in (None, charger.port)
            for reading in charger.filter.finish()
            for situation in self._believe(charger, reading)
        ]

    def with_estimates(self, reading: Reading) -> Reading:
        """A reading that was just handled, as it was sent, with an estimate for each charging slot.

        A charge that is not yet believed gets a provisional estimate, which is not kept.
        """
        charger = self._charger(reading.port)
        event = charger.event
        believed = event.estimates if isinstance(event, Reading) else (None, None)
        wanted = [slot.state is State.CHARGING for slot in reading.slots]
        is_known = isinstance(event, Reading) and event.t_s == reading.t_s
        if not is_known and (charger.gap or wanted != [bool(each) for each in believed]):
            believed = self._provisional(charger, reading) if any(wanted) else believed
        first, second = (
            each if want else None for each, want in zip(believed, wanted, strict=True)
        )
        return reading._replace(estimates=(first, second))

    def describe(
        self, key: int, cell: NamedCell | None, label: str, *, is_another: bool = False
    ) -> list[Situation]:
        """Take what the user has said of a stay. `is_another` means a name replaced another."""
        for charger in self._chargers.values():
            for slot in charger.slots:
                if slot.knows(key):
                    slot.describe(key, cell, label, is_another=is_another)
                    return [charger.situation()]
        return []

    def replace(self, key: int, stay: Stay | None) -> None:
        """Put the history's account in a stay's place. With none, its cell begins a new stay."""
        for slot in self._slots():
            slot.replace(key, stay)

    def _slots(self) -> Iterator[SlotTracker]:
        return (slot for charger in list(self._chargers.values()) for slot in charger.slots)

    def _charger(self, port: str) -> ChargerTracker:
        if port not in self._chargers:
            gap = Gap.UNPLUGGED if self._has_seen_none else Gap.UNWATCHED
            self._chargers[port] = ChargerTracker(port, self._keys, gap)
        return self._chargers[port]

    def _lose(self, outage: Outage) -> list[Situation]:
        situations = self.finish(outage.port) if outage.trouble is Trouble.ENDED else []
        if outage.port:
            return situations + self._charger(outage.port).lose(outage)
        self._has_seen_none |= outage.trouble is Trouble.NO_CHARGER
        for charger in self._chargers.values():
            was_there = isinstance(charger.event, Reading) or charger.latched
            situations += charger.lose(outage._replace(port=charger.port)) * was_there
        return [*situations, Situation(outage)]

    def _believe(self, charger: ChargerTracker, reading: Reading) -> list[Situation]:
        slot_readings = self._slot_readings(charger, reading)
        others: list[Situation] = []
        if charger.arrived_s is not None:  # it may have come from another port
            here_s = reading.t_s - charger.arrived_s
            if any(slot.state not in (State.EMPTY, State.STOPPED) for slot in reading.slots):
                former, stale = self._missing_chargers(charger, slot_readings)
                if former:
                    if not former.is_unplugged and here_s < _ROLL_CALL_S:
                        return []  # that one may yet be heard
                    others = former.move_to(charger)
                    slot_readings = [each._replace(gap=Gap.UNPLUGGED) for each in slot_readings]
                others += [other.give_up() for other in stale]
                charger.arrived_s = None
            elif here_s >= FIRMWARE_STARTS_IN_S:
                charger.arrived_s = None
        has_scale = charger.estimator and charger.estimator.mv_per_count == self.mv_per_count
        if self._estimates and not has_scale:
            charger.estimator = self._new_estimator()
        return [*others, charger.believe(reading, slot_readings)]

    def _new_estimator(self) -> StayEstimator:
        return StayEstimator(self.mv_per_count, self._recall, lambda: self.earlier)

    def _slot_readings(self, charger: ChargerTracker, reading: Reading) -> list[SlotReading]:
        at, gap = Instant.of(reading, self._boot), charger.gap_before(reading)
        slot_readings = []
        for slot, other in zip(reading.slots, reading.slots[::-1], strict=True):
            current_ma = round(1000 * estimated_amps(slot, other))
            sample = Sample(0.0, slot.state, slot.voltage_count, current_ma, False)
            slot_readings.append(
                SlotReading(
                    charger.port, at, reading.t_s, slot.size, sample, self.mv_per_count, gap
                )
            )
        return slot_readings

    def _provisional(self, charger: ChargerTracker, reading: Reading) -> Estimates:
        stays = []
        for number, each in enumerate(self._slot_readings(charger, reading), 1):
            trial = SlotTracker(number, count(-2), charger.slots[number - 1].present)
            trial.see(each)
            stays.append(trial.present)
        return self._new_estimator().update(reading, stays)

    def _missing_chargers(
        self, charger: ChargerTracker, slot_readings: list[SlotReading]
    ) -> tuple[ChargerTracker | None, list[ChargerTracker]]:
        """Of the chargers with cells that have not been heard since this one arrived, return the
        one that it could be, and those that have been away for too long to be it.
        """
        now, same, stale = slot_readings[0].at, [], []
        if charger.arrived_s is None or any(slot.present for slot in charger.slots):
            return None, []
        for other in self._chargers.values():
            stays = [slot.present for slot in other.slots if slot.present]
            is_missing = bool(stays) and other.heard_s < charger.arrived_s
            if is_missing and stays[0].seen.is_virtual == now.is_virtual:
                if now.time - stays[0].seen.time > _LONGEST_MOVE:
                    stale.append(other)
                elif _has_cells(stays, slot_readings):
                    same.append(other)
        return same[0] if len(same) == 1 else None, stale


def _has_cells(stays: list[Stay], slot_readings: list[SlotReading]) -> bool:
    """Whether these cells are still in their slots. Some may have been taken out, but not all."""
    looks = [
        first_look(stay, slot_readings[stay.slot - 1]._replace(gap=Gap.UNPLUGGED))
        for stay in stays
        if slot_readings[stay.slot - 1].sample.state is not State.EMPTY
    ]
    return bool(looks) and Match.OTHER not in looks
