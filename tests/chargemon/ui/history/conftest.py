from functools import partial

import pytest
from PySide6.QtWidgets import QFileDialog, QLineEdit

from chargemon.skin.format.model import Palette
from chargemon.tracking.tracker import Tracker
from chargemon.ui.history.window import DetailsWindow
from htcharger.protocol.report import State
from tests.support.charges import Relay, problems, start_recorder  # noqa: F401


@pytest.fixture
def palette():
    shades = dict.fromkeys(State, "#808080") | {State.DISCHARGING: "#ff00ff"}
    colours = {"background": "#ffffff", "text": "#000000", "grid": "#eeeeee"}
    return Palette(**colours, slot1="#cc0000", slot2="#0000ff", states=shades)


@pytest.fixture
def recorder(start_recorder, monkeypatch):  # noqa: F811
    """It makes no estimates, which are slow. A test that needs some gives them to `open_tab`."""
    monkeypatch.setattr("chargemon.history.recorder.Tracker", partial(Tracker, estimates=False))
    return start_recorder()


@pytest.fixture
def live(recorder):
    return Relay(recorder)


@pytest.fixture
def open_tab(qtbot, recorder, live, palette):
    def open_(page, estimates=None):
        recorder.write()
        qtbot.addWidget(window := DetailsWindow(recorder, palette))
        live.add(window, estimates)
        window.show_page(page)
        with qtbot.waitExposed(window):
            window.show()
        qtbot.wait(1)  # for the layout of what the first refresh has shown
        return window.tab

    return open_


@pytest.fixture
def save_as():
    def answer(window, path):
        """Type a name into the file dialog that the window has open."""
        dialog = next(each for each in window.findChildren(QFileDialog) if each.isVisible())
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    return answer
