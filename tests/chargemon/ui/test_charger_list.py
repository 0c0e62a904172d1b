from itertools import count

import pytest

from chargemon.reading import Outage, Trouble
from chargemon.settings import Settings
from chargemon.tracking.tracker import Situation, Tracker
from chargemon.ui.charger_list import ChargerList as RealChargerList
from tests.support.readings import reading

NOTHING = Outage(None, Trouble.NO_CHARGER, "No charger is plugged in.")


class ChargerList(RealChargerList):
    def update(self, event, now_s):
        return super().update(Situation(event), now_s)


def roster_of(*events):
    chargers = ChargerList(now_s=0)
    for event in events:
        chargers.update(event, 0)
    return chargers


def shown_port(chargers, **settings):
    return chargers.overview(Settings(**settings)).shown.event.port


def test_a_charger_present_from_the_start_was_not_plugged_in():
    chargers = ChargerList(now_s=0)
    assert not chargers.update(reading("empty"), 0.3)
    assert not chargers.update(reading("charging"), 60)


def test_a_charger_that_follows_none_was_plugged_in_however_soon():
    assert roster_of(NOTHING).update(reading("empty"), 0.3)


def test_a_second_charger_and_a_replugged_one_were_plugged_in():
    chargers = roster_of(reading("empty", port="a"))
    assert chargers.update(reading("empty", port="b"), 60)
    assert not chargers.update(Outage("a", Trouble.NO_CHARGER, ""), 61)
    assert chargers.update(reading("empty", port="a"), 64)


@pytest.mark.parametrize("port", ["1-1", None])
def test_a_link_that_drops_for_a_moment_is_no_plugging_in(port):
    chargers = roster_of(reading("empty"))
    chargers.update(Outage(port, Trouble.NO_CHARGER, ""), 60)
    assert not chargers.update(reading("empty"), 62)
    chargers.update(Outage(port, Trouble.NO_CHARGER, ""), 70)
    chargers.update(NOTHING, 79)
    assert chargers.update(reading("empty"), 80)


def test_the_end_of_a_silence_or_of_sleep_is_no_plugging_in():
    chargers = roster_of(reading("empty"), Outage("1-1", Trouble.SILENT, ""))
    assert not chargers.update(reading("empty"), 60)
    chargers.resumed(100)
    chargers.update(NOTHING, 101)
    assert not chargers.update(reading("empty"), 110)


def test_old_values_are_never_shown():
    for trouble in Trouble:
        chargers = roster_of(reading("charging"), Outage("1-1", trouble, ""))
        scene = chargers.overview(Settings()).shown.scene(simulated=False)
        assert (scene.slots, scene.trouble) == (None, trouble)


def test_the_shown_charger_stays_until_it_fails_or_the_user_chooses():
    chargers = roster_of(reading("empty", port="b"))
    assert shown_port(chargers) == "b"
    chargers.update(reading("empty", port="a"), 0)
    assert shown_port(chargers) == "b"
    chargers.update(Outage("b", Trouble.SILENT, ""), 0)
    assert shown_port(chargers) == "a"
    assert shown_port(chargers, charger="b") == "b"
    chargers.update(Outage("b", Trouble.NO_CHARGER, ""), 0)
    assert shown_port(chargers, charger="b") == "a"


def test_unless_the_user_chose_one_the_charger_that_needs_attention_is_shown():
    tracker, chargers, clock = Tracker(), RealChargerList(now_s=0), count()

    def shown_after(**states):
        for _ in range(3):
            t_s = next(clock)
            for port, state in states.items():
                is_silent = state is Trouble.SILENT
                event = Outage(port, state, "") if is_silent else reading(state, t_s=t_s, port=port)
                for situation in tracker.handle(event):
                    chargers.update(situation, 0)
        return shown_port(chargers)

    assert shown_after(a="empty", b="complete") == "b"
    assert shown_after(a="charging", b="complete") == "a"
    assert shown_after(a="charging", b="charging") == "a"
    assert shown_after(a="charging", b=Trouble.SILENT) == "b"
    assert shown_after(a="reversed", b=Trouble.SILENT) == "a"
    assert shown_port(chargers, charger="b") == "b"


def test_ports_stand_in_for_names_only_among_several():
    chargers = roster_of(reading("empty", port="a"))
    assert chargers.name("a", Settings()) == ""
    chargers.update(reading("empty", port="b"), 0)
    chargers = chargers.overview(Settings(charger_names={"b": " My\ndesk "})).chargers
    assert [entry.name for entry in chargers] == ["a", "My desk"]


def test_any_charger_counts_as_working():
    chargers = roster_of(reading("complete", port="a"))
    assert not chargers.overview(Settings()).is_working()
    chargers.update(reading("empty", "discharging", port="b"), 0)
    assert chargers.overview(Settings()).is_working()
