"""Every field for a number takes what is typed after a click."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractSpinBox, QLineEdit

from chargemon.history.cells import Cell
from chargemon.settings import Settings
from chargemon.ui.bench.window import BenchWindow
from chargemon.ui.dialogs.options import OptionsDialog
from chargemon.ui.history.cell_dialog import CellDialog
from htcharger import VirtualCharger


def click_and_type(qtbot, box, text):
    qtbot.mouseClick(box.findChild(QLineEdit), Qt.MouseButton.LeftButton)
    qtbot.keyClicks(box, text)
    box.interpretText()


@pytest.mark.parametrize("before", [None, 2500])
@pytest.mark.parametrize("typed", ["1900", "1,900", "1.900", "1900 mAh"])
def test_the_rated_capacity(qtbot, before, typed):
    saved = []
    qtbot.addWidget(dialog := CellDialog(Cell("A1", None, before), saved.append, None))
    dialog.show()
    click_and_type(qtbot, dialog.rating, typed)
    dialog.accept()
    assert saved == [Cell("A1", None, 1900)]


def test_a_rating_that_is_erased_is_not_known(qtbot):
    qtbot.addWidget(dialog := CellDialog(Cell("A1", None, 2500), print, None))
    dialog.show()
    click_and_type(qtbot, dialog.rating, "\b")
    assert dialog.rating.text() == "Not known"


def test_the_voltage_scale(qtbot):
    qtbot.addWidget(options := OptionsDialog(Settings()))
    options.show()
    options.advanced.click()
    click_and_type(qtbot, options.mv_per_count, "3.22")
    assert options.mv_per_count.value() == 3.22


@pytest.mark.parametrize("scenario", ["default", "ht46r47-default"])
def test_every_number_on_the_bench(qtbot, scenario):
    with VirtualCharger(scenario, speed=0) as charger:
        qtbot.addWidget(bench := BenchWindow(charger))
        bench.show()
        boxes = bench.findChildren(QAbstractSpinBox)
        assert boxes
        for box in boxes:
            box.setEnabled(True)
            box.blockSignals(True)
            wanted = int(box.maximum())
            click_and_type(qtbot, box, str(wanted))
            assert box.value() == wanted
        bench.close()
