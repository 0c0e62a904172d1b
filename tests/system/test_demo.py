import shlex

import pytest
from PySide6.QtCore import QPoint

from chargemon.skin.store.library import load_skin
from tests.support.commands import CHARGEMON, chargemon, run, wait_for
from tests.system.desktop import needs_desktop
from tests.system.screen_reading import panel_states


def follow_demo(desktop, command=CHARGEMON):
    """See both cells charge and complete, on the screen itself. Needs the qapp fixture."""
    desktop.start_notifications()
    demo = desktop.start_monitor("--demo", "--speed", 900, command=command)
    window = desktop.window("chargemon (simulated)")
    for state in ("charging", "complete"):
        wait_for(lambda state=state: panel_states(desktop, window) == (state, state), state, 90)
    wait_for(lambda: len(desktop.notifications()) == 2, "a notification for each cell")
    assert sorted(title for title, _ in desktop.notifications()) == [
        "Battery1: Charge complete (simulated)",
        "Battery2: Charge complete (simulated)",
    ]
    desktop.press(window, "ctrl+q")
    assert (demo.communicate(timeout=30)[1], demo.returncode) == ("", 0)


@needs_desktop
def test_the_demo_charges_both_cells_in_a_real_window(desktop, qapp):
    follow_demo(desktop)


@pytest.mark.slow
def test_with_no_display_the_demo_plays_in_the_terminal(monkeypatch):
    monkeypatch.delenv("QT_QPA_PLATFORM")
    done = chargemon("--demo", "--speed", 10_000)
    assert done.returncode == 0
    assert "there is no display" in done.stderr
    assert "Charging" in done.stdout
    assert "estimated" in done.stdout
    assert done.stdout.splitlines()[-1].count("Charge complete") == 2


@pytest.mark.needs("script")
def test_on_a_terminal_its_lines_update_in_place(monkeypatch):
    monkeypatch.delenv("QT_QPA_PLATFORM")
    demo = shlex.join([*CHARGEMON, "--demo", "--speed", "5000"])
    frames = run(["script", "-qec", demo, "/dev/null"], input="").stdout.split("\x1b[F" * 3)
    assert len(frames) > 2
    assert {frame.count("\n") for frame in frames[1:]} == {3}
    assert frames[-1].count("[##########] Battery") == 2


@needs_desktop
def test_with_no_charger_a_button_starts_the_demo(desktop, qapp):
    desktop.start_monitor()
    window = desktop.window("chargemon")
    skin_height = load_skin("classic").height
    wait_for(lambda: desktop.geometry(window).height() > skin_height, "the offer")
    area = desktop.geometry(window)
    desktop.click(QPoint(area.center().x(), area.bottom() - 10))
    desktop.press(desktop.window("chargemon (simulated)"), "ctrl+q")
