import pytest
from PySide6.QtCore import QCoreApplication, QEvent, Qt
from PySide6.QtGui import QAccessible, QGuiApplication
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from chargemon.ui.bench.parts import FocusRing
from chargemon.ui.bench.report_bits import FIELD_LABELS
from chargemon.ui.bench.window import BenchWindow
from chargemon.ui.bench.words import REASONS, STATES
from htcharger import VirtualCharger
from htcharger.boards.interface import CellSpec
from htcharger.boards.registry import BOARD_NAMES
from htcharger.boards.states import Reason, Stage
from htcharger.protocol.report import SLOT_FIELDS, Size
from htcharger.scenarios.scenario import Scenario

Key = Qt.Key
CTRL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def open_bench(qtbot):
    def open_bench(charger):
        window = BenchWindow(charger)
        window.resize(window.sizeHint())  # the offscreen platform's screen is small
        qtbot.addWidget(window)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return window

    return open_bench


@pytest.fixture
def charger():
    return VirtualCharger()


@pytest.fixture
def bench(open_bench, charger):
    return open_bench(charger)


def let_pass(seconds, charger, bench):
    charger.advance(seconds)
    bench.refresh()


def tab_to(widget, qtbot):
    for _ in range(60):
        if QApplication.focusWidget() is widget:
            return
        qtbot.keyClick(QApplication.focusWidget(), Key.Key_Tab)
    pytest.fail(f"Tab never reaches {widget}")


def test_a_cell_goes_in_and_out_by_keyboard_alone(qtbot, bench, charger):
    panel = bench.board.slots[1]
    tab_to(panel.kind, qtbot)
    qtbot.keyClick(panel.kind, Key.Key_Down)
    tab_to(panel.charge, qtbot)
    qtbot.keyClicks(panel.charge, "35")
    tab_to(panel.capacity, qtbot)
    qtbot.keyClicks(panel.capacity, "900")
    tab_to(panel.button, qtbot)
    assert bench.findChild(FocusRing).isVisible()
    qtbot.keyClick(panel.button, Key.Key_Space)
    assert charger.status().slots[1].cell == CellSpec("nimh-aaa", 35, 900)

    let_pass(10, charger, bench)
    assert panel.state.text() == "Charging"
    slot = charger.status().slots[1]
    assert [readout.text() for readout in panel.readouts[2:]] == [
        f"{slot.charge_pct:.1f} %",
        f"{slot.temp_c:.1f} °C",
    ]
    assert bench.board.led.is_lit
    qtbot.keyClick(panel.button, Key.Key_2, CTRL)
    let_pass(1, charger, bench)
    assert (panel.state.text(), panel.button.text()) == ("No Battery", "Insert")


def test_what_is_being_typed_counts_when_the_shortcut_inserts(qtbot, bench, charger):
    charge = bench.board.slots[0].charge
    tab_to(charge, qtbot)
    qtbot.keyClicks(charge, "77")
    qtbot.keyClick(charge, Key.Key_1, CTRL)
    assert charger.status().slots[0].cell.charge_pct == 77
    assert QApplication.focusWidget() is bench.board.slots[0].button


def test_a_reversed_cell_blinks_the_led_until_a_replug(qtbot, bench, charger):
    panel = bench.board.slots[0]
    panel.reversed.click()
    qtbot.mouseClick(panel.holder, Qt.MouseButton.LeftButton)
    let_pass(2, charger, bench)
    assert (panel.state.text(), panel.reason.text()) == ("Bat Reverse", "the cell reads 0 V")
    assert "Battery1: complete 0, reversed 1," in bench.bits.accessibleDescription()
    qtbot.waitUntil(lambda: not bench.board.led.is_lit)
    qtbot.waitUntil(lambda: bench.board.led.is_lit)

    panel.button.click()
    qtbot.keyClick(bench, Key.Key_R, CTRL)
    let_pass(2, charger, bench)
    assert bench.board.led.accessibleDescription() == "off"


def test_the_switch_and_the_slider_reach_the_firmware(qtbot, bench, charger):
    charger.insert(1)
    qtbot.keyClick(bench.board.slots[0].switch, Key.Key_Space)
    let_pass(2, charger, bench)
    assert bench.board.slots[0].state.text() == "Discharge"
    qtbot.keyClick(bench.board.supply, Key.Key_PageDown)
    qtbot.keyClick(bench.board.supply, Key.Key_Left)
    let_pass(1, charger, bench)
    assert bench.board.volts.text() == "3.90 V"
    assert bench.board.slots[0].reason.text() == "under-voltage"
    assert bench.bits.report == charger.status().report


def test_it_follows_changes_made_elsewhere_without_echoing_them(qtbot, bench, charger):
    charger.apply("vbus", volts=4.27)
    charger.apply("discharge", slot=2, on=True)
    charger.insert(2, "nicd-aa")
    charger.speed = 77
    panel = bench.board.slots[1]
    qtbot.waitUntil(lambda: panel.button.text() == "Remove")
    assert (panel.switch.isChecked(), panel.kind.currentText()) == (True, "NiCd AA")
    assert (bench.board.supply.value(), bench.clock.speed.text()) == (43, "77×")
    assert (charger.status().vbus_volts, charger.speed) == (4.27, 77)


def test_pause_keeps_the_speed(qtbot, open_bench):
    charger = VirtualCharger(speed=120)
    bench = open_bench(charger)
    qtbot.keyClick(bench, Key.Key_P, CTRL)
    qtbot.keyClick(bench.clock.slider, Key.Key_Right)
    assert (charger.speed, bench.clock.pause.text()) == (0, "Resume")
    bench.clock.pause.click()
    assert charger.speed == 300


def test_a_refusal_is_shown_until_the_next_action(bench):
    panel = bench.board.slots[0]
    panel.capacity.setValue(2)
    panel.button.click()
    assert "from 10 to 100000" in bench.message.text()
    panel.capacity.setValue(2000)
    panel.button.click()
    assert "from 10" not in bench.message.text()


def test_what_the_board_cannot_notice_is_shown_until_it_is_put_right(open_bench):
    charger = VirtualCharger(Scenario(board="ht46r47"))
    charger.insert(1, "li-ion")
    bench = open_bench(charger)
    assert "charged as nickel" in bench.message.text()
    bench.board.inputs.controls["lithium"].editor.click()
    assert "nickel" not in bench.message.text()


def test_a_pack_is_drawn_as_the_board_made_it(open_bench):
    bench = open_bench(VirtualCharger("ht46r47-default"))
    assert bench.board.slots[0].holder.accessibleName() == "2 × NiCd AA"


def test_only_a_slot_that_can_discharge_has_a_switch(open_bench):
    bench = open_bench(VirtualCharger("cradle-default"))
    assert [panel.switch.isVisible() for panel in bench.board.slots] == [True, False]


def test_the_cradles_key_springs_back_and_each_press_counts(qtbot, open_bench):
    charger = VirtualCharger("cradle-nickel")
    key = open_bench(charger).board.slots[0].switch
    for state in ("discharging", "charging"):
        charger.advance(1)
        qtbot.mouseClick(key, Qt.MouseButton.LeftButton)
        charger.advance(1)
        status = charger.status()
        assert (status.slots[0].state, status.switches[0], key.isChecked()) == (state, False, False)


@pytest.mark.parametrize("name", BOARD_NAMES)
def test_only_the_usb_charger_has_a_lamp_called_led(open_bench, name):
    bench = open_bench(VirtualCharger(Scenario(board=name)))
    assert bench.board.led.isVisible() == (name == "ht82a620r")


def test_it_shows_its_address_and_leaves_the_charger_running(open_bench):
    with VirtualCharger(speed=1) as charger:
        bench = open_bench(charger)
        bench.copy.click()
        assert bench.address.text() == QGuiApplication.clipboard().text() == charger.url
        bench.close()
        assert charger.speed == 1


def test_the_demos_bench_offers_no_address(qtbot):
    with VirtualCharger() as charger:
        qtbot.addWidget(bench := BenchWindow(charger, with_address=False))
        assert charger.url not in [line.text() for line in bench.findChildren(QLineEdit)]
        assert bench.board.slots[0].button.isEnabled()


def test_it_is_built_again_in_a_new_language(qtbot, bench, charger):
    charger.insert(1)
    old = bench.board
    QCoreApplication.sendEvent(bench, QEvent(QEvent.Type.LanguageChange))
    qtbot.waitUntil(lambda: bench.board is not old)
    qtbot.keyClick(bench, Key.Key_1, CTRL)
    assert charger.status().slots[0].cell is None


def test_every_field_label_state_and_reason_can_be_translated():
    assert set(STATES) == set(Stage)
    assert set(REASONS) >= set(Reason)
    assert {field.label for field in SLOT_FIELDS} == {*FIELD_LABELS, *Size}


@pytest.mark.parametrize("board", BOARD_NAMES)
def test_every_board_is_whole_and_every_control_has_a_name(open_bench, board):
    charger = VirtualCharger("default" if board == "ht82a620r" else f"{board}-default")
    bench = open_bench(charger)
    let_pass(5, charger, bench)
    QApplication.processEvents()
    assert not bench.grab().isNull()
    assert (bench.horizontalScrollBar().maximum(), bench.verticalScrollBar().maximum()) == (0, 0)
    assert len(bench.board.slots) == charger.board_class.slot_count
    assert bench.bits.isVisible() == (charger.board_class.why_no_report is None)
    for widget in bench.widget().findChildren(QWidget):
        takes_tab = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy()
        if takes_tab and widget.isVisible():
            assert QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name), widget
    for panel in bench.board.slots:
        had_cell = panel.button.text() == "Remove"
        panel.button.click()
        assert (panel.button.text() == "Insert") == had_cell, bench.message.text()


@pytest.mark.parametrize("board", BOARD_NAMES[1:])
def test_every_input_of_the_other_boards_can_be_worked(qtbot, open_bench, board):
    charger = VirtualCharger(f"{board}-default")
    bench = open_bench(charger)
    for setting in charger.board_class.inputs:
        editor, before = bench.board.inputs.controls[setting.name].editor, charger.status().inputs
        keys = [Key.Key_Space] if isinstance(setting.default, bool) else [Key.Key_Down, Key.Key_Up]
        for key in keys:
            if charger.status().inputs == before:
                qtbot.keyClick(editor, key)
        assert charger.status().inputs[setting.name] != before[setting.name], setting.name


def test_a_paused_bench_that_is_opened_again_knows_its_speed(qtbot, open_bench):
    charger = VirtualCharger(speed=60)
    first = open_bench(charger)
    first.clock.pause.click()
    qtbot.keyClick(first.clock.slider, Key.Key_Right)
    first.close()
    second = open_bench(charger)
    assert (charger.speed, second.clock.speed.text()) == (0, "120×")
    second.clock.pause.click()
    assert charger.speed == 120


def test_it_unplugs_spoils_and_replaces_reports(qtbot, bench, charger):
    for is_plugged, text in ((False, "Plug in"), (True, "Unplug")):
        bench.board.plug.click()
        assert (charger.status().is_plugged, bench.board.plug.text()) == (is_plugged, text)
    bench.faults.kind.setCurrentText("Dropped reports")
    assert bench.faults.rate.value() == 50
    bench.faults.rate.setValue(10)
    assert (charger.status().fault.kind, charger.status().fault.rate) == ("drop", 0.1)
    qtbot.keyClicks(bench.faults.report, "16448573")
    qtbot.keyClick(bench.faults.report, Key.Key_Return)
    assert "8 bytes" in bench.message.text()
    assert "key" not in bench.message.text()
    qtbot.keyClicks(bench.faults.report, "093c0000")
    qtbot.keyClick(bench.faults.report, Key.Key_Return)
    assert bench.bits.report == charger.status().forced_report == bytes.fromhex("16448573093c0000")
    bench.faults.report.clear()
    qtbot.keyClick(bench.faults.report, Key.Key_Return)
    assert charger.status().forced_report is None
