"""The history's size on disk, how quickly its windows open, and what a crash loses.

The windows are painted on Qt's offscreen platform. Their times are CPU time of the GUI thread.
The stored charges belong to 500 cells, and a fifth of them have a capacity test.
"""

import os
import random
import shutil
import sqlite3
import statistics
import subprocess
import time
from contextlib import closing
from dataclasses import replace
from importlib import import_module

from PySide6.QtCore import QEvent, QPoint
from PySide6.QtWidgets import QApplication

from chargemon.history.database import history_file
from chargemon.history.recall import read_earlier_charges
from chargemon.history.recorder import Recorder
from chargemon.history.store import Store
from chargemon.skin.store.library import load_or_fall_back
from chargemon.ui.history.window import DetailsWindow, Page
from htcharger import VirtualCharger
from tests.benchmarks.figure import Figure
from tests.support.charges import UNPLUGGED, Rig, cell, reading
from tests.support.commands import CHARGEMON, wait_for
from tests.support.measured_charges import record, stay

HOUR_S = 3600
CELLS = 500


def fresh_recorder():
    shutil.rmtree(history_file().parent, ignore_errors=True)
    return closing(Recorder(False, print))


def megabytes():
    return sum(file.stat().st_size for file in history_file().parent.iterdir()) / 1e6


def record_restless(recorder, hours, slots=1):
    """The worst case: the count differs at each of the firmware's readings."""
    noise = random.Random(1)
    for t_s in range(0, hours * HOUR_S, 5):
        volts = 1.25 + 0.2 * t_s / hours / HOUR_S + t_s % 10 / 500
        cells = [cell("charging", volts + noise.uniform(0, 0.005) + n / 30) for n in range(slots)]
        recorder.handle(reading(t_s, *cells))
        if t_s % 1000 == 0:
            recorder.flush()
    recorder.flush()


def size_figures():
    with fresh_recorder() as recorder:
        rig = Rig(recorder, step_s=5)
        rig.insert(1, capacity_mah=2500)
        rig.insert(2, capacity_mah=2500)
        for _ in range(40):
            rig.run(HOUR_S / 4)
            recorder.flush()
    yield Figure("Stored for ten hours of two simulated cells", megabytes(), "MB", at_most=0.5)
    sizes = []
    for hours in (100, 10):
        with fresh_recorder() as recorder:
            record_restless(recorder, hours)
        sizes.append(megabytes())
    name = "Stored for ten hours, with a new count every 5 s"
    yield Figure(name, sizes[1], "MB", at_most=0.5, beside=f"100 hours: {sizes[0]:.2f} MB")


def fill_to(count):
    """Copy the first charge, with every 24th sample: that keeps the file near 100 MB."""
    with Store(history_file()) as store, store.transaction():
        first, had = store.charge(1), len(store.ids())
        for number in range(CELLS):
            store.execute("INSERT OR IGNORE INTO cells VALUES (?, 'AA', 2000)", [f"A{number}"])
        for number in range(had, count):
            copy = replace(first, id=0, in_slot=False, cell=f"A{number % CELLS}")
            store.save(copy)
            if number // CELLS % 5 == 0:
                store.execute(
                    "INSERT INTO measurements VALUES (?, 0, ?)", [copy.id, 1500 + number % 499]
                )
    with closing(sqlite3.connect(history_file())) as connection, connection:
        connection.execute(
            "WITH few AS MATERIALIZED (SELECT * FROM samples WHERE charge_id = 1"
            " AND t_ms % 120000 = 0) INSERT INTO samples SELECT id, t_ms, few.state,"
            " few.voltage_count, few.current_ma, after_gap FROM charges CROSS JOIN few"
            " WHERE id > ?",
            [had],
        )


def milliseconds(act):
    began = time.thread_time()
    act()
    return (time.thread_time() - began) * 1000


def show(window):
    window.show()
    window.repaint()
    QApplication.processEvents()


def dispose(window):
    window.close()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def open_details(recorder, palette, page):
    window = DetailsWindow(recorder, palette)
    window.resize(1040, 660)
    window.show_situation(recorder.handle(UNPLUGGED)[-1])  # with the cells as last seen
    window.show_page(page)
    show(window)
    return window


def open_times(recorder, palette):
    """Each tab in a new window, the oldest charge's curve, and the menu of cells."""
    windows = []

    def open_browser():
        windows.append(window := open_details(recorder, palette, Page.HISTORY))
        while not window.tab.plot:
            QApplication.processEvents()
        show(window)

    def choose_oldest():
        table = windows[0].tab.table
        table.selectRow(len(table.charges.ids) - 1)
        show(windows[0])

    def open_chart():
        windows.append(open_details(recorder, palette, Page.CHART))

    def open_cells():
        windows.append(open_details(recorder, palette, Page.CELLS))

    def open_cell_menu():
        windows[0].tab.cell_menu.popup(QPoint())
        show(windows[0].tab.cell_menu)

    acts = open_browser, choose_oldest, open_chart, open_cells, open_cell_menu
    times = [milliseconds(act) for act in acts]
    with recorder.open_store() as store:
        whole = len(store.curve(store.charge(1)))
    assert [len(window.tab.plot.traces[0].curve.t_s) for window in windows[:2]] == [whole, whole]
    assert len(windows[2].tab.table.listed.cells) == CELLS
    for window in windows:
        dispose(window)
    return times


def opening_figures(palette):
    import_ms = milliseconds(lambda: import_module("chargemon.ui.history.chart"))
    yield Figure("Importing pyqtgraph, once, for the first chart", import_ms, "ms")
    medians = []
    with closing(Recorder(False, print)) as recorder:
        for count in (1000, 10_000):
            fill_to(count)
            runs = [open_times(recorder, palette) for _ in range(7)]
            medians.append([statistics.median(each) for each in zip(*runs, strict=True)])
    names = ("The History tab opens", "A ten-hour curve opens in it", "The chart opens")
    names += ("The Cells tab opens", "The menu of cells opens")
    for name, few, many in zip(names, *medians, strict=True):
        beside = f"1,000 charges: {few:.0f} ms"
        yield Figure(f"{name}, 10,000 charges stored", many, "ms", at_most=200, beside=beside)


def frames_per_second(widget, box, hours):
    """Half of the curve is in view, and moves by a 240th of the whole in each frame."""
    box.setXRange(0, hours * HOUR_S / 2, padding=0)

    def pan():
        for _ in range(120):
            box.translateBy(x=hours * HOUR_S / 240)
            widget.viewport().update()
            QApplication.processEvents()

    return 120_000 / milliseconds(pan)


def repeated(stay, days):
    starts_s = range(0, days * 24 * HOUR_S, 24 * HOUR_S)
    return stay.with_curve(each._replace(t_s=each.t_s + s) for s in starts_s for each in stay.curve)


def pan_figure(palette):
    import pyqtgraph as pg

    rates = []
    with fresh_recorder() as recorder:
        record_restless(recorder, 24, slots=2)
        day = recorder.handle(UNPLUGGED)[-1]
        for days in (10, 1):
            window = open_details(recorder, palette, Page.CHART)
            window.show_situation(day._replace(stays=[repeated(stay, days) for stay in day.stays]))
            plot = window.tab.plot
            plot.getViewBox().sigRangeChangedManually.emit([True, False])
            rates.append(frames_per_second(plot, plot.getViewBox(), 24 * days))
            traces, size = plot.traces, plot.size()
            assert [round(trace.curve.end_s / HOUR_S) for trace in traces] == [24 * days] * 2
            dispose(window)
    plain = pg.PlotWidget()
    plain.resize(size)
    for trace in traces:
        plain.plot(trace.curve.t_s, trace.curve.counts, pen=trace.colour)
    show(plain)
    baseline = frames_per_second(plain, plain.getViewBox(), 24)
    dispose(plain)
    beside = f"pyqtgraph's plain 1-pixel lines: {baseline:.0f}; 240 hours: {rates[0]:.0f}"
    return Figure("Panning two 24-hour curves", rates[1], "frames/s", at_least=60, beside=beside)


def crash_figure():
    def last_seen_s():
        with Store(history_file()) as store:
            return max((charge.last_seen.time.timestamp() for charge in store.newest()), default=0)

    shutil.rmtree(history_file().parent)
    losses_s = []
    with VirtualCharger(speed=1) as charger:
        charger.insert(1)
        for after_write_s in (28.0, 31.0):
            began_s = time.time()
            command = [*CHARGEMON, "--window", "hide", "--source", charger.url]
            with subprocess.Popen(command, stderr=subprocess.DEVNULL) as monitor:
                try:
                    wait_for(lambda since=began_s: last_seen_s() > since, "a write")
                    time.sleep(after_write_s)
                finally:
                    monitor.kill()
                killed_s = time.time()
            losses_s.append(killed_s - last_seen_s())
    return Figure("Lost to `kill -9`, the worse of two", max(losses_s), "s", at_most=32)


def learning_figure():
    """Every charge is complete, and the newest have a new count every 5 s."""
    with fresh_recorder() as recorder:
        record(recorder, stay(0, [(t_s, 1.3 + t_s % 10 / 500) for t_s in range(0, 5 * HOUR_S, 5)]))
    fill_to(10_000)
    with closing(sqlite3.connect(history_file())) as connection, connection:
        connection.execute("UPDATE charges SET size = 'AAA' WHERE id % 2")
        connection.execute(
            "REPLACE INTO samples SELECT id, t_ms, first.state, first.voltage_count,"
            " first.current_ma, after_gap FROM charges CROSS JOIN samples AS first"
            " WHERE id > 9950 AND charge_id = 1"
        )
    assert read_earlier_charges()[0].curve
    reading_ms = statistics.median(milliseconds(read_earlier_charges) for _ in range(7))
    return Figure(
        "Reading what the estimate learns from, 10,000 charges stored", reading_ms, "ms", at_most=50
    )


def measure():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ["QT_LOGGING_RULES"] = "default.warning=false"
    application = QApplication([])
    palette = load_or_fall_back("dark")[0].palette
    yield from size_figures()
    yield from opening_figures(palette)
    yield learning_figure()
    yield pan_figure(palette)
    yield crash_figure()
    application.shutdown()
