import pytest

from chargemon.desktop.notices import Announcer, LostChargerWatch, News, is_over
from chargemon.reading import Outage, Trouble
from chargemon.tracking.capacity import Reason
from chargemon.tracking.tracker import Tracker
from tests.support.readings import reading

UNPLUGGED = Trouble.NO_CHARGER


def situations_of(events):
    tracker = Tracker(estimates=False)
    return [situation for event in events for situation in tracker.handle(event)]


def notices_of(events):
    announcer = Announcer()
    return [notice for each in situations_of(events) for notice in announcer.notices(each)]


def news_of(*spells):
    return [(notice.news, notice.slot) for notice in notices_of(events_of(*spells))]


def events_of(*spells):
    """Each spell is its seconds, then the slots' states or a trouble."""
    events, count = [], 0
    for seconds, *states in spells:
        for _ in range(round(seconds * 5)):
            count += 1
            if isinstance(states[0], Trouble):
                event = Outage("1-1", states[0], "")
            else:
                event = reading(*states, t_s=count / 5)
            events.append(event)
    return events


@pytest.mark.slow
@pytest.mark.parametrize(
    ("state", "news"), [("complete", News.COMPLETE), ("reversed", News.REVERSED), ("bad", News.BAD)]
)
def test_a_lasting_state_is_told_once(state, news):
    assert news_of((10, "empty", "charging"), (600, "empty", state)) == [(news, 2)]


def test_each_slot_has_its_own_notice():
    told = news_of((5, "complete", "charging"), (5, "complete", "complete"))
    assert told == [(News.COMPLETE, 1), (News.COMPLETE, 2)]


def test_work_and_empty_slots_are_no_news():
    assert news_of((60, "empty"), (60, "charging")) == []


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


def test_a_discharge_that_cannot_count_is_told_at_once_and_once():
    assert news_of((9, "charging"), (2, "discharging")) == [(News.TEST_NOT_COUNTED, 1)]
    assert len(news_of((9, "charging"), (60, "discharging"), (200, "charging"))) == 1


@pytest.mark.parametrize(
    ("then", "reasons"),
    [
        ([(1, "empty"), (60, "draining")], []),
        ([(2, "charging"), (60, "draining")], []),
        ([(60, "empty")], [Reason.REMOVED]),
        ([(200, "charging")], [Reason.STOPPED_EARLY]),
    ],
)
def test_a_dropped_test_is_told_but_not_a_loose_contact_or_a_pause(then, reasons):
    _, begun, *rest = notices_of(events_of((9, "complete"), (60, "draining"), *then))
    assert begun.news is News.TEST_BEGUN
    assert [notice.stay.capacity_test.reason for notice in rest] == reasons


@pytest.mark.parametrize(
    ("then", "is_cured"),
    [
        ([(60, "stopped", "empty")], False),
        ([(9, UNPLUGGED), (1, "empty"), (60, "stopped", "reversed")], False),
        ([(9, "stopped", "empty"), (1, UNPLUGGED), (60, "stopped", "empty")], False),
        ([(9, "stopped", "empty"), (1, UNPLUGGED), (9, "charging", "empty")], True),
        ([(9, "empty", "empty"), (1, UNPLUGGED)], True),
    ],
)
def test_a_fault_is_over_only_once_it_is_cured(then, is_cured):
    fault = events_of((9, "stopped", "reversed"))
    [notice] = notices_of(fault)
    situations = situations_of(events_of((9, "stopped", "reversed"), *then))
    later = situations[len(situations_of(fault)) :]
    assert any(is_over(notice, each) for each in later) == is_cured


@pytest.mark.parametrize(
    ("spells", "news"),
    [
        ([(9, "charging"), (19, UNPLUGGED), (9, "charging")], []),
        ([(9, "charging"), (600, UNPLUGGED)], [News.UNPLUGGED]),
        ([(9, "empty", "discharging"), (21, Trouble.SILENT)], [News.SILENT]),
        ([(9, "charging"), (11, Trouble.SILENT), (11, UNPLUGGED)], [News.UNPLUGGED]),
        ([(9, "charging"), (21, UNPLUGGED)] * 2, [News.UNPLUGGED] * 2),
        ([(9, "charging"), (9, "complete"), (600, UNPLUGGED)], []),
        ([(9, "charging"), (600, Trouble.ENDED)], []),
    ],
)
def test_a_working_charger_that_stays_away_for_20_s_is_told_once(spells, news):
    tracker, watch, told = Tracker(estimates=False), LostChargerWatch(), []
    for count, event in enumerate(events_of(*spells)):
        for situation in tracker.handle(event):
            watch.follow(situation, count / 5)
        told += [notice.news for notice in watch.notices(count / 5)]
    assert told == news
