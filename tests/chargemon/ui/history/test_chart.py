"""The chart, judged by its pixels and by the words in its SVG."""

import re
import sqlite3
import sys
from contextlib import closing
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QMouseEvent, QWheelEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from chargemon.history.cells import Cell, assign, save_cell
from chargemon.history.charge import Sample
from chargemon.history.database import history_file
from chargemon.reading import Estimate
from chargemon.sources.replay import ReplaySource
from chargemon.ui.history.trace import Curve
from chargemon.ui.history.window import Page
from chargemon.ui.tray.menu import Command
from htcharger.protocol.report import State
from tests.support.charges import (
    UNPLUGGED,
    Rig,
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
def open_chart(open_tab):
    return lambda: open_tab(Page.CHART, estimates=(None, None))


@pytest.fixture
def words(tmp_path):
    def drawn(chart):
        chart.plot.export(file := tmp_path / "words.svg")
        texts = ElementTree.parse(file).iterfind(".//{*}text")
        return ["".join(text.itertext()).strip() for text in texts]

    return drawn


@pytest.fixture
def with_gap(live, open_chart):
    hold(live, 0, 1200, LOW, HIGH, step_s=10)
    live.handle(UNPLUGGED)
    hold(live, 2400, 3600, LOW, HIGH, step_s=10)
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


def test_both_slots_are_in_the_skins_colours_and_a_gap_stays_empty(with_gap):
    palette = with_gap.theme.colours
    for t_s in (500, 3100):
        assert palette.slot1 in colours_near(with_gap, t_s, 1.25)
        assert palette.slot2 in colours_near(with_gap, t_s, 1.40)
    for volts in (1.25, 1.40):
        assert colours_near(with_gap, 1700, volts) <= {palette.background, palette.grid}
    (window := with_gap.window()).set_look(palette._replace(slot1="#007700"), 1)
    QApplication.processEvents()
    assert "#007700" in colours_near(window.tab, 500, 1.25)


def test_states_are_shaded_and_the_peak_and_the_end_are_marked(live, open_chart, words):
    hold(live, 0, 1790, cell("discharging", 1.2), step_s=10)
    for t_s in range(1800, 5400, 10):
        live.handle(reading(t_s, cell("charging", 1.48 - abs(t_s - 4800) / 20_000)))
    hold(live, 5400, 6600, cell("complete", 1.44), step_s=10)
    chart = open_chart()
    marks = {"Discharging", "Charging", "Peak 1.479 V", "Complete after 1 h 30 min", "Battery1"}
    assert marks <= set(words(chart))
    assert not [text for text in words(chart) if ":" in text]  # which would read as a time of day
    image = chart.plot.viewport().grab().toImage()
    lane_y = chart.plot.mapFromScene(chart.plot.getViewBox().sceneBoundingRect().bottomLeft()).y()
    tints = [image.pixelColor(point(chart, t_s, 0).x(), lane_y - 8) for t_s in (1500, 4500)]
    assert [(tint.red() > tint.green(), tint.green() < 255) for tint in tints] == [
        (True, True),
        (False, True),
    ]


@pytest.mark.parametrize(
    "other", [cell("reversed", 0, None), cell("bad", 0.3), cell("bad", 2.1), cell("stopped", 0.4)]
)
def test_a_faulty_cell_leaves_the_plot_to_the_other(live, open_chart, other):
    hold(live, 0, 300, LOW, other, step_s=10)
    chart = open_chart()
    hold(live, 310, 3600, HIGH, step_s=10)
    chart.refresh()
    assert len(chart.plot.traces) == 2
    assert point(chart, 0, 1.25).y() - point(chart, 0, 1.40).y() > chart.plot.height() / 3


def test_the_card_and_the_legend_use_the_cell_s_name(recorder, live, open_chart, words):
    hold(live, 0, 600, LOW, step_s=10)
    chart = open_chart()
    with recorder.open_store() as store:
        assign(store, save_cell(store, Cell("<b>A2")), [1])
    recorder.write()
    live.handle(reading(610, LOW))
    chart.refresh()
    assert chart.cards[0].name.text() == "<b>A2 · Battery1 · AA"
    assert "<b>A2" in words(chart)


def test_the_card_follows_a_capacity_test_to_its_result(live, open_chart):
    def look():
        chart.refresh()
        seen.append((card.test.text(), card.detail.text()))

    card, seen = (chart := open_chart()).cards[0], []
    rig = Rig(live, step_s=30)
    rig.insert(1, "nimh-aaa", 90, capacity_mah=750)
    rig.run_test(1, on_the_way=look)
    look()
    (running, drawn), (result, put_back) = seen
    assert (running, "ends about" in drawn, put_back[-6:]) == ("Test running", True, "mAh in")
    figures = [int(re.search(r"\d+", text)[0]) for text in (drawn, result, put_back)]
    assert figures == pytest.approx([160, 750, 750], rel=0.06)


def test_an_empty_chart_says_what_will_fill_it(live, open_chart):
    chart = open_chart()
    assert (chart.empty.isVisible(), chart.plot.isVisible()) == (True, False)
    hold(live, 0, 60, LOW)
    chart.refresh()
    assert (chart.empty.isVisible(), chart.plot.isVisible()) == (False, True)
    assert chart.window().focusWidget() is chart.plot


def test_a_voltage_that_still_climbs_has_no_peak(with_gap, words):
    assert not [text for text in words(with_gap) if "Peak" in text]


def test_it_is_live_while_the_history_cannot_be_written(with_gap, live, words, palette):
    with closing(sqlite3.connect(history_file())) as other_program:
        other_program.execute("BEGIN EXCLUSIVE")
        hold(live, 3610, 4800, cell("charging", 1.3), HIGH, step_s=10)
        live.add(with_gap.window(), (Estimate(41.7, 3600), None))
        with_gap.refresh()
    assert [trace.curve.end_s for trace in with_gap.plot.traces] == [4800, 4800]
    assert palette.slot1 in colours_near(with_gap, 4500, 1.3)
    assert "About 1 h left" in words(with_gap)
    card = with_gap.cards[0]
    texts = [line.text() for line in (card.name, card.volts, card.state, card.detail)]
    assert texts == ["Battery1 · AA", "1.299 V", "Charging", "About 1 h left · 250 mAh in"]
    assert "estimated 41 %" in card.accessibleName()

    live.handle(UNPLUGGED)
    assert with_gap.cards[0].accessibleName() == "Battery1: No charger"
    assert "About 1 h left" not in words(with_gap)


def test_the_readout_follows_the_pointer_and_is_empty_in_a_gap(with_gap):
    plain = with_gap.plot.grab().toImage()
    move_pointer(with_gap, point(with_gap, 630, 1.3))
    time, *lines = with_gap.plot.accessibleDescription().splitlines()
    assert time.startswith("10 min ")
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


def test_a_past_charge_is_overlaid_under_its_label(recorder, live, open_chart, words):
    record_a_charge(recorder)
    hold(live, 10_000, 11_000, LOW, step_s=10)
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
    size, at = with_gap.plot.viewport().size(), point(with_gap, 500, 1.25) * 2
    for name in ("chart", "chart.svg", "chart.bmp"):
        with_gap.export.click()
        save_as(with_gap, tmp_path / name)
    assert ".png or .svg" in with_gap.message.text()
    image = QImage(str(tmp_path / "chart.png"))
    assert image.size() == size * 2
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


@pytest.mark.slow
def test_a_fast_replay_reaches_the_chart_in_simulated_time(start_monitor, until, tmp_path):
    readings = [reading(t_s, LOW) for t_s in range(0, 7201, 5)]
    write_recording(file := tmp_path / "charge.jsonl", readings)
    chart = choose(start_monitor(source=ReplaySource(file, 1e6)), Command.CHART).tab
    until(lambda: [trace.curve.end_s for trace in chart.plot.traces] == [7200])
    (charge,) = records(chart.recorder)
    assert (charge.charging_s, charge.in_mah) == pytest.approx((7200, 1000))
    assert "simulated" in chart.window().windowTitle()
    assert not history_file().exists()


@pytest.mark.slow
def test_pyqtgraph_waits_until_a_chart_opens():
    script = "import sys, chargemon.ui.monitor.controller, chargemon.ui.history.window\n"
    script += "print('pyqtgraph' in sys.modules)"
    assert run([sys.executable, "-c", script]).stdout == "False\n"
