"""Each rule on both sides of its threshold, on voltages drawn as straight lines."""

from random import Random

import numpy as np
import pytest

from htcharger.boards.ht82a620r.end_of_charge import EndOfCharge, screen_at_rest
from htcharger.boards.ht82a620r.parameters import Parameters

GOES_ON = None, None
COUNT_MV = 5000 / 4096


def count(mv):
    return round(mv / COUNT_MV)


def ending(mv_by_minute, *, noise_mv=0, current_changes_at=None, wild=(), **overrides):
    """Return the reason and the minute at which the rules stop this curve."""
    minutes, mvs = zip(*mv_by_minute.items(), strict=True)
    rules, random = EndOfCharge(Parameters(**overrides), count(mvs[0])), Random(1)
    for t_s in range(5, round(minutes[-1] * 60) + 1, 5):
        if t_s / 60 == current_changes_at:
            rules.current_changed()
        mv = 2500 if t_s in wild else np.interp(t_s / 60, minutes, mvs)
        if end := rules.update(count(mv + random.gauss(0, noise_mv))):
            return f"{end.state}:{end.reason}", pytest.approx(t_s / 60, abs=0.6)
    return GOES_ON


def reason(*curve, **options):
    return ending(*curve, **options)[0]


def climbed_to(peak_mv, *, minutes=60):
    """Ten hours of plateau, and then a final climb of 50 mV."""
    return {0: peak_mv - 150, 600: peak_mv - 50, 600 + minutes: peak_mv}


def test_the_limit_is_one_and_a_half_volts():
    assert ending({0: 1400, 8: 1499, 12: 1499}) == GOES_ON
    assert ending({0: 1400, 8: 1501, 12: 1501}) == ("complete:max-voltage", 8.2)


def test_the_limit_waits_for_the_trial():
    assert ending({0: 1520, 25 / 60: 1530}) == GOES_ON
    assert reason({0: 1520, 30 / 60: 1530}) == "complete:max-voltage"


def test_one_wild_reading_is_ignored_and_two_are_not():
    assert ending({0: 1400, 5: 1420}, wild=[120]) == GOES_ON
    assert reason({0: 1400, 5: 1420}, wild=[120, 125]) == "bad:fast-rise"


def test_a_cell_that_rests_too_high_is_bad():
    assert screen_at_rest(Parameters(), count(1569)) is None
    assert screen_at_rest(Parameters(), count(1571)) == ("bad", "high-voltage")


def test_the_ceiling_holds_even_during_the_trial():
    assert ending({0: 1300, 0.01: 1799, 0.45: 1799}) == GOES_ON
    assert reason({0: 1300, 0.01: 1802, 0.45: 1802}) == "bad:high-voltage"


@pytest.mark.parametrize(("rise_mv", "expected"), [(108, "complete"), (116, "bad")])
def test_a_rise_is_fast_above_100_mv_and_a_little_for_each_second(rise_mv, expected):
    assert reason({0: 1500, 0.01: 1500 + rise_mv, 0.5: 1500 + rise_mv}).startswith(expected)


def test_a_fast_rise_is_bad_only_if_it_goes_on():
    assert ending({0: 1330, 1: 1598, 9: 1598}) == ("complete:max-voltage", 4)
    assert ending({0: 1330, 1: 1602, 9: 1602}) == ("bad:fast-rise", 1.2)


def test_a_rise_is_not_fast_after_the_screening():
    assert reason({0: 1250, 3.5: 1480, 3.6: 1700, 9: 1700}) == "bad:fast-rise"
    assert reason({0: 1250, 4.0: 1480, 4.1: 1700, 9: 1700}) == "complete:max-voltage"


def test_only_an_empty_cell_may_have_a_hump():
    hump = {2: 1650, 15: 1400, 60: 1410}
    assert ending({0: 1198, **hump}) == GOES_ON
    assert reason({0: 1202, **hump}) == "bad:fast-rise"


def test_a_hump_must_be_coming_down_when_the_screening_ends():
    assert ending({0: 1000, 1: 1650, 2: 1650, 3: 1643, 10: 1643}) == GOES_ON
    assert ending({0: 1000, 1: 1650, 2: 1650, 3: 1647, 10: 1647}) == ("bad:fast-rise", 4)


def test_a_hump_is_not_waited_for_without_end():
    assert ending({0: 1000, 1: 1560, 3: 1520, 60: 1520}) == ("complete:max-voltage", 30)


def test_the_limit_still_ends_a_charge_that_began_with_a_hump():
    curve = {0: 1000, 2: 1600, 10: 1400, 25: 1520}
    assert ending(curve) == ("complete:max-voltage", 22.7)


def test_negative_delta_needs_more_than_2_mv():
    def after_falling(mv):
        return reason({**climbed_to(1470), 665: 1470, 666: 1470 - mv, 675: 1470 - mv})

    assert after_falling(1.3) is None
    assert after_falling(2.5) == "complete:negative-delta"


def test_negative_delta_must_last():
    def after_a_dip(minutes):
        dip = {665: 1470, 665.01: 1467, 665 + minutes: 1467, 665.01 + minutes: 1470, 675: 1470}
        return reason({**climbed_to(1470), **dip})

    assert after_a_dip(2) is None
    assert after_a_dip(3) == "complete:negative-delta"


def test_with_no_final_climb_the_fall_must_be_twice_as_deep():
    def after_falling(mv):
        return reason({0: 1420, 100: 1470, 105: 1470, 106: 1470 - mv, 115: 1470 - mv})

    assert after_falling(3) is None
    assert after_falling(5) == "complete:negative-delta"


def test_the_fall_must_stand_out_from_the_noise():
    plateau, never_flat = {0: 1425, 600: 1465}, {"flat_s": 360_000}
    assert ending(plateau, noise_mv=8, **never_flat) == GOES_ON
    assert reason(plateau, noise_mv=8, fall_noises=0, **never_flat) == "complete:negative-delta"


def test_zero_delta_takes_half_an_hour_after_the_hold_off():
    assert ending({0: 1450, 40: 1450}) == GOES_ON
    assert ending({0: 1450, 60: 1450}) == ("complete:zero-delta", 41)


def test_a_slow_rise_is_not_flat():
    assert ending({0: 1440, 140: 1440 + 140 / 20 * COUNT_MV}) == GOES_ON
    assert reason({0: 1440, 140: 1440 + 140 / 40 * COUNT_MV}) == "complete:zero-delta"


def test_a_long_plateau_must_be_flat_for_a_fifth_of_the_time():
    plateau = {0: 1400, 400: 1440}
    assert ending({**plateau, 480: 1440}) == GOES_ON
    assert reason({**plateau, 510: 1440}) == "complete:zero-delta"


def test_after_a_slow_climb_a_twentieth_of_the_time_is_enough():
    assert ending({**climbed_to(1470, minutes=150), 780: 1470}) == GOES_ON
    assert reason({**climbed_to(1470, minutes=150), 795: 1470}) == "complete:zero-delta"


def test_after_a_steep_climb_the_top_need_last_only_as_long_as_25_mv_took():
    assert ending({**climbed_to(1470, minutes=20), 629: 1470}) == GOES_ON
    assert reason({**climbed_to(1470, minutes=20), 633: 1470}) == "complete:zero-delta"


@pytest.mark.parametrize(("climb_mv", "expected"), [(23, None), (27, "complete:zero-delta")])
def test_a_final_climb_is_25_mv(climb_mv, expected):
    curve = {0: 1410, 600: 1410, 610: 1410 + climb_mv, 640: 1410 + climb_mv}
    assert reason(curve) == expected


def test_a_climb_that_eases_into_a_plateau_is_not_final():
    assert ending({0: 1300, 300: 1300, 310: 1350, 360: 1370, 480: 1390, 500: 1392}) == GOES_ON
    assert reason({0: 1300, 300: 1300, 310: 1350, 330: 1390, 500: 1392}) == "complete:zero-delta"


def test_a_jump_is_not_a_climb():
    assert ending({0: 1380, 300: 1410, 300.1: 1460, 330: 1460}) == GOES_ON
    assert reason({0: 1380, 300: 1410, 305: 1460, 330: 1460}) == "complete:zero-delta"


def test_the_delta_rules_are_armed_at_1_42_volts():
    assert ending({0: 1418, 120: 1418}) == GOES_ON
    assert reason({0: 1422, 120: 1422}) == "complete:zero-delta"


def test_a_final_climb_arms_them_at_1_38_volts():
    assert ending({**climbed_to(1378), 760: 1378}) == GOES_ON
    assert reason({**climbed_to(1382), 760: 1382}) == "complete:zero-delta"


def test_the_tail_of_an_early_hump_is_not_a_fall():
    assert ending({0: 1300, 5: 1490, 29: 1440, 60: 1460}) == GOES_ON
    assert reason({0: 1300, 5: 1490, 45: 1440}) == "complete:negative-delta"
    assert reason({0: 1400, 15: 1490, 25: 1470}) == "complete:negative-delta"


def test_the_drop_that_comes_with_less_current_is_not_a_fall():
    curve = {0: 1400, 60: 1460, 62: 1440, 120: 1470}
    assert ending(curve, current_changes_at=60) == GOES_ON
    assert reason(curve) == "complete:negative-delta"
