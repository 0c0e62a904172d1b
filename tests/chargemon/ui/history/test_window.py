"""The one window for the three tabs: its size, its colours, its keys and the charger's name."""

import pytest
from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLineEdit, QPushButton

from chargemon.folders import state_dir
from chargemon.skin.store.library import chart_palette, load_skin
from chargemon.tracking.tracker import Situation
from chargemon.ui.history.window import DetailsWindow, Page
from chargemon.ui.tray.menu import Command
from tests.support.charges import UNPLUGGED, name_cells, record_a_charge
from tests.support.monitor import button, choose, panel
from tests.support.skins import write_skin

TABS = {Command.CHART: "Chart", Command.HISTORY: "History", Command.CELLS: "Cells"}


@pytest.fixture
def monitor(start_monitor, source, until):
    source.plug("charging")
    monitor = start_monitor()
    until(lambda: panel(monitor).startswith("Charging"))
    return monitor


def close(monitor, window, until):
    window.close()
    until(lambda: not monitor.controller.side_windows.opened)


def test_each_command_and_the_skin_s_button_lead_to_a_tab_of_one_window(monitor, qtbot, until):
    window = choose(monitor, Command.CELLS)
    for command, title in TABS.items():
        assert choose(monitor, command) is window
        assert (
            window.windowTitle() == window.tab_bar.tabText(window.tab_bar.currentIndex()) == title
        )
    button(monitor, "chart").click()
    assert window.windowTitle() == "Chart"
    until(window.isActiveWindow)
    qtbot.keyClick(window, Qt.Key.Key_Tab, Qt.KeyboardModifier.ControlModifier)
    assert window.windowTitle() == "History"


@pytest.mark.parametrize("page", Page)
def test_escape_closes_it(recorder, open_tab, qtbot, page):
    name_cells(recorder, {"A1": (2000, 1900)})
    window = open_tab(page).window()
    qtbot.keyClick(window.focusWidget(), Qt.Key.Key_Escape)
    assert not window.isVisible()


def test_escape_in_a_label_only_ends_the_editing(recorder, open_tab, qtbot):
    record_a_charge(recorder)
    (tab := open_tab(Page.HISTORY)).table.edit_label()
    qtbot.keyClick(tab.table.findChild(QLineEdit), Qt.Key.Key_Escape)
    assert tab.isVisible()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("screen", "scale"), [(QSize(1024, 600), 0.5), (QSize(1024, 600), 4), (QSize(960, 508), 1)]
)
def test_it_fits_the_screen_with_its_buttons_in_reach(
    qtbot, recorder, palette, monkeypatch, screen, scale
):
    monkeypatch.setattr("PySide6.QtGui.QScreen.availableSize", lambda _: screen)
    name_cells(recorder, {"A cell with a long name " * 2: (2000, 1900)})
    qtbot.addWidget(window := DetailsWindow(recorder, palette, scale, lambda _: "Workshop " * 4))
    window.show_situation(Situation(UNPLUGGED))
    window.show()
    for page in Page:
        window.show_page(page)
        qtbot.wait(1)
        assert QRect(QPoint(), screen - QSize(10, 40)).contains(window.rect())
        assert window.rect().contains(QRect(QPoint(), window.layout().minimumSize()))
        for each in window.tab.tools.findChildren(QPushButton):
            assert each.visibleRegion().boundingRect().size() == each.size()


@pytest.mark.slow
def test_it_keeps_its_size_and_follows_the_size_option(monitor, until):
    window = choose(monitor, Command.CELLS)
    window.resize(760, 500)
    tabs_width = window.tab_bar.width()
    close(monitor, window, until)
    window = choose(monitor, Command.HISTORY)
    assert window.size() == QSize(760, 500)
    monitor.change("size_pct", 50)
    until(lambda: window.tab_bar.width() == pytest.approx(tabs_width / 2, rel=0.2))
    assert (window.size(), window.windowTitle()) == (QSize(380, 250), "History")
    close(monitor, window, until)
    monitor.change("size_pct", 400)
    close(monitor, choose(monitor, Command.CELLS), until)  # which the screen has cut down
    monitor.change("size_pct", 100)
    assert choose(monitor, Command.CELLS).size() == QSize(760, 500)


@pytest.mark.parametrize("saved", [b"\xff\0junk", b"size=@Size(-5 99999999)\nmaximized=perhaps"])
def test_a_damaged_size_does_no_harm(open_tab, saved):
    state_dir().mkdir(parents=True, exist_ok=True)
    (state_dir() / "details.ini").write_bytes(saved)
    window = open_tab(Page.CELLS).window()
    assert 700 <= window.width() <= window.screen().size().width()
    assert 400 <= window.height() <= window.screen().size().height()


@pytest.mark.slow
def test_it_follows_the_system_until_a_skin_has_chart_colours(monitor, monkeypatch):
    def is_dark():
        return window.grab().toImage().pixelColor(2, 2).lightness() < 128

    window = choose(monitor, Command.CELLS)
    assert window.theme.card == "#ffffff"
    assert not is_dark()
    monkeypatch.setattr("chargemon.ui.monitor.side_windows.is_dark_mode", lambda: True)
    QGuiApplication.styleHints().colorSchemeChanged.emit(Qt.ColorScheme.Dark)
    assert is_dark()
    monitor.change("skin", "light")
    assert not is_dark()


@pytest.mark.parametrize(
    ("colours", "is_own"),
    [
        ("", False),
        ('case = "#400"', False),
        ('slot2 = "#400"', True),
        ('background = "#400"', True),
    ],
)
def test_which_colours_count_as_a_skin_s_own(qapp, tmp_path, colours, is_own):
    skin = load_skin(write_skin(tmp_path, f'format = 1\nextends = "classic"\n[colors]\n{colours}'))
    assert chart_palette(skin, dark=True) == (skin if is_own else load_skin("dark")).palette


def test_it_names_the_charger(monitor, source):
    window, port = choose(monitor, Command.CHART), monitor.controller.side_windows._port
    assert window.charger_name.text() == f"Charger at {port}"
    monitor.change("charger_names", {port: "<i>Shed"})
    assert (window.charger_name.text(), window.windowTitle()) == ("<i>Shed", "Chart – <i>Shed")


def test_it_changes_its_language_while_open(monitor, until):
    window = choose(monitor, Command.CELLS)
    monitor.change("language", "zh_CN")
    until(lambda: window.tab.empty.title.text() == "尚无电池")
    assert window.windowTitle() == "电池"
