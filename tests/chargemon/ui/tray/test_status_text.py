import pytest

from chargemon.reading import Estimate
from chargemon.ui.charger_list import NamedCharger, Overview
from chargemon.ui.tray.status_text import status_lines, tooltip
from tests.support.readings import reading

BUSY = reading("charging", "charging", estimates=(Estimate(64, 39_000),) * 2)


def on_windows(*names, title="chargemon", event=BUSY, most_units=127):
    chargers = tuple(NamedCharger(name, event) for name in names)
    text = tooltip(title, Overview(chargers, chargers[0]), most_units)
    assert len(text.encode("utf-16-le")) <= 2 * most_units
    return text.splitlines()


def test_a_tooltip_that_fits_is_whole(qapp):
    event = reading("charging", estimates=(Estimate(64, 39_000), None))
    lines = on_windows("", event=event, most_units=200)
    assert ("most likely" in lines[1], "Charger says" in lines[2]) == (True, True)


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


@pytest.mark.parametrize(
    ("range_min", "figures"),
    [
        ((65, 95), "1:20 left (most likely 1:05 to 1:35)"),
        ((0, 164), "roughly 1:30 left"),
    ],
)
def test_a_range_that_says_nothing_is_left_out(qapp, range_min, figures):
    estimate = Estimate(64, 78 * 60, (range_min[0] * 60, range_min[1] * 60))
    charger = NamedCharger("", reading("charging", estimates=(estimate, None)))
    assert status_lines(charger, in_detail=True)[0].endswith(f"64 %, {figures}")
