import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from chargemon import ChargerError, open_charger
from htcharger import VirtualCharger
from htcharger.errors import UserError
from htcharger.live import MAX_SPEED, LiveSimulation
from htcharger.scenarios.actions import Vbus
from htcharger.scenarios.load import Scenario, load_scenario
from tests.support.commands import wait_for


def states(reading):
    return [slot.state for slot in reading.slots]


@pytest.fixture
def charger():
    with VirtualCharger(beat_s=0.02) as charger:
        yield charger


def test_it_starts_empty_and_reports_while_time_stands_still(charger):
    with open_charger(charger.url) as readings:
        assert [states(next(readings)) for _ in range(3)] == [["empty", "empty"]] * 3
    assert charger.t_s == 0


def test_the_first_reading_shows_a_scenarios_cells():
    with VirtualCharger("default") as charger, open_charger(charger.url) as readings:
        assert states(next(readings)) == ["charging", "charging"]


def test_the_next_reading_shows_each_change_however_long_the_reader_was_away(charger):
    with open_charger(charger.url) as readings:
        next(readings)
        time.sleep(0.1)  # beats pass, and must leave nothing behind
        charger.insert(2, "nimh-aaa", charge_pct=90)
        reading = next(readings)
        assert (states(reading), reading.slots[1].size) == (["empty", "charging"], "AAA")
        charger.advance("3h")
        assert states(next(readings)) == ["empty", "complete"]
        charger.remove(2)
        assert states(next(readings)) == ["empty", "empty"]


def test_advance_moves_time_exactly(charger):
    charger.advance(1.5)
    charger.advance("1h30m")
    assert charger.t_s == 5401.5


def test_advance_until_stops_soon_after_the_change(charger):
    charger.insert(1, "nimh-aaa", charge_pct=90)
    charger.advance_until(1, "complete")
    last = charger.status().events[-1]
    assert (last.state, charger.t_s - last.t_s < 6) == ("complete", True)


def test_advance_until_says_what_it_found_instead(charger):
    with pytest.raises(TimeoutError, match="Slot 1 is empty, not complete, after 1m"):
        charger.advance_until(1, "complete", within=60)


def test_replug_disconnects_clears_the_fault_and_keeps_the_charge(charger):
    charger.insert(1, charge_pct=40)
    charger.advance("10m")
    charger.apply(Vbus(3.5))
    charger.advance_until(1, "stopped")
    charger.apply("vbus", volts=5)
    charger.advance("1m")
    before = charger.status()
    assert (before.led, before.slots[0].charge_pct > 42) == ("blink", True)
    with open_charger(charger.url) as readings:
        assert states(next(readings)) == ["stopped", "empty"]
        charger.apply("replug")
        with pytest.raises(ChargerError):
            next(readings)
    assert charger.status().slots[0].charge_pct == before.slots[0].charge_pct
    charger.advance(2)
    with open_charger(charger.url) as readings:
        assert states(next(readings)) == ["charging", "empty"]


@pytest.mark.slow
def test_speed_runs_time_and_zero_stops_it_at_once(charger):
    began_s = time.monotonic()
    charger.speed = 100
    wait_for(lambda: charger.t_s > 50, "time to pass")
    charger.speed = 0
    paused_at_s = charger.t_s
    with open_charger(charger.url) as readings:
        for _ in range(4):
            next(readings)
    assert charger.t_s == paused_at_s <= 100 * (time.monotonic() - began_s)


@pytest.mark.slow
def test_reports_go_on_at_the_highest_speed():
    with (
        VirtualCharger("default", speed=MAX_SPEED) as charger,
        open_charger(charger.url) as readings,
    ):
        wait_for(lambda: states(next(readings)) == ["complete"] * 2, "the end", timeout_s=100)


def test_time_that_does_not_fit_the_budget_is_let_go():
    live = LiveSimulation(load_scenario("default"), MAX_SPEED)
    live.tick(budget_s=0)
    time.sleep(0.05)
    assert not live.tick(budget_s=0)
    assert 1 < live.status.t_s < 60
    live.set_speed(0)
    assert live.tick(budget_s=0)


def test_threads_take_turns(charger):
    charger.insert(1)
    began_s = charger.t_s
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(charger.advance, [1] * 200))
    assert charger.t_s == pytest.approx(began_s + 200)


def test_a_board_with_no_report_runs_with_no_port():
    with VirtualCharger(Scenario(board="cradle"), speed=10) as charger:
        wait_for(lambda: charger.t_s, "time to pass")
        assert charger.status().report is None
        with pytest.raises(UserError) as refusal:
            _ = charger.url
    assert str(refusal.value) == charger.board_class.why_no_report


def test_leaving_the_block_leaves_no_thread_and_frees_the_port():
    before = set(threading.enumerate())
    with VirtualCharger() as first, open_charger(first.url):
        pass
    assert set(threading.enumerate()) <= before
    with VirtualCharger(port=first.port) as second:
        assert second.url == first.url


def test_the_url_needs_a_with_block():
    with pytest.raises(UserError, match="'with' block"):
        _ = VirtualCharger().url


@pytest.mark.parametrize("bad", [-1, math.nan, math.inf, 1e300, None, True, "fast"])
def test_a_bad_time_or_speed_is_refused(bad):
    charger = VirtualCharger()
    for attempt in (
        lambda: VirtualCharger(speed=bad),
        lambda: setattr(charger, "speed", bad),
        lambda: charger.advance(bad),
        lambda: charger.advance_until(1, "complete", within=bad),
    ):
        with pytest.raises(UserError):
            attempt()
    assert (charger.t_s, charger.speed) == (0, 0)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda charger: charger.insert(3), "no slot 3"),
        (lambda charger: charger.insert(1, "nimh"), "nimh-aa"),
        (lambda charger: charger.insert(1, charge_pct=101), "0 to 100"),
        (lambda charger: charger.remove(0), "no slot 0"),
        (lambda charger: charger.apply("vbus", volt=4), "volts"),
        (lambda charger: charger.advance_until(1, "completed"), '"complete"'),
        (lambda charger: VirtualCharger(port=70000), "65535"),
    ],
)
def test_a_slip_is_named_and_changes_nothing(attempt, message):
    charger = VirtualCharger()
    before = charger.status()
    with pytest.raises(UserError, match=message):
        attempt(charger)
    assert charger.status() == before
