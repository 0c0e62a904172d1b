from random import Random

import pytest

from chargemon.history.outliers import OutlierFilter
from htcharger.protocol.report import decode
from tests.support.readings import reading


@pytest.mark.parametrize(
    ("heard", "believed"),
    [
        ("charging charging bad charging", "charging charging charging"),
        ("bad charging charging", "charging charging"),
        ("charging charging bad bad", "charging charging bad bad"),
        ("empty empty charging complete", "empty empty charging complete"),
    ],
)
def test_only_a_report_that_its_neighbours_contradict_is_dropped(heard, believed):
    outliers = OutlierFilter()
    readings = [reading(state, t_s=index / 5) for index, state in enumerate(heard.split())]
    passed = [one for each in readings for one in outliers.take(each)] + outliers.release()
    assert [each.slots[0].state for each in passed] == believed.split()


@pytest.mark.parametrize("rate", [0.1, 0.5, 0.9])
def test_no_run_of_garbled_reports_gets_through_even_when_the_history_is_flushed(rate):
    chance, outliers, passed = Random(7), OutlierFilter(), []
    sound = reading("charging", "discharging")
    for index in range(2000):
        report = chance.randbytes(8) if chance.random() < rate else sound.report
        passed += outliers.take(sound._replace(report=report, slots=decode(report), t_s=index / 5))
        if index % 10 == 0:
            passed += outliers.release()
    assert {each.report for each in passed} == {sound.report}


def test_a_charger_with_habits_of_its_own_is_believed_once_it_repeats_itself():
    report = bytes.fromhex("12448573823f0a01")  # one charging bit, and a time though complete
    odd, outliers = reading("empty")._replace(report=report, slots=decode(report)), OutlierFilter()
    assert outliers.take(odd) + outliers.release() == []
    assert outliers.take(odd) == [odd, odd]
