from datetime import datetime

import pytest

from chargemon.reading import Estimate, Outage, Trouble
from chargemon.tracking.tracker import Tracker
from chargemon.ui.cell_status import progress_of
from htcharger.protocol.report import MV_PER_COUNT
from tests.support.readings import reading


def note_after(*spells, **changes):
    """Each spell is a state or a silence, and its seconds."""
    tracker, t_s, situations = Tracker(estimates=False), 0, []
    for state, seconds in spells:
        for _ in range(seconds):
            t_s += 1
            event = Outage("1-1", state, "") if state is Trouble.SILENT else reading(state, t_s=t_s)
            situations += tracker.handle(event)
    event, (stay, _), *_ = situations[-1]
    note = progress_of(stay, event._replace(**changes), MV_PER_COUNT).note
    return note and note.text()


@pytest.mark.parametrize(
    ("spells", "text"),
    [
        ([("charging", 9), ("complete", 9)], "Finished just now"),
        ([("charging", 9), ("complete", 130)], "Finished 2 min ago"),
        ([("complete", 130)], None),
        ([("charging", 9), (Trouble.SILENT, 3600), ("complete", 9)], None),
        ([("complete", 9), ("draining", 120), ("stopped", 9)], "Test paused at 6 mAh"),
        ([("complete", 9), ("draining", 120), ("charging", 200)], "No test: it stopped too soon"),
        ([("discharging", 120), ("charging", 200)], None),
    ],
)
def test_a_note_says_only_what_was_seen(spells, text):
    assert note_after(*spells) == text


@pytest.mark.parametrize(
    ("range_min", "text"),
    [
        ((76, 80), "Ready at about 00:21"),
        ((65, 95), "Ready at about 00:20"),
        ((0, 164), "Ready at roughly 00:30"),
    ],
)
def test_the_time_of_day_is_no_finer_than_the_range_supports(range_min, text):
    estimate = Estimate(64, 78 * 60, (range_min[0] * 60, range_min[1] * 60))
    now = datetime(2026, 1, 1, 23, 3).astimezone()
    assert note_after(("charging", 9), time=now, estimates=(estimate, None)) == text
