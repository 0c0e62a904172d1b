import pytest

from chargemon.reading import Estimate
from chargemon.ui.roster import NamedCharger, Overview
from chargemon.ui.tray.status_text import tooltip
from tests.support.readings import reading

BUSY = reading("charging", "charging", estimates=(Estimate(64, 39_000),) * 2)


def on_windows(*names, title="chargemon", event=BUSY):
    chargers = tuple(NamedCharger(name, event) for name in names)
    text = tooltip(title, Overview(chargers, chargers[0]), 127)
    assert len(text.encode("utf-16-le")) <= 2 * 127
    return text.splitlines()


def test_a_tooltip_that_fits_is_whole(qapp):
    event = reading("charging", estimates=(Estimate(64, 39_000), None))
    assert "most likely" in on_windows("", event=event)[1]


@pytest.mark.parametrize("title", ["chargemon", "chargemon (simulated)"])
def test_two_charging_cells_keep_their_figures(qapp, title):
    first, *slots = on_windows("Desk", title=title)
    assert (first, slots[0]) == (title, "Desk")
    assert slots[1:] == [f"Battery{n}: Charging, estimated 64 %, 10:50 left" for n in (1, 2)]


@pytest.mark.parametrize("name", ["Desk", "🔋" * 40])
def test_what_cannot_fit_goes_by_whole_lines(qapp, name):
    *lines, last = on_windows(name, "Shed")
    assert (lines[1], last) == (name, "…")
    assert all(line.endswith(" left") for line in lines if line.startswith("Battery"))
