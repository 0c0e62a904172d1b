"""Hands the estimate the stored curve of a charge that is still going on, as after a restart."""

from itertools import takewhile

from chargemon.estimate.charger import LONGEST_POWERED_GAP_S
from chargemon.history.charge import Instant, boot_id
from chargemon.history.database import HistoryError, history_file
from chargemon.history.identity import Match, judge
from chargemon.history.store import Store
from chargemon.reading import CellPast, PastPoint, Reading
from htcharger.protocol.report import Slot, State


def recall(reading: Reading, slot: Slot) -> CellPast:
    """A history that is missing or unusable knows nothing. The recorder tells of its troubles."""
    if reading.simulated or not history_file().exists():
        return CellPast()
    try:
        with Store(history_file()) as store:
            return _past(store, reading, slot)
    except HistoryError:
        return CellPast()


def _past(store: Store, reading: Reading, slot: Slot) -> CellPast:
    charge = next((each for each in store.in_slots(reading.port) if each.slot == slot.slot), None)
    if not (charge and charge.state is State.CHARGING and slot.volts):
        return CellPast()
    away_s = Instant.of(reading, boot_id() or "").seconds_since(charge.last_seen)
    if judge(charge, slot, away_s) is not Match.SAME:
        return CellPast()
    volts_per_count = slot.volts / slot.voltage_count
    now_s = next_s = charge.duration_s + away_s
    points = []
    newest_first = reversed(store.curve(charge))
    for sample in takewhile(lambda each: each.state is not State.DISCHARGING, newest_first):
        was_powered = charge.simulated or next_s - sample.t_s <= LONGEST_POWERED_GAP_S
        amps = sample.current_ma / 1000 if was_powered else 0.0
        points.append(PastPoint(now_s - sample.t_s, sample.voltage_count * volts_per_count, amps))
        next_s = sample.t_s
    return CellPast(points[::-1])
