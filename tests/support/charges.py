"""Readings for the tests of the estimate and the history, with time passed in."""

from contextlib import ExitStack, closing
from datetime import UTC, datetime, timedelta

import pytest

from chargemon.estimate import ChargerEstimator
from chargemon.history.cells import Cell, assign, save_cell
from chargemon.history.recorder import Recorder
from chargemon.reading import Outage, Reading, Trouble
from chargemon.sources.recording import RecordingWriter
from htcharger.boards.interface import CellSpec
from htcharger.protocol.report import MV_PER_COUNT, Size, SlotFields, State, decode, encode
from htcharger.scenarios.actions import Discharge, Insert, Remove, Replug
from htcharger.scenarios.scenario import Scenario
from htcharger.simulation import Simulation

START = datetime(2025, 3, 1, 9, tzinfo=UTC)
PORT = "1-2"
EMPTY = SlotFields()
UNPLUGGED = Outage(PORT, Trouble.NO_CHARGER, "The charger is gone.")


def cell(state, volts, size=Size.AA):
    return SlotFields(State(state), size, round(volts * 1000 / MV_PER_COUNT))


def reading(t_s, first=EMPTY, second=EMPTY, **changes):
    return reading_of(t_s, encode(first, second), **changes)


def reading_of(t_s, report, **changes):
    time = START + timedelta(seconds=t_s)
    plain = Reading(report, decode(report), (None, None), time, t_s, "hid", PORT, False)
    return plain._replace(**changes)


class Rig:
    """The simulated charger, read every `step_s` by whoever is `listening`."""

    def __init__(self, *listening, step_s=10.0):
        self.simulation = Simulation(Scenario())
        self.listening = list(listening)
        self.step_s = step_s
        self.estimator = None
        self.port = PORT

    def insert(self, slot, kind="nimh-aa", charge_pct=0, **options):
        self.simulation.apply(Insert(slot, CellSpec(kind, charge_pct, **options)))

    def remove(self, slot):
        self.simulation.apply(Remove(slot))

    def replug(self):
        self.tell(UNPLUGGED._replace(port=self.port))
        self.simulation.apply(Replug())
        self.skip(1.5)

    def skip(self, seconds):
        self.simulation.advance_to(self.simulation.t_s + seconds)

    def run(self, seconds):
        return [self.step() for _ in range(round(seconds / self.step_s))]

    def run_until_idle(self):
        readings = [self.step()]
        while any(s.state in (State.CHARGING, State.DISCHARGING) for s in readings[-1].slots):
            readings.append(self.step())
        return readings

    def run_test(self, slot, on_the_way=lambda: None):
        """Charge the cell, discharge it until it is empty, and charge it again."""
        self.run_until_idle()
        self.run(300)
        self.simulation.apply(Discharge(slot, True))
        self.run(3600)
        on_the_way()
        while self.step().slots[slot - 1].state is State.DISCHARGING:
            pass
        self.simulation.apply(Discharge(slot, False))
        self.run_until_idle()
        self.run(300)

    def step(self):
        self.skip(self.step_s)
        event = reading_of(self.simulation.t_s, self.simulation.board.report(), port=self.port)
        if self.estimator:
            event = event._replace(estimates=self.estimator.update(event.t_s, event.slots))
        self.tell(event)
        return event

    def tell(self, event):
        for listener in self.listening:
            listener.handle(event)


def estimate_errors(*cells):
    """Charge (kind, charge_pct, capacity_mah) cells together, and score the first one's estimate.

    Returns its mean error in points, against a percent that runs with the charge delivered from
    the cell's true start to 100 at the charger's end, and that of its time in % of the length.
    """
    rig = Rig(step_s=30)
    rig.estimator = ChargerEstimator()
    for slot, (kind, charge_pct, capacity_mah) in enumerate(cells, 1):
        rig.insert(slot, kind, charge_pct, capacity_mah=capacity_mah)
    rows = []
    while estimate := (event := rig.step()).estimates[0]:
        rows.append((event.t_s, rig.simulation.board.slots()[0].in_mah, estimate))
    start_pct, total_mah = cells[0][1], rows[-1][1]
    points = sum(
        abs(estimate.percent - start_pct - (100 - start_pct) * mah / total_mah)
        for _, mah, estimate in rows
    )
    seconds = sum(abs(t_s + estimate.remaining_s - event.t_s) for t_s, _, estimate in rows)
    return points / len(rows), 100 * seconds / len(rows) / event.t_s


@pytest.fixture
def problems():
    return []


@pytest.fixture
def start_recorder(problems):
    """Each call is a new run of the monitor."""
    with ExitStack() as running:
        yield lambda simulated=False: running.enter_context(
            closing(Recorder(simulated, problems.append))
        )


@pytest.fixture
def recorder(start_recorder):
    return start_recorder()


class Relay:
    """Gives events to a recorder, and its situations to the windows that are `showing`."""

    def __init__(self, recorder):
        self._recorder = recorder
        self.latest = None
        self.showing = []

    def handle(self, event):
        for situation in self._recorder.handle(event):
            self.latest = situation
            for window in self.showing:
                window.show_situation(self.latest)

    def add(self, window, estimates=None):
        if self.latest and estimates:
            self.latest = self.latest._replace(
                event=self.latest.event._replace(estimates=estimates)
            )
        if self.latest:
            window.show_situation(self.latest)
        self.showing.append(window)


def hold(listener, start_s, end_s, *cells, step_s=1.0, **changes):
    """The same report for a while, both ends included."""
    for step in range(round((end_s - start_s) / step_s) + 1):
        listener.handle(reading(start_s + step * step_s, *cells, **changes))


def records(recorder):
    """Oldest first."""
    recorder.flush()
    with recorder.open_store() as store:
        return store.newest()[::-1]


def curve_of(recorder, charge):
    with recorder.open_store() as store:
        return store.curve(charge)


def record_a_charge(recorder, start_s=0, size=Size.AA):
    """Ten minutes of discharge, an hour of charge with its peak at 1:00, five minutes' rest."""
    hold(recorder, start_s, start_s + 590, cell("discharging", 1.2, size), step_s=10)
    for t_s in range(600, 4200, 10):
        volts = 1.48 - abs(t_s - 3600) / 20_000
        recorder.handle(reading(start_s + t_s, cell("charging", volts, size)))
    hold(recorder, start_s + 4200, start_s + 4500, cell("complete", 1.44, size), step_s=10)
    recorder.handle(reading(start_s + 4510))
    recorder.flush()


def write_recording(path, readings):
    """Return the source that replays it."""
    with RecordingWriter(path) as writer:
        for each in readings:
            writer.write(each)
    return f"replay:{path}"


def record_a_test(recorder, start_s, mah, size=Size.AA):
    """A full cell is discharged at 150 mA and charged again. Returns the record's ID."""
    stages = [("complete", 1.4, 2), ("discharging", 1.2, mah // 10), ("charging", 1.0, 1)]
    stages += [("charging", 1.35, mah // 32), ("complete", 1.45, 2)]
    cells = [cell(state, volts, size) for state, volts, steps in stages for _ in range(steps)]
    for step, each in enumerate([*cells, EMPTY]):
        recorder.handle(reading(start_s + 240 * step, each))
    return records(recorder)[-1].id


def name_cells(recorder, cells):
    """`cells` maps each name to its rating and its measured capacities, taken a month apart."""
    start_s = 0
    for name, (rated_mah, *capacities) in cells.items():
        ids = [record_a_test(recorder, start_s := start_s + 30 * 86_400, mah) for mah in capacities]
        with recorder.open_store(create=True) as store:
            assign(store, save_cell(store, Cell(name, None, rated_mah)), ids)
