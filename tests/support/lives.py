"""Seeded lives of a charger, with the simulator's truth to judge the monitor by.

    python -m tests.support.lives FIRST_SEED COUNT    # prints each life that the monitor gets wrong

A life has a random firmware and voltage scale. Its `script` is what a monitor would hear.
"""

import sys
from collections import Counter
from dataclasses import dataclass, field
from datetime import timedelta
from random import Random
from typing import NamedTuple

from chargemon.desktop.notices import Announcer, News
from chargemon.reading import Outage, Reading, Trouble
from chargemon.tracking.stay import NamedCell
from chargemon.tracking.tracker import Tracker
from htcharger.boards.interface import CellSpec, Led
from htcharger.protocol.report import REPORT_PERIOD_S, decode
from htcharger.scenarios.actions import Discharge, Insert, Plug, Remove, Unplug, Vbus
from htcharger.scenarios.scenario import Scenario
from htcharger.simulation import Simulation
from tests.support.charges import START

RESTART, SLEEP = "restart", "sleep"
_LONGEST_STEP_S = 25.6
# The report does not tell a cell's own resistance, and this one's takes a share of the current.
_OUT_SHARES = {"nimh-aaa-worn": 0.1}
_NEWS = {"complete": News.COMPLETE, "reversed": News.REVERSED, "bad": News.BAD}


class Naming(NamedTuple):
    port: str
    slot: int
    name: str


@dataclass
class TrueTest:
    start_s: float
    mah: float = 0.0
    unwatched_s: float = 0.0
    causes: set = field(default_factory=set)
    """The true reasons for which it may not count."""


@dataclass
class TrueCell:
    charger: str
    """The first letter of its ports."""
    slot: int
    size: str
    out_share: float
    """How far off its discharge may be counted."""
    name: str | None = None
    first_seen_s: float | None = None
    last_seen_s: float = 0.0
    in_mah: float = 0.0
    out_mah: float = 0.0
    unsure_s: float = 0.0
    """Gaps of up to a minute, and the steps within which its current changed."""
    is_lookalike: bool = False
    """Only its name tells it from the cell before it."""
    tests: list = field(default_factory=list)


class Moment(NamedTuple):
    """What was true when a report was sent."""

    states: tuple
    cells: tuple
    latched: bool


def random_firmware(dice):
    empty_slot = dice.choice(["zero", "measured", "last"])
    return {
        "empty_slot": empty_slot,
        # With both, an empty slot cannot be told from a stopped cell.
        "empty_has_size": empty_slot != "last" and dice.random() < 0.5,
        "charging_bit": dice.choice(["both", "bit4", "bit2"]),
        "mode_bit": dice.random() < 0.3,
        "reference_volts": dice.choice([5.0, 4.85, 5.15, 4.096, 3.3, 2.5]),
        "noise_mv": dice.choice([0.5, 2.0]),
    }


class _Charger:
    def __init__(self, port, firmware, seed):
        self.port = port
        self.simulation = Simulation(Scenario(parameters=firmware, seed=seed))
        self.cells, self.states = [None, None], ()
        self.counted = [(0.0, 0.0), (0.0, 0.0)]

    def truth(self, slot):
        return self.simulation.board.slots()[slot - 1]


class Life:
    def __init__(self, seed, *, accidents=8):
        self.dice = dice = Random(seed)
        self.firmware = random_firmware(dice)
        self.mv_per_count = self.firmware["reference_volts"] * 1000 / 1024
        # A virtual charger's cell can be swapped between any two reports, so it is judged harder.
        self._clock_ahead_s = dice.choice([None, 1000])
        self.script, self.moments, self.cells, self.story = [], {}, [], []
        self.t_s, self._is_watching, self._garble = 0.0, True, 0.0
        self._charger = _Charger("1-1", self.firmware, seed)
        self._chargers = [self._charger]
        self._watch(2)
        if dice.random() < 0.3:
            self._chargers.append(second := _Charger("2-1", self.firmware, seed + 1))
            self._insert(1, second)
        self._insert(1)
        for _ in range(accidents):
            self._watch(dice.choice([20, 200, 200, 900]))
            accident = dice.choices(list(_ACCIDENTS), list(_ACCIDENTS.values()))[0]
            self.story.append((round(self.t_s), accident.__name__))
            accident(self)
        self._watch(3000)

    # Time

    def _watch(self, seconds, until=lambda: False):
        """Reports come at the hardware's pace after a change, and then ever more thinly."""
        end_s, count = self.t_s + seconds - 0.01, 0
        while self.t_s < end_s and not until():
            step_s = min(REPORT_PERIOD_S * 2 ** max(count - 2, 0), _LONGEST_STEP_S)
            self._pass(min(step_s, max(end_s - self.t_s, REPORT_PERIOD_S)))
            count = min(count + 1, 20)

    def _pass(self, seconds):
        self.t_s = round(self.t_s + seconds, 1)
        for charger in self._chargers:
            charger.simulation.advance_to(self.t_s)
            if self._is_watching and charger.simulation.is_connected:
                self._report(charger, seconds)

    def _report(self, charger, step_s):
        board = charger.simulation.board
        slots, report = board.slots(), board.report()
        states = tuple(slot.state for slot in slots)
        for index, (cell, slot) in enumerate(zip(charger.cells, slots, strict=True)):
            if cell and slot.cell:
                away_s = self.t_s - cell.last_seen_s
                if cell.first_seen_s is None:
                    cell.first_seen_s = self.t_s
                elif away_s <= 60:
                    cell.in_mah += slot.in_mah - charger.counted[index][0]
                    cell.out_mah += slot.out_mah - charger.counted[index][1]
                    cell.unsure_s += away_s * (away_s > step_s + 0.1 or states != charger.states)
                cell.last_seen_s, charger.counted[index] = self.t_s, (slot.in_mah, slot.out_mah)
        charger.states = states
        moment = Moment(states, tuple(charger.cells), board.led() is Led.BLINK)
        self.moments[charger.port, self.t_s] = moment
        if self.dice.random() < self._garble:
            flip = 1 << self.dice.randrange(64)
            report = (int.from_bytes(report) ^ flip).to_bytes(8)
            report = self.dice.randbytes(8) if self._garble > 0.5 else report
        own_t_s = self._clock_ahead_s and self._clock_ahead_s + self.t_s
        time, slots = START + timedelta(seconds=self.t_s), decode(report, self.mv_per_count)
        self.script.append(
            Reading(
                report, slots, (None, None), time, self.t_s, "", charger.port, False, 0, own_t_s
            )
        )

    def _away(self, seconds, how, meanwhile=lambda: None, charger=None):
        charger = charger or self._charger
        for _ in range(15 if how == SLEEP else 3):  # only at this pace is a short sleep a gap
            self._pass(REPORT_PERIOD_S)
        if how in ("unplug", "move"):
            charger.simulation.apply(Unplug())
            self.script.append(Outage(charger.port, Trouble.NO_CHARGER, "It is gone."))
        else:
            self._is_watching = False
            self.script.append(how)
        let_pass = self._watch if self._is_watching and len(self._chargers) > 1 else self._pass
        let_pass(seconds - 1)
        meanwhile()
        let_pass(1)
        charger.port += ".1" * (how == "move")
        charger.simulation.apply(Plug())
        self._is_watching = True
        self._watch(8)

    def _any_gap(self, meanwhile=lambda: None, lengths=(8, 40, 300, 4000, 30_000)):
        how = self.dice.choice(["unplug", "move", "sleep", "restart"])
        seconds = self.dice.choice([s for s in lengths if how != "move" or s < 600])
        if how == "sleep":
            seconds = max(seconds, 30)
        self.story.append((how, seconds))
        self._away(seconds, how, meanwhile)

    # Hands

    def _insert(self, slot, charger=None, kind=None, charge_pct=None, **options):
        dice, charger = self.dice, charger or self._charger
        kind = kind or dice.choice(
            ["nimh-aaa", "nimh-aaa", "nimh-aaa-worn", "nimh-aa", "nimh-aa-worn"]
        )
        charge_pct = dice.uniform(0, 98) if charge_pct is None else charge_pct
        size = "AAA" if "aaa" in kind else "AA"
        if "nimh" in kind:
            options["capacity_mah"] = dice.uniform(*((450, 900) if size == "AAA" else (1200, 2400)))
        self.story.append((charger.port, slot, kind, round(charge_pct), options))
        charger.simulation.apply(Insert(slot, CellSpec(kind, charge_pct, **options)))
        charger.cells[slot - 1] = cell = TrueCell(
            charger.port[0], slot, size, _OUT_SHARES.get(kind, 0.05)
        )
        self.cells.append(cell)

    def _remove(self, slot):
        if self._charger.cells[slot - 1]:
            self._charger.simulation.apply(Remove(slot))
            self._charger.cells[slot - 1] = None

    def _take_out(self, slot):
        self._watch(0.6)
        self._remove(slot)
        self._watch(self.dice.choice([6, 15, 100]))

    def _name(self, slot):
        cell = self._charger.cells[slot - 1]
        cell.name = f"cell {len(self.cells)}{'ab'[slot - 1]}" if cell.name is None else cell.name
        self.script.append(Naming(self._charger.port, slot, cell.name))

    def _switch(self, on):
        self._watch(0.6)
        self._charger.simulation.apply(Discharge(1, on))

    def _state(self, slot=1):
        return self._charger.truth(slot).state

    # Accidents

    def swap(self):
        self._take_out(slot := self.dice.choice([1, 2]))
        if slot == 1 or self.dice.random() < 0.7:
            self._insert(slot)
            self._watch(5)
            self._name(slot)

    def swap_unseen(self):
        """For a cell that can be told apart: by its size, by being far emptier, or by its name."""
        self._watch(200)
        old, truth = self._charger.cells[0], self._charger.truth(1)
        sign = self.dice.choice(["size", "name", *["emptier"] * (truth.charge_pct > 60)])
        kind = "nimh-aa" if (old.size == "AA") != (sign == "size") else "nimh-aaa"
        charge_pct = {"emptier": self.dice.uniform(0, 15), "name": truth.charge_pct}.get(sign)
        if sign == "name":
            self._name(1)
            self._watch(5)

        def swap():
            self._remove(1)
            self._insert(1, kind=kind, charge_pct=charge_pct and min(charge_pct, 98))

        self.story.append(sign)
        how = self.dice.choice(["unplug", "sleep", "restart"])
        self._away(self.dice.choice([30, 300] if how != "unplug" else [8, 300, 4000]), how, swap)
        if sign == "name":
            self._charger.cells[0].is_lookalike = True
            self._watch(self.dice.choice([5, 400]))
            self._name(1)
        self._watch(600)

    def gap(self):
        self._any_gap()

    def replug_the_other_charger(self):
        self._away(self.dice.choice([3, 100, 1000]), "unplug", charger=self._chargers[-1])

    def loose_contact(self):
        self._watch(0.6)
        board = self._charger.simulation.board
        holder = board._holders[0]  # no action puts the same cell back
        holder.catch_up(round(self.t_s * 1e6))
        spec, same_cell = holder.spec, holder.cell
        board.remove(1)
        for _ in range(steps := self.dice.choice([1, 3, 10])):
            self._pass(REPORT_PERIOD_S)
        board.insert(1, spec)
        same_cell.run(0.0, steps * REPORT_PERIOD_S)
        holder.cell = same_cell
        self._watch(2)

    def noise(self):
        """Single flipped bits, or a spell of reports that are all but all garbled."""
        self._watch(0.6)
        for _ in range(10):
            self._garble = self.dice.choice([0.5, 0.9])
            for _ in range(1 if self._garble == 0.5 else 4):
                self._pass(REPORT_PERIOD_S)
            self._garble = 0.0
            self._watch(0.6)

    def fault(self):
        cause = self.dice.choice(["reversed", "alkaline", "supply"])
        self._take_out(2)
        if cause == "supply":
            self._charger.simulation.apply(Vbus(3.5))
        else:
            kind = "alkaline-aa" if cause == "alkaline" else None
            self._insert(2, kind=kind, charge_pct=60, reversed=cause == "reversed")
        self._watch(600, until=lambda: self._charger.simulation.led() is Led.BLINK)
        self._watch(self.dice.choice([20, 300]))
        self._take_out(2)
        self._away(
            self.dice.choice([3, 20]), "unplug", lambda: self._charger.simulation.apply(Vbus(5))
        )

    def refresh(self):
        """A discharge of a cell that is far from full, which is given up."""
        cell = self._charger.cells[0]
        if (
            not cell.tests
            and self._state() == "charging"
            and 20 < self._charger.truth(1).charge_pct < 70
        ):
            self._switch(True)
            self._watch(400)
            self._switch(False)
            self._watch(400)
            cell.tests.append(TrueTest(self.t_s - 800, causes={"not-full"}))

    def capacity_test(self):
        dice, cell = self.dice, self._charger.cells[0]
        self._watch(50_000, until=lambda: self._state() == "complete")
        self._watch(60)
        before, test = self._charger.truth(1), TrueTest(self.t_s + 0.7)
        cell.tests.append(test)
        self._switch(True)
        for _ in range(dice.randrange(4)):
            self._watch(dice.choice([400, 1200]))
            began_s = self.t_s
            match dice.choice(["switch", "contact", "fault", "noise", "gap", "gap", "end"]):
                case "switch":
                    self._switch(False)
                    self._watch(dice.choice([1, 10]))
                    self._switch(True)
                    self._watch(2)
                case "contact":
                    self.loose_contact()
                case "fault":
                    self.fault()
                    test.unwatched_s += 20
                case "noise":
                    self.noise()
                case "gap":
                    self._any_gap(lengths=(8, 40, 200, 1500))
                    test.unwatched_s += self.t_s - began_s
                case "end":
                    test.causes.add(dice.choice(["stopped-early", "removed"]))
                    break
        if "removed" in test.causes:
            self._take_out(1)
        elif not test.causes:
            self._watch(90_000, until=lambda: self._state() == "charging")
            after = self._charger.truth(1)
            test.mah = after.out_mah - before.out_mah - (after.in_mah - before.in_mah)
        # It drew about 150 mA. With the steps at its two ends, 4 % may be unwatched.
        if test.unwatched_s + 60 > 0.035 * (test.mah * 24 or 72_000):
            test.causes.add("unwatched")
        self._watch(200 * (not self._charger.cells[0] or bool(test.mah)))
        self._switch(False)
        if not self._charger.cells[0]:
            self._insert(1)
        self._watch(400)


_ACCIDENTS = {
    Life.swap: 3,
    Life.swap_unseen: 2,
    Life.gap: 5,
    Life.replug_the_other_charger: 1,
    Life.loose_contact: 2,
    Life.noise: 1,
    Life.fault: 2,
    Life.refresh: 1,
    Life.capacity_test: 1,
}


class Record(NamedTuple):
    """What the monitor kept of a cell. Its times are in seconds since the life began."""

    slot: int
    size: str
    name: str | None
    port: str
    first_s: float
    last_s: float
    in_mah: float
    out_mah: float
    tests: list


def record_of(stay, first_s=None):
    first_s = (stay.started - START).total_seconds() if first_s is None else first_s
    figures = (
        stay.tally.mah(state) for state in map(type(stay.state), ["charging", "discharging"])
    )
    about = stay.slot, stay.size, stay.name or None, stay.port
    return Record(*about, first_s, first_s + stay.duration_s, *figures, stay.capacity_tests)


def faults_of_tracker(life, *, estimates=False):
    """Run a life through the tracker and the notices, and say what they got wrong."""
    stays, faults, told, due = {}, [], Counter(), Counter()
    tracker, announcer, run = Tracker(life.mv_per_count, estimates=estimates), Announcer(), 0
    latest, held_up_s = {}, {}

    def take(situations):
        for situation in situations:
            latest[situation.port] = situation
            for stay, part_of in situation.ended:
                stays[stay.key] = stay
                if part_of is not None:
                    del stays[stay.key]
            stays.update({stay.key: stay for stay in situation.stays if stay})
            if isinstance(event := situation.event, Reading):
                judge(situation, event, life.moments[event.port, event.t_s])

    def judge(situation, event, truth):
        where = f"at {event.t_s} s on {event.port}"
        if tuple(slot.state for slot in event.slots) != truth.states:
            faults.append(f"{where} it believes {event.report.hex()} of {truth.states}")
        if estimates and [bool(e) for e in event.estimates] != [
            s == "charging" for s in truth.states
        ]:
            faults.append(f"{where} the estimates are {event.estimates}")
        has_stopped = truth.latched and "stopped" in truth.states
        since_s = held_up_s[event.port] = (
            held_up_s.get(event.port) or event.t_s if has_stopped else 0
        )
        is_plain = has_stopped and event.t_s - since_s > 6
        if situation.latched != truth.latched and (is_plain or situation.latched):
            faults.append(f"{where} latched is {situation.latched}")
        notices = announcer.notices(situation)
        for cell, state in zip(truth.cells, truth.states, strict=True):
            if state in _NEWS and cell and not cell.is_lookalike:
                discharges = sum(each.start_s < event.t_s for each in cell.tests)
                due[run, id(cell), _NEWS[state], discharges] += 1
                told[run, id(cell), _NEWS[state], discharges] += sum(
                    (notice.news, notice.slot) == (_NEWS[state], cell.slot) for notice in notices
                )
        for notice in notices:
            if notice.news in _NEWS.values():
                is_true = _NEWS.get(truth.states[notice.slot - 1]) is notice.news
            else:
                is_true = notice.news is not News.HALTED or has_stopped
            faults.extend([] if is_true else [f"{where} it tells {notice}"])

    for step in life.script:
        if step == RESTART:
            take(tracker.finish())
            kept = [stay for stay in stays.values() if not stay.left]
            kept += [stays.pop(stay.may_continue) for stay in kept if stay.may_continue]
            kept = [stay.with_curve(stay.whole_curve()) for stay in kept]
            # Ended stays get keys that the next tracker will not use.
            stays = {-index: stay for index, stay in enumerate(stays.values()) if stay.left}
            stays |= {stay.key: stay for stay in kept}
            tracker = Tracker(life.mv_per_count, kept, estimates=estimates)
            announcer, run = Announcer(), run + 1
        elif isinstance(step, Naming):
            stay = latest[step.port].stays[step.slot - 1]
            is_another = stay.name not in ("", step.name)
            take(tracker.describe(stay.key, NamedCell(step.name), "", is_another=is_another))
        elif step != SLEEP:
            take(tracker.handle(step))
    take(tracker.finish())
    faults += [f"{key[2]} was told {told[key]} times" for key in due if told[key] > 1]
    faults += [
        f"{key[2]} was never told" for key, count in due.items() if count > 2 and not told[key]
    ]
    return faults + faults_of_records(life, list(map(record_of, stays.values())))


def faults_of_records(life, records):
    faults, left = [], list(records)
    for cell in life.cells:
        if cell.first_seen_s is None:
            continue
        about = f"the cell in slot {cell.slot} from {cell.first_seen_s} to {cell.last_seen_s} s"
        own = [
            each
            for each in left
            if (each.slot, each.size) == (cell.slot, cell.size)
            and each.port[0] == cell.charger
            and abs(each.first_s - cell.first_seen_s) < 10
            and abs(each.last_s - cell.last_seen_s) < 10
        ]
        if not own:
            faults.append(f"{about} has no record of its own")
            continue
        left.remove(record := own[0])
        if record.name != cell.name:
            faults.append(f"{about} is called {record.name}, not {cell.name}")
        for counted, true, share in (
            (record.in_mah, cell.in_mah, 0.05),
            (record.out_mah, cell.out_mah, cell.out_share),
        ):
            if abs(counted - true) > share * true + cell.unsure_s / 7.2 + 1:
                faults.append(f"{about} has {counted:.0f} mAh for {true:.0f}")
        if len(record.tests) != len(cell.tests):
            faults.append(f"{about} has the tests {record.tests} for {cell.tests}")
        for test, true in zip(record.tests, cell.tests, strict=False):
            is_right = true.mah and abs(test.mah / true.mah - 1) <= cell.out_share
            if not (is_right if test.state == "counted" else test.reason in true.causes):
                faults.append(f"{about} has {test} for {true}")
    return faults + [f"{each[:6]} is of no one cell" for each in left]


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    wrong = 0
    for seed in range(first, first + count):
        if found := faults_of_tracker(Life(seed)):
            wrong += 1
            print(f"seed {seed}:", *found[:4], sep="\n  ", flush=True)
    print(f"{count - wrong} of {count} lives are right.")
