"""Is it still the same cell? The voltages pin where the rules stand, and are not measurements."""

from fnmatch import fnmatchcase

import pytest

from chargemon.tracking.stay import NamedCell
from tests.support.charges import START
from tests.support.stories import Story

CHARGING, DRAINING = "600s charging 1.35", "600s discharging 1.28"
FULL = "60s charging 1.48, 600s complete 1.42"


def verdict(before, state, volts, **options):
    first, *later = Story(f"{before}, 8s {state} {volts}", **options).stays
    return "same" if not later else "doubt" if later[0].may_continue == first.key else "other"


@pytest.mark.parametrize(
    ("before", "state", "expected"),
    [
        (f"{CHARGING}, 2s empty", "charging", "other 1.28 same 1.38 other"),
        ("6s charging 1.35, 2s empty", "charging", "other 1.28 same 1.40 other"),
        (f"{DRAINING}, 2s empty", "discharging", "other 1.26 same 1.36 other"),
        (f"{CHARGING}, 600s unplugged", "charging", "other 1.19 doubt 1.28 same 1.38 doubt"),
        (f"{CHARGING}, 600s unplugged", "charging", "doubt 1.49 other"),
        (f"{CHARGING}, 600s silent", "charging", "other 1.19 doubt 1.28 same 1.49 other"),
        (f"{CHARGING}, 50000s silent", "charging", "other 1.18 doubt 1.28 same 1.38 other"),
        (f"{CHARGING}, 600s silent", "complete", "other 1.19 same 1.50 other"),
        (f"{CHARGING}, 600s silent", "discharging", "same 1.50 other"),
        (f"{CHARGING}, 600s silent", "stopped", "other 1.19 same 1.50 other"),
        (f"{CHARGING}, 600s stopped 1.3, 20s unplugged", "charging", "other 1.28 same 1.37 other"),
        (f"{CHARGING}, 600s stopped 1.3, 600s silent", "stopped", "other 1.26 same 1.35 other"),
        ("600s charging 1.1, 20s unplugged", "charging", "other 1.02 doubt 1.03 same 1.31 other"),
        (f"{DRAINING}, 20s unplugged", "discharging", "other 1.26 same 1.37 other"),
        (f"{DRAINING}, 600s unplugged", "discharging", "doubt 1.24 same 1.44 other"),
        (f"{DRAINING}, 50000s silent", "discharging", "same 1.46 other"),
        (f"{DRAINING}, 300s silent", "charging", "other 1.20 same 1.48 other"),
        (f"{FULL}, 600s silent", "complete", "other 1.38 same 1.47 other"),
        (f"{FULL}, 600s unplugged", "charging", "other 1.38 doubt 1.71 other"),
        (f"{FULL}, 200s silent", "discharging", "other 1.26 same 1.46 other"),
        # Two firmwares that send no fresh voltage for a complete cell.
        ("60s charging 1.48, 600s complete 1.48, 600s silent", "complete", "other 1.33 same"),
        ("60s charging 1.48, 600s complete 0, 600s silent", "complete", "other 1.33 same"),
    ],
)
def test_the_voltages_at_which_a_cell_can_be_found_again(before, state, expected):
    words = expected.split()
    for below, limit, above in zip(words[::2], words[1::2], words[2::2], strict=False):
        found = [verdict(before, state, float(limit) + step) for step in (-0.01, 0)]
        assert found == [below, above], limit


@pytest.mark.parametrize(
    ("before", "volts", "is_virtual", "expected"),
    [
        ("700s charging 1.35", 1.27, True, "other"),
        ("700s charging 1.35", 1.28, True, "same"),
        ("700s charging 1.35", 1.42, True, "same"),
        ("700s charging 1.35", 1.43, True, "other"),
        ("60s charging 1.35", 1.7, True, "same"),  # as an alkaline cell does
        ("700s charging 1.35", 1.1, False, "same"),
    ],
)
def test_only_a_virtual_cell_can_be_swapped_between_two_reports(
    before, volts, is_virtual, expected
):
    assert verdict(before, "charging", volts, is_virtual=is_virtual) == expected


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        # Loose contacts, and a firmware that is starting.
        (f"{CHARGING}, 3s empty, 10s charging 1.35", "charging 613s"),
        (f"{CHARGING}, 4s empty, 10s charging 1.35", "removed 600s, charging 10s"),
        (f"{CHARGING}, 9s unplugged, 4s empty, 10s charging 1.35", "charging 623s"),
        (f"{CHARGING}, 9s unplugged, 6s empty, 9s charging 1.35", "interrupted 600s, charging 9s"),
        (f"{CHARGING}, 1s empty, 9s charging 1.35 AAA", "removed 600s, charging 9s"),
        (f"{CHARGING}, 9s silent, 9s charging 1.35 AAA", "interrupted 600s, charging 9s"),
        (f"{CHARGING}, 9s silent, 9s charging 1.35 unsized", "charging 618s"),
        (f"{FULL}, 1s empty, 9s charging 1.42", "complete 670s"),
        (f"{FULL}, 600s silent, 9s complete 0", "complete 1269s"),
        # Faulty cells.
        ("100s charging 1.2, 9s reversed 0", "reversed 109s"),
        ("130s charging 1.2, 9s reversed 0", "removed 130s, reversed 9s"),
        ("9s charging 1.2, 1s empty, 9s reversed 0", "removed 9s, reversed 9s"),
        ("9s reversed 0, 9s charging 1.2", "reversed 9s, charging 9s"),
        ("9s reversed 0, 9s unplugged, 9s reversed 1", "reversed 27s"),
        ("590s charging 1.4, 20s silent, 9s bad 1.7", "bad 619s"),
        ("610s charging 1.4, 20s silent, 9s bad 1.7", "interrupted 610s, bad 9s"),
        ("9s bad 1.7, 9s unplugged, 9s discharging 1.5", "bad 9s, discharging 9s"),
        ("9s bad 1.7, 9s unplugged, 60s charging 1.4, 9s bad 1.7", "bad 87s"),
        ("9s bad 1.7, 9s unplugged, 610s charging 1.4, 9s bad 1.7", "bad 9s, bad 619s"),
        ("60s charging 1.4, 9s unplugged, 9s charging 1.4, 9s bad 1.7", "bad 87s"),
        (f"{FULL}, 9s unplugged, 9s charging 1.42, 9s bad 1.7", "complete 660s, bad 18s"),
        # A full cell is charged again after a replug. A top-up is up to 30 % of a usual cell.
        (f"{FULL}, 9s unplugged, 4000s charging 1.43, 9s complete 1.43", "complete 4678s"),
        (f"{FULL}, 9s unplugged, 4700s charging 1.43, 9s complete 1.43", "complete 660s, *"),
        (f"{FULL}, 9s unplugged, 9s charging 1.43, 9s discharging 1.4", "discharging 687s"),
        (f"{FULL}, 9s unplugged, 9s charging 1.43, 9s empty", "complete 678s"),
        (f"{FULL}, 9s unplugged, 140s charging 1.475", "complete 660s, charging 140s"),
        (f"{FULL}, 9s unplugged, 160s charging 1.475", "complete 829s"),
        (f"{FULL}, 9s unplugged, 160s charging 1.47", "complete 660s, charging 160s"),
        # The same work goes on, and the voltage must be back within a few minutes.
        (f"{CHARGING}, 600s unplugged, 140s charging 1.33", "charging 1340s"),
        (f"{CHARGING}, 600s unplugged, 160s charging 1.33", "interrupted 600s, charging 160s"),
        (f"{CHARGING}, 600s unplugged, 160s charging 1.335", "charging 1360s"),
        (f"{CHARGING}, 9000s unplugged, 850s charging 1.33", "charging 10450s"),
        (f"{CHARGING}, 9000s unplugged, 950s charging 1.33", "interrupted 600s, charging 950s"),
        (f"{CHARGING}, 30000s unplugged, 1300s charging 1.33", "interrupted 600s, *"),
        (f"{CHARGING}, 600s unplugged, 9s charging 1.2, 9s complete 1.2", "complete 1218s"),
        (f"{CHARGING}, 600s unplugged, 9s charging 1.2, 9s empty", "removed 1209s"),
        (f"{CHARGING}, 600s unplugged, 160s charging 1.45", "charging 1360s"),
        (f"{CHARGING}, 600s unplugged, 140s charging 1.3, 20s charging 1.39", "charging 1360s"),
        (f"{CHARGING}, 600s unplugged, 140s charging 1.3, 9s charging 1.4", "interrupted 600s, *"),
        (f"{CHARGING}, 600s silent, 20s charging 1.3, 140s charging 1.45", "charging 1360s"),
        (f"{CHARGING}, 600s unplugged, 160s charging 1.31 + charging 1.3", "charging 1360s, *"),
        (f"{CHARGING}, 600s unplugged, 160s charging 1.30 + charging 1.3", "interrupted 600s, *"),
        ("600s charging 1.52, 600s unplugged, 160s charging 1.48", "charging 1360s"),
        ("600s charging 1.1, 20s unplugged, 160s charging 1.3", "charging 780s"),
        (f"{CHARGING}, 9s stopped 1.35, 20s unplugged, 160s charging 1.36", "charging 789s"),
        (f"{CHARGING}, 9s stopped 1.35, 20s unplugged, 9s charging 1.39", "stopped 609s, *"),
        (f"{DRAINING}, 600s unplugged, 160s discharging 1.29", "discharging 1360s"),
        (f"{DRAINING}, 600s unplugged, 160s discharging 1.31", "interrupted 600s, *"),
        (f"{DRAINING}, 600s unplugged, 20s discharging 1.35, 9s discharging 1.2", "interrupted *"),
        (f"{DRAINING}, 600s unplugged, 20s discharging 1.35, 160s discharging 1.27", "disch*"),
        # A doubt outlasts a restart of the monitor, and a second gap.
        (f"{FULL}, 9s unplugged, 9s charging 1.43, restart, 9s complete 1.43", "complete 687s"),
        (f"{FULL}, 9s unplugged, 9s charging 1.43, 9s silent, 9s complete 1.43", "complete 696s"),
        (
            f"{CHARGING}, 600s unplugged, 9s charging 1.25, restart, 200s charging 1.26",
            "interrupted 600s, charging 209s",
        ),
        (
            f"{CHARGING}, 600s unplugged, 9s charging 1.25, restart, 9s charging 1.26"
            ", 200s charging 1.35",
            "charging 1418s",
        ),
    ],
)
def test_where_one_stay_ends_and_the_next_begins(steps, expected):
    assert fnmatchcase(found := ", ".join(Story(steps).summary()), expected), found


@pytest.mark.parametrize(
    ("before", "after", "away_s", "is_same"),
    [
        (("reversed", 0), ("reversed", 0), 5000, True),
        (("reversed", 0), ("charging", 1.2), 20, False),
        (("charging", 1.2), ("reversed", 0), 5000, False),
        (("bad", 1.6), ("bad", 1.58), 5000, True),
        (("bad", 1.6), ("charging", 1.2), 20, False),
        (("bad", 1.6), ("complete", 1.45), 5000, False),
        (("charging", 1.55), ("bad", 1.6), 100, True),
        (("complete", 1.5), ("bad", 1.58), 100, False),
        (("discharging", 1.3), ("discharging", 1.29), 20, True),
        (("discharging", 1.3), ("discharging", 1.05), 20, False),
        (("discharging", 1.3), ("discharging", 1.05), 20_000, True),
        (("discharging", 1.0), ("charging", 1.2), 60, True),
        (("discharging", 1.1), ("charging", 1.45), 20, False),
        (("complete", 1.45), ("discharging", 1.38), 20, True),
        (("complete", 1.45), ("charging", 1.25), 5000, False),
        (("charging", 1.3), ("charging", 1.4), 100_000, False),
    ],
)
def test_what_one_cell_can_do_unseen(before, after, away_s, is_same):
    steps = "10s {} {}, {}s unplugged, 10s {} {}".format(*before, away_s, *after)
    assert len(Story(steps).stays) == (1 if is_same else 2)


NAMED = f"{CHARGING}, named A1"
SETTLED = "30s unplugged, 200s charging 1.35"


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        (f"{NAMED}, {SETTLED}, named A1", "A1 charging 830s"),
        (f"{NAMED}, {SETTLED}, named B2", "A1 interrupted 600s, B2 charging 200s"),
        (f"{NAMED}, {SETTLED}, {SETTLED}, named B2", "A1 interrupted 830s, B2 charging 200s"),
        (f"{NAMED}, {SETTLED}, named B2, named C3", "A1 interrupted 600s, C3 charging 200s"),
        (f"{CHARGING}, {SETTLED}, named A1, named B2", "B2 charging 830s"),
        (f"{NAMED}, {SETTLED}, restart, 9s charging 1.35, named B2", "A1 interrupted 830s, B2 *"),
        (f"{NAMED}, {SETTLED}, 9s charging 1.35, named A1, named B2", "A1 interrupted 600s, B2 *"),
        (f"{NAMED}, 30s unplugged, 9s charging 1.35, named B2", "A1 interrupted 600s, B2 *ing 9s"),
        (f"{CHARGING}, 30s unplugged, 9s charging 1.35, named A1, {CHARGING}", "A1 charging 1239s"),
        (
            f"{NAMED}, 600s unplugged, 9s charging 1.25, named B2, {CHARGING}",
            "A1 interrupted 600s, B2 charging 609s",
        ),
        (f"{NAMED}, 600s unplugged, 9s charging 1.25, named A1, {CHARGING}", "A1 charging 1809s"),
    ],
)
def test_a_name_wins_over_any_guess(steps, expected):
    assert fnmatchcase(found := ", ".join(Story(steps).summary()), expected), found


def test_a_label_stays_with_the_first_cell_when_a_name_splits_the_stay():
    story = Story(f"{CHARGING}, named A1 mine, {SETTLED}, named B2 mine")
    assert [(stay.name, stay.label) for stay in story.stays] == [("A1", "mine"), ("B2", "")]


@pytest.mark.parametrize(
    ("first", "late", "expected"),
    [
        ("A1 old", "B2", [("A1", "old", 0), ("B2", "new", 669)]),
        ("A1 old", "A1", [("A1", "old", 0)]),
        ("A1", None, [("A1", "new", 0)]),
        (None, "B2", [("B2", "new", 0)]),
    ],
)
def test_a_name_that_arrives_just_after_a_join_still_counts(first, late, expected):
    story = Story(f"{FULL}, {f'named {first}' * bool(first)}, 9s unplugged, 9s charging 1.43")
    key = story.now.stays[0].key
    story.then("9s complete 1.43")
    story.take(story.tracker.describe(key, late and NamedCell(late), "new"))
    assert [(s.name, s.label, (s.started - START).seconds) for s in story.stays] == expected
    last = story.now.stays[0]
    assert (last.key == key, last.from_rest) == (len(expected) == 2,) * 2


def test_a_name_for_a_stay_that_is_long_over_changes_nothing():
    story = Story(f"{CHARGING}, 9s empty, {CHARGING}")
    assert story.tracker.describe(story.stays[0].key, NamedCell("A1"), "") == []


def test_a_cell_whose_record_is_deleted_starts_afresh():
    story = Story(f"{CHARGING} + charging 1.35")
    story.tracker.replace(story.now.stays[0].key, None)
    story.then("9s charging 1.35 + charging 1.35")
    assert [round(stay.duration_s) for stay in story.now.stays] == [9, 609]


def test_a_new_cell_after_a_restart_never_takes_an_open_stays_key():
    story = Story(f"{CHARGING} + charging 1.35, restart, 9s charging 1.2 AAA + charging 1.35")
    assert story.summary() == ["interrupted 600s", "charging 609s", "charging 9s"]
    assert len({stay.key for stay in story.stays}) == 3


def test_nothing_joins_a_record_that_was_deleted():
    story = Story(f"{FULL}, 9s unplugged, 9s charging 1.43")
    story.tracker.replace(story.stays[0].key, None)
    assert round(story.then("9s complete 1.43").now.stays[0].duration_s) == 18


@pytest.mark.parametrize(
    ("before", "from_rest"),
    [
        ("", False),
        ("9s silent", False),
        ("9s empty", True),
        ("1s empty", True),
        ("1s unplugged", True),
    ],
)
def test_a_cell_starts_from_rest_only_if_its_current_was_seen_to_begin(before, from_rest):
    assert Story(f"{before}, {CHARGING}").now.stays[0].from_rest is from_rest
