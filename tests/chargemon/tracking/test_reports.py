"""Which reports are believed, what they mean on other firmwares, and where some were missed."""

import pytest

from chargemon.reading import Trouble
from tests.support.charges import UNPLUGGED, cell, hold, reading, reading_of
from tests.support.stories import Account


def fields(word):
    """A count stands for a charging cell, and a name for a state."""
    if word.isdigit():
        return cell("charging", 0)._replace(voltage_count=int(word))
    return cell(word, 1.35)


def believed(words, step_s=0.2, end=None):
    """The places of the reports that are believed."""
    account = Account(estimates=False)
    for place, word in enumerate(words.split()):
        account.handle(reading(place * step_s, fields(word)))
    if end:
        account.handle(UNPLUGGED._replace(trouble=end))
    events = (each.event for each in account.situations)
    return [round(event.t_s / step_s) for event in events if hasattr(event, "t_s")]


@pytest.mark.parametrize(
    ("words", "step_s", "expected"),
    [
        ("276", 0.2, []),
        ("276 276 276", 0.2, [0, 1, 2]),
        ("276 276 complete 276", 0.2, [0, 1, 3]),
        ("276 276 complete complete", 0.2, [0, 1, 2, 3]),
        ("276 276 complete bad complete", 0.2, [0, 1, 2, 4]),
        ("276 276 277 276", 0.2, [0, 1, 3]),
        ("276 276 284 284", 0.2, [0, 1, 2, 3]),
        ("276 276 285 285", 0.2, [0, 1]),
        ("276 276" + " 300" * 10, 0.2, [0, 1]),
        ("276 276" + " 300" * 3, 1, [0, 1, 2, 4]),  # a leap has to last two seconds
        ("276 276 280 277", 0.2, [0, 1, 2]),
        ("276 276 281 277", 0.2, [0, 1]),
        # When reports come seldom, neighbours need not agree, unless one contradicts itself.
        ("276 276 278 276", 10, [0, 1, 2]),
        ("276 276 discharging complete", 10, [0, 1, 2]),
        ("276 276 discharging complete", 0.2, [0, 1]),
        ("276 276 discharging complete", 0.4, [0, 1, 2]),
        ("276 276 340", 700, [0, 1, 2]),
        ("276 276 341", 700, [0, 1]),
        ("276 276 277", 500, [0, 1]),
    ],
)
def test_a_change_is_believed_once_a_later_report_bears_it_out(words, step_s, expected):
    assert believed(words, step_s) == expected


@pytest.mark.parametrize(
    ("words", "end", "expected"),
    [
        ("276", Trouble.ENDED, [0]),
        ("276 276 complete", Trouble.ENDED, [0, 1, 2]),
        ("276 276 400 278", Trouble.ENDED, [0, 1, 3]),
        ("276 276 400", Trouble.ENDED, [0, 1]),
        ("276 276 complete", Trouble.NO_CHARGER, [0, 1]),
    ],
)
def test_the_last_report_of_a_recording_is_believed_unless_it_looks_garbled(words, end, expected):
    assert believed(words, end=end) == expected


@pytest.mark.parametrize(
    ("four_bytes", "state"),
    [
        ("12448000", "charging"),  # its firmware has only one charging bit
        ("10448573", "charging"),  # and knows no sizes
        ("10448003", "charging"),
        ("10448070", "charging"),
        ("10448000", "empty"),
        ("08448000", "discharging"),
        ("16448573 08448000", "empty"),
        ("16448573 10448573", "empty"),
        ("16448573 12448573", "charging"),
        ("16448573 12448000", "stopped"),
        ("16448573 10000000 12448573", "stopped"),  # that bit was set for an empty slot
        ("16448573 92448000 12448573", "stopped"),  # and here for a complete cell
        ("16448573 10000000 06448573", "charging"),
        ("10000000 12448573", "charging"),
        ("16448573 0a448000", "discharging"),
    ],
)
@pytest.mark.parametrize("slot", [1, 2])
def test_a_lone_bit_is_read_by_the_firmwares_habits(four_bytes, state, slot):
    account = Account(estimates=False)
    for t_s, own in enumerate(word for word in four_bytes.split() for _ in range(2)):
        account.handle(reading_of(t_s, bytes.fromhex(own.rjust(8 * slot, "0").ljust(16, "0"))))
    found = account.now.event.slots[slot - 1]
    assert (found.slot, found.state, found.voltage_count) == (slot, state, 274)
    assert (found.percent is None) == (found.remaining_min is None) == (state != "charging")


@pytest.mark.parametrize(("report", "slot"), [("12448573 42000000", 0), ("22448000 12448573", 1)])
def test_a_lone_charging_bit_beside_a_faulty_cell_is_a_stopped_cell(report, slot):
    account = Account(estimates=False)
    for t_s in range(9):
        account.handle(reading_of(t_s, bytes.fromhex(report)))
    assert account.now.event.slots[slot].state == "stopped"


@pytest.mark.parametrize(
    ("step_s", "pause_s", "is_gap"),
    [
        *((0.25, 5, False), (0.25, 6, True), (10, 80, False), (10, 81, True)),
        *((100, 600, False), (100, 601, True)),
    ],
)
def test_a_gap_is_a_pause_far_longer_than_the_usual_step(step_s, pause_s, is_gap):
    account = Account(estimates=False)
    for start_s in (0, 3 * step_s + pause_s):
        hold(account, start_s, start_s + 3 * step_s, cell("complete", 1.4), step_s=step_s)
    assert any(sample.after_gap for sample in account.now.stays[0].curve) == is_gap


def test_a_gap_is_not_lost_when_the_report_before_it_is_believed_late():
    account = Account(estimates=False)
    for t_s, count in [(0, 276), (1, 276), (2, 277), (302, 278), (303, 278)]:
        account.handle(reading(t_s, fields(str(count))))
    assert account.now.stays[0].tally.unwatched_s == 300


def test_half_a_minute_of_garbage_is_reported_once():
    account = Account(estimates=False)
    for start in (0, 200):
        hold(account, start / 5, start / 5 + 0.2, cell("charging", 1.35), step_s=0.2)
        for index in range(2, 190):
            account.handle(reading_of((start + index) / 5, bytes([0xC0 + index % 64, *bytes(7)])))
            assert hasattr(account.now.event, "trouble") == (index > 150)
    outages = [each.event for each in account.situations if hasattr(each.event, "trouble")]
    assert outages == 2 * [
        ("1-2", Trouble.SILENT, "hid sends only garbled reports. Replug the charger.")
    ]
