"""What the running monitor takes from its history, and puts into it, with a virtual charger."""

import json

import pytest
from PySide6.QtCore import Qt

from chargemon.cli.main import main
from chargemon.sources.usbip import UsbipSource
from chargemon.ui.tray.menu import Command
from tests.support.monitor import choose


@pytest.fixture
def watch(start_monitor, virtual_charger, until):
    def watch(minutes):
        monitor, seen = start_monitor(source=UsbipSource(virtual_charger.url)), []
        monitor.controller.feed.every_reading = True
        monitor.controller.feed.arrived.connect(
            lambda found: seen.extend(each.event for each in found)
        )
        until(lambda: seen)
        virtual_charger.speed = 2400 if minutes else 0
        end_s = virtual_charger.t_s + 60 * minutes
        until(lambda: seen[-1].charger_t_s >= end_s)
        virtual_charger.speed = 0
        until(lambda: seen[-1].charger_t_s == virtual_charger.t_s)
        monitor.controller.feed.recorder.flush()
        return monitor, seen[-1]

    virtual_charger.insert(1, charge_pct=0)
    return watch


@pytest.mark.slow
def test_a_fast_charger_is_recorded_in_its_own_time_and_a_restart_keeps_the_estimate(
    watch, virtual_charger, capsys
):
    monitor, unbroken = watch(80)
    monitor.stop()
    main(["history", "list", "--json"])
    main(["status", "--json", "--source", virtual_charger.url])
    [record], status = map(json.loads, capsys.readouterr().out.splitlines())
    assert record["simulated"]
    assert record["estimated_in_mah"] == pytest.approx(
        virtual_charger.status().slots[0].in_mah, rel=0.05
    )
    restarted = watch(0)[1]
    for percent in (status["estimates"][0]["percent"], restarted.estimates[0].percent):
        assert percent == pytest.approx(unbroken.estimates[0].percent, abs=2)


@pytest.mark.slow
def test_a_skin_gets_the_time_the_charge_and_the_curve_so_far(watch, virtual_charger):
    monitor, _ = watch(30)
    first, second = monitor.window.scene.progress
    assert first.elapsed_s == pytest.approx(virtual_charger.t_s, abs=1)
    assert first.mah == pytest.approx(first.elapsed_s / 7.2, rel=0.01)
    assert first.curve[0][1] < first.curve[-1][1]
    assert second.curve == ()


def test_the_monitors_shortcuts_work_in_the_chart(start_monitor, qtbot, until):
    monitor = start_monitor()
    chart = choose(monitor, Command.CHART)
    until(chart.isActiveWindow)
    qtbot.keyClick(chart, Qt.Key.Key_Y, Qt.KeyboardModifier.ControlModifier)
    assert chart.windowTitle() == "History"
    assert monitor.controller.menu.commands[Command.QUIT] in chart.actions()
