from itertools import count

import pytest

from chargemon.reading import Outage, Trouble
from chargemon.settings import Settings
from chargemon.tracking.tracker import Situation, Tracker
from chargemon.ui.roster import Roster as RealRoster
from tests.support.readings import reading

NOTHING = Outage(None, Trouble.NO_CHARGER, "No charger is plugged in.")


class Roster(RealRoster):
    def update(self, event, now_s):
        return super().update(Situation(event), now_s)


def roster_of(*events):
    roster = Roster(now_s=0)
    for event in events:
        roster.update(event, 0)
    return roster


def shown_port(roster, **settings):
    return roster.overview(Settings(**settings)).shown.event.port


def test_a_charger_present_from_the_start_was_not_plugged_in():
    roster = Roster(now_s=0)
    assert not roster.update(reading("empty"), 0.3)
    assert not roster.update(reading("charging"), 60)


def test_a_charger_that_follows_none_was_plugged_in_however_soon():
    assert roster_of(NOTHING).update(reading("empty"), 0.3)


def test_a_second_charger_and_a_replugged_one_were_plugged_in():
    roster = roster_of(reading("empty", port="a"))
    assert roster.update(reading("empty", port="b"), 60)
    assert not roster.update(Outage("a", Trouble.NO_CHARGER, ""), 61)
    assert roster.update(reading("empty", port="a"), 64)


@pytest.mark.parametrize("port", ["1-1", None])
def test_a_link_that_drops_for_a_moment_is_no_plugging_in(port):
    roster = roster_of(reading("empty"))
    roster.update(Outage(port, Trouble.NO_CHARGER, ""), 60)
    assert not roster.update(reading("empty"), 62)
    roster.update(Outage(port, Trouble.NO_CHARGER, ""), 70)
    roster.update(NOTHING, 79)
    assert roster.update(reading("empty"), 80)


def test_the_end_of_a_silence_or_of_sleep_is_no_plugging_in():
    roster = roster_of(reading("empty"), Outage("1-1", Trouble.SILENT, ""))
    assert not roster.update(reading("empty"), 60)
    roster.resumed(100)
    roster.update(NOTHING, 101)
    assert not roster.update(reading("empty"), 110)


def test_old_values_are_never_shown():
    for trouble in Trouble:
        roster = roster_of(reading("charging"), Outage("1-1", trouble, ""))
        scene = roster.overview(Settings()).shown.scene(simulated=False)
        assert (scene.slots, scene.trouble) == (None, trouble)


def test_the_shown_charger_stays_until_it_fails_or_the_user_chooses():
    roster = roster_of(reading("empty", port="b"))
    assert shown_port(roster) == "b"
    roster.update(reading("empty", port="a"), 0)
    assert shown_port(roster) == "b"
    roster.update(Outage("b", Trouble.SILENT, ""), 0)
    assert shown_port(roster) == "a"
    assert shown_port(roster, charger="b") == "b"
    roster.update(Outage("b", Trouble.NO_CHARGER, ""), 0)
    assert shown_port(roster, charger="b") == "a"


def test_unless_the_user_chose_one_the_charger_that_needs_attention_is_shown():
    tracker, roster, clock = Tracker(), RealRoster(now_s=0), count()

    def shown_after(**states):
        for _ in range(3):
            t_s = next(clock)
            for port, state in states.items():
                is_silent = state is Trouble.SILENT
                event = Outage(port, state, "") if is_silent else reading(state, t_s=t_s, port=port)
                for situation in tracker.handle(event):
                    roster.update(situation, 0)
        return shown_port(roster)

    assert shown_after(a="empty", b="complete") == "b"
    assert shown_after(a="charging", b="complete") == "a"
    assert shown_after(a="charging", b="charging") == "a"
    assert shown_after(a="charging", b=Trouble.SILENT) == "b"
    assert shown_after(a="reversed", b=Trouble.SILENT) == "a"
    assert shown_port(roster, charger="b") == "b"


def test_ports_stand_in_for_names_only_among_several():
    roster = roster_of(reading("empty", port="a"))
    assert roster.name("a", Settings()) == ""
    roster.update(reading("empty", port="b"), 0)
    chargers = roster.overview(Settings(charger_names={"b": " My\ndesk "})).chargers
    assert [entry.name for entry in chargers] == ["a", "My desk"]


def test_any_charger_counts_as_working():
    roster = roster_of(reading("complete", port="a"))
    assert not roster.overview(Settings()).is_working()
    roster.update(reading("empty", "discharging", port="b"), 0)
    assert roster.overview(Settings()).is_working()
