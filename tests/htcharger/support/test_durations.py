import pytest
from hypothesis import given
from hypothesis import strategies as st

from htcharger.errors import UserError
from htcharger.support.durations import clock_time, format_time, parse_time


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("0s", 0),
        (0, 0),
        ("90s", 90),
        ("5m", 300),
        ("1h30m", 5400),
        (" 1 H 30 min ", 5400),
        ("1.5h", 5400),
        ("250ms", 0.25),
        ("1m250ms", 60.25),
        ("7 days", 604_800),
        ("366d", 31_622_400),
    ],
)
def test_a_time_is_read(text, seconds):
    assert parse_time(text) == seconds


@pytest.mark.parametrize(
    "value", ["", "90", 90, 1.5, False, "-5s", "1h30", "30m1h", "1:30", "nans", "1e9s", "9" * 9999]
)
def test_what_is_not_plainly_a_time_is_refused(value):
    with pytest.raises(UserError, match=r'is not a time.*"1h30m"'):
        parse_time(value)


def test_a_decimal_comma_and_the_limit_are_named():
    with pytest.raises(UserError, match="with a point"):
        parse_time("1,5h")
    with pytest.raises(UserError, match="limit of 366 days"):
        parse_time("366d1s")


@pytest.mark.slow
@given(st.integers(0, 366 * 86_400_000))
def test_a_written_time_reads_back(ms):
    assert parse_time(format_time(ms / 1000)) == ms / 1000


def test_a_clock_time_carries_when_it_rounds():
    assert clock_time(3599.96, 1) == "1:00:00.0"
    assert clock_time(90_061.05, 2) == "25:01:01.05"
