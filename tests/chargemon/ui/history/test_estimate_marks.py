"""The estimate's range in the chart, and the peak that only a full cell has."""

from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QPointF

from chargemon.reading import Estimate
from chargemon.ui.history.style import blend
from chargemon.ui.history.window import Page
from tests.support.charges import cell, hold

CHARGING = cell("charging", 1.3)


def colours_at(chart, t_s):
    image = chart.plot.viewport().grab().toImage()
    x = chart.plot.mapFromScene(chart.plot.getViewBox().mapViewToScene(QPointF(t_s, 0))).x()
    return {image.pixelColor(x, y).name() for y in range(image.height())}


def peaks(chart, file):
    chart.plot.export(file)
    words = ("".join(each.itertext()) for each in ElementTree.parse(file).iterfind(".//{*}text"))
    return [word.strip() for word in words if "Peak" in word]


def test_the_whole_range_of_the_end_is_shaded(live, open_tab, palette):
    estimates = (Estimate(30, 3600, (2400, 6000)), None)
    hold(live, 0, 2400, CHARGING, step_s=10)
    chart = open_tab(Page.CHART, estimates)
    shade = blend(palette.slot1, palette.background, 0.6)
    shaded = [shade in colours_at(chart, 2400 + left_s) for left_s in (2300, 2500, 5900, 6100)]
    assert shaded == [False, True, True, False]


def test_a_young_curve_is_not_squeezed_by_the_hours_to_come(live, open_tab):
    hold(live, 0, 600, CHARGING, step_s=10)
    chart = open_tab(Page.CHART, (Estimate(2, 20_000, (10_000, 36_000)), None))
    assert chart.plot.getViewBox().viewRange()[0][1] < 5 * 600


@pytest.mark.slow
def test_the_fall_when_a_second_cell_halves_the_current_is_no_peak(live, open_tab, tmp_path):
    hold(live, 0, 890, CHARGING, step_s=10)
    hold(live, 900, 1790, cell("charging", 1.38), step_s=10)
    hold(live, 1800, 3590, cell("charging", 1.36), CHARGING, step_s=10)
    assert peaks(open_tab(Page.CHART), tmp_path / "chart.svg") == []

    hold(live, 3600, 3690, cell("charging", 1.499), CHARGING, step_s=10)
    hold(live, 3700, 3900, cell("complete", 1.45), CHARGING, step_s=10)
    assert peaks(open_tab(Page.CHART), tmp_path / "chart.svg") == ["Peak 1.499 V"]
