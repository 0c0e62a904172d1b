"""Each scenario of the USB charger shows what its description says."""

from functools import cache

import pytest

from chargemon.sources.demo import DEMO_SPEED
from htcharger.outputs.frames import play
from htcharger.protocol.report import State, decode
from htcharger.scenarios.load import load_scenario, shipped_names
from htcharger.simulation import Simulation

# For each slot, its states in order (with the reason, where that is the point); then the LED.
STORIES = {
    "default": ("charging complete", "charging complete", "off"),
    "demo": ("charging complete", "charging complete", "off"),
    "empty": ("", "", "off"),
    "charging": ("charging", "", "on"),
    "complete": ("charging complete", "", "off"),
    "discharge": ("discharging charging complete", "", "off"),
    "sharing": ("charging empty", "charging", "on"),
    "max-voltage": ("charging complete:max-voltage", "", "off"),
    "negative-delta": ("charging complete:negative-delta", "", "off"),
    "zero-delta": ("charging complete:zero-delta", "charging complete", "off"),
    "timer": ("charging complete:timer", "", "off"),
    "worn": ("charging complete", "charging complete", "off"),
    "deep-discharge": ("charging complete", "", "off"),
    "reversed": ("charging stopped", "reversed", "blink"),
    "reversed-recovery": ("charging stopped charging", "reversed empty stopped charging", "on"),
    "alkaline": ("charging stopped", "charging bad", "blink"),
    "alkaline-recovery": ("charging stopped charging", "charging bad empty stopped charging", "on"),
    "under-voltage": ("charging stopped:under-voltage", "charging stopped:under-voltage", "blink"),
    "under-voltage-recovery": ("charging stopped charging", "charging stopped charging", "on"),
    "unplug": ("charging stopped charging", "", "on"),
    "usb-faults": ("charging stopped charging", "", "on"),
    "tour": (
        "charging discharging charging stopped charging stopped",
        "charging complete empty reversed empty bad",
        "blink",
    ),
}


@cache
def frames(name):
    return list(play(load_scenario(name), 60_000))


def events(name, slot):
    return [event for frame in frames(name) for event in frame.events if event.slot == slot]


def currents_at(name, minute):
    return frames(name)[minute].mean_currents_ma


def test_every_shipped_scenario_is_clean_and_described():
    scenarios = [load_scenario(name) for name in shipped_names()]
    assert [each.name for each in scenarios if each.warnings or not each.description] == []
    assert {each.name for each in scenarios if each.board == "ht82a620r"} == set(STORIES)


@pytest.mark.parametrize("name", STORIES)
def test_it_tells_its_story(name):
    *stories, led = STORIES[name]
    for slot, story in enumerate(stories, 1):
        told = [
            f"{event.state}:{event.reason}" if f"{event.state}:" in story else event.state
            for event in events(name, slot)
        ]
        assert told == story.split()
    assert frames(name)[-1].led == led


def test_the_demo_shares_current_and_plays_in_about_two_minutes():
    aa_end_s, aaa_end_s = (events("demo", slot)[-1].t_s for slot in (1, 2))
    assert 100 <= aa_end_s / DEMO_SPEED <= 135
    assert (aa_end_s - aaa_end_s) / DEMO_SPEED > 20
    minute = int(aaa_end_s / 60)
    assert currents_at("demo", minute - 1) == pytest.approx((250, 250), abs=10)
    assert currents_at("demo", minute + 3) == pytest.approx((500, 0), abs=10)


def test_the_currents_are_as_described():
    assert currents_at("charging", 30) == pytest.approx((500, 0), abs=10)
    for minute, expected in {10: (500, 0), 30: (250, 250), 50: (0, 500)}.items():
        assert currents_at("sharing", minute) == pytest.approx(expected, abs=10)


@pytest.mark.parametrize("name", [name for name in STORIES if name.endswith("-recovery")])
def test_recovery_comes_with_the_replug_and_not_before(name):
    replug_s = load_scenario(name).steps[-1].at_s
    assert 0 <= events(name, 1)[-1].t_s - replug_s < 2


def test_the_worn_cell_takes_less():
    healthy, worn = frames("worn")[-1].slots
    assert worn.in_mah < 0.8 * healthy.in_mah


def test_the_flat_cell_shows_a_hump_and_still_fills():
    start = [frame.slots[0].volts for frame in frames("deep-discharge")[:30]]
    assert max(start) > start[-1] + 0.05
    assert frames("deep-discharge")[-1].slots[0].charge_pct > 85


def test_the_tour_holds_every_state_long_enough_to_read():
    simulation, seconds_in = Simulation(load_scenario("tour")), dict.fromkeys(State, 0)
    for t_s in range(1, 121):
        simulation.advance_to(t_s)
        for state in {slot.state for slot in decode(simulation.board.report())}:
            seconds_in[state] += 1
    assert min(seconds_in.values()) >= 10
