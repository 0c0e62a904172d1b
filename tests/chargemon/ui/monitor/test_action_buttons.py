"""Whatever state the monitor is in, it shows a way on."""

import pytest
from PySide6.QtCore import QProcess
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QAbstractButton, QLabel

from chargemon import __version__
from chargemon.skin.paint.frame import compose
from chargemon.skin.store.library import BUILT_IN, load_skin
from chargemon.sources.demo import DemoSource
from chargemon.ui.monitor import controller
from chargemon.ui.tray.menu import Command
from tests.support.monitor import choose, panel
from tests.support.skins import scene

REPLUG = "Replug the charger to go on"


def buttons(monitor):
    return {each.text(): each for each in monitor.window.findChildren(QAbstractButton, "action")}


@pytest.mark.parametrize("other", ["stopped", "empty", "complete"])
def test_after_a_reversed_cell_is_out_it_says_to_replug_until_that_is_done(
    start_monitor, source, until, other
):
    source.plug(other, "reversed")
    monitor = start_monitor()
    until(lambda: panel(monitor, 2).startswith("Bat Reverse"))
    source.plug(other, "empty")
    until(lambda: REPLUG in panel(monitor))
    assert REPLUG in monitor.window.toolTip()
    source.unplug()
    until(lambda: panel(monitor).startswith("No charger"))
    source.plug("empty")
    until(lambda: panel(monitor) == "No Battery")


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.parametrize("report", ["0242000002420000", "0000000000000000"])
def test_every_built_in_skin_says_it(qapp, name, report):
    frame = compose(load_skin(name), scene(report, latched=True))
    assert REPLUG in [look.get("text") for look in frame if look]


def test_the_demo_is_offered_only_while_there_is_no_charger(start_monitor, source, until):
    monitor = start_monitor()
    until(lambda: list(buttons(monitor)) == ["Watch a demo"])
    assert monitor.window.mask().contains(buttons(monitor)["Watch a demo"].geometry().center())
    source.plug("empty")
    until(lambda: not buttons(monitor))
    assert monitor.window.size() == monitor.window.view.size()


def test_a_double_click_starts_one_demo(start_monitor, until, monkeypatch):
    started, now_s = [], 100.0
    monkeypatch.setattr(controller, "steady_seconds", lambda: now_s)
    monkeypatch.setattr(QProcess, "startDetached", lambda _, words: (not started.append(words), 1))
    monitor = start_monitor()
    until(lambda: buttons(monitor))
    for _ in range(2):
        buttons(monitor)["Watch a demo"].click()
    assert [words[-1] for words in started] == ["--demo"]
    now_s += 60
    buttons(monitor)["Watch a demo"].click()
    assert len(started) == 2


@pytest.mark.slow
@pytest.mark.parametrize("latch", [False, True])
def test_the_demo_leads_to_the_bench_and_at_its_end_plays_again(start_monitor, until, latch):
    with DemoSource(speed=0) as demo:
        monitor = start_monitor(source=demo, demo=demo)
        until(lambda: panel(monitor).startswith("Charging"))
        [bench] = buttons(monitor).values()
        bench.click()
        assert monitor.controller.side_windows.opened[Command.BENCH].isVisible()
        if latch:
            demo.charger.apply("vbus", volts=3)
        demo.charger.advance("8h")
        until(lambda: "Play again" in buttons(monitor))
        buttons(monitor)["Play again"].click()
        until(
            lambda: (
                panel(monitor, 1).startswith("Charging")
                and panel(monitor, 2).startswith("Charging")
            )
        )
        assert "Play again" not in buttons(monitor)
        monitor.stop()


def test_about_gives_the_version_and_the_doctors_findings(start_monitor, until):
    monitor = start_monitor()
    until(monitor.window.toolTip)
    about = choose(monitor, Command.ABOUT)
    texts = "\n".join(label.text() for label in about.findChildren(QLabel))
    about.copy.click()
    for text in (texts, QGuiApplication.clipboard().text()):
        assert f"chargemon {__version__}" in text
        assert "No charger is plugged in." in text
        assert "Qt libraries" in text
