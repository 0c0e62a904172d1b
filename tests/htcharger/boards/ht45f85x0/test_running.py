"""Power, sleep, the end of a charge, calibration, the LEDs and the UART."""

import pytest

from htcharger.boards.interface import CellSpec
from htcharger.errors import UserError
from tests.support.source_rig import PackRig


def pack(volts=3.8, series=4, ohms=1e-6, **parameters):
    return PackRig("ht45f85x0", **parameters).connect(volts, series=series, ohms=ohms).wait(1)


def leds(rig):
    return " ".join(value for name, value in rig.board.outputs().items() if name.startswith("led"))


def uart(rig):
    return dict(field.split("=") for field in rig.shows("uart").split())


def cells_mv(rig):
    return [int(mv) for mv in uart(rig)["cells_mv"].split("/")]


def power_on_holding_the_button(rig):
    rig.set(calibrate=True).board.replug()
    return rig


@pytest.mark.parametrize(("volts", "state"), [(7.49, "off"), (7.51, "fault")])
def test_the_controller_needs_7_5_volts_from_the_pack(volts, state):
    assert pack(volts / 3, series=3).told == f"{state}:under-voltage"


@pytest.mark.parametrize("series", [3, 8])
def test_a_pack_at_0_volts_starts_on_a_charger_of_7_5_volts(series):
    rig = PackRig("ht45f85x0")
    rig.board.insert(1, CellSpec("li-ion-0v", series=series))
    assert (rig.supply(7.49).wait(60).told, rig.slot.volts) == ("off:under-voltage", 0)
    assert (rig.supply(7.5).wait(0.1).told, rig.slot.current_ma) == ("charging", 1000)
    assert rig.shows("discharge1", "discharge2") == (False, False)
    assert rig.supply(0).wait(1).told == "off:under-voltage"
    assert rig.supply(4.2 * series).wait(5400).told == "complete:taper"


def test_it_sleeps_when_unneeded_with_everything_off():
    rig = pack()
    assert rig.wait(28.9).told == "idle"
    assert rig.wait(0.2).told == "asleep"
    assert not [name for name, value in rig.board.outputs().items() if value and value != "off"]


@pytest.mark.parametrize(
    ("inputs", "state"),
    [
        ({"button1": True}, "idle"),
        ({"button2": True}, "idle"),
        ({"load1_amps": 1.0}, "discharging"),
        ({"load1_amps": 0.01}, "idle"),
        ({"load2_amps": 1.0}, "asleep"),
        ({"calibrate": True}, "asleep"),
    ],
)
def test_what_wakes_it_and_keeps_it_awake(inputs, state):
    rig = pack().wait(60).set(**inputs)
    assert (rig.wait(0.01).told, rig.wait(600).told) == (state, state)


@pytest.mark.parametrize(("volts", "state"), [(2.9, "asleep"), (16.8, "charging")])
def test_a_charger_wakes_it(volts, state):
    assert pack().wait(60).supply(volts).wait(0.01).told == state


@pytest.mark.parametrize(
    ("load", "parameters"), [("load2_amps", {}), ("load1_amps", {"jp1": False})]
)
def test_a_load_that_cannot_be_detected_needs_a_button(load, parameters):
    rig = pack(**parameters).wait(60).set(**{load: 1.0}).wait(60)
    assert (rig.told, "button1" in rig.board.advice()) == ("asleep", True)
    rig.set(button1=True).wait(1).set(button1=False)
    assert (rig.wait(600).told, rig.board.advice()) == ("discharging", None)


def test_an_empty_pack_sleeps_although_its_load_stays():
    rig = pack().set(load1_amps=1.0).wait(1).hold(2.7, 60)
    assert rig.told == "asleep:under-voltage"


@pytest.mark.parametrize(("amps", "told"), [(0.055, "charging"), (0.045, "complete:taper")])
def test_the_charge_is_complete_under_50_ma(amps, told):
    assert pack(4.18).set(charger_amps=amps).supply(16.8).wait(60).told == told


@pytest.mark.parametrize(("volts", "told"), [(4.14, "idle"), (4.16, "complete:taper")])
def test_a_charger_that_stops_short_does_not_fill_the_pack(volts, told):
    assert pack(volts).supply(volts * 4).wait(60).told == told


def test_a_full_pack_charges_again_under_4_volts():
    rig = pack(4.2).supply(16.8).wait(10)
    assert (rig.hold(4.01, 60).told, rig.shows("charge1")) == ("complete:taper", False)
    assert rig.hold(3.99, 6).told == "charging"


@pytest.mark.parametrize(("load_amps", "state"), [(0.4, "charging"), (1.6, "discharging")])
def test_a_charger_and_a_load_share_the_pack(load_amps, state):
    rig = pack().supply(16.8).set(load1_amps=load_amps).wait(10)
    assert (rig.told, rig.slot.current_ma) == (state, pytest.approx((1 - load_amps) * 1000))


def test_the_second_switches_may_be_left_off_the_board():
    rig = pack(charge_switches=1, discharge_switches=1).supply(16.8).set(load2_amps=1.0).wait(1)
    assert rig.shows("charge1", "charge2", "discharge1", "discharge2") == (True, False, True, False)
    assert (rig.slot.current_ma, "not fitted" in rig.board.advice()) == (1000, True)


def test_holteks_worked_currents_give_the_stated_voltages():
    rig = pack().supply(16.8).set(charger_amps=1.0, load1_amps=10.0).wait(1)
    counts = rig.board._circuit.convert()
    assert (counts.charge, counts.load1) == (round(0.5 / 5 * 4096), round(2.5 / 5 * 4096))
    assert rig.shows("uart") == (
        "state=discharging reason=- cells_mv=3800/3800/3800/3800 charger_mv=16798 "
        "charge_ma=1001 load1_ma=10000 load2_ma=0 temp_c=25.0"
    )


def test_calibration_removes_the_monitors_error_for_good():
    rig = pack(4.2, series=8, gain_error_pct=-2.0)
    assert cells_mv(rig) == [4116] * 8
    assert power_on_holding_the_button(rig).wait(2.9).told == "calibrating"
    assert (rig.wait(0.2).told, leds(rig)) == ("calibrated", "on on on on")
    assert (rig.wait(60).told, rig.shows("discharge1")) == ("calibrated", False)
    rig.set(calibrate=False).hold(3.7, 1).board.replug()
    assert cells_mv(rig.wait(1)) == pytest.approx([3700] * 8, abs=5000 / 4096)


def test_a_short_press_or_a_late_one_does_not_calibrate():
    rig = power_on_holding_the_button(pack(4.2, gain_error_pct=-2.0))
    assert rig.wait(2.9).set(calibrate=False).wait(1).told == "idle"
    assert rig.set(calibrate=True).wait(10).told == "idle"
    assert cells_mv(rig) == [4116] * 4


@pytest.mark.parametrize(
    ("volts", "told", "reads_mv"),
    [
        (4.07, "fault:calibration-failed", 4070),
        (4.08, "calibrated", 4200),
        (4.32, "calibrated", 4200),
        (4.33, "fault:calibration-failed", 4330),
    ],
)
def test_calibration_trusts_any_voltage_within_3_percent_of_4200_mv(volts, told, reads_mv):
    rig = power_on_holding_the_button(pack(volts)).wait(3.1)
    assert rig.set(calibrate=False).wait(1.5).told == told
    assert cells_mv(rig.wait(1)) == [reads_mv] * 4


@pytest.mark.parametrize(
    ("volts", "parameters", "lit"),
    [
        (3.2, {}, "on off off off"),
        (3.82, {}, "on on off off"),
        (3.83, {}, "on on on off"),
        (4.2, {}, "on on on on"),
        (3.9, {"leds": "scanned"}, "on on on on off off"),
    ],
)
def test_the_leds_are_a_gauge(volts, parameters, lit):
    assert leds(pack(volts, **parameters)) == lit


def test_the_top_led_blinks_in_a_charge_and_all_blink_on_a_fault():
    rig = pack().supply(16.8).wait(1)
    assert (leds(rig), rig.board.led()) == ("on blink off off", "on")
    assert (leds(rig.set(short=True).wait(1)), rig.board.led()) == ("blink " * 3 + "blink", "blink")
    assert uart(rig)["reason"] == "short-circuit"


def test_the_odd_cell_counts_in_the_packs_voltage_and_may_lie_past_the_top():
    rig = PackRig("ht45f85x0").set(odd_cell=8, odd_pct=-60.0)
    rig.board.insert(1, CellSpec("li-ion", 100, series=3))
    assert rig.wait(1).slot.volts == pytest.approx(4.2 + 4.2 + 3.682)
    assert cells_mv(rig) == pytest.approx([4200, 4200, 3682], abs=4)
    assert "top cell" in rig.board.advice()
    assert rig.set(odd_pct=0.0).wait(1).slot.volts == pytest.approx(12.6)


def test_changing_the_pack_starts_afresh():
    rig = pack().supply(16.8).set(charger_amps=5.0).wait(5).set(charger_amps=1.0)
    rig.board.remove(1)
    rig.connect(3.8, series=4).wait(1)
    assert [event.state for event in rig.events[-3:]] == ["fault", "empty", "charging"]


@pytest.mark.parametrize(
    ("cell", "says"),
    [
        (CellSpec("li-ion", series=2), "3 to 8"),
        (CellSpec("li-ion", series=9), "3 to 8"),
        (CellSpec("nimh-aa"), "lithium cells only"),
        (CellSpec("li-ion", reversed=True), "reversed"),
    ],
)
def test_a_pack_that_does_not_fit_is_refused(cell, says):
    with pytest.raises(UserError, match=says):
        PackRig("ht45f85x0").board.insert(1, cell)


def test_the_discharge_action_points_to_the_load():
    with pytest.raises(UserError, match="load1_amps"):
        pack().board.set_discharge(1, True)
