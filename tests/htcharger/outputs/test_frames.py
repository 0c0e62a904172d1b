import gc
import tracemalloc
from itertools import pairwise

import pytest

from htcharger.boards.interface import CellSpec
from htcharger.outputs.frames import play
from htcharger.outputs.plot import Plot
from htcharger.outputs.text import CsvTable, Timeline
from htcharger.scenarios.actions import Discharge, Insert, Remove
from htcharger.scenarios.scenario import Scenario, Step

AA = Insert(1, CellSpec("nimh-aa"))


@pytest.mark.parametrize("duration_s", [0, 0.05, 0.3, 61, 3005])
def test_frames_run_from_start_to_end_at_most_ten_seconds_apart(duration_s):
    times = [frame.t_s for frame in play(Scenario(duration_s=duration_s))]
    assert (times[0], times[-1]) == (0, duration_s)
    assert all(0 < later - earlier <= 10 for earlier, later in pairwise(times))


def test_the_mean_current_is_right_across_a_swap_and_negative_in_discharge():
    steps = (Step(0, AA), Step(603, Remove(1)), Step(606, AA), Step(700, Discharge(1, True)))
    mean_ma = {
        frame.t_s: frame.mean_currents_ma[0]
        for frame in play(Scenario(duration_s=800, steps=steps), 10_000)
    }
    assert mean_ma[600] == pytest.approx(500, abs=10)
    assert mean_ma[610] == pytest.approx(500 * 0.7, abs=30)
    assert mean_ma[800] == pytest.approx(-150, abs=25)


def test_the_timeline_times_a_lamp_more_finely_than_the_frames():
    scenario = Scenario(duration_s=3600, parameters={"enumeration_s": 3.25})
    timeline = Timeline(scenario)
    lines = [line for frame in play(scenario) for line in timeline.lines(frame)]
    assert lines == ["0:00:00.0    LED on", "0:00:03.3    LED off"]


@pytest.mark.slow
def test_memory_does_not_grow_with_the_duration():
    def peak_bytes(hours):
        scenario = Scenario(duration_s=hours * 3600, steps=(Step(0, AA), Step(30, Remove(1))))
        table, plot, timeline = CsvTable(len), Plot(scenario), Timeline(scenario)
        gc.collect()  # empties Python's free lists, so that each run pays for filling them
        tracemalloc.start()
        try:
            for frame in play(scenario):
                table.add(frame)
                plot.add(frame)
                list(timeline.lines(frame))
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak_bytes(10) < 1.1 * peak_bytes(3)
