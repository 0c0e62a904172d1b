"""Hands the estimate what the history knows of a cell: its capacity, and its charge so far."""

from itertools import takewhile

from chargemon.estimate.charger import LONGEST_POWERED_GAP_S
from chargemon.history.cells import find_cell
from chargemon.history.charge import Instant, boot_id
from chargemon.history.database import history_file
from chargemon.history.identity import Match, judge, only_lost_contact
from chargemon.history.store import Store
from chargemon.reading import CellPast, PastPoint, Reading
from htcharger.errors import UserError
from htcharger.protocol.report import Slot, State


def recall(reading: Reading, slot: Slot) -> CellPast:
    """A history that is missing or unusable knows nothing. The recorder tells of its troubles."""
    if reading.simulated or not history_file().exists():
        return CellPast()
    try:
        with Store(history_file()) as store:
            return _past(store, reading, slot)
    except UserError:
        return CellPast()


def _past(store: Store, reading: Reading, slot: Slot) -> CellPast:
    charge, now = store.latest_in(reading.port, slot.slot), Instant.of(reading, boot_id() or "")
    if not charge:
        return CellPast()
    away_s = now.seconds_since(charge.last_seen)
    is_there = charge.in_slot and judge(charge, slot, away_s) is Match.SAME
    if not (is_there or only_lost_contact(charge, slot, now)):
        return CellPast()
    cell = find_cell(store, charge.cell) if charge.cell else None
    capacity_mah = (cell.measured_mah or cell.rated_mah) if cell else None
    if not (charge.state is State.CHARGING and slot.volts):
        return CellPast(capacity_mah=capacity_mah)
    volts_per_count = slot.volts / slot.voltage_count
    now_s = next_s = charge.duration_s + away_s
    points = []
    newest_first = reversed(store.curve(charge))
    for sample in takewhile(lambda each: each.state is not State.DISCHARGING, newest_first):
        was_powered = charge.simulated or next_s - sample.t_s <= LONGEST_POWERED_GAP_S
        amps = sample.current_ma / 1000 if was_powered else 0.0
        points.append(PastPoint(now_s - sample.t_s, sample.voltage_count * volts_per_count, amps))
        next_s = sample.t_s
    return CellPast(points[::-1], capacity_mah)
