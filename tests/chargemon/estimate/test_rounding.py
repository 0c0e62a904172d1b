import pytest
from hypothesis import given
from hypothesis import strategies as st

from chargemon.formats.phrases import describe_range, describe_slot, rounded_time
from chargemon.reading import Estimate
from tests.support.charges import cell, reading


@pytest.mark.parametrize(
    ("minutes", "left", "likely"),
    [
        ((78, 0, 164), "roughly 1:30", "0:00 to 2:30"),
        ((232, 185, 281), "3:45", "3:00 to 4:45"),
        ((92, 50, 150), "1:30", "0:45 to 2:30"),
        ((43, 31, 56), "0:45", "0:30 to 0:55"),
        ((7, 2, 13), "0:07", "0:02 to 0:13"),
        ((12, 3, 130), "roughly 0:10", "0:05 to 2:10"),
        ((172, 172, 172), "2:52", "2:52 to 2:52"),
    ],
)
def test_the_words_are_no_finer_than_the_range(minutes, left, likely):
    remaining_s, low_s, high_s = (60 * each for each in minutes)
    estimate = Estimate(40, remaining_s, (low_s, high_s))
    slot = reading(0, cell("charging", 1.35)).slots[0]
    assert describe_slot(slot, estimate).endswith(f"estimated 40 %, {left} left")
    assert describe_range(estimate) == f"most likely {likely}"


@given(st.lists(st.floats(60, 1e5), min_size=3, max_size=3).map(sorted))
def test_a_rounded_time_is_never_zero_and_stays_in_its_range(times_s):
    low_s, remaining_s, high_s = times_s
    rounded = rounded_time(Estimate(40, remaining_s, (low_s, high_s)))
    assert rounded.low_s <= rounded.remaining_s <= rounded.high_s
    assert rounded.remaining_s > 0
