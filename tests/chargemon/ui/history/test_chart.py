"""The chart, judged by its pixels and by the words in its SVG."""

import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QMouseEvent, QWheelEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QLabel

from chargemon.history.charge import Sample
from chargemon.history.database import history_file
from chargemon.reading import Estimate
from chargemon.sources.replay import ReplaySource
from chargemon.ui.history.chart import ChartWindow
from chargemon.ui.history.trace import Curve
from chargemon.ui.tray.menu import Command
from htcharger.protocol.report import State
from tests.support.charges import (
    PORT,
    UNPLUGGED,
    cell,
    hold,
    reading,
    record_a_charge,
    records,
    write_recording,
)
from tests.support.commands import run
from tests.support.monitor import choose

LOW, HIGH = cell("charging", 1.25), cell("charging", 1.40)
Key, NO_BUTTON, LEFT_BUTTON = Qt.Key, Qt.MouseButton.NoButton, Qt.MouseButton.LeftButton
NO_KEY = Qt.KeyboardModifier.NoModifier


@pytest.fixture
def open_chart(qtbot, recorder, palette):
    def open_():
        recorder.flush()
        qtbot.addWidget(chart := ChartWindow(recorder, palette))
        chart.show_charger(PORT)
        with qtbot.waitExposed(chart):
            chart.show()
        return chart

    return open_


@pytest.fixture
def words(tmp_path):
    def drawn(chart):
        chart.plot.export(file := tmp_path / "words.svg")
        texts = ElementTree.parse(file).iterfind(".//{*}text")
        return ["".join(text.itertext()).strip() for text in texts]

    return drawn


@pytest.fixture
def with_gap(recorder, open_chart):
    hold(recorder, 0, 1200, LOW, HIGH, step_s=10)
    recorder.handle(UNPLUGGED)
    hold(recorder, 2400, 3600, LOW, HIGH, step_s=10)
    return open_chart()


def point(chart, t_s, volts):
    box = chart.plot.getViewBox()
    return chart.plot.mapFromScene(box.mapViewToScene(QPointF(t_s, volts)))


def colours_near(chart, t_s, volts):
    image, at = chart.plot.viewport().grab().toImage(), point(chart, t_s, volts)
    return {image.pixelColor(at + QPoint(0, down)).name() for down in range(-3, 4)}


def times_in_view(chart):
    return chart.plot.getViewBox().viewRange()[0]


def move_pointer(chart, at, buttons=NO_BUTTON):
    viewport = chart.plot.viewport()
    on_screen = QPointF(viewport.mapToGlobal(at))
    event = QMouseEvent(QEvent.Type.MouseMove, QPointF(at), on_screen, NO_BUTTON, buttons, NO_KEY)
    QApplication.sendEvent(viewport, event)


def test_both_slots_are_in_the_skins_colours_and_a_gap_stays_empty(with_gap, palette):
    for t_s in (500, 3100):
        assert palette.slot1 in colours_near(with_gap, t_s, 1.25)
        assert palette.slot2 in colours_near(with_gap, t_s, 1.40)
    for volts in (1.25, 1.40):
        assert colours_near(with_gap, 1700, volts) <= {palette.background, palette.grid}
    with_gap.set_palette(palette._replace(slot1="#00aa00"))
    assert "#00aa00" in colours_near(with_gap, 500, 1.25)


def test_states_are_shaded_and_the_peak_and_the_end_are_marked(recorder, open_chart, words):
    hold(recorder, 0, 1790, cell("discharging", 1.2), step_s=10)
    for t_s in range(1800, 5400, 10):
        recorder.handle(reading(t_s, cell("charging", 1.48 - abs(t_s - 4800) / 20_000)))
    hold(recorder, 5400, 6600, cell("complete", 1.44), step_s=10)
    chart = open_chart()
    marks = {"Discharge", "Charging", "Peak 1.479 V", "Complete, 1:30", "Battery1"}
    assert marks <= set(words(chart))
    tints = [QColor(max(colours_near(chart, t_s, 1.275))) for t_s in (1000, 3000)]
    assert [(tint.red() > tint.green(), tint.green() < 255) for tint in tints] == [
        (True, True),
        (False, True),
    ]


def test_a_voltage_that_still_climbs_has_no_peak(with_gap, words):
    assert not [text for text in words(with_gap) if "Peak" in text]


def test_new_readings_and_our_estimate_show_before_they_are_stored(with_gap, words, palette):
    estimates = (Estimate(41.7, 3600), None)
    hold(with_gap, 3610, 4800, cell("charging", 1.3), HIGH, step_s=10, estimates=estimates)
    with_gap.refresh()
    assert palette.slot1 in colours_near(with_gap, 4500, 1.3)
    assert "estimated 1:00 left" in words(with_gap)
    texts = [label.text() for label in with_gap.cards[0].findChildren(QLabel)]
    assert texts == ["Battery1 · AA", "1.299 V", "Charging", "estimated 41 %, 1:00 left"]

    with_gap.handle(UNPLUGGED)
    assert with_gap.cards[0].accessibleName() == "Battery1: No charger"
    assert "estimated 1:00 left" not in words(with_gap)


def test_the_readout_follows_the_pointer_and_is_empty_in_a_gap(with_gap):
    plain = with_gap.plot.grab().toImage()
    move_pointer(with_gap, point(with_gap, 630, 1.3))
    time, *lines = with_gap.plot.accessibleDescription().splitlines()
    assert time.startswith("0:10:")
    assert lines == ["Battery1: 1.250 V, Charging", "Battery2: 1.401 V, Charging"]
    assert with_gap.plot.grab().toImage() != plain
    move_pointer(with_gap, point(with_gap, 1800, 1.3))
    assert len(with_gap.plot.accessibleDescription().splitlines()) == 1


def test_the_wheel_zooms_a_drag_pans_and_new_data_leaves_the_view_alone(with_gap, qtbot):
    whole, viewport = times_in_view(with_gap), with_gap.plot.viewport()
    at = point(with_gap, 1800, 1.3)
    places = QPointF(at), QPointF(viewport.mapToGlobal(at)), QPoint(), QPoint(0, 480)
    wheel = QWheelEvent(*places, NO_BUTTON, NO_KEY, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(viewport, wheel)
    start_s, end_s = times_in_view(with_gap)
    assert whole[0] < start_s < 1800 < end_s < whole[1]

    qtbot.mousePress(viewport, LEFT_BUTTON, pos=at)
    move_pointer(with_gap, at - QPoint(100, 0), LEFT_BUTTON)
    qtbot.mouseRelease(viewport, LEFT_BUTTON, pos=at - QPoint(100, 0))
    panned = times_in_view(with_gap)
    assert panned[0] - start_s == pytest.approx(panned[1] - end_s)
    assert panned[0] > start_s
    with_gap.refresh()
    assert times_in_view(with_gap) == panned
    qtbot.mouseDClick(viewport, LEFT_BUTTON, pos=at)
    assert times_in_view(with_gap) == whole


def test_the_keyboard_does_the_same(with_gap, qtbot):
    plot, whole = with_gap.plot, times_in_view(with_gap)
    qtbot.keyClick(plot, Key.Key_Plus)
    zoomed = times_in_view(with_gap)
    assert np.ptp(zoomed) < np.ptp(whole)
    qtbot.keyClick(plot, Key.Key_Right, Qt.KeyboardModifier.ShiftModifier)
    assert times_in_view(with_gap)[0] > zoomed[0]
    for _ in range(10):
        qtbot.keyClick(plot, Key.Key_Right)
    assert "Battery1: 1.250 V" in plot.accessibleDescription()
    qtbot.keyClick(plot, Key.Key_Home)
    assert times_in_view(with_gap) == whole


def test_a_past_charge_is_overlaid_under_its_label(recorder, open_chart, words):
    record_a_charge(recorder)
    hold(recorder, 10_000, 11_000, LOW, step_s=10)
    with recorder.open_store() as store:
        store.set_label(1, "<b>Old</b> & worn")
    chart = open_chart()
    chart.compare.click()
    chart.table.selectRow(1)
    live, past = chart.plot.traces
    assert past.colour != live.colour
    assert colours_near(chart, 300, 1.2) != colours_near(chart, 300, 1.225)
    assert {"Battery1", "#1 <b>Old</b> & worn", "Peak 1.479 V"} <= set(words(chart))
    chart.compare.click()
    assert len(chart.plot.traces) == 1


def test_export_writes_png_and_svg_and_explains_a_failure(with_gap, save_as, tmp_path, palette):
    for name in ("chart", "chart.svg", "chart.bmp"):
        with_gap.export.click()
        save_as(with_gap, tmp_path / name)
    assert ".png or .svg" in with_gap.message.text()
    image = QImage(str(tmp_path / "chart.png"))
    assert image.size() == with_gap.plot.viewport().size() * 2
    at = point(with_gap, 500, 1.25) * 2
    assert palette.slot1 in {image.pixelColor(at + QPoint(0, y)).name() for y in range(-4, 5)}
    assert QSvgRenderer(str(tmp_path / "chart.svg")).isValid()
    assert f'stroke="{palette.slot2}"' in (tmp_path / "chart.svg").read_text()
    texts = ElementTree.parse(tmp_path / "chart.svg").iterfind(".//{*}text")
    assert {text.get("font-family").rpartition(", ")[2] for text in texts} == {"sans-serif"}


def test_thinning_keeps_spikes_the_newest_point_and_gaps():
    counts = np.full(20_000, 270)
    counts[[5000, 9000]] = 310, 200
    curve = Curve([Sample(t, State.CHARGING, c, 500, t == 12_000) for t, c in enumerate(counts)])
    t_s, kept, joined = curve.visible(0, 20_000, 100)
    assert len(t_s) < 210
    assert (kept.min(), kept.max(), t_s[-1]) == (200, 310, 19_999)
    assert t_s[~joined].tolist() == [11_999]


def test_a_fast_replay_reaches_the_chart_in_simulated_time(start_monitor, until, tmp_path):
    readings = [reading(t_s, LOW) for t_s in range(0, 7201, 5)]
    write_recording(file := tmp_path / "charge.jsonl", readings)
    chart = choose(start_monitor(source=ReplaySource(file, 1e6)), Command.CHART)
    until(lambda: [trace.curve.end_s for trace in chart.plot.traces] == [7200])
    (charge,) = records(chart.recorder)
    assert (charge.charging_s, charge.in_mah) == pytest.approx((7200, 1000))
    assert "simulated" in chart.windowTitle()
    assert not history_file().exists()


def test_pyqtgraph_waits_until_a_chart_opens():
    script = "import sys, chargemon.ui.monitor.wiring, chargemon.ui.history.past_charges\n"
    script += "print('pyqtgraph' in sys.modules)"
    assert run([sys.executable, "-c", script]).stdout == "False\n"
