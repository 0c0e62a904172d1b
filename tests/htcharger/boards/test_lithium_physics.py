"""What must hold on every board that charges lithium, whatever the cell and the step."""

from itertools import cycle, pairwise

import pytest

from htcharger.boards.interface import CellSpec
from htcharger.boards.registry import board_class
from htcharger.scenarios.actions import CAPACITY_LIMITS_MAH

LEAST_MAH, MOST_MAH = CAPACITY_LIMITS_MAH
CAPACITIES_MAH = (LEAST_MAH, 600, 2500, 12_000, MOST_MAH)
KINDS = ("li-ion", "li-ion-power")
# Each size once, and both kinds at the smallest, where a step matters most.
CELLS = [*zip(cycle(KINDS), CAPACITIES_MAH), ("li-ion-power", LEAST_MAH)]


def start(name, cell, slot=1, supply_volts=None, inputs=None, **parameters):
    board = board_class(name)(parameters, 1)
    for each in (inputs or {}).items():
        board.set_input(*each)
    board.insert(slot, cell)
    if supply_volts is not None:
        board.set_vbus(supply_volts)
    return board


def watch(board, seconds, slot=1, every_s=7):
    """The slot at times that fall anywhere within the board's own steps."""
    seen = []
    while board.t_s < seconds:
        board.advance_to(board.t_s + every_s)
        seen.append(board.slots()[slot - 1])
    return seen


def phone(cell, step_s):
    return start("cradle", cell, 2, phone_period_s=step_s, phone_ma=3000.0), 2


def pack(cell, step_s):
    inputs = {"charger_amps": 2.5}
    return start("ht45f85x0", cell, 1, 16.8, inputs, scan_s=step_s), 1


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "capacity_mah"), CELLS)
@pytest.mark.parametrize(("charger", "longest_s"), [(phone, 10.0), (pack, 5.0)])
def test_a_charge_tapers_smoothly_and_alike_in_any_step(charger, longest_s, kind, capacity_mah):
    cell = CellSpec(kind, 99 if capacity_mah == MOST_MAH else 93, capacity_mah)
    ends = []
    for step_s in (1.0, longest_s):
        board, slot = charger(cell, step_s)
        seen = watch(board, 1, slot)
        while seen[-1].state == "charging":
            seen += watch(board, board.t_s + 1, slot)
        assert all(b.current_ma <= a.current_ma + 0.01 for a, b in pairwise(seen))
        assert max(each.volts / each.series for each in seen) <= 4.2 + 1e-6
        ends.append((board.t_s, seen[-1].charge_pct))
    (fine_s, fine_pct), (coarse_s, coarse_pct) = ends
    assert coarse_s == pytest.approx(fine_s, rel=0.02, abs=15)
    assert coarse_pct == pytest.approx(fine_pct, abs=0.3)
    assert capacity_mah < 2500 or coarse_pct > 99


@pytest.mark.parametrize("capacity_mah", CAPACITIES_MAH)
@pytest.mark.parametrize("kind", KINDS)
def test_the_cradles_spare_tapers_smoothly(kind, capacity_mah):
    cell = CellSpec(kind, 99.5 if capacity_mah == MOST_MAH else 93, capacity_mah)
    seen = watch(start("cradle", cell, fast_ma=3000.0, rise_c=100.0), 3000)
    assert all(b.current_ma <= a.current_ma + 0.01 for a, b in pairwise(seen))
    assert max(each.volts for each in seen) <= 4.22 + 1e-6
    assert (seen[-1].reason, seen[-1].charge_pct > 99) == ("taper", True)


@pytest.mark.parametrize("capacity_mah", CAPACITIES_MAH)
@pytest.mark.parametrize(
    ("name", "series", "supply_volts", "inputs", "parameters"),
    [
        ("ht45f85x0", 4, 7.5, {"charger_amps": 2.9}, {}),
        ("ht45f85x0", 8, 20.0, {"odd_pct": 30.0}, {}),
        ("cradle", 2, 6.0, {}, {"fast_ma": 3000.0}),
        ("ht46r47", 1, 3.0, {"lithium": True}, {"charge_s": 60.0, "slow_ma": 800.0}),
    ],
)
def test_no_board_lifts_a_cell_above_its_supply(
    name, series, supply_volts, inputs, parameters, capacity_mah
):
    kind = "li-ion-0v" if name == "ht45f85x0" else "li-ion-deep"
    cell = CellSpec(kind, 0, capacity_mah, series=series)
    seen = watch(start(name, cell, 1, supply_volts, inputs, **parameters), 900)
    assert max(each.volts for each in seen) <= max(supply_volts, seen[0].volts) + 1e-6
    assert len([a for a, b in pairwise(seen) if a.state != b.state]) <= 2


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "capacity_mah"), CELLS[1:4])
def test_a_pack_gives_back_less_energy_than_its_charger_gave(kind, capacity_mah):
    amps = capacity_mah / 1000
    limits = {"charge_most_amps": 9.9, "load1_most_amps": 19.9}
    board = start("ht45f85x0", CellSpec(kind, 0, capacity_mah), 1, 16.8, **limits)
    board.set_input("charger_amps", min(amps, 9.0))
    charge = watch(board, 3 * 3600, every_s=20)
    board.set_vbus(0)
    board.set_input("load1_amps", amps)
    discharge = watch(board, 5 * 3600, every_s=20)
    in_mwh = sum(b.volts * (b.in_mah - a.in_mah) for a, b in pairwise(charge))
    out_mwh = sum(a.volts * (b.out_mah - a.out_mah) for a, b in pairwise(discharge))
    assert 0.8 * in_mwh < out_mwh < in_mwh < 16.8 * charge[-1].in_mah


@pytest.mark.parametrize("capacity_mah", [600, 2500, 12_000])
def test_an_ordinary_cell_of_any_size_gives_nearly_all_at_1c(capacity_mah):
    inputs = {"load1_amps": capacity_mah / 1000}
    seen = watch(start("ht45f85x0", CellSpec("li-ion", 100, capacity_mah), inputs=inputs), 4000)
    assert next(each.volts for each in seen if each.charge_pct < 90) / 4 == pytest.approx(3.9, 0.01)
    assert (seen[-1].reason, seen[-1].charge_pct < 5) == ("under-voltage", True)


def test_the_power_cell_feeds_holteks_10_amps_until_it_is_empty():
    board = start("ht45f85x0", CellSpec("li-ion-power", 100), inputs={"load1_amps": 10.0})
    seen = watch(board, 1000)
    assert {each.reason for each in seen} == {None, "under-voltage"}
    assert seen[-1].charge_pct < 7
    assert 40 < max(each.temp_c for each in seen) < 55
