"""Skins that move and that follow the system, in the running monitor."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from chargemon.folders import settings_file
from chargemon.settings import read_settings
from chargemon.skin.authoring.sample_states import SAMPLES
from chargemon.skin.authoring.screenshots import is_alike
from chargemon.skin.store import library, sharing
from chargemon.ui.monitor.window import MonitorWindow
from chargemon.ui.tray.menu import Command
from tests.support.monitor import choose
from tests.support.skins import BLANK, write_skin


def on_screen(window):
    QGuiApplication.processEvents()
    return window.screen().grabWindow(window.winId()).toImage()


@pytest.mark.slow
def test_the_clock_runs_only_while_an_animation_can_be_seen(start_monitor, source, until):
    source.plug("charging")
    monitor = start_monitor(overrides={"skin": "pixel"})
    window, ticker = monitor.window, monitor.window.view.ticker
    for put_away in (window.hide, window.showMinimized):
        until(ticker.isActive)
        put_away()
        until(lambda: not ticker.isActive())
        window.reveal()
    until(ticker.isActive)

    switch = choose(monitor, Command.OPTION).animations
    switch.click()
    assert (ticker.isActive(), read_settings(settings_file()).animations) == (False, False)
    switch.click()
    until(ticker.isActive)
    source.unplug()
    until(lambda: not ticker.isActive())


@pytest.mark.slow
@pytest.mark.parametrize("name", ["meter", "pixel"])
def test_what_moves_leaves_nothing_behind(qtbot, name):
    window = MonitorWindow(library.load_skin(name), 1.25, None)
    qtbot.addWidget(window)
    with qtbot.waitExposed(window):
        window.show()
    for state in ("charging", "discharging", "bad", "simulated"):
        window.set_scene(SAMPLES[state])
        for _ in range(4):
            window.view.ticker.timeout.emit()
            QGuiApplication.processEvents()
    window.view.ticker.setInterval(60_000)
    piecemeal = on_screen(window)
    window.repaint()
    assert is_alike(on_screen(window), piecemeal)
    window.view.set_animated(False)
    assert not is_alike(on_screen(window), piecemeal)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "by_night"), [("auto", "dark"), ("meter", "meter"), ("light", "light")]
)
def test_a_skin_follows_the_systems_mode(start_monitor, name, by_night):
    window = start_monitor(overrides={"skin": name}).window
    by_day = window.view.grab().toImage()
    changed = QGuiApplication.styleHints().colorSchemeChanged  # the offscreen platform has no mode
    changed.emit(Qt.ColorScheme.Dark)
    assert (window.skin.name, window.skin.elements) == (name, library.load_skin(by_night).elements)
    assert (window.view.grab().toImage() == by_day) == (name == "light")
    changed.emit(Qt.ColorScheme.Light)
    assert window.view.grab().toImage() == by_day


def test_a_window_too_large_for_the_screen_is_fitted_to_it(qtbot):
    window = MonitorWindow(library.load_skin("contrast"), 3, (300, 300))
    qtbot.addWidget(window)
    screen = window.screen().availableGeometry()
    assert screen.contains(window.geometry())
    assert window.width() > 0.98 * screen.width()
    window.set_look(library.load_skin("dark"), 1.5)
    assert window.width() == 1.5 * window.skin.width


@pytest.mark.parametrize(("overhang_px", "ends_inside"), [(0, True), (50, False)])
def test_a_window_that_grows_stays_whole_unless_it_was_put_over_the_edge(
    qtbot, overhang_px, ends_inside
):
    skin, screen = library.load_skin("classic"), QGuiApplication.primaryScreen().availableGeometry()
    corner = screen.width() - skin.width + overhang_px, screen.height() - skin.height
    qtbot.addWidget(window := MonitorWindow(skin, 1, corner))
    assert window.pos().toTuple() == corner
    window.set_look(skin, 1.25)
    assert screen.contains(window.geometry()) == ends_inside


def test_a_skin_installed_under_a_name_that_we_took_later_stays(tmp_path):
    sharing.install(write_skin(tmp_path, f'name = "Pixel"\n{BLANK}'))
    assert (library.load_skin("pixel").width, library.skin_names().count("pixel")) == (100, 1)
    sharing.remove("pixel")
    assert library.is_built_in("pixel")
