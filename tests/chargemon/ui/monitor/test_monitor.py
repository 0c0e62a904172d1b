import json
import sys
import threading

import pytest
from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer, QUrl, Slot
from PySide6.QtGui import QDesktopServices, QGuiApplication
from PySide6.QtGui import Qt as GuiQt
from PySide6.QtWidgets import QMenu, QSystemTrayIcon, QWidget

from chargemon.cli.main import main
from chargemon.folders import log_dir, settings_file, state_dir
from chargemon.reading import Trouble
from chargemon.settings import Settings, read_settings
from chargemon.sources.demo import DemoSource
from chargemon.sources.interface import ChargerError
from chargemon.ui.application import WindowMode
from chargemon.ui.tray.menu import Command
from tests.support.monitor import button, choose, panel


def write_settings(text):
    settings_file().parent.mkdir(parents=True, exist_ok=True)
    settings_file().write_text(text, "utf-8")


def shown_problem(monitor, until):
    until(lambda: monitor.problems.box and monitor.problems.box.isVisible())
    assert monitor.problems.box.textFormat() == Qt.TextFormat.PlainText
    return monitor.problems.box.text()


def let_pass(source, until, seconds):
    end_s = source.t_s + seconds
    until(lambda: source.t_s > end_s)


def charger_choices(monitor):
    actions = monitor.controller.menu.findChild(QMenu).actions()
    return [each for each in actions if each.isCheckable() and each.isVisible()]


def listed(monitor):
    actions = monitor.controller.menu.actions()
    return {each.text().replace("&", "") for each in actions if each.isVisible()}


def test_the_window_follows_the_charger_as_it_comes_and_goes(start_monitor, source, until):
    monitor = start_monitor()
    assert panel(monitor).startswith("No charger")
    source.plug("charging", "complete")
    until(lambda: panel(monitor).startswith("Charging, AA, 1.34 V, estimated "))
    assert panel(monitor, 2).startswith("Charge complete")
    source.unplug()
    until(lambda: panel(monitor).startswith("No charger"))


def test_no_permission_is_told_from_no_charger(start_monitor, source, until):
    source.refusal = ChargerError("No access to <b>hidraw3</b>.", Trouble.NO_PERMISSION)
    source.plug("charging")
    monitor = start_monitor()
    until(lambda: panel(monitor).startswith("No permission"))
    assert "No access to &lt;b&gt;hidraw3" in monitor.window.toolTip()


def test_a_chart_opened_during_an_outage_hears_of_it(start_monitor, source, until):
    source.refusal = ChargerError("No access.", Trouble.NO_PERMISSION)
    source.plug("charging")
    monitor = start_monitor()
    until(lambda: panel(monitor).startswith("No permission"))
    assert choose(monitor, Command.CHART).tab.cards[0].state.text() == "No permission"


def test_plugging_in_opens_the_hidden_window(start_monitor, source, until, tray_exists):
    monitor = start_monitor(WindowMode.HIDE)
    until(monitor.window.toolTip)
    assert not monitor.window.isVisible()
    source.plug("empty")
    until(monitor.window.isVisible)


@pytest.fixture
def wayland(monkeypatch):
    monkeypatch.setattr(QGuiApplication, "platformName", lambda: "wayland")


def test_on_wayland_plugging_in_is_notified_and_opens_nothing(
    start_monitor, source, until, told, wayland
):
    monitor = start_monitor(WindowMode.HIDE)
    until(monitor.window.toolTip)
    source.plug("empty")
    until(lambda: told)
    assert (told[0][0], monitor.window.isVisible()) == ("Charger plugged in", False)


def test_on_wayland_a_window_that_may_be_minimised_is_opened_anew(start_monitor, wayland, until):
    window, other, visibility = start_monitor().window, QWidget(), []
    other.show()
    until(other.isActiveWindow)
    window.windowHandle().visibleChanged.connect(visibility.append)
    window.reveal()
    assert visibility == [False, True]


def test_a_part_that_is_gone_asks_for_a_restart(start_monitor, until, monkeypatch):
    monitor = start_monitor()
    monkeypatch.setitem(sys.modules, "chargemon.ui.dialogs.about", None)
    choose(monitor, Command.ABOUT)
    assert "moved or upgraded, quit it and start it again" in shown_problem(monitor, until)


def test_hidden_it_keeps_the_tray_and_the_history(
    start_monitor, source, until, tray_exists, capsys
):
    source.plug("charging", "discharging")
    monitor = start_monitor(WindowMode.HIDE)
    icon = monitor.controller.tray.icon
    until(lambda: "estimated" in icon.toolTip())
    title, first, second = (line for line in icon.toolTip().splitlines() if line[0] != " ")
    assert (title, second) == ("chargemon", "Battery2: Discharge, AAA, 1.17 V")
    assert first.startswith("Battery1: Charging, AA, 1.34 V, estimated ")
    menu_lines = [action.text() for action in icon.contextMenu().actions()[:2]]
    assert menu_lines == [first.partition(" (most likely ")[0], second]
    assert not monitor.window.isVisible()
    monitor.stop()
    assert main(["history", "list", "--json"]) == 0
    assert len(json.loads(capsys.readouterr().out)) == 2


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a tray on the bus")
def test_a_tray_that_missed_the_first_change_gets_the_icon_again(
    start_monitor, source, until, tray_exists, monkeypatch
):
    source.plug("complete")
    icon, drawn = start_monitor().controller.tray.icon, []
    until(lambda: "Charge complete" in icon.toolTip())
    monkeypatch.setattr(QSystemTrayIcon, "setIcon", lambda _, picture: drawn.append(picture))
    until(lambda: drawn)
    assert drawn[0].pixmap(22).toImage() == icon.icon().pixmap(22).toImage()


def test_a_click_on_the_icon_hides_and_shows(start_monitor, tray_exists):
    monitor = start_monitor()
    for shown in (False, True):
        monitor.controller.tray.icon.activated.emit(QSystemTrayIcon.ActivationReason.Trigger)
        assert monitor.window.isVisible() == shown


def test_with_no_tray_hide_only_minimises(start_monitor):
    monitor = start_monitor()
    button(monitor, "hide").click()
    assert monitor.window.isVisible()
    assert monitor.window.isMinimized()


@pytest.mark.slow
def test_repeated_reports_neither_wake_nor_repaint_the_window(start_monitor, source, until):
    class PaintCounter(QObject):
        count = 0

        def eventFilter(self, watched, event):
            self.count += event.type() == QEvent.Type.Paint
            return False

    source.plug("complete")
    monitor, paints, arrivals = start_monitor(), PaintCounter(), []
    until(lambda: panel(monitor).startswith("Charge complete"))
    let_pass(source, until, 4)
    monitor.window.view.installEventFilter(paints)
    monitor.controller.feed.arrived.connect(arrivals.append)
    let_pass(source, until, 10)
    assert (paints.count, arrivals) == (0, [])
    source.plug("empty")
    until(lambda: paints.count and arrivals)


def test_the_site_button_opens_holtek_s_site(start_monitor):
    class Browser(QObject):
        @Slot(QUrl)
        def visit(self, url):
            visited.append(url.toString())

    visited, browser = [], Browser()
    QDesktopServices.setUrlHandler("https", browser, "visit")
    try:
        button(start_monitor(), "website").click()
    finally:
        QDesktopServices.unsetUrlHandler("https")
    assert visited == ["https://www.holtek.com.cn"]


def test_several_chargers_can_be_chosen_and_named(start_monitor, source, until, tray_exists):
    source.plug("complete", port="1-1")
    source.plug("bad", port="1-2")
    monitor = start_monitor()
    until(lambda: len(charger_choices(monitor)) == 3 and panel(monitor).startswith("Alkaline"))
    automatic, first, second = charger_choices(monitor)
    assert automatic.isChecked()
    for choice, state in ((first, "Charge complete"), (automatic, "Alkaline"), (second, "Alk")):
        choice.trigger()
        assert (choice.isChecked(), panel(monitor).startswith(state)) == (True, True)

    name = "<b>R&D</b>"
    dialog = choose(monitor, Command.RENAME)
    dialog.setTextValue(name)
    dialog.accept()
    assert read_settings(settings_file()) == Settings(charger="1-2", charger_names={"1-2": name})
    assert monitor.window.scene.charger_name == name
    assert first.text() == "1-1: Charge complete"
    assert second.text() == "<b>R&&D</b> (1-2): Alkaline or Bad Battery"
    tooltip = monitor.controller.tray.icon.toolTip()
    assert name in tooltip
    assert "Charge complete" in tooltip
    assert not GuiQt.mightBeRichText(tooltip)

    source.unplug("1-2")
    until(lambda: panel(monitor).startswith("Charge complete"))
    assert not charger_choices(monitor)


def test_the_menu_lists_only_what_applies(start_monitor, source, until, tray_exists):
    varying = {"Show", "Hide", "Watch a demo", "Charger", "Cell in Battery1", "Cell in Battery2"}
    monitor = start_monitor()
    assert listed(monitor) & varying == {"Hide", "Watch a demo"}
    source.plug("empty", "charging")
    until(lambda: panel(monitor, 2).startswith("Charging"))
    choose(monitor, Command.HIDE)
    assert listed(monitor) & varying == {"Show", "Charger", "Cell in Battery2"}
    choose(monitor, Command.SHOW)
    monitor.window.showMinimized()
    assert listed(monitor) & {"Show", "Hide"} == {"Show"}


@pytest.mark.slow
def test_a_charge_that_dies_is_told_unless_the_computer_slept(
    start_monitor, source, until, told, monkeypatch
):
    now_s = 0.0
    monkeypatch.setattr("chargemon.ui.monitor.notifications.steady_seconds", lambda: now_s)
    source.plug("charging")
    monitor = start_monitor()
    until(lambda: panel(monitor).startswith("Charging"))
    source.unplug()
    until(lambda: panel(monitor).startswith("No charger"))
    now_s = 3600.0
    monitor.controller.resume_detector.resumed.emit()
    monitor.controller.notices.findChild(QTimer).timeout.emit()
    assert not told
    now_s += 20
    until(lambda: told)
    title, _, icon = told[0]
    assert (title, icon) == ("The charger was unplugged", QSystemTrayIcon.MessageIcon.Critical)


@pytest.mark.slow
@pytest.mark.parametrize("wanted", [True, False])
def test_with_no_service_the_tray_shows_a_notification_unless_they_are_off(
    start_monitor, source, until, told, wanted
):
    source.plug("stopped", "reversed")
    start_monitor(overrides={"notifications": wanted})
    let_pass(source, until, 20)
    until(lambda: bool(told) == wanted)
    assert [title for title, *_ in told] == ["Battery2: Bat Reverse"] * wanted


def test_a_resume_reopens_the_charger(start_monitor, source, until):
    source.plug("charging")
    monitor = start_monitor()
    until(lambda: source.opens == 1)
    monitor.controller.resume_detector.resumed.emit()
    until(lambda: source.opens == 2)


def test_a_drag_moves_the_window_and_the_place_is_remembered(start_monitor, qtbot):
    write_settings("position = [40, 60]")
    monitor = start_monitor()
    assert monitor.window.pos() == QPoint(40, 60)
    qtbot.mousePress(monitor.window.view, Qt.MouseButton.LeftButton, pos=QPoint(50, 50))
    qtbot.mouseMove(monitor.window.view, QPoint(80, 70))
    qtbot.mouseRelease(monitor.window.view, Qt.MouseButton.LeftButton)
    monitor.stop()
    assert start_monitor().window.pos() == QPoint(70, 80)
    assert settings_file().read_text() == "position = [40, 60]"


@pytest.mark.parametrize("content", ["", "[1]", "[1e99, 2]", "[" * 100])
def test_a_place_that_cannot_be_read_or_saved_troubles_nobody(start_monitor, content):
    state_dir().mkdir(parents=True)
    place = state_dir() / "position.json"
    place.write_text(content)
    monitor = start_monitor()
    place.unlink()
    place.mkdir()
    monitor.window.move(30, 30)
    monitor.stop()
    assert (monitor.problems.box, settings_file().exists()) == (None, False)


def test_a_window_left_on_a_monitor_that_is_gone_comes_back(start_monitor):
    write_settings("position = [5000, -3000]")
    window = start_monitor().window
    assert window.screen().availableGeometry().contains(window.geometry())


def test_on_wayland_the_compositor_moves_it_and_no_position_is_kept(start_monitor, qtbot, wayland):
    monitor, moves = start_monitor(), []
    monitor.window.windowHandle().startSystemMove = lambda: moves.append("system")
    qtbot.mousePress(monitor.window.view, Qt.MouseButton.LeftButton, pos=QPoint(50, 50))
    qtbot.mouseMove(monitor.window.view, QPoint(80, 70))
    qtbot.mouseRelease(monitor.window.view, Qt.MouseButton.LeftButton)
    monitor.window.move(30, 30)
    monitor.stop()
    assert (moves, (state_dir() / "position.json").exists()) == (["system"], False)


@pytest.mark.slow
def test_a_chosen_skin_applies_at_once_and_is_remembered(start_monitor):
    monitor = start_monitor()
    button(monitor, "skin").click()
    monitor.controller.side_windows.opened[Command.SKIN].chosen.emit("compact")
    assert monitor.window.view.height() == monitor.window.skin.height
    assert (monitor.window.skin.name, read_settings(settings_file()).skin) == ("compact", "compact")


@pytest.mark.slow
def test_a_dropped_skin_is_installed_and_shown(start_monitor, tmp_path, until):
    (tmp_path / "skin.toml").write_text('format = 1\nname = "Mine"\nextends = "dark"')
    monitor = start_monitor()
    monitor.window.view.skin_dropped.emit(tmp_path)
    until(lambda: monitor.window.skin.name == "mine")


def test_a_missing_skin_falls_back_with_a_message(start_monitor, until):
    monitor = start_monitor(overrides={"skin": "drak"})
    assert monitor.window.skin.name == "classic"
    assert 'Did you mean "dark"?' in shown_problem(monitor, until)


def test_damaged_settings_are_reported_and_logged(start_monitor, until):
    write_settings("skin = [")
    assert "settings.toml.damaged-1" in shown_problem(start_monitor(), until)
    assert "settings.toml.damaged-1" in (log_dir() / "chargemon.log").read_text()


def test_an_unexpected_error_is_logged_and_shown_once_and_monitoring_goes_on(
    start_monitor, source, until
):
    monitor = start_monitor()
    monitor.controller.feed.arrived.connect(lambda _: 1 / 0)
    for state, text in (("charging", "Charging"), ("complete", "Charge complete")):
        source.plug(state)
        until(lambda text=text: panel(monitor).startswith(text))
    assert shown_problem(monitor, until).count("ZeroDivisionError") == 1
    assert (log_dir() / "chargemon.log").read_text().count("Traceback") == 1


def test_an_error_on_another_thread_is_shown_too(start_monitor, until):
    monitor = start_monitor()
    threading.Thread(target=int, args=["one"]).start()
    assert "ValueError" in shown_problem(monitor, until)


@pytest.mark.slow
@pytest.mark.parametrize("command", [Command.CHART, Command.HISTORY, Command.SKIN, Command.OPTION])
def test_a_side_window_opens_once_and_is_freed_on_closing(start_monitor, source, until, command):
    source.plug("charging")
    monitor = start_monitor()
    for _ in range(2):
        side = choose(monitor, command)
        monitor.change("skin", "dark")
        let_pass(source, until, 2)
        assert side.isVisible()
        assert choose(monitor, command) is side
        side.close()
        until(lambda: not monitor.controller.side_windows.opened)
    assert monitor.problems.box is None


def test_the_demo_offers_the_bench_and_leaves_the_real_monitor_s_files_alone(
    start_monitor, source, home, until
):
    write_settings('skin = "dark"\nposition = [40, 60]')
    before = settings_file().read_bytes()
    source.simulated = True
    source.plug("charging")
    monitor = start_monitor(demo=DemoSource(None))
    until(lambda: "Simulated" in panel(monitor))
    assert monitor.window.skin.name == "dark"
    assert monitor.window.pos() != QPoint(40, 60)
    assert monitor.controller.menu.commands[Command.BENCH] in monitor.controller.menu.actions()
    assert choose(monitor, Command.BENCH).isVisible()
    monitor.change("skin", "light")
    monitor.stop()
    assert settings_file().read_bytes() == before
    files = {path.name for path in home.rglob("chargemon/**/*") if path.is_file()}
    assert files == {"settings.toml", "demo.toml", "demo.log"}
    assert start_monitor(demo=DemoSource(None)).window.skin.name == "light"


def test_stopping_leaves_no_thread(start_monitor, source, until):
    before = set(threading.enumerate())
    source.plug("charging")
    monitor = start_monitor()
    until(lambda: source.opens)
    monitor.stop()
    assert set(threading.enumerate()) <= before
