import statistics

import pytest

from htcharger.boards.parts.firmware import CurrentLoop, NegativeDelta, RunningMean, ZeroDelta
from htcharger.boards.parts.power import BuckStage
from htcharger.boards.parts.sensors import Adc
from htcharger.cells.cell import Cell
from htcharger.cells.kinds import KINDS


def test_the_adc_scales_and_clamps():
    assert [Adc(12).count(volts) for volts in (-1, 0, 1.25, 5, 9)] == [0, 0, 1024, 4095, 4095]
    assert Adc(9).count(2.5) == 256


def test_noise_has_the_stated_size_and_follows_its_seed():
    def readings(seed):
        adc = Adc(12, noise_mv=10, seed=seed)
        return [adc.read(1.25) * 5000 / 4096 for _ in range(3000)]

    assert statistics.mean(readings(1)) == pytest.approx(1250, abs=1)
    assert statistics.stdev(readings(1)) == pytest.approx(10, rel=0.05)
    assert readings(1) == readings(1) != readings(2)


def test_the_buck_stage_pushes_current_only_above_the_cells_voltage():
    buck, cell = BuckStage(12, path_ohms=1.3), Cell(KINDS["nimh-aa"], 50)
    assert buck.amps(0, 5, cell) == buck.amps(1000, 5, cell) == 0
    # At half duty: half of 4.8 V through the switch, less half of the diode's 0.3 V.
    assert buck.amps(2048, 5, cell) == pytest.approx((2.25 - cell.open_volts) / (1.3 + cell.ohms))
    assert buck.amps(2048, 4.5, cell) < buck.amps(2048, 5, cell)


@pytest.mark.parametrize(("sensed", "duty"), [(9, 51), (10, 50), (12, 50), (13, 49)])
def test_the_loop_moves_only_outside_its_band(sensed, duty):
    loop = CurrentLoop(255)
    loop.duty = 50
    assert loop.adjust(sensed, 10, 12) == (duty != 50)
    assert loop.duty == duty


def test_the_loop_rests_at_its_limit():
    loop = CurrentLoop(255, gain=1)
    assert [loop.adjust(0, 400, 402) for _ in range(2)] == [True, False]
    assert loop.duty == 255


def test_the_loop_does_not_hunt_around_a_band_that_one_step_jumps_over():
    loop = CurrentLoop(255)
    assert [loop.adjust(loop.duty * 10, 24, 26) for _ in range(4)] == [True, True, True, False]


def test_the_mean_is_of_the_latest_readings():
    assert list(map(RunningMean(2).update, (2, 4, 8))) == [2, 3, 6]


@pytest.mark.parametrize(
    ("readings", "fires"),
    [((9, 6, 6), True), ((9, 7, 7), False), ((9, 6), False), ((9, 6, 8, 6), False)],
)
def test_negative_delta_needs_a_deep_and_lasting_fall(readings, fires):
    assert any(map(NegativeDelta(drop=2, readings=2).update, readings)) == fires


@pytest.mark.parametrize(
    ("readings", "fires"),
    [((5, 6, 6), True), ((5, 4, 3), True), ((5, 6, 7), False), ((5, 5), False)],
)
def test_zero_delta_needs_a_lasting_failure_to_climb(readings, fires):
    assert any(map(ZeroDelta(band=1, readings=2).update, readings)) == fires
