"""The Cells tab, and saying which cell is which."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMessageBox

from chargemon.history.cells import Cell, assign, save_cell
from chargemon.ui.history.cell_dialog import CellDialog
from chargemon.ui.history.window import Page
from chargemon.ui.tray.menu import Command
from htcharger.protocol.report import State
from tests.support.charges import name_cells, record_a_charge, records
from tests.support.monitor import choose, panel

CELLS = {"A1": (2000, 1900, 1500), "B&B": (2000, 1530), "Spare": (None,)}


def rows(tab):
    model = tab.table.model()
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
def tab(recorder, open_tab):
    name_cells(recorder, CELLS)
    return open_tab(Page.CELLS)


def test_it_shows_health_pairs_and_the_chosen_cells_past(tab):
    assert rows(tab) == [
        ["A1", "75 % · Worn", "1,500 mAh", "2,000 mAh", "2", "AA", "B&B (2.0 % apart)"],
        ["B&B", "76 % · Worn", "1,530 mAh", "2,000 mAh", "1", "AA", "A1 (2.0 % apart)"],
        ["Spare", "Not measured", "–", "–", "0", "–", "–"],
    ]
    assert tab.charges.charges.ids == [2, 1]
    assert "1,900 mAh" in tab.capacity.plot.accessibleDescription()
    assert tab.capacity.result.text() == "1,500 mAh, 75 % of its rating"
    tab.table.selectRow(2)
    assert tab.charges.charges.ids == []
    assert "not been measured" in tab.capacity.result.text()
    assert tab.capacity.advice.isVisible()


def test_a_cell_whose_test_was_dropped_says_why(recorder, open_tab):
    record_a_charge(recorder)
    with recorder.open_store() as store:
        assign(store, save_cell(store, Cell("A1")), [1])
    card = open_tab(Page.CELLS).capacity
    assert card.result.text() == "Test not counted"
    assert "because the cell had not been charged until complete" in card.advice.text()


def test_only_a_worn_cell_takes_the_colour_of_a_fault(recorder, palette, open_tab):
    palette.states[State.BAD] = "#aa00aa"
    name_cells(recorder, {"Good": (2000, 1700), "Worn": (2000, 1500)})
    table = open_tab(Page.CELLS).table
    image = table.viewport().grab().toImage()
    middles = [table.visualRect(table.model().index(row, 0)).center().y() for row in (0, 1)]
    colours = [{image.pixelColor(x, y).name() for x in range(image.width())} for y in middles]
    assert ["#aa00aa" in each for each in colours] == [False, True]


def test_sorting_keeps_the_choice_and_puts_the_unknown_last(tab):
    for _ in range(2):
        tab.table.horizontalHeader().sectionClicked.emit(2)
    assert [row[0] for row in rows(tab)] == ["B&B", "A1", "Spare"]
    assert tab.table.chosen().name == "A1"


@pytest.mark.slow
def test_cells_are_added_edited_and_deleted(tab):
    new, edit, delete = tab.buttons
    new.click()
    assert "already" in answer(tab, "a1").problem.text()
    answer(tab, "C1")
    edit.click()
    next(each for each in tab.findChildren(CellDialog) if each.isVisible()).sizes.button(2).click()
    answer(tab, "<b>C2")
    assert tab.table.chosen()[:2] == ("<b>C2", "AAA")
    delete.click()
    box = tab.findChild(QMessageBox)
    next(each for each in box.buttons() if each.text() == "&Delete").click()
    assert [row[0] for row in rows(tab)] == [*CELLS]


@pytest.mark.slow
def test_the_history_gives_a_charge_to_a_cell_in_two_clicks(recorder, open_tab):
    name_cells(recorder, CELLS)
    record_a_charge(recorder, 10**8)
    browser = open_tab(Page.HISTORY)
    offered(browser.cell_menu)["B&&B"].trigger()
    assert records(recorder)[-1].cell == "B&B"
    assert offered(browser.cell_menu)["B&&B"].isChecked()
    browser.search.setText("b&b")
    assert browser.table.charges.ids == [4, 3]


@pytest.mark.slow
def test_the_menu_names_the_cell_in_a_slot(start_monitor, source, until):
    monitor = start_monitor()
    source.plug("charging")
    until(lambda: "Charging" in panel(monitor))
    first, second = monitor.controller.menu.cell_menus
    assert [*offered(second)] == ["No cell"]
    offered(first)["&Another cell…"].trigger()
    answer(monitor.window, "A1")
    assert [each.cell for each in records(monitor.controller.feed.recorder)] == ["A1"]
    assert rows(choose(monitor, Command.CELLS).tab)[0][::4] == ["A1", "1"]


def test_with_no_cells_the_advice_has_the_tab_to_itself(recorder, open_tab):
    tab = open_tab(Page.CELLS)
    assert tab.empty.isVisible()
    assert (tab.table.isVisible(), tab.charges.isVisible()) == (False, False)
    tab.window().focusWidget().click()
    answer(tab, "A1")
    assert not tab.empty.isVisible()
    assert (tab.table.isVisible(), tab.charges.isVisible()) == (True, True)
    assert tab.window().focusWidget() is tab.table
