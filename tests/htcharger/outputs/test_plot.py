from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from htcharger.boards.interface import CellSpec
from htcharger.outputs.frames import play
from htcharger.outputs.plot import Plot
from htcharger.outputs.svg import Envelope, round_ticks
from htcharger.scenarios.actions import Insert, Remove, Replug
from htcharger.scenarios.load import load_scenario, parse_scenario
from htcharger.scenarios.scenario import Scenario, Step


def draw(scenario):
    plot = Plot(scenario)
    for frame in play(scenario):
        plot.add(frame)
    return ElementTree.fromstring(plot.svg())


def texts(svg):
    return [text.text for text in svg.findall("{*}text")]


def test_it_has_the_three_quantities_and_lists_the_events():
    shown = texts(draw(load_scenario("reversed")))
    assert {"Voltage (V)", "Current (mA)", "True charge (%)", "Time (minutes)"} <= set(shown)
    assert "insert nimh-aa in slot 2, at 30 %, reversed" in shown
    assert "slot 1 stopped (reversed-cell)" in shown


def test_a_curve_lies_where_the_axes_say():
    svg = draw(load_scenario("sharing"))
    at = {text.text: text.attrib for text in reversed(svg.findall("{*}text"))}
    y_of_500, y_of_0 = (float(at[label]["y"]) - 4 for label in ("500", "0"))
    first_current = svg.findall("{*}polyline")[2]
    points = [tuple(map(float, pair.split(","))) for pair in first_current.get("points").split()]
    assert points[-1][0] < 84 + (852 - 84) * 40.2 / 60, "the line ends when the cell is removed"
    for share, ma in ((0.25, 500), (0.75, 250)):
        _, y = points[int(len(points) * share)]
        assert 500 * (y - y_of_0) / (y_of_500 - y_of_0) == pytest.approx(ma, abs=15)


def trace_values(svg, panel, low_label, high_label):
    """The first trace in the panel with this title, read against two labels of its axis."""
    after = list(svg)[[each.text for each in svg].index(panel) :]
    low, high = (
        next(float(each.get("y")) - 4 for each in after if each.text == label)
        for label in (low_label, high_label)
    )
    curve = next(each for each in after if each.get("points") and "#8a5cc7" in each.attrib.values())
    per_pixel = (float(high_label) - float(low_label)) / (high - low)
    ys = [float(pair.split(",")[1]) for pair in curve.get("points").split()]
    return [float(low_label) + (y - low) * per_pixel for y in ys]


@pytest.mark.slow
@pytest.mark.parametrize("duration_s", [30, 36_000])
def test_a_short_circuit_is_drawn_at_its_real_current(duration_s):
    svg = draw(replace(load_scenario("ht45f85x0-short-circuit"), duration_s=duration_s))
    assert "short circuit: -19608 mA" in texts(svg)
    # 15.9 V across four cells of 16 mΩ, the sense resistor and the switch.
    assert min(trace_values(svg, "Current (mA)", "-200000", "0")) == pytest.approx(-201e3, rel=0.02)


def test_the_odd_cell_is_drawn_up_to_its_limit():
    svg = draw(load_scenario("ht45f85x0-over-voltage"))
    assert {"cell 5, the odd one", "over-voltage: 4.25 V"} <= set(texts(svg))
    assert "under-voltage: 2.8 V" not in texts(svg)
    volts = trace_values(svg, "Voltage of one cell (V)", "3.8", "4.2")
    assert max(volts) == pytest.approx(4.25, abs=0.01)


def test_the_phones_pulses_are_drawn():
    svg = draw(load_scenario("cradle-pulsing-phone"))
    levels = [round(ma, -2) for ma in trace_values(svg, "Current (mA)", "0", "400")]
    assert set(levels) == {0, 500}
    assert sum(before != after for before, after in pairwise(levels)) > 200


def test_a_description_stays_text():
    svg = draw(parse_scenario('duration = "1s"\ndescription = "<script>&amp;\\u0007"'))
    assert texts(svg)[0] == "<script>&amp;"


@pytest.mark.parametrize("scenario", [Scenario(), load_scenario("default")])
def test_a_scenario_of_no_length_is_drawn(scenario):
    assert "Voltage (V)" in texts(draw(replace(scenario, duration_s=0)))


def test_a_long_list_of_events_is_cut_short():
    steps = tuple(Step(t_s, Replug()) for t_s in range(500))
    assert texts(draw(Scenario(duration_s=500, steps=steps)))[-1] == "and 460 more"


def test_the_list_takes_two_columns_unless_a_text_is_too_long():
    def lefts(scenario):
        return {
            text.get("x") for text in draw(scenario).findall("{*}text") if " slot " in text.text
        }

    sharing = replace(load_scenario("sharing"), description="Sharing")
    wordy = Step(3000, Insert(1, CellSpec("nimh-aaa-worn", 12.5, 1000, reversed=True)))
    assert len(lefts(sharing)) == 2
    assert len(lefts(replace(sharing, steps=(*sharing.steps, wordy)))) == 1


def test_a_brief_fault_stays_visible():
    reversed_cell = Insert(1, CellSpec("nimh-aa", reversed=True))
    steps = (Step(100, reversed_cell), Step(101, Remove(1)), Step(101, Replug()))
    *_, band = draw(Scenario(duration_s=36_000, steps=steps)).findall("{*}rect")
    assert band.findtext("{*}title").startswith("reversed")
    assert float(band.get("width")) >= 4


def test_thinning_keeps_a_spike_and_a_gap():
    curve = Envelope(column_s=100)
    for t_s in range(1000):
        curve.add(t_s, None if 500 <= t_s < 700 else 9 if t_s == 333 else 1)
    before, after = curve.runs()
    assert (333, 9) in before
    assert len(before) <= 10
    assert (after[0][0], after[-1][0]) == (700, 999)


@given(st.floats(-1e5, 1e5), st.floats(0.01, 1e5), st.integers(3, 12))
def test_ticks_enclose_the_range_and_say_their_values(low, span, most):
    ticks = round_ticks(low, low + span, most)
    assert ticks[0][0] <= low + span * 1e-6
    assert ticks[-1][0] >= low + span * (1 - 1e-6)
    assert len(ticks) <= most + 3
    assert [float(label) for _, label in ticks] == pytest.approx([value for value, _ in ticks])
