import pytest

from chargemon.estimate.cell_current import discharging_amps
from chargemon.estimate.discharge import discharge_estimate

STEP_S = 300


@pytest.mark.parametrize(
    ("kind", "expected_mah", "from_share"),
    [
        ("nimh-aa", 2000, 0),
        ("nimh-aaa", 750, 0),
        ("nimh-aa", 1500, 0.75),
        ("nimh-aa-worn", 1900, 0.9),
    ],
)
def test_the_end_is_near_from_the_start_for_a_known_cell_and_late_on_for_any(
    virtual_charger, kind, expected_mah, from_share
):
    virtual_charger.insert(1, kind, charge_pct=90)
    virtual_charger.advance_until(1, "complete")
    virtual_charger.apply("discharge", slot=1, on=True)
    virtual_charger.advance(10)
    ends_s, drawn_mah = [], 0.0
    while (slot := virtual_charger.status().slots[0]).state == "discharging":
        amps = discharging_amps(slot.volts)
        left_s = discharge_estimate(drawn_mah, expected_mah, amps).remaining_s
        ends_s.append(len(ends_s) * STEP_S + left_s)
        drawn_mah += amps * STEP_S / 3.6
        virtual_charger.advance(STEP_S)
    judged = ends_s[int(from_share * len(ends_s)) :]
    assert judged == pytest.approx([len(ends_s) * STEP_S] * len(judged), rel=0.1)
