"""Takes screenshots of the real widgets: python -m tests.screenshots.capture FOLDER NAME...

It runs in a process of its own, since Qt reads its fonts and its scale factor only once. So all
the names, or none of them, must end in @2x.
"""

import json
import os
import sys
from contextlib import closing
from functools import partial
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication

from chargemon.desktop.doctor import Finding, Grade
from chargemon.history.recorder import Recorder
from chargemon.reading import Trouble
from chargemon.settings import Settings
from chargemon.skin.authoring.sample_states import SAMPLES
from chargemon.skin.authoring.sheet import arrange
from chargemon.skin.paint.fonts import default_typeface
from chargemon.skin.scene import Scene
from chargemon.skin.store.library import load_skin
from chargemon.tracking.tracker import Situation
from chargemon.ui.charger_list import NamedCharger, Overview
from chargemon.ui.dialogs import about
from chargemon.ui.dialogs.name_dialog import NameDialog
from chargemon.ui.dialogs.options import OptionsDialog
from chargemon.ui.history.cell_dialog import CellDialog
from chargemon.ui.history.window import DetailsWindow, Page
from chargemon.ui.language import use_language
from chargemon.ui.monitor.problems import problem_box
from chargemon.ui.monitor.window import MonitorWindow
from chargemon.ui.skin.picker import SkinPicker
from chargemon.ui.tray import drawing
from chargemon.ui.tray.menu import MonitorMenu
from tests.support import charges
from tests.support.readings import reading
from tests.support.skins import OWN_LOOKS, scene

ESTIMATES, PROGRESS = SAMPLES["charging"].estimates, SAMPLES["charging"].progress
CHARGING = scene("1644857315419a32", estimates=ESTIMATES, progress=PROGRESS)
# Between them, these put every panel state in one slot or the other.
SCENES = {
    "charging, no estimate; discharging": scene("16448573093c0000"),
    "complete; empty; simulated": scene("824b00a000000000", simulated=True),
    "reversed; stopped": scene("4200000001420000"),
    "stopped; bad": scene("0242000021530000", charger_name="Workshop"),
    "no charger": Scene(trouble=Trouble.NO_CHARGER),
    "no permission": Scene(trouble=Trouble.NO_PERMISSION),
}
FINDINGS = [
    Finding("hidapi", Grade.OK, "hidraw 0.15.0"),
    Finding("device", Grade.FAILED, "No charger is plugged in.", "Plug one in."),
    Finding("tray", Grade.WARNING, "The desktop has none.", "Run: chargemon --window only"),
]
CELLS = {
    "A1": (2000, 1980, 1940, 1810, 1700, 1470),
    "A2": (2000, 1950),
    "A3": (2000, 1910),
    "Lamp": (None, 1430),
    "Spare": (2500,),
}
_UNCOMPRESSED = 100
TRAY_SIZES_PX = (16, 22, 64)
TRAY_PANELS = ("#f2f2f2", "#202124")


def grab(widget):
    widget.show()
    QApplication.processEvents()
    return widget.grab().toImage()


def activate(window):
    window.show()
    window.activateWindow()
    assert QTest.qWaitForWindowActive(window, 60_000)


def monitor(name, shown):
    window = MonitorWindow(load_skin(name), 1.0, None)
    window.view.set_animated(False)
    window.set_scene(shown)
    return window


def skin_states(name):
    window = monitor(name, Scene())
    pictures = {}
    for title, shown in SCENES.items():
        window.set_scene(shown)
        pictures[title] = grab(window)
    window.set_scene(scene("0242000000000000", latched=True))
    pictures["latched"] = grab(window)
    window.set_scene(CHARGING)
    activate(window)
    hide, skin, option = (window.findChild(QAbstractButton, n) for n in ("hide", "skin", "option"))
    option.setFocus(Qt.FocusReason.TabFocusReason)
    skin.setDown(True)
    QTest.mouseMove(window.windowHandle(), hide.geometry().center())
    pictures["Hide hovered, Skin pressed, Option in focus"] = grab(window)
    return arrange(pictures, window.devicePixelRatio())


def translated_skins():
    shown = scene(
        "1644857321530000", estimates=(ESTIMATES[0], None), progress=PROGRESS, simulated=True
    )
    return arrange({name: grab(monitor(name, shown)) for name in OWN_LOOKS}, columns=3)


def tray_icons():
    pictures = {}
    for title, shown in SCENES.items():
        image = pictures[title] = QImage(280, 80, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            for left, panel in zip((0, 140), TRAY_PANELS, strict=True):
                painter.fillRect(left, 0, 140, 80, QColor(panel))
                for size_px in TRAY_SIZES_PX:
                    icon = drawing.draw(drawing.look_of(shown), size_px)
                    painter.drawImage(left + 10, 40 - size_px // 2, icon)
                    left += size_px + 9
    return arrange(pictures, columns=3)


def picker():
    dialog = SkinPicker("classic")
    dialog.set_scene(CHARGING)
    return grab(dialog)


def dialogs():
    menu = MonitorMenu(with_bench=True)
    entry = NamedCharger("", reading("charging", "complete"))
    menu.show_window_state(True)
    menu.show_overview(Overview((entry,), entry))
    problem = problem_box()
    problem.setText("<b>This</b> stays plain text.")
    about.__version__ = "1.1.0"  # so that a new version changes no picture
    widgets = {
        "Option": OptionsDialog(Settings()),
        "menu": menu,
        "name": NameDialog("1-2", "Workshop"),
        "problem": problem,
        "About": about.AboutDialog(FINDINGS),
    }
    return arrange({title: grab(widget) for title, widget in widgets.items()}, columns=3)


def details(recorder, skin, page, situation=None):
    window = DetailsWindow(recorder, load_skin(skin).palette, name_of=lambda port: "Workshop")
    window.resize(1008, 552)
    window.show_situation(situation or Situation(charges.UNPLUGGED))
    window.show_page(page)
    activate(window)
    return window


def chart_and_history():
    with closing(Recorder(False, sys.exit)) as recorder:
        charges.record_a_charge(recorder)
        history = details(recorder, "dark", Page.HISTORY)
        while history.tab.plot is None:
            QApplication.processEvents()
        pictures = {"history": grab(history)}
        history.close()

        live = charges.Relay(recorder)
        for t_s in range(0, 1800, 10):
            charging = charges.cell("charging", 1.4 - 60 / (t_s + 400))
            discharging = charges.cell("discharging", 1.3 - t_s / 20_000)
            live.handle(charges.reading(5000 + t_s, charging, discharging))
        chart = details(recorder, "light", Page.CHART, live.latest)
        return arrange({**pictures, "chart": grab(chart)}, columns=2)


def cells():
    with closing(Recorder(False, sys.exit)) as recorder:
        window = details(recorder, "light", Page.CELLS)
        pictures = {"no cells": grab(window)}
        charges.name_cells(recorder, CELLS)
        window.tab.refresh()
        pictures["cells"] = grab(window)
        window.tab.buttons[1].click()
        return arrange({**pictures, "edit": grab(window.findChild(CellDialog))}, columns=2)


# The tests start one process for each group.
GROUPS = {
    "skins": {
        **{name: partial(skin_states, name) for name in OWN_LOOKS},
        "skins.zh_TW": translated_skins,
        "tray": tray_icons,
        "picker": picker,
    },
    "2x": {"classic@2x": partial(skin_states, "classic")},
    "windows": {
        "chart-and-history": chart_and_history,
        "cells": cells,
        **dict.fromkeys(("dialogs", "dialogs.zh_TW", "dialogs.zh_CN"), dialogs),
    },
}
SHOTS = {name: shot for group in GROUPS.values() for name, shot in group.items()}


def main(folder, *names):
    for variable in [variable for variable in os.environ if variable.startswith("QT_")]:
        del os.environ[variable]
    os.environ["QT_SCALE_FACTOR"] = "2" if names[0].endswith("@2x") else "1"
    # A window is fitted to its screen, and Qt's own imaginary one is small.
    os.chdir(folder)
    Path("screen.json").write_text(json.dumps({"screens": [{"width": 1920, "height": 1200}]}))
    screen = "offscreen:configfile=screen.json"
    QApplication.setDesktopSettingsAware(False)
    application = QApplication(["capture", "-platform", screen, "-style", "fusion"])
    application.setCursorFlashTime(0)
    chinese = files("noto_cjk_sans_jp_regular") / "NotoSansCJKjp-Regular.otf"
    [family] = QFontDatabase.applicationFontFamilies(
        QFontDatabase.addApplicationFont(str(chinese))
    )[:1]
    font = QFont([default_typeface().family, family])
    font.setPixelSize(13)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    application.setFont(font)
    for name in names:
        os.environ["HOME"] = os.environ["XDG_DATA_HOME"] = str(Path(name).absolute())  # no history
        use_language(name.partition(".")[2] or "en")
        assert SHOTS[name]().save(f"{name}.png", quality=_UNCOMPRESSED)
        for window in application.topLevelWidgets():
            window.hide()


if __name__ == "__main__":
    main(*sys.argv[1:])
