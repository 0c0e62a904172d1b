"""The monitor as a process on a real desktop, reading a virtual charger over USB/IP."""

import json
import signal
import subprocess
import sys
import time

import pytest
from jeepney import new_error, new_method_return
from PySide6.QtCore import QPoint

from chargemon.folders import log_dir, settings_file, state_dir
from chargemon.settings import SettingsStore, read_settings
from htcharger.virtual import VirtualCharger
from tests.support.commands import CHARGEMON, wait_for
from tests.system.desktop import needs_desktop
from tests.system.screen_reading import NO_READING, click_button, panel_states, tabs_to

pytestmark = [needs_desktop, pytest.mark.usefixtures("qapp")]


@pytest.fixture
def charger():
    with VirtualCharger() as charger:
        charger.insert(1, charge_pct=20)
        charger.advance(60)
        yield charger


@pytest.fixture
def launch(desktop, charger):
    def launch(*words):
        starts = log().count("Reading the charger")
        monitor = desktop.start_monitor("--source", charger.url, *words)
        wait_for(lambda: log().count("Reading the charger") > starts, "the first reading")
        return monitor

    return launch


def log():
    path = log_dir() / "chargemon.log"
    return path.read_text("utf-8") if path.exists() else ""


def save_settings(**values):
    SettingsStore(settings_file(), pytest.fail).save(**values)


def assert_ends_cleanly(monitor):
    assert (monitor.communicate(timeout=30)[1], monitor.returncode) == ("", 0)
    assert log().endswith("chargemon ends\n")


def test_hide_the_icon_and_its_menu(desktop, launch, charger):
    desktop.start_tray()
    monitor = launch()
    window = desktop.window()
    place = desktop.geometry(window)
    click_button(desktop, window, "hide")
    desktop.wait_until_gone()

    icon = desktop.tray_icon()
    with_a_cell = desktop.screenshot(icon)
    charger.remove(1)
    wait_for(lambda: desktop.screenshot(icon) != with_a_cell, "the icon to lose its cell")

    desktop.click(icon.center())
    assert desktop.geometry(desktop.window()) == place
    wait_for(lambda: panel_states(desktop, window) == ("empty", "empty"), "the present state")
    desktop.click_menu(icon.center(), "q")
    assert_ends_cleanly(monitor)


def test_the_window_returns_while_the_tray_is_dead_and_the_icon_after_it(desktop, launch):
    tray = desktop.start_tray()
    launch("--window", "hide")
    desktop.tray_icon()
    assert not desktop.windows()
    tray.kill()
    desktop.window()
    desktop.start_tray()
    desktop.click(desktop.tray_icon().center())
    desktop.wait_until_gone()


def test_the_icon_follows_a_panel_that_restarts_at_once(desktop, launch):
    tray = desktop.start_tray()
    launch("--window", "hide")
    desktop.tray_icon()
    tray.kill()
    tray.wait()
    desktop.start_tray()
    desktop.click_menu(desktop.tray_icon().center(), "o")
    desktop.window("Option")


def test_a_tray_on_the_bus_gets_the_icon_again_after_a_slow_restart(desktop, launch):
    """KDE and GNOME have this kind. The second one refuses the first offer, as if not yet ready."""
    offers = []

    def answer(method, message):
        if method == "Get":
            return new_method_return(message, "v", (("b", True),))
        if method == "RegisterStatusNotifierItem":
            offers.append(message.body[0])
            if len(offers) != 2:
                return new_method_return(message)
        return new_error(message, "org.freedesktop.DBus.Error.UnknownObject")

    with desktop.playing_service("org.kde.StatusNotifierWatcher", answer):
        launch()
        desktop.window()
        wait_for(lambda: offers, "the icon")
    with desktop.playing_service("org.kde.StatusNotifierWatcher", answer):
        wait_for(lambda: len(offers) > 2, "the icon to be offered once more")
        icon = (offers[-1], "/StatusNotifierItem", "org.kde.StatusNotifierItem")
        assert desktop.call(*icon, "Activate", "ii", 0, 0).returncode == 0
        desktop.wait_until_gone()


def test_a_hidden_start_with_no_tray_shows_the_window_and_takes_a_late_tray(desktop, launch):
    launch("--window", "hide")
    desktop.window()
    desktop.start_tray()
    desktop.click(desktop.tray_icon().center())
    desktop.wait_until_gone()


def test_window_only_uses_no_tray_so_hide_minimises_and_closing_quits(desktop, launch):
    desktop.start_tray()
    monitor = launch("--window", "only")
    window = desktop.window()
    wait_for(lambda: panel_states(desktop, window) == ("charging", "empty"), "the painted window")
    click_button(desktop, window, "hide")
    wait_for(lambda: "_NET_WM_STATE_HIDDEN" in desktop.states(window), "the minimised window")
    desktop.wait_until_gone()  # openbox animates it, and a key meanwhile may be lost
    desktop.xdotool("windowactivate", window)
    wait_for(lambda: panel_states(desktop, window) == ("charging", "empty"), "its return")
    desktop.press(window, "alt+F4")
    assert_ends_cleanly(monitor)


def test_closing_the_window_and_then_a_dialog_leaves_it_in_the_tray(desktop, launch):
    desktop.start_tray()
    launch()
    icon = desktop.tray_icon()
    desktop.press(desktop.window(), "alt+F4")
    desktop.wait_until_gone()
    desktop.click_menu(icon.center(), "o")
    desktop.press(desktop.window("Option"), "Escape")
    desktop.wait_until_gone("Option")
    desktop.click(icon.center())
    desktop.window()


def test_the_buttons_work_from_the_keyboard(desktop, launch):
    launch()
    window = desktop.window()
    desktop.press(window, *tabs_to("website"), "space")
    assert wait_for(desktop.browsed, "the browser") == ["https://www.holtek.com.cn"]
    desktop.press(window, "shift+Tab", "Return")
    desktop.press(desktop.window("Option"), "alt+t")
    wait_for(lambda: "_NET_WM_STATE_ABOVE" in desktop.states(desktop.window()), "always on top")
    assert desktop.windows("Option")


def test_a_charger_is_named_from_the_keyboard(desktop, launch, charger):
    launch()
    window = desktop.window()
    wait_for(lambda: panel_states(desktop, window) == ("charging", "empty"), "a reading")
    with desktop.opening_menu():
        desktop.press(window, "shift+F10")
    with desktop.opening_menu():
        desktop.xdotool("key", "r")
    desktop.xdotool("key", "n")
    desktop.press(desktop.window("Name this charger"), *"desk", "Return")
    names = wait_for(lambda: read_settings(settings_file()).charger_names, "the name")
    assert names == {charger.url: "desk"}


def test_a_problem_shows_while_the_window_is_hidden(desktop, launch):
    desktop.start_tray()
    launch("--window", "hide", "--skin", "missing")
    box = desktop.window()
    assert "_DIALOG" in desktop.run("xprop", "-id", box, "_NET_WM_WINDOW_TYPE").stdout
    desktop.press(box, "Escape")
    desktop.wait_until_gone()
    desktop.tray_icon()


def test_a_second_launch_reaches_the_first_and_the_demo_runs_beside_it(desktop, launch):
    desktop.start_tray()
    first = launch("--window", "hide")
    assert desktop.run(*CHARGEMON, "--window", "hide").returncode == 0
    assert not desktop.windows()

    assert desktop.run(*CHARGEMON).returncode == 0
    classic = desktop.geometry(desktop.window())
    assert desktop.run(*CHARGEMON, "--skin", "compact").returncode == 0
    wait_for(lambda: desktop.geometry(desktop.window()).height() < classic.height(), "the skin")

    refused = desktop.run(*CHARGEMON, "--source", "hid")
    assert refused.returncode == 1
    assert "already running, on usbip://" in refused.stderr

    desktop.start_monitor("--demo")
    desktop.window("chargemon (simulated)")
    assert (first.poll(), len(desktop.windows())) == (None, 1)


def test_after_a_crash_it_starts_again_where_it_was_dragged(desktop, launch):
    monitor = launch()
    grip = desktop.geometry(desktop.window()).topLeft() + QPoint(60, 60)  # on a heading
    desktop.xdotool("mousemove", grip.x(), grip.y(), "mousedown", 1, "mousemove", 160, 110)
    saved = state_dir() / "position.json"
    wait_for(lambda: saved.exists() and saved.read_text() == "[100, 50]", "the saved position")
    desktop.xdotool("mouseup", 1, "sleep", 1)
    assert len(desktop.run("xprop", "-root", "_NET_CLIENT_LIST").stdout.split(",")) == 1
    monitor.kill()
    desktop.wait_until_gone()
    launch()
    assert desktop.geometry(desktop.window()).topLeft() == QPoint(100, 50)


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP])
def test_a_signal_ends_it_with_the_history_written(desktop, launch, ending, request):
    # The monitor would inherit a signal that this run ignores, as it does under nohup.
    before = signal.signal(ending, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(ending, before))
    monitor = launch("--window", "hide")
    monitor.send_signal(ending)
    assert_ends_cleanly(monitor)
    listed = desktop.run(*CHARGEMON, "history", "list", "--json").stdout
    assert len(json.loads(listed)) == 1


def test_unplugging_shows_and_plugging_in_opens_the_window(desktop):
    desktop.start_tray()
    with VirtualCharger() as charger:
        port = charger.port
        desktop.start_monitor("--source", charger.url)
        window = desktop.window()
        wait_for(lambda: panel_states(desktop, window) == ("empty", "empty"), "a reading")
    wait_for(lambda: panel_states(desktop, window) == (NO_READING, NO_READING), "no charger")
    click_button(desktop, window, "hide")
    desktop.wait_until_gone()
    time.sleep(3)  # any sooner, and only its link had dropped
    with VirtualCharger(port=port):
        desktop.window()


def test_after_a_sleep_it_reads_again_and_stays_hidden(desktop, launch, charger):
    desktop.start_tray()
    monitor = launch("--window", "hide")
    icon = desktop.tray_icon()
    monitor.send_signal(signal.SIGSTOP)  # to the process, this is what a sleep looks like
    charger.remove(1)
    time.sleep(4)
    monitor.send_signal(signal.SIGCONT)
    wait_for(lambda: "Resumed from sleep" in log(), "the resume to be noticed")
    assert not desktop.windows()
    desktop.click(icon.center())
    window = desktop.window()
    wait_for(lambda: panel_states(desktop, window) == ("empty", "empty"), "the present state")


def test_a_fault_is_notified_once_with_what_to_do(desktop, launch, charger):
    desktop.start_notifications()
    save_settings(charger_names={charger.url: "<i>R&D"})
    monitor = launch()
    charger.insert(2, reversed=True)
    charger.speed = 1
    [(title, body)] = wait_for(desktop.notifications, "the notification")
    assert title == "<i>R&D · Battery2: Bat Reverse"
    assert body.endswith("Take it out, then replug the charger.")

    charger.apply("replug")
    wait_for(lambda: log().count("Reading the charger") == 2, "the reconnection")
    later_s = charger.t_s + 2
    wait_for(lambda: charger.t_s > later_s, "the time that a notification takes")
    assert (len(desktop.notifications()), monitor.poll()) == (1, None)


def test_a_click_on_a_fault_opens_the_window_and_the_cure_withdraws_it(desktop, launch, charger):
    desktop.start_tray()
    desktop.start_notifications()
    launch("--window", "hide")
    charger.insert(2, reversed=True)
    charger.speed = 1
    wait_for(desktop.notifications_on_show, "the notification")
    assert not desktop.windows()
    desktop.click_notification()
    desktop.window()

    charger.remove(2)
    assert desktop.notifications_on_show()
    charger.apply("replug")
    wait_for(lambda: not desktop.notifications_on_show(), "its withdrawal")


def test_the_tooltip_appears_while_another_window_has_the_focus(desktop, launch):
    launch()
    window = desktop.window()
    desktop.press(window, "ctrl+comma")
    option = desktop.window("Option")
    desktop.xdotool("windowmove", option, 900, 0, "windowactivate", "--sync", option)
    panel = desktop.geometry(window).topLeft() + QPoint(100, 130)
    with desktop.opening_menu():  # a tooltip is a new window too
        desktop.xdotool("mousemove", panel.x(), panel.y(), "mousemove_relative", 3, 3)


@pytest.mark.parametrize(
    ("session", "service", "release"),
    [
        ("gnome", "org.gnome.SessionManager", "Uninhibit"),
        ("xfce", "org.freedesktop.PowerManagement", "UnInhibit"),
    ],
)
def test_it_keeps_the_computer_awake_only_while_a_slot_works(
    desktop, launch, charger, session, service, release
):
    calls = []

    def answer(method, message):
        calls.append((method, message.body[0]))
        return new_method_return(message, "u", (7,))

    desktop.env["XDG_SESSION_DESKTOP"] = session
    with desktop.playing_service(service, answer):
        save_settings(keep_awake=True)
        launch()
        wait_for(lambda: calls == [("Inhibit", "chargemon")], "the hold")
        charger.remove(1)
        wait_for(lambda: calls[1:] == [(release, 7)], "the release")


def test_a_launch_on_another_display_says_where_the_monitor_is(desktop, launch):
    launch()
    here = desktop.env["DISPLAY"]
    assert desktop.run("env", f"DISPLAY={here}.0", *CHARGEMON).returncode == 0
    refused = desktop.run("env", "-u", "DISPLAY", "WAYLAND_DISPLAY=elsewhere", *CHARGEMON)
    assert refused.returncode == 1
    assert f"running on another display, {here}." in refused.stderr


def test_with_no_console_an_error_at_the_start_is_shown(desktop, tmp_path):
    (tmp_path / "hidraw.py").touch()
    desktop.env["PYTHONPATH"] = str(tmp_path)
    monitor = desktop.start(*CHARGEMON, stderr=subprocess.DEVNULL)
    desktop.press(desktop.window(), "Return")
    assert monitor.wait(30) == 1
    assert "Another package's hidraw module" in log()


def test_that_box_does_not_hold_a_script_for_ever(desktop):
    start = "from chargemon.ui import failure; failure._SHOWN_MS = 0\n"
    start += "from chargemon.cli.main import main; exit(main(['--source', 'replay:gone']))"
    assert desktop.start(sys.executable, "-c", start, stderr=subprocess.DEVNULL).wait(30) == 1


def test_with_no_console_and_no_qt_an_error_at_the_start_is_notified(desktop, tmp_path):
    desktop.start_notifications()
    (tmp_path / "PySide6.py").touch()
    desktop.env["PYTHONPATH"] = str(tmp_path)
    assert desktop.start(*CHARGEMON, stderr=subprocess.DEVNULL).wait(30) == 1
    [(title, body)] = desktop.notifications()
    assert (title, "PySide6" in body, "Traceback" in log()) == (
        "chargemon cannot start",
        True,
        True,
    )


@pytest.mark.needs("desktop-file-validate", "gio")
def test_the_autostart_entry_that_option_writes_starts_it_hidden(desktop, launch, home):
    desktop.start_tray()
    monitor = launch()
    click_button(desktop, desktop.window(), "option")
    desktop.press(desktop.window("Option"), "alt+l")
    [entry] = wait_for(lambda: list(home.glob(".config/autostart/*.desktop")), "the entry")
    monitor.terminate()
    assert_ends_cleanly(monitor)

    checked = desktop.run("desktop-file-validate", entry)
    assert (checked.returncode, checked.stdout) == (0, "")
    desktop.launch_entry(entry)
    icon = desktop.tray_icon()
    assert not desktop.windows()
    desktop.click_menu(icon.center(), "q")
    wait_for(lambda: log().count("chargemon ends") == 2, "the started monitor to quit")


def test_it_speaks_the_system_s_language(desktop, launch):
    desktop.env["LANGUAGE"] = "zh_HK"
    launch()
    desktop.press(desktop.window(), "ctrl+comma")
    desktop.window("選項")


def test_the_doctor_finds_the_tray(desktop, charger):
    desktop.start_tray()
    done = desktop.run(*CHARGEMON, "doctor", "--source", charger.url)
    assert (done.returncode, done.stderr) == (0, "")
    assert "ok       tray " in done.stdout
    assert f"Raw sample, for a bug report:\n{charger.url}   0.000 s  " in done.stdout
