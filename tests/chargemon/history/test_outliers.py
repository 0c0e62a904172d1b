import pytest

from chargemon.history.outliers import OutlierFilter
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
