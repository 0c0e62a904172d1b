"""A named cell's whole capacity test, as the window and the notifications tell it."""

import re
from contextlib import contextmanager
from types import SimpleNamespace

import pytest
from PySide6.QtGui import Qt as GuiQt
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QLineEdit, QSpinBox

from chargemon.desktop import bus
from chargemon.desktop.notices import News, Notice
from chargemon.formats.notes import TEST_REASON_TEXT
from chargemon.history.cells import find_cell
from chargemon.skin.paint.frame import compose
from chargemon.sources.usbip import UsbipSource
from chargemon.tracking.capacity import Reason
from chargemon.ui.application import WindowMode
from chargemon.ui.monitor.notifications import NoticeText
from htcharger.protocol.report import State
from tests.support.monitor import button, panel

OFFER = "Keep the computer awake for the test"


def shown(monitor):
    frame = compose(monitor.window.skin, monitor.window.scene)
    return "\n".join(look["text"] for look in frame if look and look.get("text"))


def buttons(monitor):
    return {each.text(): each for each in monitor.window.findChildren(QAbstractButton, "action")}


def name_the_cell(monitor, slot, name, rated_mah=0):
    button(monitor, f"heading{slot}").click()
    [dialog] = [each for each in monitor.window.findChildren(QDialog) if each.isVisible()]
    dialog.findChild(QLineEdit).setText(name)
    dialog.findChild(QSpinBox).setValue(rated_mah)
    dialog.accept()


@pytest.fixture
def holds(monkeypatch):
    """The offscreen platform has no desktop to ask; tests/system asks a real bus."""
    held = []

    @contextmanager
    def hold(reason):
        held.append(reason)
        yield
        held.remove(reason)

    monkeypatch.setattr(bus, "sleep_inhibited", hold)
    return held


@pytest.mark.slow
def test_from_its_name_to_its_result(start_monitor, virtual_charger, until, told, holds):
    charger = virtual_charger
    charger.insert(2, "nimh-aa-worn", charge_pct=97)
    monitor, seen = start_monitor(source=UsbipSource(charger.url)), []
    monitor.controller.feed.every_reading = True
    monitor.controller.feed.arrived.connect(seen.extend)

    def advance(time):
        charger.advance(time)
        until(lambda: seen and seen[-1].event.cell_t_s == charger.t_s)

    def work_while(state):
        while charger.status().slots[1].state == state:
            is_far_from_the_end = 1.15 < charger.status().slots[1].volts < 1.42
            advance("30m" if is_far_from_the_end else "5m")

    until(lambda: re.search(r"Ready at (about|roughly) \d\d:\d\d", shown(monitor)))
    name_the_cell(monitor, 2, "A2", 1900)
    until(lambda: "Battery2 · A2" in shown(monitor))
    work_while("charging")
    until(lambda: told)
    assert told[0][:2] == ("A2: Charge complete", "The cell is ready. You can take it out.")
    advance("2h")
    assert "Finished 2 h ago" in shown(monitor)

    advance(1)
    charger.apply("discharge", slot=2, on=True)
    advance(5)
    until(lambda: re.search(r"Test: \d+ mAh, ends about \d\d:\d\d", shown(monitor)))
    buttons(monitor)[OFFER].click()
    until(lambda: holds)
    assert not buttons(monitor)
    work_while("discharging")
    until(lambda: len(told) > 1)
    result = re.fullmatch(r"A2: ((1,\d\d\d mAh, \d\d %) of its rating, worn)", told[1][0])
    monitor.controller.feed.recorder.write()
    with monitor.controller.feed.recorder.open_store() as store:
        cell = find_cell(store, "A2")
    assert result[2] == f"{cell.measured_mah:,.0f} mAh, {cell.health_percent:.0f} %"
    assert told[1][1].startswith("Turn S2 off.")
    until(lambda: f"Tested: {result[2]}, worn" in shown(monitor) and not holds)
    charger.advance_until(2, "complete")
    until(lambda: len(told) > 2)
    assert told[2][:2] == (
        "A2: Charge complete",
        f"Its test gave {result[1]}. You can take it out.",
    )


def test_one_that_cannot_count_says_why_at_once(start_monitor, source, until, told):
    source.plug("discharging")
    monitor = start_monitor()
    until(lambda: told)
    assert told[0][0] == "Battery1: this discharge does not count as a test"
    assert TEST_REASON_TEXT[Reason.NOT_FULL] in told[0][1]
    assert all("then turn S1 on" in text for text in (told[0][1], monitor.window.toolTip()))
    assert "No test: the cell was not full" in shown(monitor)
    assert not buttons(monitor)


@pytest.mark.parametrize(
    ("reason", "remedy"),
    [
        (Reason.NOT_FULL, "complete a charge with S2 off"),
        (Reason.FULL_TOO_LONG_AGO, "complete a charge with S2 off"),
        (Reason.UNWATCHED, "keep the computer awake"),
        (Reason.STOPPED_EARLY, "leave S2 on until the cell is empty"),
        (Reason.REMOVED, "leave the cell in"),
    ],
)
def test_the_remedy_fits_the_reason(qapp, reason, remedy):
    test = SimpleNamespace(reason=reason)
    stay = SimpleNamespace(name="A1", slot=2, state=State.CHARGING, capacity_test=test)
    assert remedy in NoticeText().of(Notice(News.TEST_NOT_COUNTED, "1-2", 2, False, stay)).body


def test_a_restart_does_not_repeat_a_result(start_monitor, source, until, told):
    source.plug("discharging")
    first = start_monitor()
    until(lambda: told)
    first.stop()
    second = start_monitor()
    until(lambda: "No test" in shown(second))
    source.plug("discharging", "complete")
    until(lambda: "Battery2" in told[-1][0])
    assert [title for title, *_ in told] == [
        "Battery1: this discharge does not count as a test",
        "Battery2: Charge complete",
    ]


@pytest.mark.parametrize("keep_awake", [False, True])
def test_a_hidden_monitor_leads_to_its_offer_only_if_the_computer_may_sleep(
    start_monitor, source, until, told, holds, keep_awake
):
    source.plug("complete")
    monitor = start_monitor(WindowMode.HIDE, {"keep_awake": keep_awake})
    until(lambda: told)
    source.plug("draining")
    until(lambda: "Test: " in monitor.window.toolTip())
    QApplication.processEvents()
    assert [title for title, *_ in told[1:]] == ["Battery1: capacity test begun"] * (not keep_awake)
    assert list(buttons(monitor)) == [OFFER] * (not keep_awake)


def test_a_name_is_plain_text_everywhere_and_the_next_click_offers_it(
    start_monitor, source, until, tray_exists
):
    name = "<b>R&D {x}"
    source.plug("charging", "charging")
    monitor = start_monitor()
    until(lambda: panel(monitor).startswith("Charging"))
    name_the_cell(monitor, 1, name)
    until(lambda: f"Battery1 · {name}" in shown(monitor))
    assert "&lt;b&gt;R&amp;D" in monitor.window.toolTip()
    tooltip = monitor.controller.tray.icon.toolTip()
    assert (f"Battery1 · {name}: " in tooltip, GuiQt.mightBeRichText(tooltip)) == (True, False)
    assert (
        monitor.controller.menu.actions()[0].text().startswith("Battery1 · <b>R&&D {x}: Charging")
    )

    for slot in (1, 2):  # it cannot be in both
        button(monitor, f"heading{slot}").click()
        menu = QApplication.activePopupWidget()
        choice = menu.actions()[0]
        assert choice.text() == "<b>R&&D {x}"
        assert choice.isChecked() == choice.isEnabled() == (slot == 1)
        menu.close()

    monitor.change("figures", "charger")
    assert name not in shown(monitor)
