"""The monitor on real Plasma and GNOME, judged by the screen and by the desktop's own services."""

import os
import re
import subprocess
import time
from pathlib import Path

import pytest

from tests.platforms.linux_session import NEEDS, logged_in
from tests.support.commands import wait_for

pytestmark = [pytest.mark.needs(*NEEDS), pytest.mark.timeout(300, func_only=True)]

MONITOR = ("chargemon", "--source", "usbip://127.0.0.1")
SKIN = 'format = 1\nextends = "dark"\n[colors]\nbackground = "#ff00ff"\nsky = "#ff00ff"'
WINDOW, TYPIST, CHARGING_ICON, DARK_DIALOG = (255, 0, 255), (0, 255, 255), (255, 194, 51), (50,) * 3
FAULT_ICON = (211, 53, 52)
TRAY_EXTENSION = "ubuntu-appindicators@ubuntu.com"
DESKTOPS = ["plasma-x11", "plasma-wayland", "gnome-x11", "gnome-wayland"]


def on(pattern=""):
    names = [name for name in DESKTOPS if pattern in name]
    return pytest.mark.parametrize("session", names, indirect=True, scope="module")


@pytest.fixture(scope="module")
def session(request):
    if os.geteuid() != 0:
        pytest.skip("a chroot needs root")
    with logged_in(*request.param.split("-")) as session:
        yield session


@pytest.fixture(autouse=True)
def _fresh_start(session, tmp_path):
    """A charger at work, and no trace of the monitor."""
    session.output("sh", "-c", "rm -rf .config/chargemon .local/*/chargemon")
    session.output("chargemon", "desktop", "remove")
    (session.folder / "skin.toml").write_text(SKIN)
    session.start("vcharger", "serve", stdout=subprocess.DEVNULL)
    session.output("vcharger", "ctl", "wait")
    session.output("vcharger", "ctl", "advance", "1h")
    session.xdotool("mousemove", 640, 700, "key", "Escape")  # GNOME starts in its overview
    yield
    session.screenshot().save(str(tmp_path / "last-screen.png"))
    print(log(session))
    session.stop_programs()


def log(session):
    path = session.folder / ".local/state/chargemon/log/chargemon.log"
    return path.read_text() if path.exists() else ""


def launch(session, *words, prefix=(), settings=""):
    session.output("mkdir", "-p", ".config/chargemon")
    (session.folder / ".config/chargemon/settings.toml").write_text(settings)
    starts = log(session).count("Reading the charger")
    monitor = session.start(*prefix, *MONITOR, "--skin", "./skin.toml", *words)
    wait_for(lambda: log(session).count("Reading the charger") > starts, "the first reading")
    return monitor


def shows(session, colour, least_px=2000):
    return len(session.pixels_of(colour)) >= least_px


def click_on(session, colour):
    wait_for(lambda: shows(session, colour), f"the colour {colour}")
    time.sleep(1)  # for it to come to rest
    pixels = session.pixels_of(colour)
    middle = pixels[abs(pixels - pixels.mean(axis=0)).sum(axis=1).argmin()]
    session.xdotool("mousemove", *middle, "sleep", 0.3, "click", 1, "sleep", 0.5)


def set_tray(session, *, wanted):
    """Plasma always has one, and stock GNOME none."""
    if session.name == "gnome":
        session.output("gnome-extensions", "enable" if wanted else "disable", TRAY_EXTENSION)


def ask(session, service, path, method, *, prefix=()):
    words = ("--session", "--dest", service, "--object-path", path, "--method", method)
    return session.run(*prefix, "gdbus", "call", *words).stdout


@on()
def test_a_second_launch_brings_back_a_minimised_window(session):
    set_tray(session, wanted=False)
    launch(session, *["--window", "only"] * (session.name == "plasma"))
    for _ in range(2):
        click_on(session, WINDOW)
        session.xdotool("key", "ctrl+w")
        wait_for(lambda: not shows(session, WINDOW), "the window to go")
        session.output(*MONITOR)
        wait_for(lambda: shows(session, WINDOW), "the window to return")


@on()
def test_a_plug_in_leaves_the_keyboard_with_whoever_is_typing(session):
    set_tray(session, wanted=True)
    launch(session, "--window", "hide")
    session.output("vcharger", "ctl", "unplug")
    typed = session.folder / "typed"
    session.start("python", Path(__file__).with_name("typist.py"), typed)
    click_on(session, TYPIST)
    session.xdotool("type", "before")
    time.sleep(4)
    session.output("vcharger", "ctl", "plug")
    if session.is_wayland:
        wait_for(lambda: "Charger plugged in" in log(session), "the notification")
    else:
        wait_for(lambda: shows(session, WINDOW), "the window")
    time.sleep(2)
    session.xdotool("type", " after")
    wait_for(lambda: typed.read_text() == "before after", "the typing to arrive", timeout_s=5)
    assert shows(session, WINDOW) != session.is_wayland
    assert "No notification service" not in log(session)


@on()
def test_a_link_that_drops_for_a_moment_is_passed_over(session):
    set_tray(session, wanted=True)
    launch(session, "--window", "hide")
    time.sleep(3)  # what comes just after the start never counts as a plug-in
    session.output("vcharger", "ctl", "replug")
    wait_for(lambda: log(session).count("Reading the charger") == 2, "the reconnection")
    time.sleep(2)
    assert not shows(session, WINDOW)
    assert "Notification:" not in log(session)


@on()
def test_the_icon_shows_the_charge_at_every_start(session):
    def shows_icon():
        panel_y = range(32) if session.name == "gnome" else range(756, 800)
        amber = session.pixels_of(CHARGING_ICON, tolerance=30)  # a panel scales it
        return sum(x > 900 and y in panel_y for x, y in amber) >= 8

    set_tray(session, wanted=True)
    for _ in range(10 if session.name == "gnome" else 1):
        wait_for(lambda: not shows_icon(), "a tray without the icon")
        monitor = launch(session, "--window", "hide")
        wait_for(shows_icon, "the icon", timeout_s=10)
        session.stop(monitor)


@on()
def test_the_menu_entry_starts_it(session):
    assert "warning  menu entry" in session.run("chargemon", "doctor").stdout
    session.output("chargemon", "desktop", "install")
    session.output("mkdir", "-p", ".config/chargemon")
    settings = f'skin = "{session.folder}/skin.toml"'
    (session.folder / ".config/chargemon/settings.toml").write_text(settings)
    session.start("gio", "launch", ".local/share/applications/chargemon.desktop")
    click_on(session, WINDOW)
    session.xdotool("key", "ctrl+q")
    wait_for(lambda: "chargemon ends" in log(session), "it to quit")


def fault_icon(session):
    """Its pixels outside the panels, where the tray icon is red too."""
    red = session.pixels_of(FAULT_ICON, tolerance=25)
    return red[(red[:, 1] > 32) & (red[:, 1] < 740)]


@on()
@pytest.mark.parametrize("entry", ["install", "remove"])
def test_a_fault_stays_on_the_screen_and_a_click_opens_the_window(session, entry):
    set_tray(session, wanted=True)
    session.output("chargemon", "desktop", entry)
    launch(session, "--window", "hide")
    session.output("vcharger", "ctl", "remove", "2")
    session.output("vcharger", "ctl", "insert", "2", "nimh-aa", "--reversed")
    wait_for(lambda: len(fault_icon(session)) > 50, "the notification")
    session.xdotool("mousemove", 300, 600, "sleep", 6, "mousemove", 310, 600, "sleep", 4)
    assert len(fault_icon(session)) > 50
    assert not shows(session, WINDOW)
    x, y = fault_icon(session)[-1]
    session.xdotool("mousemove", x, y, "sleep", 0.3, "click", 1)
    wait_for(lambda: shows(session, WINDOW), "the window")


@on()
def test_a_charge_that_dies_is_told_and_withdrawn_when_it_goes_on(session):
    set_tray(session, wanted=False)
    session.output("chargemon", "desktop", "install")
    launch(session)
    time.sleep(2)
    session.output("vcharger", "ctl", "unplug")
    time.sleep(15)
    assert len(fault_icon(session)) == 0
    wait_for(lambda: len(fault_icon(session)) > 50, "the notification")
    session.output("vcharger", "ctl", "plug")
    wait_for(lambda: len(fault_icon(session)) == 0, "its withdrawal")


@on("gnome")
def test_the_notice_of_a_failed_start_outlives_the_program(session):
    session.output("chargemon", "desktop", "install")
    session.output("sh", "-c", "mkdir -p no-qt && touch no-qt/PySide6.py")
    session.start("PYTHONPATH=no-qt", "chargemon", stderr=subprocess.DEVNULL).wait()
    time.sleep(2)
    assert len(fault_icon(session)) > 50
    session.xdotool("mousemove", *fault_icon(session)[-1], "sleep", 0.3, "click", 1)
    wait_for(lambda: len(fault_icon(session)) == 0, "it to be dismissed")


@on("plasma")
def test_with_the_menu_entry_plasma_knows_whose_notification_it_is(session):
    session.output("chargemon", "desktop", "install")
    launch(session, "--window", "hide")
    session.output("vcharger", "ctl", "report", "8249000000000000")
    wait_for(lambda: "Charge complete" in log(session), "the notification")
    known = session.folder / ".config/plasmanotifyrc"
    wait_for(lambda: known.exists() and "[chargemon]" in known.read_text(), "Plasma to list us")


@on()
def test_the_desktop_holds_off_sleep_in_our_name_while_a_slot_works(session):
    def holders():
        if session.name == "plasma":
            agent = "org.kde.Solid.PowerManagement.PolicyAgent"
            path = f"/{agent.replace('.', '/')}"
            return ask(session, "org.kde.Solid.PowerManagement", path, f"{agent}.ListInhibitions")
        manager = "org.gnome.SessionManager"
        listed = ask(session, manager, "/org/gnome/SessionManager", f"{manager}.GetInhibitors")
        paths = re.findall(r"'(/.*?)'", listed)
        return "".join(ask(session, manager, one, f"{manager}.Inhibitor.GetAppId") for one in paths)

    launch(session, settings="keep_awake = true")
    wait_for(lambda: "chargemon" in holders(), "the hold")
    session.output("vcharger", "ctl", "report", "0000000000000000")
    wait_for(lambda: "chargemon" not in holders(), "the release")


@on("gnome-x11")
def test_so_does_xfce_s_power_manager(session):
    """It borrows this session's screen, and has a bus of its own."""
    bus = "unix:path=/run/user/xfce"
    xfce = (
        f"DBUS_SESSION_BUS_ADDRESS={bus}",
        "XDG_SESSION_DESKTOP=xfce",
        "XDG_CURRENT_DESKTOP=XFCE",
    )
    service = "org.freedesktop.PowerManagement"

    def holders():
        path, method = "/org/freedesktop/PowerManagement/Inhibit", "Inhibit.GetInhibitors"
        return ask(session, service, path, f"{service}.{method}", prefix=xfce)

    daemon = ("dbus-daemon", "--session", f"--address={bus}", "--print-address")
    session.start(*xfce, *daemon, stdout=subprocess.PIPE).stdout.readline()
    session.start(*xfce, "xfce4-power-manager", "--no-daemon")
    wait_for(holders, "the power manager")
    launch(session, prefix=xfce, settings="keep_awake = true")
    wait_for(lambda: "chargemon" in holders(), "the hold")
    session.output("vcharger", "ctl", "report", "0000000000000000")
    wait_for(lambda: "chargemon" not in holders(), "the release")


@on("gnome")
def test_option_follows_the_dark_style(session):
    def choose(style):
        session.output("gsettings", "set", "org.gnome.desktop.interface", "color-scheme", style)

    choose("prefer-dark")
    launch(session)
    click_on(session, WINDOW)
    session.xdotool("key", "ctrl+comma")
    wait_for(lambda: shows(session, DARK_DIALOG, 50_000), "a dark Option")
    choose("default")
    wait_for(lambda: not shows(session, DARK_DIALOG, 50_000), "a light Option")
