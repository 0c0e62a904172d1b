import pytest

from chargemon.history.stages import stages
from tests.support.charges import cell, hold, records

CHARGING, DISCHARGING = cell("charging", 1.3), cell("discharging", 1.2)
COMPLETE = cell("complete", 1.3)


@pytest.mark.parametrize(
    ("minutes", "expected"),
    [
        ([(COMPLETE, 10)], []),
        ([(CHARGING, 60), (COMPLETE, 60), (CHARGING, 6), (COMPLETE, 1)], [("charge", 550)]),
        ([(DISCHARGING, 60), (CHARGING, 30)], [("discharge", 150), ("recharge", 250)]),
        (
            [(CHARGING, 120), (COMPLETE, 30), (DISCHARGING, 240), (CHARGING, 90)],
            [("charge", 1000), ("discharge", 600), ("recharge", 750)],
        ),
        ([(DISCHARGING, 60), (CHARGING, 0.5), (DISCHARGING, 60)], [("discharge", 300)]),
        ([(CHARGING, 60), (DISCHARGING, 1), (CHARGING, 60)], [("charge", 1000)]),
    ],
)
def test_a_record_is_taken_apart(recorder, minutes, expected):
    start_s = 0
    for state, length in minutes:
        hold(recorder, start_s, (start_s := start_s + length * 60) - 15, state, step_s=15)
    (charge,) = records(recorder)
    with recorder.open_store() as store:
        found = [(stage.kind, stage.mah) for stage in stages(store, charge)]
    assert found == [(kind, pytest.approx(mah, rel=0.01)) for kind, mah in expected]
