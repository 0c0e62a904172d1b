"""Every surface of the monitor tells one story."""

import re

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QToolTip

from chargemon.folders import settings_file
from chargemon.settings import read_settings
from chargemon.ui.tray.menu import Command
from tests.support.monitor import choose, panel
from tests.support.skins import texts as skin_texts
from tests.support.skins import write_skin

OWN = "70 %, 3:05 left"


def surfaces(monitor):
    controller = monitor.controller
    menu_line = controller.menu.actions()[0].text()
    return [panel(monitor), monitor.window.toolTip(), controller.tray.icon.toolTip(), menu_line]


@pytest.fixture
def monitor(start_monitor, source, until, tray_exists):
    source.plug("charging")
    monitor = start_monitor()
    until(lambda: panel(monitor).startswith("Charging"))
    return monitor


def test_by_default_all_show_the_same_estimate_and_the_tooltips_the_chargers_too(monitor):
    texts = surfaces(monitor)
    assert len({re.search(r"estimated (\d+ %, \S+)", text)[1] for text in texts}) == 1
    assert [f"Charger says {OWN}" in text for text in texts] == [False, True, True, False]
    hours, minutes = re.search(r"(\d+):(\d\d) left", texts[0]).groups()
    assert {hours, minutes} < {*skin_texts(monitor.window.skin, monitor.window.scene)}


def test_the_window_s_tooltip_keeps_each_slot_on_one_line(monitor):
    QToolTip.showText(QPoint(), monitor.window.toolTip())
    [tip] = [each for each in QApplication.topLevelWidgets() if each.inherits("QTipLabel")]
    assert not tip.wordWrap()
    QToolTip.hideText()


def test_option_switches_them_all_to_the_chargers_own_at_once(monitor):
    figures = choose(monitor, Command.OPTION).figures
    figures.setCurrentIndex(figures.findData("charger"))
    assert all(OWN in text and "estimated" not in text for text in surfaces(monitor))
    assert read_settings(settings_file()).figures == "charger"


def test_a_skin_decides_for_them_all_unless_the_user_has(monitor, tmp_path):
    skin = write_skin(tmp_path, 'format = 1\nextends = "classic"\nfigures = "charger"')
    monitor.change("skin", str(skin))
    assert all(OWN in text for text in surfaces(monitor))
    monitor.change("figures", "estimate")
    assert all("estimated" in text for text in surfaces(monitor))
