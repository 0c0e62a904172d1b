import pytest

from chargemon.desktop.notices import Announcer, News
from chargemon.reading import Outage, Trouble
from chargemon.tracking.tracker import Tracker
from tests.support.readings import reading

UNPLUGGED = None


def notices_of(events):
    tracker, announcer = Tracker(), Announcer()
    situations = (situation for event in events for situation in tracker.handle(event))
    return [notice for situation in situations for notice in announcer.notices(situation)]


def news_of(*spells):
    """Each spell is its seconds, then the slots' states or UNPLUGGED."""
    events, count = [], 0
    for seconds, *states in spells:
        for _ in range(round(seconds * 5)):
            count += 1
            if states == [UNPLUGGED]:
                event = Outage("1-1", Trouble.NO_CHARGER, "")
            else:
                event = reading(*states, t_s=count / 5)
            events.append(event)
    return [(notice.news, notice.slot) for notice in notices_of(events)]


@pytest.mark.parametrize(
    ("state", "news"), [("complete", News.COMPLETE), ("reversed", News.REVERSED), ("bad", News.BAD)]
)
def test_a_lasting_state_is_told_once(state, news):
    assert news_of((10, "empty", "charging"), (600, "empty", state)) == [(news, 2)]


def test_each_slot_has_its_own_notice():
    told = news_of((5, "complete", "charging"), (5, "complete", "complete"))
    assert told == [(News.COMPLETE, 1), (News.COMPLETE, 2)]


def test_work_and_empty_slots_are_no_news():
    assert news_of((60, "empty"), (60, "discharging"), (60, "charging")) == []


def test_one_stray_report_is_no_news():
    assert news_of((5, "charging"), (0.2, "bad"), (60, "charging")) == []


@pytest.mark.parametrize("other", ["charging", "empty", "stopped"])
def test_a_flickering_state_is_told_once(other):
    assert news_of(*[(1, "complete"), (2, other)] * 30) == [(News.COMPLETE, 1)]


def test_a_reconnection_repeats_nothing_however_long_it_takes():
    spells = (5, "complete"), (3600, UNPLUGGED), (1, "empty"), (5, "complete")
    assert news_of(*spells) == [(News.COMPLETE, 1)]


def test_the_next_cell_is_news_again():
    spells = (5, "complete"), (4, "empty"), (60, "charging"), (5, "complete")
    assert news_of(*spells) == [(News.COMPLETE, 1)] * 2


def test_a_stop_with_no_cell_to_blame_is_one_notice_for_the_charger():
    assert news_of((5, "charging", "charging"), (60, "stopped", "stopped")) == [(News.HALTED, None)]


def test_the_stop_that_a_bad_cell_causes_is_not_told_apart_even_after_its_removal():
    assert news_of((60, "bad", "stopped"), (60, "empty", "stopped")) == [(News.BAD, 1)]


def test_a_cell_that_waits_its_turn_is_no_news():
    assert news_of((2, "stopped"), (60, "charging", "stopped")) == []


def test_chargers_do_not_share_their_news():
    events = [reading("complete", t_s=t_s, port=port) for t_s in range(5) for port in "ab"]
    assert [notice.port for notice in notices_of(events)] == ["a", "b"]


@pytest.mark.parametrize("seconds", [0.2, 0.4, 0.6, 0.8, 3, 20])
def test_a_reversed_cell_that_stops_the_other_slot_is_always_told_once(seconds):
    spells = (9, "charging", "empty"), (seconds, "stopped", "reversed"), (60, "stopped", "empty")
    assert news_of(*spells) == [(News.HALTED, None) if seconds < 0.4 else (News.REVERSED, 2)]


def test_a_stop_is_news_again_after_a_replug_has_cured_it_but_not_after_a_lost_link():
    stopped = (60, "stopped")
    assert len(news_of(stopped, (1, UNPLUGGED), stopped)) == 1
    assert len(news_of(stopped, (1, UNPLUGGED), (9, "charging"), stopped)) == 2
