"""Which discharges measure a cell. At 1.2 V a discharge draws 150 mA."""

import pytest

from chargemon.tracking.capacity import result_of
from tests.support.stories import Story

FULL = "100s charging 1.48, 100s complete 1.42"
HOUR = "3600s discharging 1.2"
END = "10s discharging 1.0, 100s charging 1.2"


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        (FULL, []),
        (HOUR, [("not-full", 150)]),
        (f"{FULL}, {HOUR}", [("running", 150)]),
        (f"{FULL}, {HOUR}, {END}", [("counted", 150)]),
        (f"{FULL}, {HOUR}, 10s discharging 1.045, 100s charging 1.2", [("counted", 150)]),
        (f"{FULL}, {HOUR}, 10s discharging 1.06, 100s charging 1.2", [("stopped-early", 150)]),
        (f"{FULL}, {HOUR}, 100s charging 1.0", [("counted", 150)]),  # its last fall came late
        (f"{FULL}, {HOUR}, 9s stopped 1.0, 9s empty", [("counted", 150)]),
        (f"100s charging 1.4, {HOUR}, {END}", [("not-full", 150)]),
        (f"{FULL}, 258000s complete 1.42, {HOUR}", [("running", 150)]),
        (f"{FULL}, 260000s complete 1.42, {HOUR}", [("full-too-long-ago", 150)]),
        (f"{FULL}, {HOUR}, 9s empty", [("removed", 150)]),
        (f"{FULL}, {HOUR}, 9s unplugged, 9s empty", [("unwatched", 150)]),
        (f"{FULL}, {HOUR}, 100s silent, 100s charging 1.25", [("unwatched", 150)]),
        (f"{FULL}, {HOUR}, 9s complete 1.2", [("stopped-early", 150)]),
        # Up to 4 % may be missed, at the start or on the way.
        (f"{FULL}, {HOUR}, 280s silent, {HOUR}, {END}", [("counted", 300)]),
        (f"{FULL}, {HOUR}, 300s silent, {HOUR}, {END}", [("unwatched", 300)]),
        (f"{FULL}, 200s silent, 9s discharging 1.3, {HOUR}, {END}", [("unwatched", 151)]),
        (f"{FULL}, {HOUR}, 2800s silent, {HOUR}", [("running", 300)]),
        (f"{FULL}, {HOUR}, 3000s silent, {HOUR}", [("unwatched", 300)]),
        # What a flicked switch puts back is taken off. More than 10 mAh ends the test.
        (f"{FULL}, {HOUR}, 68s charging 1.25", [("running", 150)]),
        (f"{FULL}, {HOUR}, 68s charging 1.25, {HOUR}, {END}", [("counted", 291)]),
        (
            f"{FULL}, {HOUR}, 36s charging 1.25, {HOUR}, 43s charging 1.25, {HOUR}",
            [("running", 439)],
        ),
        (f"{FULL}, {HOUR}, 76s charging 1.25, {HOUR}", [("stopped-early", 150), ("not-full", 150)]),
        (
            f"{FULL}, {HOUR}, 40s charging 1.25, 9s stopped 1.25, 40s charging 1.25",
            [("stopped-early", 150)],
        ),
        (f"{FULL}, {HOUR}, 9000s stopped 1.25, {HOUR}, {END}", [("counted", 300)]),
        (f"{FULL}, 3s discharging 1.3, 60s charging 1.4, 3s discharging 1.3", [("running", 0)]),
        (
            f"{FULL}, 24s discharging 1.2, 100s charging 1.4, {HOUR}, {END}",
            [("stopped-early", 1), ("counted", 150)],
        ),
    ],
)
def test_a_discharge_is_judged(steps, expected):
    tests = Story(steps).stays[0].capacity_tests
    assert [(test.reason or test.state, round(test.mah)) for test in tests] == expected
    assert all((test.state == "not-counted") == bool(test.reason) for test in tests)


def test_a_test_knows_when_it_began_and_ended():
    story = Story(f"{FULL}, {HOUR}")
    assert story.stays[0].capacity_test[3:] == (200, None)
    assert story.then(END).stays[0].capacity_test[3:] == (200, 3810)


def test_the_result_is_the_latest_test_that_counts_or_else_the_latest():
    story = Story(f"{FULL}, {HOUR}, {END}, {FULL}, {HOUR}, {HOUR}, {END}, {HOUR}, {END}")
    first, second, third = story.stays[0].capacity_tests
    assert story.stays[0].capacity_test == third
    assert result_of([first, second, third]) == second
    assert result_of([third._replace(mah=1), third._replace(mah=2), third]) == third
    assert result_of([]) is None
