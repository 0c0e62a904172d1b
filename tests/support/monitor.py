"""The whole monitor inside the test's process, on Qt's offscreen platform."""

from contextlib import ExitStack

import pytest
from PySide6.QtCore import QCoreApplication, QEvent
from PySide6.QtWidgets import QAbstractButton, QLineEdit, QSystemTrayIcon

from chargemon.ui.language import use_language
from chargemon.ui.monitor.startup import Monitor
from tests.support.readings import HandSource


@pytest.fixture
def source():
    return HandSource()


@pytest.fixture
def tray_exists(monkeypatch):
    """The offscreen platform has no tray; tests/system has a real one."""
    monkeypatch.setattr(QSystemTrayIcon, "isSystemTrayAvailable", lambda: True)


@pytest.fixture
def told(monkeypatch, tray_exists):
    """With no notification service, each title, body and icon goes to the tray icon."""
    told = []
    monkeypatch.setattr(QSystemTrayIcon, "showMessage", lambda _, *words: told.append(words))
    return told


@pytest.fixture
def until(qtbot):
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=30_000)


@pytest.fixture
def start_monitor(source, until):
    def start(*arguments, source=source, **options):
        monitor = running.enter_context(Monitor(source, *arguments, **options))
        until(lambda: monitor.controller)
        return monitor

    with ExitStack() as running:
        yield start
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    use_language("en")


def panel(monitor, number=1):
    """What a screen reader gets from a panel."""
    return monitor.window.findChild(QLineEdit, f"slot{number}").text()


def button(monitor, action):
    return monitor.window.findChild(QAbstractButton, action)


def choose(monitor, command):
    """Pick a command from the menu, and return the window that it opened, if any."""
    monitor.controller.menu.commands[command].trigger()
    return monitor.controller.side_windows.opened.get(command)
