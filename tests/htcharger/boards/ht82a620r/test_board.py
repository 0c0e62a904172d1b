"""The firmware on its circuit and cells, seen through the report, the LED and a meter."""

import pytest

from htcharger.boards.ht82a620r.board import Ht82a620r
from htcharger.boards.ht82a620r.firmware import SlotFirmware
from htcharger.boards.ht82a620r.parameters import Parameters
from htcharger.boards.interface import CellSpec
from htcharger.errors import UserError
from htcharger.protocol.report import Size, decode, encode

TICK_S = 0.022
AA, AAA = CellSpec("nimh-aa", 30), CellSpec("nimh-aaa", 30)
NEARLY_FULL = CellSpec("nimh-aaa", 97)
FAULTY = {
    "reversed": CellSpec("nimh-aa", reversed=True),
    "bad": CellSpec("alkaline-aa", 50),
}


def board_with(*cells, seed=1, **overrides):
    board = Ht82a620r(overrides, seed)
    for slot, cell in enumerate(cells, start=1):
        if cell:
            board.insert(slot, cell)
    return board


def run(board, seconds):
    return board.advance_to(board.t_s + seconds)


def states(board):
    return [slot.state for slot in decode(board.report())]


def mean_ma(board, seconds=10):
    before = board.slots()
    run(board, seconds)
    return [
        (new.in_mah - new.out_mah - old.in_mah + old.out_mah) * 3600 / seconds
        for old, new in zip(before, board.slots(), strict=True)
    ]


def milliamps(*values):
    """The pause for a reading takes 2.2 mA from the mean, and the loop's band up to 2.5."""
    return pytest.approx(values, abs=5)


def test_empty_slots_report_nothing():
    board = board_with()
    assert (run(board, 3600), board.report(), board.led()) == ([], bytes(8), "off")


def test_the_led_is_on_and_no_current_flows_during_enumeration():
    empty, loaded = board_with(), board_with(AA)
    for board in (empty, loaded):
        run(board, 0.95)
    assert (empty.led(), loaded.slots()[0].in_mah) == ("on", 0)
    for board in (empty, loaded):
        run(board, 0.3)
    assert (empty.led(), loaded.led()) == ("off", "on")
    assert loaded.slots()[0].in_mah > 0


def test_each_slot_knows_its_cells_size():
    board = board_with(AAA, AA)
    run(board, 2)
    assert (board.report()[0], board.report()[4]) == (0b0001_0101, 0b0001_0110)


@pytest.mark.parametrize("slot", [1, 2])
def test_a_lone_cell_gets_500_ma_in_either_slot(slot):
    board = board_with()
    board.insert(slot, AAA)
    run(board, 2)
    assert mean_ma(board, 600)[slot - 1] == pytest.approx(500, abs=5)


def test_two_cells_share_until_one_is_removed():
    board = board_with(AA, AAA)
    run(board, 2)
    assert mean_ma(board) == milliamps(250, 250)
    board.remove(2)
    run(board, 0.5)
    assert mean_ma(board) == milliamps(500, 0)


def test_two_cells_share_until_one_is_done():
    board = board_with(AA, NEARLY_FULL)
    run(board, 3600)
    assert (states(board), board.led()) == (["charging", "complete"], "on")
    assert mean_ma(board) == milliamps(500, 0)


def test_a_second_cell_does_not_overload_the_port():
    board = board_with(AA)
    run(board, 7)
    board.insert(2, AA)
    totals = [sum(mean_ma(board, TICK_S)) for _ in range(100)]
    assert max(totals) < 505


@pytest.mark.parametrize("volts", [4.0, 4.4, 5.5])
def test_the_current_holds_as_vbus_moves(volts):
    board = board_with(AA)
    run(board, 7)
    board.set_vbus(volts)
    run(board, 0.5)
    assert mean_ma(board) == milliamps(500, 0)


@pytest.mark.parametrize(("discharge", "period_s"), [(False, 5), (True, 12)])
def test_the_current_pauses_for_each_reading(discharge, period_s):
    board = board_with(AA)
    board.set_discharge(1, discharge)
    run(board, 91 * TICK_S)
    pauses = [board.t_s for _ in range(1700) if abs(mean_ma(board, TICK_S)[0]) < 1]
    assert len(pauses) == 37 // period_s
    assert pauses[2] - pauses[1] == pytest.approx(period_s, abs=TICK_S)


def test_the_reported_voltage_is_read_with_the_current_off():
    board = board_with(CellSpec("nimh-aaa-worn", 30))  # 250 mV more under current
    run(board, 600)
    assert decode(board.report())[0].volts == pytest.approx(board.slots()[0].volts, abs=0.007)
    assert board.slots()[0].volts < 1.48


@pytest.mark.parametrize("discharge", [False, True])
def test_removal_is_noticed_within_a_tick(discharge):
    board = board_with(AA)
    board.set_discharge(1, discharge)
    run(board, 7.3)
    board.remove(1)
    assert [event.state for event in run(board, TICK_S)] == ["empty"]
    assert (board.report(), board.led()) == (bytes(8), "off")


def test_a_cell_swapped_within_a_tick_starts_afresh():
    board = board_with(NEARLY_FULL)
    run(board, 3600)
    board.remove(1)
    board.insert(1, AA)
    assert [event.state for event in run(board, 1)] == ["empty", "charging"]
    assert decode(board.report())[0].size == "AA"


def test_a_full_cell_is_left_alone():
    board = board_with(NEARLY_FULL)
    run(board, 3600)
    taken_mah = board.slots()[0].in_mah
    assert (run(board, 7200), board.slots()[0].in_mah, board.led()) == ([], taken_mah, "off")


@pytest.mark.parametrize("after_s", [0, 600])
def test_the_switch_discharges_its_own_slot_before_or_during_a_charge(after_s):
    board = board_with(AA, AA)
    run(board, after_s)
    board.set_discharge(2, True)
    run(board, 120)
    assert (states(board), board.led()) == (["charging", "discharging"], "on")
    assert mean_ma(board) == milliamps(500, -(board.slots()[1].volts - 0.3) / 6 * 1000)


def test_a_discharge_goes_on_to_one_charge_although_the_switch_stays_on():
    board = board_with(CellSpec("nimh-aaa", 5))
    board.set_discharge(1, True)
    events = run(board, 6 * 3600)
    assert [event.state for event in events] == ["discharging", "charging", "complete"]


def test_the_switch_works_again_once_it_has_been_off():
    board = board_with(CellSpec("nimh-aaa", 0))
    board.set_discharge(1, True)
    assert run(board, 1800)[-1].state == "charging"
    board.set_discharge(1, False)
    run(board, 1)
    board.set_discharge(1, True)
    assert [event.state for event in run(board, 1)] == ["discharging"]


def test_switching_off_ends_the_discharge():
    board = board_with(AA)
    board.set_discharge(1, True)
    run(board, 30)
    board.set_discharge(1, False)
    assert [event.state for event in run(board, TICK_S)] == ["charging"]


@pytest.mark.parametrize("fault", FAULTY)
def test_a_faulty_cell_stops_both_slots_until_the_replug(fault):
    board = board_with(AA, FAULTY[fault])
    run(board, 300)
    assert (states(board), board.led()) == (["stopped", fault], "blink")
    board.remove(2)
    board.insert(2, AAA)
    board.set_discharge(1, True)
    assert mean_ma(board, 600)[0] == board.slots()[1].in_mah == 0
    assert (states(board), board.led()) == (["stopped", "stopped"], "blink")
    board.set_discharge(1, False)
    charges = [slot.charge_pct for slot in board.slots()]
    board.replug()
    assert [slot.charge_pct for slot in board.slots()] == charges
    run(board, 2)
    assert (mean_ma(board), board.led()) == (milliamps(250, 250), "on")


@pytest.mark.parametrize("fault", FAULTY)
def test_a_replug_does_not_help_while_the_faulty_cell_is_in(fault):
    board = board_with(FAULTY[fault])
    run(board, 300)
    board.replug()
    run(board, 300)
    assert (states(board)[0], board.led()) == (fault, "blink")


@pytest.mark.parametrize("cell", [FAULTY["reversed"], CellSpec("alkaline-aa", 100)])
def test_a_reversed_or_fresh_alkaline_cell_gets_no_current(cell):
    board = board_with(cell)
    board.set_discharge(1, True)
    run(board, 60)
    assert (board.slots()[0].in_mah, board.slots()[0].out_mah, board.led()) == (0, 0, "blink")


@pytest.mark.parametrize(("volts", "is_fault"), [(4.0, False), (3.99, True)])
def test_vbus_under_4_volts_is_a_fault_that_stays(volts, is_fault):
    board = board_with(AA, AA)
    board.set_discharge(2, True)
    run(board, 10)
    board.set_vbus(volts)
    reasons = [event.reason for event in run(board, TICK_S)]
    board.set_vbus(5)
    run(board, 60)
    assert reasons == ["under-voltage"] * 2 * is_fault
    assert (board.led() == "blink") == (mean_ma(board) == [0, 0]) == is_fault


@pytest.mark.parametrize(("kind", "minutes"), [("nimh-aa", 480), ("nimh-aaa", 190)])
@pytest.mark.parametrize("count", [1, 2])
def test_the_timer_limits_the_charge_at_either_current(kind, minutes, count):
    board = board_with(*[CellSpec(kind, 0, 9000)] * count)
    end = run(board, minutes * 60 * count + 60)[-1]
    assert (end.state, end.reason) == ("complete", "timer")
    assert end.t_s == pytest.approx(minutes * 60 * count, rel=0.002)


def test_the_seed_decides_the_noise():
    def reports(seed):
        board = board_with(AA, seed=seed, noise_mv=5)
        return [(run(board, 5), board.report()) for _ in range(30)]

    assert reports(1) == reports(1) != reports(2)


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda board: board.insert(1, AA), "already holds"),
        (lambda board: board.insert(3, AA), "no slot 3"),
        (lambda board: board.remove(2), "is empty"),
        (lambda board: board.insert(2, CellSpec("nimh-a")), 'Did you mean "nimh-aa"'),
        (lambda board: board.insert(2, CellSpec("li-ion")), "only AA and AAA"),
        (lambda board: board.insert(2, CellSpec("nimh-aa", series=2)), "series = 1"),
        (lambda board: board_with(max_volt=1.4), 'Did you mean "max_volts"'),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(act, message):
    board = board_with(AA)
    before = board.slots()
    with pytest.raises(UserError, match=message):
        act(board)
    assert board.slots() == before


class BenchSupply:
    """A slot's pins with exact voltages on them, in place of a cell."""

    discharge_switch = load = False

    def __init__(self, volts, loaded_volts=None, size=Size.AA):
        self.volts, self.loaded_volts, self.size_switch = volts, loaded_volts or volts, size

    def contact_lost(self):
        return False

    def read_voltage(self):
        return round((self.loaded_volts if self.load else self.volts) * 4096 / 5)

    def read_open_and_loaded(self):
        return round(self.volts * 4096 / 5), round(self.loaded_volts * 4096 / 5)

    def drive(self, duty=0, *, load=False):
        self.load = load


def firmware_on(pins, **overrides):
    firmware = SlotFirmware(pins, Parameters(**overrides), ready_tick=0)
    firmware.poll(0, fault=None)
    return firmware


def reported(firmware):
    return decode(encode(firmware.fields(), firmware.fields()))[0]


@pytest.mark.parametrize(
    ("volts", "state"), [(0.098, "reversed"), (0.102, "charging"), (2.99, "bad"), (3.01, "empty")]
)
def test_what_the_first_reading_means(volts, state):
    assert firmware_on(BenchSupply(volts)).state == state


@pytest.mark.parametrize(("volts", "state"), [(0.801, "discharging"), (0.799, "charging")])
def test_a_discharge_ends_under_0_8_volts_with_the_load_off(volts, state):
    pins = BenchSupply(volts, loaded_volts=0.7)
    pins.discharge_switch = True
    firmware = firmware_on(pins)
    for _ in range(3):
        firmware.step(firmware.due)
    assert firmware.state == state


@pytest.mark.parametrize(
    ("loaded_volts", "percent"), [(0.61, 50), (1.19, 90), (1.21, 100), (1.45, 100)]
)
def test_percent_is_the_loaded_voltage_over_1_2_volts(loaded_volts, percent):
    assert reported(firmware_on(BenchSupply(1.46, loaded_volts))).percent == percent


@pytest.mark.parametrize(
    ("size", "volts", "minutes"),
    [(Size.AA, 1.25, 160), (Size.AAA, 1.25, 65), (Size.AA, 1.5, 0), (Size.AA, 1.55, 0)],
)
def test_time_left_falls_in_a_line_to_zero_at_1_5_volts(size, volts, minutes):
    assert reported(firmware_on(BenchSupply(volts, size=size))).remaining_min == minutes


def test_time_left_is_clamped_to_its_fields():
    assert reported(firmware_on(BenchSupply(0.5), rated_aa_min=5000)).remaining_min == 15 * 60 + 59
