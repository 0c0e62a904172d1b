from tests.support.commands import CHARGEMON, chargemon, wait_for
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


def test_with_no_display_the_demo_plays_in_the_terminal(monkeypatch):
    monkeypatch.delenv("QT_QPA_PLATFORM")
    done = chargemon("--demo", "--speed", 10_000)
    assert done.returncode == 0
    assert "there is no display" in done.stderr
    assert "Charging" in done.stdout
    assert done.stdout.splitlines()[-1].count("Charge complete") == 2
