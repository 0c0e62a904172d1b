"""Each value of HA0052S from both sides. One count of the 9-bit ADC is 9.77 mV."""

import pytest

from tests.support.source_rig import Rig

COUNT = 5 / 512
CYCLE_S = 1.01
PEAK = 300 * COUNT


def rig(*inputs, **parameters):
    return Rig("ht46r47", inputs, **parameters)


def at_peak(**parameters):
    """Half-way between two readings, with the mean settled."""
    return rig(**parameters).connect(PEAK).wait(10.5 * CYCLE_S)


@pytest.mark.parametrize(("volts", "state"), [(0.29, "empty"), (0.31, "charging")])
def test_a_cell_is_present_above_300_mv(volts, state):
    assert rig().connect(volts).wait(10).slot.state == state


@pytest.mark.parametrize("inputs", [(), ("lithium",)])
@pytest.mark.parametrize(("volts", "phase", "ma"), [(2.49, "slow", 50), (2.51, "fast", 500)])
def test_the_fast_charge_starts_above_2500_mv(inputs, volts, phase, ma):
    bench = rig(*inputs).connect(volts).wait(20)
    assert bench.slot.current_ma == pytest.approx(ma, abs=5)
    assert bench.board.outputs()["phase"] == phase


@pytest.mark.parametrize(("readings", "phase"), [(3, "slow"), (4, "fast")])
def test_it_decides_on_the_mean_of_four_readings(readings, phase):
    bench = rig().connect(252 * COUNT).wait(10.5 * CYCLE_S)
    bench.hold(257 * COUNT, readings * CYCLE_S)
    assert bench.board.outputs()["phase"] == phase


def test_each_second_of_charge_is_followed_by_10_ms_of_discharge():
    bench = rig().connect(PEAK).wait(10.5)
    steps = []
    for _ in range(303):
        before = bench.slot.out_mah
        steps.append(bench.wait(0.01).slot.out_mah - before)
    pulses = [index for index, mah in enumerate(steps) if mah > 1e-9]
    assert [index - pulses[0] for index in pulses] == [0, 101, 202]
    assert sum(steps) == pytest.approx(3 * 50 * 0.01 / 3600)


@pytest.mark.parametrize(("counts", "ending"), [(1, "charging"), (2, "negative-delta")])
def test_a_fall_must_be_more_than_10_mv(counts, ending):
    assert at_peak().hold(PEAK - counts * COUNT, 30).ending == ending


@pytest.mark.parametrize(("readings", "ending"), [(7, "charging"), (8, "negative-delta")])
def test_a_fall_must_show_eight_times(readings, ending):
    assert at_peak().hold(PEAK - 0.1, readings * CYCLE_S).ending == ending


def test_the_eight_must_be_in_a_row():
    bench = at_peak(mean_readings=1)
    for _ in range(5):
        bench.hold(PEAK - 0.1, 7 * CYCLE_S).hold(PEAK, CYCLE_S)
    assert bench.ending == "charging"


@pytest.mark.parametrize(("seconds", "ending"), [(59, "charging"), (61, "zero-delta")])
def test_a_minute_under_the_peak_is_full(seconds, ending):
    assert at_peak().hold(PEAK - COUNT, seconds).ending == ending


def test_a_new_peak_starts_the_minute_again():
    bench = at_peak().hold(PEAK - COUNT, 50).hold(PEAK + COUNT, 10).hold(PEAK, 58)
    assert bench.ending == "charging"
    assert bench.wait(4).ending == "zero-delta"


@pytest.mark.parametrize(("peak", "ending"), [(2.83, "charging"), (2.85, "negative-delta")])
def test_a_fall_from_a_low_peak_is_ignored(peak, ending):
    assert rig().connect(peak).wait(10).hold(2.7, 120).ending == ending


def test_lithium_does_not_end_on_a_fall():
    assert rig("lithium").connect(3.9).wait(10).hold(3.8, 120).ending == "charging"


@pytest.mark.parametrize(("volts", "phase"), [(4.09, "fast"), (4.1, "constant-voltage")])
def test_lithium_is_held_from_4100_mv(volts, phase):
    bench = rig("lithium").connect(3.9).wait(10).hold(volts, CYCLE_S + 0.1)
    assert bench.board.outputs()["phase"] == phase


@pytest.mark.parametrize(("ma", "ending"), [(57, "charging"), (48, "taper")])
def test_lithium_is_full_under_50_ma(ma, ending):
    # Through 4 Ω, this is the current that flows at 4.1 V.
    bench = rig("lithium").connect(3.5, ohms=4).wait(10)
    assert bench.slot.volts == pytest.approx(4.1, abs=0.02)
    assert bench.hold(4.1 - 4 * ma / 1000, 10).ending == ending


def test_the_held_voltage_never_draws_more_than_the_fast_current():
    bench = rig("lithium").connect(3.95, ohms=0.2)
    bench.board.set_vbus(5)
    bench.wait(30).board.set_vbus(12)
    assert bench.wait(30).slot.current_ma == pytest.approx(500, abs=5)


@pytest.mark.parametrize(("volts", "ending"), [(4.79, "charging"), (4.81, "max-voltage")])
def test_a_charge_ends_above_4800_mv(volts, ending):
    assert at_peak().hold(volts, 10).ending == ending


@pytest.mark.parametrize("inputs", [(), ("lithium",)])
def test_a_pack_over_the_limit_gets_no_current(inputs):
    bench = rig(*inputs).connect(4.81).wait(10)
    assert (bench.ending, bench.slot.in_mah) == ("max-voltage", 0)


@pytest.mark.parametrize(("inputs", "volts"), [((), 2.4), ((), 2.9), (("lithium",), 3.8)])
def test_a_charge_ends_after_80_minutes(inputs, volts):
    bench = rig(*inputs).connect(volts).wait(80 * 60 - 1)
    assert bench.ending == "charging"
    assert bench.wait(3).ending == "timer"


@pytest.mark.parametrize(("restarts", "end_s"), [(False, 300), (True, 420)])
def test_the_slow_charge_counts_towards_the_timer_unless_it_restarts(restarts, end_s):
    bench = rig(timer_min=5.0, timer_restarts=restarts).connect(2.4).wait(120).hold(2.9, 400)
    assert bench.events[-1].t_s == pytest.approx(end_s, abs=3)


def test_a_discharge_takes_50_ma_and_ends_under_2200_mv():
    bench = rig("discharge_first").connect(2.6).wait(10).hold(2.21, 30)
    assert (bench.slot.state, bench.slot.current_ma) == ("discharging", -50)
    assert bench.hold(2.19, 6).slot.state == "charging"
    assert bench.hold(2.6, 30).slot.current_ma == pytest.approx(500, abs=5)


def test_the_timer_leaves_out_the_discharge():
    bench = rig("discharge_first", timer_min=1.0).connect(2.6).wait(120).hold(2.0, 58)
    assert bench.ending == "charging"


@pytest.mark.parametrize(("supply", "state"), [(2.99, "stopped"), (3.01, "charging")])
def test_the_controller_stops_under_3_v(supply, state):
    bench = at_peak()
    bench.board.set_vbus(supply)
    assert bench.wait(1).slot.state == state
