"""The estimate's range in the chart, and the peak that only a full cell has."""

from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QPointF

from chargemon.reading import Estimate
from chargemon.ui.history.chart import ChartWindow
from chargemon.ui.history.style import blend
from tests.support.charges import PORT, cell, hold

CHARGING = cell("charging", 1.3)


@pytest.fixture
def chart(qtbot, recorder, palette):
    qtbot.addWidget(chart := ChartWindow(recorder, palette))
    chart.show_charger(PORT)
    return chart


def show(qtbot, recorder, chart):
    recorder.flush()
    with qtbot.waitExposed(chart):
        chart.show()


def colours_at(chart, t_s):
    image = chart.plot.viewport().grab().toImage()
    x = chart.plot.mapFromScene(chart.plot.getViewBox().mapViewToScene(QPointF(t_s, 0))).x()
    return {image.pixelColor(x, y).name() for y in range(image.height())}


def peaks(chart, file):
    chart.plot.export(file)
    words = ("".join(each.itertext()) for each in ElementTree.parse(file).iterfind(".//{*}text"))
    return [word.strip() for word in words if "Peak" in word]


def test_the_whole_range_of_the_end_is_shaded(qtbot, recorder, chart, palette):
    estimates = (Estimate(30, 3600, (2400, 6000)), None)
    for listener in (recorder, chart):
        hold(listener, 0, 1800, CHARGING, step_s=10, estimates=estimates)
    show(qtbot, recorder, chart)
    shade = blend(palette.slot1, palette.background, 0.25)
    shaded = [shade in colours_at(chart, 1800 + left_s) for left_s in (2300, 2500, 5900, 6100)]
    assert shaded == [False, True, True, False]


def test_the_fall_when_a_second_cell_halves_the_current_is_no_peak(
    qtbot, recorder, chart, tmp_path
):
    hold(recorder, 0, 890, CHARGING, step_s=10)
    hold(recorder, 900, 1790, cell("charging", 1.38), step_s=10)
    hold(recorder, 1800, 3590, cell("charging", 1.36), CHARGING, step_s=10)
    show(qtbot, recorder, chart)
    assert peaks(chart, tmp_path / "chart.svg") == []

    chart.hide()
    hold(recorder, 3600, 3690, cell("charging", 1.499), CHARGING, step_s=10)
    hold(recorder, 3700, 3900, cell("complete", 1.45), CHARGING, step_s=10)
    show(qtbot, recorder, chart)
    assert peaks(chart, tmp_path / "chart.svg") == ["Peak 1.499 V"]
