"""The spare battery's slot: each threshold from both sides."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from htcharger.boards.cradle.design import NTC_TABLE_VOLTS
from htcharger.boards.cradle.parameters import NTC
from htcharger.boards.interface import CellSpec
from htcharger.errors import UserError
from tests.support.source_rig import PackRig, charged

PACKS = [
    ("nimh-aa", 3),
    ("nimh-aa", 4),
    ("nicd-aa", 5),
    ("nimh-aa", 6),
    ("li-ion", 1),
    ("li-ion", 2),
]


def nickel(volts=1.3, temp_c=25.0, **parameters):
    return PackRig("cradle", **parameters).connect(volts, "nimh-aa", 3, temp_c).wait(1)


def press(rig):
    rig.board.set_discharge(1, True)
    rig.wait(0.2).board.set_discharge(1, False)
    return rig.wait(0.2)


def rate(rig):
    return rig.shows("phase"), round(rig.slot.current_ma)


@pytest.mark.parametrize(("temp_c", "volts"), NTC_TABLE_VOLTS.items())
def test_the_thermistor_gives_holteks_table(temp_c, volts):
    assert NTC.share(temp_c) * 5 == pytest.approx(volts)
    assert NTC.temp_c(volts / 5) == pytest.approx(temp_c)


def test_between_the_tables_rows_it_is_a_103at_under_4k3():
    assert NTC.share(25) == pytest.approx(10 / 14.3, abs=0.005)


@pytest.mark.parametrize(("temp_c", "expected"), [(40.0, ("fast", 500)), (40.2, ("slow", 100))])
def test_a_battery_put_in_above_40_c_charges_slowly(temp_c, expected):
    assert rate(nickel(temp_c=temp_c).wait(60)) == expected


def test_a_slow_charge_turns_fast_once_the_battery_has_cooled():
    rig = nickel(temp_c=50)
    assert rate(rig.warm(40.2, 60)) == ("slow", 100)
    assert rate(rig.warm(40.0, 5)) == ("fast", 500)


def test_a_fast_charge_goes_on_past_40_c_and_trickles_above_60_c():
    rig = nickel(temp_c=39)
    for temp_c in range(40, 61):
        assert rate(rig.warm(temp_c, 100)) == ("fast", 500)
    assert rate(rig.warm(60.2, 5)) == ("trickle", 25)
    assert rig.told == "trickle:over-temperature"
    assert rate(rig.warm(40.2, 60)) == ("trickle", 25)
    assert rate(rig.warm(40.0, 5)) == ("fast", 500)


def test_a_battery_put_in_above_60_c_gets_only_a_trickle():
    assert rate(nickel(temp_c=60.2)) == ("trickle", 25)


@pytest.mark.parametrize(
    ("rise_c", "over_s", "ending"),
    [(2.8, 180, "charging"), (3.1, 180, "temperature-rise"), (3.1, 200, "charging")],
)
def test_three_degrees_in_three_minutes_end_the_charge(rise_c, over_s, ending):
    rig = nickel()
    for second in range(400):
        rig.warm(25 + rise_c * second / over_s, 1)
    assert rig.ending == ending


def test_a_spare_that_the_air_warmed_is_pointed_out():
    rig = PackRig("cradle")
    rig.board.insert(1, CellSpec("nimh-aa", 20))
    assert rig.wait(60).board.advice() is None
    assert rig.set(ambient_c=65.0).wait(180).ending == "temperature-rise"
    assert "not full" in rig.board.advice()


@pytest.mark.parametrize(("kind", "series"), PACKS)
def test_the_key_discharges_to_holteks_voltage_and_the_charge_follows(kind, series):
    empty_volts = 3.6 if kind == "li-ion" else 1.0
    rig = press(PackRig("cradle").connect(empty_volts + 0.2, kind, series).wait(1))
    assert rig.hold(empty_volts + 0.003, 60).told == "discharging"
    assert (rig.slot.current_ma, *rig.shows("discb", "chb")) == (-200, True, "off")
    assert rig.hold(empty_volts - 0.003, 5).told == "charging"
    assert rig.shows("discb", "chb") == (False, "on")


def test_a_reference_5_percent_high_ends_the_discharge_of_five_cells_at_5_25_volts():
    rig = press(PackRig("cradle", vcc_error_pct=5.0).connect(1.2, "nimh-aa", 5).wait(1))
    assert rig.hold(5.26 / 5, 60).told == "discharging"
    assert rig.hold(5.24 / 5, 5).told == "charging"


def test_a_second_press_goes_back_to_charging():
    rig = press(nickel())
    assert rig.wait(60).told == "discharging"
    assert press(rig).told == "charging"


def test_a_key_held_at_insertion_discharges_only_once():
    rig = PackRig("cradle")
    rig.board.set_discharge(1, True)
    assert rig.connect(1.2, "nimh-aa", 3).wait(1).told == "discharging"
    assert rig.hold(0.99, 5).hold(1.2, 60).told == "charging"


@pytest.mark.parametrize(
    ("cell_volts", "series", "held_volts"),
    [(4.1, 1, 4.12), (4.2, 1, 4.22), (4.1, 2, 8.22), (4.2, 2, 8.42)],
)
def test_li_ion_is_held_at_the_recommended_voltage(cell_volts, series, held_volts):
    rig = PackRig("cradle", li_ion_volts=cell_volts)
    rig.board.insert(1, CellSpec("li-ion", 60, series=series))
    seen = []
    while rig.wait(30).told == "charging":
        seen.append((rig.slot.volts, rig.slot.current_ma, rig.shows("phase")))
    assert rig.ending == "taper"
    assert seen[0][1:] == (500, "fast")
    assert max(seen)[0] == pytest.approx(held_volts)
    # A pause lowers the cell's 0.2 Ω by 5 mV at 25 mA.
    assert seen[-1] == (pytest.approx(held_volts), pytest.approx(25, abs=5), "constant-voltage")


@pytest.mark.parametrize(("volts", "ending"), [(4.213, "charging"), (4.217, "taper")])
def test_li_ion_is_full_once_a_pause_lowers_it_by_under_5_mv(volts, ending):
    assert PackRig("cradle").connect(volts, ohms=0.1).wait(60).ending == ending


@pytest.mark.parametrize(("ambient_c", "says"), [(25.0, '"timer_min"'), (70.0, "too warm")])
def test_a_charge_that_the_timer_cuts_short_gets_a_note(ambient_c, says):
    rig = PackRig("cradle", timer_min=5.0).set(ambient_c=ambient_c)
    rig.board.insert(1, CellSpec("nimh-aa", 10))
    assert rig.wait(400).ending == "timer"
    assert says in rig.board.advice()


def test_a_weak_adaptor_does_not_pass_for_a_full_battery():
    rig = PackRig("cradle").supply(8.5).connect(3.99, series=2, ohms=0.1).wait(600)
    assert (rig.told, rig.slot.current_ma) == ("charging", pytest.approx(17, abs=1))


@pytest.mark.parametrize(
    ("type_pin", "kind", "cvb", "is_wrong"),
    [
        ("auto", "li-ion", True, False),
        ("auto", "nimh-aa", False, False),
        ("nickel", "li-ion", False, True),
        ("lithium", "nimh-aa", True, True),
    ],
)
def test_the_type_pin_chooses_the_chemistry(type_pin, kind, cvb, is_wrong):
    rig = PackRig("cradle").set(type_pin=type_pin)
    rig.board.insert(1, CellSpec(kind))
    assert rig.wait(1).shows("cvb") == cvb
    assert ("type_pin" in (rig.board.advice() or "")) == is_wrong


def test_the_type_pin_is_read_only_at_insertion():
    rig = nickel().set(type_pin="lithium").wait(60)
    assert rig.shows("cvb") is False
    rig.board.remove(1)
    assert rig.connect(1.3, "nimh-aa", 3).wait(1).shows("cvb") is True
    assert [event.state for event in rig.events] == ["charging", "empty", "charging"]


@pytest.mark.parametrize(("volts", "ending"), [(1.797, "charging"), (1.8, "max-voltage")])
def test_nickel_ends_at_1_8_volts_a_cell(volts, ending):
    assert nickel(volts).wait(60).ending == ending


@pytest.mark.parametrize(("fall_mv", "ending"), [(2, "charging"), (4, "negative-delta")])
def test_nickel_ends_on_a_fall(fall_mv, ending):
    assert nickel(1.45).wait(700).hold(1.45 - fall_mv / 1000, 120).ending == ending


def test_a_fall_counts_only_after_the_hold_off():
    assert nickel(1.5).wait(500).hold(1.45, 400).ending == "charging"


@pytest.mark.parametrize(("volts", "ending"), [(1.39, "charging"), (1.41, "zero-delta")])
def test_nickel_ends_on_a_flat_top_that_is_high_enough(volts, ending):
    rig = nickel(volts)
    assert rig.wait(29.5 * 60).ending == "charging"
    assert rig.wait(60).ending == ending


def test_the_timer_is_the_last_resort():
    rig = nickel(timer_min=30.0)
    assert rig.wait(1790).ending == "charging"
    assert rig.wait(15).ending == "timer"


@pytest.mark.parametrize(("volts", "state"), [(0.198, "empty"), (0.202, "charging")])
def test_a_battery_is_noticed_by_its_voltage(volts, state):
    rig = nickel(volts)
    assert rig.told == state
    assert (rig.board.advice() is None) == (state == "charging")


def test_the_cradle_stops_on_a_low_supply_and_starts_again():
    rig = nickel()
    assert rig.supply(6.0).wait(1).told == "charging"
    assert rig.supply(5.9).wait(1).told == "stopped:under-voltage"
    assert (rig.slot.current_ma, *rig.shows("chb", "red_bfast")) == (0, "off", "off")
    assert rig.supply(12.0).wait(1).told == "charging"


def test_the_leds_tell_each_state():
    leds = "red_bfast", "green_bfull"
    rig = PackRig("cradle").wait(1)
    assert rig.shows(*leds) == ("off", "off")
    assert rig.connect(1.3, "nimh-aa", 3).wait(1).shows(*leds) == ("on", "off")
    assert rig.hold(1.8, 10).shows(*leds) == ("off", "on")
    assert press(rig.hold(1.3, 1)).shows(*leds) == ("on", "on")
    rig.board.insert(2, CellSpec("li-ion"))
    assert press(rig).shows(*leds) == ("blink", "off")


@pytest.mark.slow
@settings(max_examples=15)
@given(
    st.sampled_from(["nimh-aa", "nimh-aaa", "nicd-aa", "nimh-aa-worn", "nimh-aa-deep", "li-ion"]),
    st.integers(0, 100),
    st.sampled_from([0.0, 2.0]),
)
def test_any_real_battery_ends_full_and_not_cooked(kind, charge_pct, noise_mv):
    _, spare = charged("cradle", CellSpec(kind, charge_pct), noise_mv=noise_mv)
    assert (spare.state, spare.charge_pct > 90, spare.temp_c < 45) == ("complete", True, True)


@pytest.mark.parametrize(
    ("slot", "cell", "says"),
    [
        (1, CellSpec("nimh-aa", series=2), "series = 3 to 6"),
        (1, CellSpec("li-ion", series=3), "series = 1 to 2"),
        (2, CellSpec("nimh-aa"), "is the phone"),
        (2, CellSpec("li-ion", series=2), "is the phone"),
        (2, CellSpec("li-ion", reversed=True), "is the phone"),
        (2, CellSpec("li-on"), 'Did you mean "li-ion"'),
    ],
)
def test_a_battery_that_does_not_fit_is_refused(slot, cell, says):
    board = PackRig("cradle").board
    with pytest.raises(UserError, match=says):
        board.insert(slot, cell)
    assert [each.cell for each in board.slots()] == [None, None]


def test_li_ion_comes_in_two_voltages_only():
    with pytest.raises(UserError, match=r"4\.1 or 4\.2"):
        PackRig("cradle", li_ion_volts=4.15)
