"""The one connection for notifications, with a real bus and dunst."""

from contextlib import closing

import pytest
from jeepney import HeaderFields, new_method_return

from chargemon.desktop.bus import Notification, Notifications
from tests.support.commands import wait_for
from tests.system.desktop import needs_desktop

pytestmark = needs_desktop

READY, FAULT = Notification("ready", ""), Notification("fault", "", is_fault=True)


@pytest.fixture
def heard():
    return []


@pytest.fixture
def service(desktop, heard, monkeypatch):
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", desktop.env["DBUS_SESSION_BUS_ADDRESS"])
    service = Notifications(lambda _: heard.append("click"), lambda words, _: heard.append(words))
    with closing(service):
        yield service


def until(service, condition):
    wait_for(lambda: service.receive() or condition(), "the notification service")


def test_a_fault_is_urgent_has_its_own_icon_and_all_come_from_one_sender(desktop, service):
    calls = []

    def answer(method, message):
        calls.append(message)
        return new_method_return(message, "u", (len(calls),))

    with desktop.playing_service("org.freedesktop.Notifications", answer):
        service.show(1, READY)
        service.show(2, FAULT)
        until(service, lambda: len(calls) == 2)
    assert len({call.header.fields[HeaderFields.sender] for call in calls}) == 1
    assert [(call.body[2].rpartition("/")[2], call.body[6]["urgency"][1]) for call in calls] == [
        ("chargemon.svg", 1),
        ("chargemon-fault.svg", 2),
    ]


def test_it_hears_a_refusal_and_clicks_on_its_own_and_withdraws_at_any_moment(
    desktop, service, heard
):
    service.show("no service yet", READY)
    until(service, lambda: heard == [READY])

    desktop.start_notifications()
    service.show("before the answer", FAULT)
    service.withdraw("before the answer")
    service.show("replaced", READY)
    service.show("replaced", FAULT)
    until(service, lambda: desktop.notifications_on_show() == 1)
    desktop.click_notification()
    until(service, lambda: heard == [READY, "click"])
    service.withdraw("replaced")
    until(service, lambda: desktop.notifications_on_show() == 0)
