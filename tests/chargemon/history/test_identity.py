"""One record for each stay of each cell, whatever happens to the contact, cable or monitor."""

import random

import pytest

from htcharger.protocol.report import State
from htcharger.scenarios.actions import Discharge
from tests.support.charges import EMPTY, UNPLUGGED, Rig, cell, hold, reading, records

CHARGING = cell("charging", 1.35)


@pytest.mark.parametrize("away_s", [2, 600])
def test_complete_stays_complete_if_the_cell_is_taken_out_during_a_top_up(recorder, away_s):
    hold(recorder, 0, 99, cell("charging", 1.49))
    hold(recorder, 100, 200, cell("complete", 1.44))
    recorder.handle(UNPLUGGED)
    hold(recorder, 200 + away_s, 230 + away_s, cell("charging", 1.44))
    hold(recorder, 231 + away_s, 233 + away_s, EMPTY)
    first = records(recorder)[0]
    assert (first.outcome, first.end_at_s, first.in_slot) == ("complete", 100, False)


@pytest.mark.slow
@pytest.mark.parametrize("state", ["charging", "discharging"])
def test_a_loose_contact_does_not_split_a_charge(recorder, state):
    for step in range(450):
        is_open = step % 50 in (20, 21, 22)
        recorder.handle(reading(step / 5, EMPTY if is_open else cell(state, 1.35)))
        if step % 71 == 0:
            recorder.flush()
    (charge,) = records(recorder)
    assert (charge.outcome, charge.in_slot) == (state, True)
    assert charge.duration_s == pytest.approx(89.8)


@pytest.mark.parametrize(
    "other", [cell("charging", 1.25), cell("charging", 1.35, "AAA"), cell("reversed", 0)]
)
def test_an_unlike_cell_that_follows_at_once_is_another(recorder, other):
    hold(recorder, 0, 10, CHARGING)
    hold(recorder, 11, 12, EMPTY)
    hold(recorder, 13, 20, other)
    assert [charge.outcome for charge in records(recorder)] == ["removed", other.state]


@pytest.mark.parametrize(("away_s", "outcomes"), [(20, []), (4000, ["interrupted"])])
@pytest.mark.parametrize("restart", [False, True])
def test_a_charger_on_another_port_leaves_no_record_open(start_recorder, away_s, outcomes, restart):
    hold(recorder := start_recorder(), 0, 100, CHARGING)
    recorder.handle(UNPLUGGED)
    if restart:
        recorder.close()
        recorder = start_recorder()
    hold(recorder, 100 + away_s, 130 + away_s, CHARGING, port="3-1")
    *closed, going_on = records(recorder)
    assert [(each.outcome, each.in_slot) for each in closed] == [(one, False) for one in outcomes]
    assert (going_on.port, going_on.outcome, going_on.in_slot) == ("3-1", "charging", True)
    assert going_on.charging_s == (30 if closed else 150)


@pytest.mark.slow
def test_a_second_charger_closes_nothing_of_one_that_is_still_there(recorder):
    for t_s in range(60):
        recorder.handle(reading(t_s, CHARGING))
        if t_s > 20:
            recorder.handle(reading(t_s, CHARGING, port="3-1"))
        recorder.flush()
    assert [(each.port, each.in_slot) for each in records(recorder)] == [
        ("1-2", True),
        ("3-1", True),
    ]


@pytest.mark.slow
def test_two_recorders_that_hear_only_some_repeats_see_no_gap_between_them(start_recorder):
    recorders = start_recorder(), start_recorder()
    for step in range(40):
        for lag_s, recorder in zip((0, 0.8), recorders, strict=True):
            recorder.handle(reading(step * 1.6 + lag_s, CHARGING))
            if step % 3 == lag_s // 0.5:
                recorder.flush()
    (charge,) = records(recorders[0])
    with recorders[0].open_store() as store:
        assert not any(sample.after_gap for sample in store.curve(charge))


@pytest.mark.parametrize(("end", "outcomes"), [("bad", ["bad"]), ("complete", ["bad", "complete"])])
def test_what_is_charged_after_a_bad_cell_is_that_cell_only_if_bad_too(recorder, end, outcomes):
    hold(recorder, 0, 10, cell("bad", 1.35))
    recorder.handle(UNPLUGGED)
    hold(recorder, 20, 100, CHARGING)
    hold(recorder, 101, 110, cell(end, 1.4))
    assert [charge.outcome for charge in records(recorder)] == outcomes


class RandomUser:
    """Uses one slot at random, and notes from the simulator what each record should say."""

    def __init__(self, seed, start_recorder):
        self.dice = random.Random(seed)
        self.start_recorder = start_recorder
        self.rig = Rig(start_recorder(), step_s=4)
        self.truths = []

    def use_a_cell(self):
        dice, rig = self.dice, self.rig
        kind = dice.choice(["nimh-aa", "nimh-aa", "nimh-aaa", "nimh-aaa", "alkaline-aa"])
        is_reversed = dice.random() < 0.15
        options = {} if "alkaline" in kind else {"capacity_mah": dice.uniform(300, 500)}
        rig.insert(1, kind, dice.uniform(5, 90), reversed=is_reversed, **options)
        self.outcome, self.least_wait_s = None, 600 * ("alkaline" in kind)
        self.wait()
        for _ in range(dice.randrange(4)):
            dice.choice([self.replug, self.move, self.restart, self.wiggle, self.discharge])()
            self.wait()
        self.truths.append((rig.step().slots[0].size, self.outcome))
        rig.remove(1)
        rig.run(20)
        self.replug()  # as a fault demands
        rig.run(20)

    def wait(self):
        """An alkaline cell gets the time to be found out, since until then it may be any cell."""
        for each in self.rig.run(self.least_wait_s + self.dice.choice([20, 60, 600, 2400])):
            state = each.slots[0].state
            is_top_up = self.outcome == "complete" and state is State.CHARGING
            if not (is_top_up or state is State.STOPPED):
                self.outcome = "removed" if state.is_working else state

    def replug(self):
        self.rig.replug()

    def move(self):
        self.rig.replug()
        self.rig.port += ".1"

    def restart(self):
        self.rig.listening[0].close()
        self.rig.skip(self.dice.choice([3, 30]))
        self.rig.listening = [self.start_recorder()]

    def wiggle(self):
        rig = self.rig
        rig.step_s = 0.2
        rig.run(1)
        holder = rig.simulation.board._holders[0]  # no action puts the same cell back
        spec, same_cell = holder.spec, holder.cell
        rig.remove(1)
        rig.run(0.6)
        rig.simulation.board.insert(1, spec)
        holder.cell = same_cell
        rig.run(1)
        rig.step_s = 4

    def discharge(self):
        self.rig.simulation.apply(Discharge(1, True))
        self.wait()
        self.rig.simulation.apply(Discharge(1, False))


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed", [0, 1, 2, *(pytest.param(n, marks=pytest.mark.all_only) for n in range(3, 12))]
)
def test_random_histories_match_the_simulator(start_recorder, seed):
    user = RandomUser(seed, start_recorder)
    for _ in range(4):
        user.use_a_cell()
    found = records(user.rig.listening[0])
    assert [(charge.size, charge.outcome) for charge in found] == user.truths
    assert not any(charge.in_slot for charge in found)
