"""Whatever a parser is given, it returns or raises UserError. A hang meets pytest's time limit."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from htcharger.errors import UserError
from tests.support.parsers import PARSERS

AWKWARD = [
    *(b"", b"\n", b"\0", b"\xff\xff\xff\xff", b"-", b"nan", b"1e999", b"9" * 5000, b"~x", b"\\"),
    *(b'"', b"[", b"]", b"{", b"<", b",", b"=", b".", b":", "²".encode(), "٣".encode()),
]
EDITS = st.tuples(
    st.floats(0, 1),
    st.sampled_from([0, 1, 4, 40]),
    st.sampled_from(AWKWARD) | st.binary(max_size=4),
    st.sampled_from([1, 1, 1, 100]),
)


@pytest.mark.parametrize("name", PARSERS)
def test_a_sample_of_each_is_sound(name, tmp_path):
    parse, samples = PARSERS[name]
    for sample in samples:
        with suppress(UserError):
            parse(sample, tmp_path)
            return
    pytest.fail("every sample is refused, so its edits would try nothing")


@pytest.mark.slow
@pytest.mark.parametrize("name", PARSERS)
@settings(max_examples=40)
@given(st.integers(0, 99), st.lists(EDITS, min_size=1, max_size=3))
def test_a_damaged_sample_gives_a_result_or_a_user_error(name, tmp_path, choice, edits):
    parse, samples = PARSERS[name]
    data = bytearray(samples[choice % len(samples)])
    for share, lost, piece, times in edits:
        at = round(share * len(data))
        data[at : at + lost] = piece * times
    with suppress(UserError):
        parse(bytes(data), tmp_path)
