"""What must hold for any cell. tests/benchmarks/sweep_cells.py tries many more."""

import gc
import sys
from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from htcharger.boards.ht82a620r.board import Ht82a620r
from htcharger.boards.interface import CellSpec
from htcharger.cells.kinds import KINDS
from tests.support.cells import HEALTHY_MAH, charge_to_the_end

percents = st.floats(0, 100)
seeds = st.integers(0, 1000)
healthy_cells = st.one_of(
    st.builds(CellSpec, st.just(kind), percents, st.integers(*span))
    for kind, span in HEALTHY_MAH.items()
)
alkaline_cells = st.builds(CellSpec, st.sampled_from(["alkaline-aa", "alkaline-aaa"]), percents)


def assert_well_charged(slots):
    for slot in slots:
        assert slot.state == "complete"
        assert slot.reason != "timer"
        assert slot.charge_pct >= 85
        assert slot.in_mah <= 1.5 * (slot.cell.capacity_mah or KINDS[slot.cell.kind].capacity_mah)


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("charge_pct", [0, 100])
@pytest.mark.parametrize(
    ("kind", "mah"), [(kind, mah) for kind, span in HEALTHY_MAH.items() for mah in span]
)
def test_the_extremes_of_healthy_cells_are_well_charged(kind, mah, charge_pct, count):
    assert_well_charged(charge_to_the_end([CellSpec(kind, charge_pct, mah)] * count))


@pytest.mark.slow
@settings(max_examples=50)
@given(st.lists(healthy_cells, min_size=1, max_size=2), st.integers(0, 20_000), seeds)
def test_healthy_cells_are_well_charged_whenever_the_second_joins(cells, apart_s, seed):
    assert_well_charged(charge_to_the_end(cells, apart_s, seed))


@pytest.mark.parametrize("kind", ["nicd-aa", "nimh-aa-deep", "nimh-aaa-deep", "nimh-aa-worn"])
def test_other_nickel_cells_are_well_charged(kind):
    assert_well_charged(charge_to_the_end([CellSpec(kind, 0)]))


@pytest.mark.parametrize("overrides", [{"noise_mv": 5}, {"ambient_c": 10}, {"ambient_c": 35}])
def test_noise_and_weather_do_not_spoil_a_slow_charge(overrides):
    assert_well_charged(charge_to_the_end([CellSpec("nimh-aa", 40, 2400)] * 2, **overrides))


@pytest.mark.slow
@given(alkaline_cells, st.none() | healthy_cells, st.integers(0, 60), seeds)
@example(CellSpec("alkaline-aa", 100), None, 0, 1)
@example(CellSpec("alkaline-aa", 50), CellSpec("nimh-aa", 0), 0, 1)
@example(CellSpec("alkaline-aaa", 0), CellSpec("nimh-aa", 0), 30, 1)
def test_an_alkaline_cell_is_called_bad_within_five_minutes(alkaline, other, apart_s, seed):
    board = Ht82a620r({}, seed)
    board.insert(1, alkaline)
    board.advance_to(apart_s)
    if other:
        board.insert(2, other)
    board.advance_to(300)
    assert (board.slots()[0].state, board.led()) == ("bad", "blink")


@pytest.mark.slow
@settings(max_examples=15)
@given(healthy_cells, healthy_cells, st.lists(st.floats(0, 4000), max_size=60), seeds)
def test_slicing_time_and_looking_change_nothing(first, second, looks, seed):
    def outcome(looks):
        board, events = Ht82a620r({}, seed), []
        actions = {
            0: lambda: board.insert(1, replace(first, charge_pct=90)),
            100.5: lambda: board.insert(2, second),
            500: lambda: board.set_discharge(2, True),
            700: lambda: board.set_vbus(4.6),
            900: lambda: board.set_discharge(2, False),
            1200.01: board.replug,
            4000: lambda: None,
        }
        for t_s in sorted({*actions, *looks}):
            events += board.advance_to(t_s)
            actions.get(t_s, lambda: (board.slots(), board.report(), board.led()))()
        return events, board.slots(), board.report()

    assert outcome(looks) == outcome([])


def test_stepping_finer_than_a_tick_changes_nothing():
    whole, sliced = Ht82a620r({}, 1), Ht82a620r({}, 1)
    for board in (whole, sliced):
        board.insert(1, CellSpec("nimh-aa"))
    whole.advance_to(30)
    for step in range(1, 3001):
        sliced.advance_to(step / 100)
    assert whole.slots() == sliced.slots()


@pytest.mark.slow
def test_a_board_holds_no_more_after_many_charges():
    def size(root):
        seen, waiting = {}, [root]
        while waiting:
            each = waiting.pop()
            if id(each) not in seen and not callable(each):
                seen[id(each)] = sys.getsizeof(each)
                waiting += gc.get_referents(each)
        return sum(seen.values())

    board, sizes = Ht82a620r({}, 1), []
    for hour in range(1, 31):
        board.insert(1, CellSpec("nimh-aaa", 70))
        board.advance_to(hour * 3600)
        sizes.append(size(board))
        board.remove(1)
    assert sizes[-1] < sizes[2] + 1000
