"""Each protection from both sides of its limit, with its delay and its recovery."""

from itertools import pairwise

import pytest

from htcharger.boards.interface import CellSpec
from htcharger.errors import UserError
from tests.support.source_rig import PackRig, Source

SWITCHES = "charge1", "charge2", "discharge1", "discharge2"
NEARLY_EMPTY = CellSpec("li-ion", 8, 2500)
HALF_FULL = CellSpec("li-ion", 50)
ALL_ON = (True, True, True, True)
NO_CHARGE = (False, False, True, True)


def pack(volts=3.8, series=4, temp_c=25.0, **parameters):
    rig = PackRig("ht45f85x0", **{"sleep_s": 3600.0, **parameters})
    return rig.connect(volts, series=series, temp_c=temp_c, ohms=1e-6).wait(1)


def charging(series=4, **parameters):
    return pack(series=series, **parameters).supply(4.35 * series).wait(1)


def loaded(series=4, **parameters):
    return pack(series=series, **parameters).set(load1_amps=1.0).wait(1)


def one_cell_at(rig, position, volts):
    """Like any action, this brings a scan at once, so a delay counts from here."""
    rig.board._pack._odd.cell = Source(volts)
    return rig.set(odd_cell=position)


def at(rig, temp_c):
    rig.source.temp_c = temp_c
    return rig.set(ambient_c=temp_c)


def changes_after(rig, delay_s):
    """What it tells just before the delay is up, and just after."""
    return rig.wait(delay_s - 0.01).told, rig.wait(0.02).told


# A cell is the step between two taps, so its error grows with its place: up to 9 mV for the eighth.
CELLS = [(3, 1), (3, 3), (5, 2), (8, 1), (8, 4), (8, 8)]


@pytest.mark.parametrize(("series", "position"), CELLS)
def test_over_voltage_of_any_cell(series, position):
    rig = charging(series)
    assert one_cell_at(rig, position, 4.24).wait(60).told == "charging"
    assert changes_after(one_cell_at(rig, position, 4.26), 2) == ("charging", "fault:over-voltage")
    assert (rig.shows(*SWITCHES), rig.slot.current_ma) == (NO_CHARGE, 0)
    rig.supply(0).wait(1).supply(4.35 * series)
    assert one_cell_at(rig, position, 4.11).wait(60).told == "fault:over-voltage"
    assert changes_after(one_cell_at(rig, position, 4.09), 2) == ("fault:over-voltage", "charging")


@pytest.mark.parametrize(("series", "position"), CELLS)
def test_under_voltage_of_any_cell(series, position):
    rig, fault = loaded(series), "fault:under-voltage"
    assert one_cell_at(rig, position, 2.81).wait(60).told == "discharging"
    assert changes_after(one_cell_at(rig, position, 2.79), 2) == ("discharging", fault)
    assert (rig.shows("discharge1", "discharge2"), rig.slot.current_ma) == ((False, False), 0)
    assert one_cell_at(rig.set(load1_amps=0.0), position, 2.99).wait(60).told == fault
    assert changes_after(one_cell_at(rig, position, 3.01), 2) == (fault, "idle")


def test_an_empty_pack_that_bounces_back_stays_cut_off_until_a_charger_comes():
    rig = loaded().hold(2.7, 10).hold(3.4, 60)
    assert rig.told == "fault:under-voltage"
    assert rig.supply(16.8).wait(0.1).told == "charging"
    assert rig.wait(2).shows(*SWITCHES) == ALL_ON


def emptied(load="load1_amps", amps=2.5, cell=NEARLY_EMPTY, charger=(0, 1.0), **parameters):
    rig = PackRig("ht45f85x0", **parameters).set(**{load: amps}, charger_amps=charger[1])
    rig.board.insert(1, cell)
    return rig.supply(charger[0])


def times_connected(rig, seconds):
    closed = [rig.wait(0.5).shows("discharge1") for _ in range(2 * seconds)]
    return sum(now > before for before, now in pairwise([False, *closed]))


@pytest.mark.parametrize(
    "case",
    [
        {},
        {"jp1": False},
        {"load": "load2_amps"},
        {"charger": (25.2, 1.0)},
        {"charger": (16.8, 0.0)},
        {"charger": (16.8, 0.2)},
        {"charger": (12.3, 1.0), "jp1": False},
        {"amps": 14.0, "cell": CellSpec("li-ion", 60, 600, series=3), "jp1": False},
        {"amps": 14.0, "cell": CellSpec("li-ion-power", 30, 300, series=3)},
    ],
    ids=str,
)
def test_a_load_that_empties_the_pack_is_cut_once(case):
    rig = emptied(**case)
    assert times_connected(rig, 600) == 1
    assert not rig.shows("discharge1")


def test_a_weak_charger_first_puts_in_enough_for_ten_minutes():
    rig = emptied(jp1=False).wait(600).supply(16.8)
    assert not rig.wait(890).shows("discharge1")
    assert rig.wait(20).shows("discharge1")
    assert rig.wait(550).told == "discharging"


def test_a_pack_too_small_for_ten_minutes_gets_its_load_back_when_full():
    rig = emptied(cell=CellSpec("li-ion-power", 10, 300), jp1=False).wait(600).supply(16.8)
    while not rig.wait(5).shows("discharge1"):
        assert rig.board.t_s < 3600
    assert rig.slot.charge_pct > 97


def test_a_load_that_is_unplugged_while_the_board_sleeps_is_tried_when_it_returns():
    rig = emptied().wait(600)
    assert rig.told == "asleep:under-voltage"
    assert rig.set(load1_amps=0.0).wait(5).set(load1_amps=0.1).wait(3).told == "discharging"


def overcharged(cell=HALF_FULL, volts=17.4, **inputs):
    rig = PackRig("ht45f85x0").set(**inputs)
    rig.board.insert(1, cell)
    rig.supply(volts)
    while rig.wait(1).told == "charging":
        pass
    assert rig.shows(*SWITCHES) == NO_CHARGE
    return rig


@pytest.mark.parametrize(
    "case",
    [
        {},
        {"charger_amps": 2.5},
        {"load1_amps": 0.06},
        {"volts": 16.8, "odd_pct": 30.0, "cell": CellSpec("li-ion", 30)},
    ],
    ids=str,
)
def test_a_charger_that_overcharges_a_cell_is_cut_once(case):
    rig = overcharged(**case)
    in_mah = rig.slot.in_mah
    assert (rig.wait(600).slot.in_mah, rig.shows("charge1")) == (in_mah, False)


def test_a_light_load_first_makes_room_for_ten_minutes_of_charge():
    rig = overcharged().set(load1_amps=0.5)
    assert not rig.wait(590).shows("charge1")
    assert rig.wait(30).told == "charging"


def test_a_pack_too_small_for_ten_minutes_gets_its_charger_back_when_empty():
    rig = overcharged(CellSpec("li-ion-power", 50, 100)).set(load1_amps=0.1)
    while not rig.wait(5).shows("charge1"):
        assert rig.board.t_s < 7200
    assert rig.slot.charge_pct < 10


def test_an_emptied_pack_that_the_charger_then_overcharges_gets_its_load_back():
    rig = emptied(amps=5.0, cell=CellSpec("li-ion", 20), jp1=False).wait(600).supply(17.4)
    while not rig.wait(5).shows("discharge1"):
        assert rig.board.t_s < 7200
    assert "over-voltage" in [event.reason for event in rig.events]


def test_holteks_40_amp_design_carries_25_amps():
    rig = pack(r19_ohms=41_667.0, discharge_gain=25.0, load1_most_amps=30.0)
    assert rig.set(load1_amps=25.0).wait(60).told == "discharging"
    assert "load1_ma=25000" in rig.shows("uart")
    assert rig.set(load1_amps=30.1).wait(1).told == "fault:discharge-over-current"


@pytest.mark.parametrize(
    ("parameters", "says"),
    [
        ({"load1_most_amps": 30.0}, "only up to 20 A. Lower it, or lower r14_ohms or discharge_g"),
        ({"charge_gain": 50.0}, "charge_most_amps .3. would never trip"),
        ({"r30_ohms": 1.0}, "load2_most_amps"),
    ],
)
def test_a_limit_that_the_board_cannot_read_is_refused(parameters, says):
    with pytest.raises(UserError, match=says):
        PackRig("ht45f85x0", **parameters)


def test_an_overcharged_pack_may_still_be_discharged():
    rig = pack(4.3)
    assert rig.told == "fault:over-voltage"
    assert rig.set(load1_amps=1.0).wait(1).told == "discharging"


def test_a_glitch_shorter_than_the_delay_is_forgotten():
    rig = loaded()
    for _ in range(5):
        rig.set(load1_amps=18.0).wait(0.4).set(load1_amps=1.0).wait(0.1)
    assert [event.state for event in rig.events] == ["idle", "discharging"]


def test_charge_over_current_lasts_until_the_charger_is_unplugged():
    rig, fault = charging(), "fault:charge-over-current"
    assert rig.set(charger_amps=2.99).wait(60).told == "charging"
    assert changes_after(rig.set(charger_amps=3.01), 0.5) == ("charging", fault)
    assert rig.set(charger_amps=1.0).wait(60).shows(*SWITCHES) == NO_CHARGE
    assert changes_after(rig.supply(0), 2) == (fault, "idle")
    assert rig.supply(16.8).wait(1).told == "charging"


def test_over_current_in_load_1_lasts_until_it_is_unplugged_and_spares_load_2():
    rig, fault = pack().set(load2_amps=1.0), "fault:discharge-over-current"
    assert rig.set(load1_amps=14.99).wait(60).told == "discharging"
    assert changes_after(rig.set(load1_amps=15.01), 0.5) == ("discharging", fault)
    assert rig.set(load1_amps=1.0).wait(60).shows("discharge1", "discharge2") == (False, True)
    assert rig.slot.current_ma == -1000
    assert changes_after(rig.set(load1_amps=0.0), 2) == (fault, "discharging")


@pytest.mark.parametrize(
    ("load", "most_amps", "parameters"), [("load2_amps", 5, {}), ("load1_amps", 15, {"jp1": False})]
)
def test_a_load_that_cannot_be_detected_is_tried_again(load, most_amps, parameters):
    rig, fault = pack(**parameters), "fault:discharge-over-current"
    assert rig.set(**{load: most_amps - 0.03}).wait(60).told == "discharging"
    assert changes_after(rig.set(**{load: most_amps + 0.03}), 0.5) == ("discharging", fault)
    assert changes_after(rig.set(**{load: 1.0}), 10) == (fault, "discharging")


@pytest.mark.parametrize(("r19_ohms", "trip_amps"), [(20e3, 19.608), (41_667.0, 40.0)])
def test_the_comparator_trips_where_holtek_works_it_out(r19_ohms, trip_amps):
    rig = pack(r19_ohms=r19_ohms)
    assert rig.set(load1_amps=trip_amps - 0.001).wait(0.1).told == "discharging"
    assert rig.set(load1_amps=trip_amps + 0.001).wait(0.002).told == "fault:short-circuit"


def test_a_short_is_cut_in_a_millisecond_and_stays_cut_until_it_is_gone():
    rig = loaded().set(short=True).wait(0.001)
    assert (rig.shows("discharge1", "discharge2"), rig.slot.current_ma) == ((False, False), 0)
    assert rig.set(load1_amps=0.0).wait(600).told == "fault:short-circuit"
    assert changes_after(rig.set(short=False), 2) == ("fault:short-circuit", "idle")


def test_a_short_that_wakes_the_board_is_cut_as_quickly():
    rig = pack(sleep_s=30.0).wait(60).set(short=True).wait(0.003)
    assert (rig.told, rig.slot.current_ma) == ("fault:short-circuit", 0)


@pytest.mark.parametrize("series", [3, 8])
@pytest.mark.parametrize(
    ("cell_volts", "off_by", "is_wrong"),
    [(4.4, -0.02, False), (4.4, 0.02, True), (3.8, -0.48, False), (3.8, -0.52, True)],
)
def test_a_wrong_charger_is_never_connected(series, cell_volts, off_by, is_wrong):
    rig = pack(series=series).supply(cell_volts * series + off_by).wait(10)
    assert (rig.told == "fault:charger-voltage") == is_wrong
    assert rig.shows(*SWITCHES) == (NO_CHARGE if is_wrong else ALL_ON)
    assert not (is_wrong and rig.slot.in_mah)


def test_a_charger_that_goes_wrong_is_cut_off_and_taken_back():
    rig = charging()
    assert changes_after(rig.supply(20), 2) == ("charging", "fault:charger-voltage")
    assert changes_after(rig.supply(16.8), 2) == ("fault:charger-voltage", "charging")


@pytest.mark.parametrize(
    ("start", "limit_c", "outward", "reason"),
    [
        (charging, 45, 1, "over-temperature"),
        (charging, 0, -1, "under-temperature"),
        (loaded, 60, 1, "over-temperature"),
        (loaded, -20, -1, "under-temperature"),
    ],
)
def test_temperature(start, limit_c, outward, reason):
    rig = start()
    working, fault = rig.told, f"fault:{reason}"
    assert at(rig, limit_c - 0.2 * outward).wait(60).told == working
    assert changes_after(at(rig, limit_c + 0.2 * outward), 3) == (working, fault)
    assert rig.slot.current_ma == 0
    assert at(rig, limit_c - 4.8 * outward).wait(60).told == fault
    assert changes_after(at(rig, limit_c - 5.2 * outward), 2) == (fault, working)


def test_a_pack_too_hot_to_charge_is_no_fault_until_a_charger_comes():
    rig = pack(temp_c=50.0).wait(60)
    assert rig.told == "idle"
    assert (rig.supply(16.8).wait(10).told, rig.slot.in_mah) == ("fault:over-temperature", 0)


@pytest.mark.slow
@pytest.mark.parametrize("odd_pct", [-15.0, 15.0])
def test_a_real_uneven_pack_is_kept_within_its_limits(odd_pct):
    rig = PackRig("ht45f85x0").set(odd_cell=2, odd_pct=odd_pct).supply(17.4)
    rig.board.insert(1, CellSpec("li-ion", 50, 2500))
    seen = []
    while rig.wait(1).told in ("charging", "discharging") or rig.shows("discharge1"):
        fields = dict(field.split("=") for field in rig.shows("uart").split())
        seen += map(int, fields["cells_mv"].split("/"))
        if rig.told == "fault:over-voltage":
            rig.supply(0).set(load1_amps=5.0)
    assert rig.told == "fault:under-voltage"
    assert 4250 <= max(seen) < 4265
    assert 2740 < min(seen) <= 2800


def test_limits_in_the_wrong_order_are_refused():
    with pytest.raises(UserError, match=r"over_release_volts \(4.1\) is above over_volts \(4\)"):
        PackRig("ht45f85x0", over_volts=4.0)
