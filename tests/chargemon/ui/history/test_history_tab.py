import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QLineEdit, QMessageBox

from chargemon.history.database import history_file
from chargemon.ui.history.window import Page
from htcharger.protocol.report import Size
from tests.support.charges import Rig, cell, name_cells, reading, record_a_charge, records


@pytest.fixture
def open_browser(open_tab, until):
    def open_():
        browser = open_tab(Page.HISTORY)
        until(lambda: browser.plot)
        return browser

    return open_


@pytest.fixture
def browser(recorder, open_browser):
    for index, size in enumerate((Size.AA, Size.AAA, Size.AA)):
        record_a_charge(recorder, 10_000 * index, size)
    return open_browser()


def press(browser, text):
    next(button for button in browser.buttons if text in button.accessibleName()).click()


def row(browser, number):
    model = browser.table.model()
    return [model.index(number, column).data() for column in range(model.columnCount())]


def drawn(browser):
    return [int(trace.name.split()[0][1:]) for trace in browser.plot.traces]


def type_label(browser, qtbot, until, text):
    press(browser, "Label")
    editor = browser.table.findChild(QLineEdit)
    editor.setText(text)
    browser.refresh()
    qtbot.keyClick(editor, Qt.Key.Key_Return)
    until(lambda: browser.table.state() is not browser.table.State.EditingState)


@pytest.mark.slow
def test_it_lists_the_newest_first_and_draws_what_is_selected(browser):
    assert row(browser, 1) == [
        *("2", "2025-03-01 11:46", "–", "", "Charger at 1-2", "1", "AAA", "Complete"),
        *("1 h", "1.479 V", "–", "25 mAh", "500 mAh", "Test not counted"),
    ]
    assert drawn(browser) == [3]
    browser.table.selectAll()
    assert drawn(browser) == [3, 2, 1]
    assert len({trace.colour for trace in browser.plot.traces}) == 3


@pytest.mark.slow
def test_the_selection_stays_with_its_charge_through_news_and_sorting(browser, recorder):
    browser.table.selectRow(1)
    record_a_charge(recorder, 50_000)
    browser.refresh()
    assert (browser.table.charges.ids, drawn(browser)) == ([4, 3, 2, 1], [2])
    browser.table.sort_by(browser.table.charges.fields.index("size"))
    assert (browser.table.charges.ids, drawn(browser)) == ([2, 4, 3, 1], [2])


@pytest.mark.slow
def test_a_tested_cell_s_charge_discharge_and_recharge_stand_apart(recorder, open_browser):
    rig = Rig(recorder, step_s=30)
    rig.insert(1, capacity_mah=1900)
    rig.run_test(1)
    browser = open_browser()
    figures = [int(text.replace(",", "").split()[0]) for text in row(browser, 0)[-4:]]
    assert figures == pytest.approx([1850, 1850, 1850, 1850], rel=0.05)
    lines = [line.text() for line in browser.summary.findChildren(QLabel) if line.isVisible()]
    assert {"Charge", "Discharge", "Recharge", "Capacity test", *row(browser, 0)[-4:]} <= {*lines}


@pytest.mark.slow
def test_the_stages_and_the_tests_sort_by_what_they_show(recorder, open_browser):
    name_cells(recorder, {"A1": (2000, 1900, 1200, 1500)})
    record_a_charge(recorder, 10**8)
    table = open_browser().table
    for field in ("discharge", "capacity_test"):
        table.sort_by(table.charges.fields.index(field))
        assert table.charges.ids == [1, 3, 2, 4]
    assert table.charges.index(1, table.charges.order).data() == "1,500 mAh · 75 %"


def test_a_test_that_did_not_count_gives_its_reason(browser):
    column = browser.table.charges.fields.index("capacity_test")
    tip = browser.table.charges.index(0, column).data(Qt.ItemDataRole.ToolTipRole)
    assert "not been charged" in tip
    assert "not been charged" in browser.summary.reason.text()


@pytest.mark.slow
def test_label_and_search(browser, recorder, qtbot, until):
    type_label(browser, qtbot, until, "Größe 100%")
    assert records(recorder)[-1].label == row(browser, 0)[3] == "Größe 100%"
    for text, ids in (("GRÖSSE", [3]), ("%", [3]), ("_", []), ("aaa", [2]), ("", [3, 2, 1])):
        browser.search.setText(text)
        assert browser.table.charges.ids == ids


def test_a_label_that_is_too_long_is_explained(browser, qtbot, until):
    type_label(browser, qtbot, until, "x" * 300)
    assert "at most 200" in browser.message.text()


@pytest.mark.slow
@pytest.mark.parametrize(("answer", "left"), [("Cancel", [3, 2, 1]), ("Delete", [2, 1])])
def test_delete_asks_first(browser, answer, left):
    press(browser, "Delete")
    next(b for b in browser.findChild(QMessageBox).buttons() if answer in b.text()).click()
    assert browser.table.charges.ids == left
    assert drawn(browser) == left[:1]


@pytest.mark.slow
def test_export_writes_the_selected_charges(browser, save_as, tmp_path):
    browser.table.selectAll()
    for name in ("cells.json", "cells"):
        press(browser, "Export")
        save_as(browser, tmp_path / name)
    exported = json.loads((tmp_path / "cells.json").read_text())
    assert [charge["id"] for charge in exported["charges"]] == [3, 2, 1]
    assert (tmp_path / "cells.csv").read_text().startswith("t_s,volts,")


def test_an_empty_history_says_how_it_fills(open_tab):
    browser = open_tab(Page.HISTORY)
    assert (browser.empty.isVisible(), browser.table.isVisible()) == (True, False)
    assert not any(button.isEnabled() for button in browser.buttons)


def test_a_damaged_history_is_explained(open_tab):
    history_file().parent.mkdir(parents=True)
    history_file().write_text("damage" * 100)
    assert "is damaged" in open_tab(Page.HISTORY).message.text()


@pytest.mark.slow
def test_a_simulated_charge_is_marked_beside_its_label(browser, recorder):
    for t_s in range(10):
        recorder.handle(reading(10**6 + t_s, cell("charging", 1.3), charger_t_s=t_s))
    recorder.flush()
    browser.refresh()
    assert row(browser, 0)[3] == "(virtual)"
    assert browser.table.charges.index(0, 3).data(Qt.ItemDataRole.EditRole) == ""
