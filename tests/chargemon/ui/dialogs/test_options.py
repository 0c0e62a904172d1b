import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QWheelEvent

from chargemon.desktop import autostart, menu_entry
from chargemon.folders import settings_file
from chargemon.settings import SIZE_PCT_LIMITS, Settings, read_settings
from chargemon.ui.dialogs.options import OptionsDialog
from chargemon.ui.tray.menu import Command
from tests.support.monitor import button, choose, panel


@pytest.fixture(autouse=True)
def _no_entry_for_all_users(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_DIRS", str(tmp_path))


@pytest.fixture
def monitor(start_monitor, source):
    source.plug("charging")
    return start_monitor()


@pytest.fixture
def options(monitor):
    button(monitor, "option").click()
    return monitor.controller.side_windows.opened[Command.OPTION]


def test_holtek_s_two_choices_set_the_start_at_login(options):
    assert options.by_hand.isChecked()
    options.at_login.click()
    assert autostart.is_enabled()
    options.by_hand.click()
    assert not autostart.is_enabled()


def test_it_shows_a_start_that_was_changed_elsewhere(options):
    options.hide()
    autostart.set_enabled(True)
    options.show()
    assert options.at_login.isChecked()


def test_a_start_that_cannot_be_set_is_reported_and_not_shown_as_set(monitor, options, home, until):
    (home / ".config").mkdir(exist_ok=True)
    (home / ".config/autostart").touch()
    options.at_login.click()
    until(lambda: monitor.problems.box)
    assert "Cannot change the start at login" in monitor.problems.box.text()
    assert options.by_hand.isChecked()


@pytest.mark.skipif(not menu_entry.IS_SUPPORTED, reason="only Linux has the entry")
def test_it_offers_the_menu_entry_until_that_is_there(options):
    assert options.add_to_menu.isVisible()
    options.add_to_menu.click()
    assert menu_entry.is_installed()
    assert options.add_to_menu.isHidden()
    assert OptionsDialog(Settings(), options).add_to_menu.isHidden()


def test_the_sizes_span_what_the_file_allows(options):
    sizes = options.size_pct
    assert (sizes.itemData(0), sizes.itemData(sizes.count() - 1)) == SIZE_PCT_LIMITS


def test_it_may_grow_so_that_gnome_s_frame_clips_no_label(options):
    assert options.maximumWidth() > options.width() >= options.sizeHint().width()


def test_choices_apply_at_once_and_are_saved(monitor, options):
    width = monitor.window.width()
    options.notifications.click()
    options.always_on_top.click()
    options.size_pct.setCurrentText("150 %")
    assert monitor.window.width() == round(width * 1.5)
    assert monitor.window.windowFlags() & Qt.WindowType.WindowStaysOnTopHint
    assert monitor.window.isVisible()
    assert options.isVisible()
    saved = read_settings(settings_file())
    assert saved == Settings(notifications=False, always_on_top=True, size_pct=150)


@pytest.mark.parametrize("typed", ["4.5", "4,5"])
def test_volts_per_count_takes_a_point_or_a_comma(monitor, options, qtbot, until, typed):
    options.advanced.click()
    options.mv_per_count.selectAll()
    qtbot.keyClicks(options.mv_per_count, typed)
    qtbot.keyClick(options.mv_per_count, Qt.Key.Key_Return)
    until(lambda: "1.23 V" in panel(monitor))
    assert monitor.controller.feed.recorder.mv_per_count == 4.5
    choose(monitor, Command.OPTION).default_scale.click()
    assert read_settings(settings_file()).mv_per_count == 5000 / 1024


def test_the_voltage_scale_is_under_advanced_and_the_wheel_leaves_it_alone(options):
    box = options.mv_per_count
    assert not box.isVisible()
    options.advanced.click()
    assert box.isVisible()
    box.setFocus()
    turn = QPointF(9, 9), QPointF(9, 9), QPoint(), QPoint(0, 120), Qt.MouseButton.NoButton
    wheel = QWheelEvent(*turn, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False)
    QGuiApplication.sendEvent(box, wheel)
    assert box.value() == read_settings(settings_file()).mv_per_count == 5000 / 1024


def test_the_language_changes_in_every_open_window(monitor, options, until):
    options.language.setCurrentText("繁體中文")
    until(lambda: options.windowTitle() == "選項" and panel(monitor).startswith("充電中"))
    assert monitor.controller.menu.commands[Command.QUIT].text().startswith("結束")
    options.language.setCurrentText("English")
    until(lambda: options.windowTitle() == "Option" and panel(monitor).startswith("Charging"))


def test_on_wayland_always_on_top_is_not_offered(qtbot, monkeypatch):
    monkeypatch.setattr(QGuiApplication, "platformName", lambda: "wayland")
    options = OptionsDialog(Settings())
    qtbot.addWidget(options)
    assert not options.always_on_top.isEnabled()
    assert "window menu" in options.always_on_top.toolTip()


def test_tab_reaches_every_control_in_reading_order(qtbot, until):
    options = OptionsDialog(Settings())
    qtbot.addWidget(options)
    options.show()
    until(options.isActiveWindow)
    for control in (
        *(
            options.by_hand,
            *[options.add_to_menu] * menu_entry.IS_SUPPORTED,
            options.notifications,
            options.always_on_top,
            options.keep_awake,
            options.animations,
        ),
        options.figures,
        *(options.size_pct, options.language, options.advanced),
    ):
        assert options.focusWidget() is control
        qtbot.keyClick(control, Qt.Key.Key_Tab)
    assert options.focusWidget().text() == "Close"
