from contextlib import suppress

import pytest

from htcharger.protocol.faults import Fault, FaultInjector, FaultKind, HaltError

REPORT = bytes.fromhex("16448573093c0000")


def received(kind, reports=1000, scenario_seed=1, **options):
    """What the host gets of each report: bytes, None or "stall"."""
    injector = FaultInjector(Fault(FaultKind(kind), **options), scenario_seed)
    results = ["stall"] * reports
    for index in range(reports):
        with suppress(HaltError):
            results[index] = injector.spoil(REPORT)
    return results


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("none", {REPORT}), ("silence", {None}), ("stall", {"stall"}), ("drop", {REPORT, None})],
)
def test_what_the_host_gets(kind, expected):
    assert set(received(kind)) == expected


def test_a_short_report_is_the_first_one_to_seven_bytes():
    assert set(received("short")) == {REPORT[:length] for length in range(1, 8)}


def test_a_garbled_report_keeps_its_length_and_any_of_its_bits_may_flip():
    reports = received("garble")
    assert REPORT not in reports
    assert {len(report) for report in reports} == {8}
    for bit in range(64):
        assert 400 < sum(int.from_bytes(report) >> bit & 1 for report in reports) < 600


@pytest.mark.parametrize(("rate", "hits"), [(None, 500), (0, 0), (0.1, 100), (1, 1000)])
def test_the_rate_is_the_share_of_reports_that_are_hit(rate, hits):
    assert received("drop", rate=rate).count(None) == pytest.approx(hits, rel=0.2)


@pytest.mark.parametrize("count", [1, 3, 4])
def test_a_fault_ends_after_its_count_of_hits(count):
    assert received("silence", 6, count=count) == [None] * count + [REPORT] * (6 - count)
    assert received("drop", rate=0.1, count=count).count(None) == count


def test_the_scenarios_seed_repeats_a_fault():
    assert received("garble", 5) == received("garble", 5) != received("garble", 5, scenario_seed=2)


@pytest.mark.parametrize("seed", [0, 7])
def test_a_faults_own_seed_overrides_the_scenarios(seed):
    assert received("garble", 5, seed=seed) == received("garble", 5, scenario_seed=seed)
