"""The Cells window, and saying which cell is which."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMessageBox

from chargemon.ui.history.cell_dialog import CellDialog
from chargemon.ui.history.cells_window import CellsWindow
from chargemon.ui.history.past_charges import HistoryBrowser
from chargemon.ui.tray.menu import Command
from tests.support.charges import name_cells, record_a_charge, records
from tests.support.monitor import choose, panel

CELLS = {"A1": (2000, 1900, 1500), "B&B": (2000, 1530), "Spare": (None,)}


def rows(window):
    model = window.model
    return [
        [model.index(row, column).data() for column in range(model.columnCount())]
        for row in range(model.rowCount())
    ]


def offered(menu):
    menu.popup(QPoint())
    menu.hide()
    return {action.text(): action for action in menu.actions() if action.text()}


def answer(parent, name):
    dialog = next(each for each in parent.findChildren(CellDialog) if each.isVisible())
    dialog.name.setText(name)
    dialog.accept()
    return dialog


@pytest.fixture
def window(qtbot, recorder, palette):
    name_cells(recorder, CELLS)
    qtbot.addWidget(window := CellsWindow(recorder, palette))
    window.show()
    return window


def test_it_shows_health_pairs_and_the_chosen_cells_past(window):
    assert rows(window) == [
        ["A1", "AA", "2", "2000", "1500", "Worn · 75 %", "B&B (2.0 % apart)"],
        ["B&B", "AA", "1", "2000", "1530", "Worn · 76 %", "A1 (2.0 % apart)"],
        ["Spare", "–", "0", "–", "–", "–", "–"],
    ]
    assert window.charges.charges.ids == [2, 1]
    assert "1900 mAh" in window.plot.accessibleDescription()
    window.table.selectRow(2)
    assert window.charges.charges.ids == []
    assert "not been measured" in window.plot.accessibleDescription()


def test_sorting_keeps_the_choice_and_puts_the_unknown_last(window):
    for _ in range(2):
        window.table.horizontalHeader().sectionClicked.emit(4)
    assert [row[0] for row in rows(window)] == ["B&B", "A1", "Spare"]
    assert window.chosen().name == "A1"


def test_cells_are_added_edited_and_deleted(window):
    new, edit, delete = window.buttons
    new.click()
    assert "already" in answer(window, "a1").problem.text()
    answer(window, "C1")
    edit.click()
    answer(window, "<b>C2")
    assert window.chosen().name == "<b>C2"
    delete.click()
    box = window.findChild(QMessageBox)
    next(each for each in box.buttons() if each.text() == "&Delete").click()
    assert [row[0] for row in rows(window)] == [*CELLS]


def test_the_history_gives_a_charge_to_a_cell_in_two_clicks(qtbot, recorder, palette):
    name_cells(recorder, CELLS)
    record_a_charge(recorder, 10**8)
    qtbot.addWidget(browser := HistoryBrowser(recorder, palette))
    browser.show()
    offered(browser.cell_menu)["B&&B"].trigger()
    assert records(recorder)[-1].cell == "B&B"
    assert offered(browser.cell_menu)["B&&B"].isChecked()
    browser.search.setText("b&b")
    assert browser.table.charges.ids == [4, 3]


def test_the_menu_names_the_cell_in_a_slot(start_monitor, source, until):
    monitor = start_monitor()
    source.plug("charging")
    until(lambda: "Charging" in panel(monitor))
    first, second = monitor.wiring.menu.cell_menus
    assert [*offered(second)] == ["No cell"]
    offered(first)["&Another cell…"].trigger()
    answer(monitor.window, "A1")
    assert [each.cell for each in records(monitor.wiring.feed.recorder)] == ["A1"]
    assert rows(choose(monitor, Command.CELLS))[0][:3] == ["A1", "AA", "1"]


def test_with_no_cells_the_advice_has_the_window_to_itself(qtbot, recorder, palette):
    qtbot.addWidget(window := CellsWindow(recorder, palette))
    window.show()
    assert "No cells yet" in window.plot.accessibleDescription()
    assert (window.table.isVisible(), window.charges.isVisible()) == (False, False)
    name_cells(recorder, CELLS)
    window.refresh()
    assert (window.table.isVisible(), window.charges.isVisible()) == (True, True)
    assert window.focusWidget() is window.table
