"""The phone comes first: the three patterns on /PULSE, and the notes on setting VFULL."""

import pytest

from htcharger.boards.cradle.firmware import PhoneWatch
from htcharger.boards.cradle.parameters import Parameters, ticks
from htcharger.boards.interface import CellSpec
from htcharger.errors import UserError
from tests.support.source_rig import PackRig


def with_phone(charge_pct=20, pulses=False, **parameters):
    rig = PackRig("cradle", **parameters).set(phone_pulses=pulses).connect(1.3, "nimh-aa", 3)
    rig.board.insert(2, CellSpec("li-ion", charge_pct))
    return rig.wait(1)


def pulsed(low_s, count):
    watch = PhoneWatch(Parameters())
    for start_s in range(1, 1 + 5 * count, 5):
        watch.update(ticks(start_s), False)
        watch.update(ticks(start_s + low_s), True)
    watch.update(ticks(1 + 5 * count), False)
    return watch


@pytest.mark.parametrize(
    ("phone_ma", "pulse", "spare"), [(71.0, "low", "waiting"), (69.0, "high", "charging")]
)
def test_the_spare_waits_while_the_phone_draws_more_than_the_full_point(phone_ma, pulse, spare):
    rig = with_phone(phone_ma=phone_ma).wait(60)
    assert (rig.shows("pulse"), rig.states) == (pulse, [spare, "charging"])
    assert (rig.slot.in_mah > 0) == (spare == "charging")


def test_the_spare_gives_way_at_once_and_goes_on_when_the_phone_has_left():
    rig = PackRig("cradle").connect(1.3, "nimh-aa", 3).wait(61)
    rig.board.insert(2, CellSpec("li-ion"))
    assert (rig.wait(0.02).told, rig.slot.current_ma) == ("waiting", 0)
    rig.wait(60).board.remove(2)
    assert rig.wait(9.9).states == ["waiting", "empty"]
    assert (rig.wait(0.2).told, rig.shows("pulse")) == ("charging", "high")


@pytest.mark.slow
@pytest.mark.parametrize(("pulses", "patterns"), [(False, "low high"), (True, "low toggling high")])
def test_a_whole_charge_of_the_phone(pulses, patterns):
    rig, seen = with_phone(70, pulses), []
    for _ in range(4200):
        if (pattern := rig.wait(1).shows("pulse")) not in seen[-1:]:
            seen.append(pattern)
        if rig.told == "charging":
            assert rig.board.slots()[1].charge_pct > 95
    assert seen == patterns.split()
    assert [(event.slot, event.state) for event in rig.events[2:]] == [
        (1, "charging"),
        (2, "complete"),
    ]


@pytest.mark.parametrize(
    ("low_s", "count", "is_charging"), [(1.05, 50, True), (0.95, 7, True), (0.95, 8, False)]
)
def test_a_pulsing_phone_is_full_after_eight_short_pulses(low_s, count, is_charging):
    watch = pulsed(low_s, count)
    assert (watch.pattern, watch.phone_is_charging) == ("toggling", is_charging)


def test_a_phone_that_stops_pulsing_and_draws_steadily_gets_the_charger_back():
    watch = pulsed(0.5, 8)
    assert watch.update(ticks(50.9), False) == ticks(51)
    assert not watch.phone_is_charging
    watch.update(ticks(51), False)
    assert (watch.pattern, watch.phone_is_charging) == ("low", True)


@pytest.mark.parametrize("pulses", [False, True])
@pytest.mark.parametrize(("standby_ma", "spare"), [(79.0, "charging"), (81.0, "waiting")])
def test_a_full_point_under_the_standby_current_starves_the_spare(pulses, standby_ma, spare):
    rig = with_phone(95, pulses, phone_standby_ma=standby_ma).wait(1800)
    assert rig.states == [spare, "complete"]
    assert ("standby" in (rig.board.advice() or "")) == (spare == "waiting")


def test_waiting_does_not_count_against_the_timer():
    rig = with_phone(timer_min=5.0).wait(600)
    rig.board.remove(2)
    assert rig.wait(300).ending == "charging"
    assert rig.wait(20).ending == "timer"


def test_the_phone_has_no_discharge_key():
    with pytest.raises(UserError, match="for slot 1"):
        with_phone().board.set_discharge(2, True)
