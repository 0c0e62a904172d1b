"""A charger's latch, its outages, and its moves from port to port."""

import pytest

from chargemon.reading import CellPast, Outage, Trouble
from tests.support.charges import cell, hold
from tests.support.stories import Account, Story

CHARGING = "60s charging 1.35"


@pytest.mark.parametrize(
    ("steps", "latched"),
    [
        ("9s bad 1.7", True),
        ("9s empty + reversed 0", True),
        ("9s bad 1.7, 60s empty", True),
        ("9s bad 1.7, 9s unplugged", False),
        ("9s bad 1.7, 9s empty + charging 1.3", False),
        (f"{CHARGING}, 5s stopped 1.3", False),
        (f"{CHARGING}, 5.2s stopped 1.3", True),
        (f"{CHARGING}, 4s stopped 1.3, {CHARGING}, 4s stopped 1.3", False),
        (f"{CHARGING}, 4s stopped 1.3, 9s silent, 4s stopped 1.3", False),
        ("60s stopped 1.3 + discharging 1.3", False),
        ("60s charging 1.3 + stopped 1.3", False),
        ("60s complete 1.4", False),
    ],
)
def test_a_faulty_cell_or_a_lasting_stop_latches_the_charger(steps, latched):
    assert Story(steps).now.latched is latched


@pytest.mark.parametrize(
    ("then", "states"),
    [
        ("1s discharging 1.3 + empty", ("discharging", "complete")),
        ("2s empty", ("charging", "complete")),
        ("9s empty", ("empty", "empty")),
        ("9s unplugged", ("charging", "complete")),
        ("9s unplugged, 4s empty", ("charging", "complete")),
        ("1s empty, 9s unplugged", ("empty", "empty")),
    ],
)
def test_a_slot_is_not_called_empty_for_a_loose_contact_or_a_restart(then, states):
    assert Story(f"{CHARGING} + complete 1.4, {then}").now.lasting_states == states


def test_an_outage_of_the_source_is_one_of_each_charger_that_was_there():
    story = Story(
        f"{CHARGING}, port 2-1, 9s empty, 1s unplugged, port 3-1, 9s bad 1.7 AAA, 1s silent"
    )
    outage = Outage(None, Trouble.NO_CHARGER, "None is plugged in.")
    situations = story.tracker.handle(outage)
    assert [each.event for each in situations] == [
        outage._replace(port=port) for port in ("1-2", "3-1", None)
    ]
    assert situations[0].stays[0].state == "charging"


def test_a_charger_that_is_plugged_in_while_we_watch_starts_from_rest():
    story = Story()
    story.handle(Outage(None, Trouble.NO_CHARGER, ""))
    story.handle(Outage(None, Trouble.SILENT, ""))
    assert story.then(CHARGING).now.stays[0].from_rest


@pytest.mark.parametrize(("charger_t_s", "from_rest"), [(1.9, True), (2, False)])
def test_a_virtual_charger_that_has_just_started_starts_from_rest(charger_t_s, from_rest):
    hold(account := Account(), 50, 52, cell("charging", 1.3), charger_t_s=charger_t_s)
    assert account.now.stays[0].from_rest is from_rest


def test_the_end_of_one_chargers_recording_leaves_the_others_last_report_in_doubt():
    story = Story()
    for story.port in ("1-2", "3-1"):
        story.handle(story.reading("charging 1.35"))
    story.handle(Outage("3-1", Trouble.ENDED, ""))
    assert [stay.port for stay in story.stays] == ["3-1"]


BOTH = f"{CHARGING} + charging 1.3"
MOVE = "20s unplugged, port 3-1"


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        (f"{CHARGING}, {MOVE}, 1s charging 1.35", ["3-1"]),
        (f"{CHARGING}, {MOVE}, 4s empty, 9s charging 1.35", ["3-1"]),
        (f"{CHARGING}, {MOVE}, 6s empty, 9s charging 1.35", ["1-2", "3-1"]),
        (f"{CHARGING}, {MOVE}, 9s charging 1.2", ["1-2", "3-1"]),
        (f"{CHARGING}, {MOVE}, 9s empty + charging 1.35", ["1-2", "3-1"]),
        (f"{BOTH}, {MOVE}, 9s empty + charging 1.3", ["left", "3-1"]),
        (f"{BOTH}, {MOVE}, 9s charging 1.35 + charging 1.3 AAA", ["1-2", "1-2", "3-1", "3-1"]),
        (f"{CHARGING}, 590s unplugged, port 3-1, {CHARGING}", ["3-1"]),
        (f"{CHARGING}, 610s unplugged, port 3-1, {CHARGING}", ["left", "3-1"]),
        # With no word of an unplug, the old port gets three seconds to speak up.
        (f"{CHARGING}, restart, port 3-1, 2s charging 1.35", ["1-2"]),
        (f"{CHARGING}, restart, port 3-1, 4s charging 1.35", ["3-1"]),
    ],
)
def test_a_charger_has_moved_only_if_its_cells_are_soon_seen_on_another_port(steps, expected):
    assert ["left" if stay.left else stay.port for stay in Story(steps).stays] == expected


def test_a_move_is_told_once():
    story = Story(f"{CHARGING}, {MOVE}")
    story.situations.clear()
    gone, arrived, *later = story.then(CHARGING).situations
    message = "The charger on port 1-2 has moved to port 3-1."
    assert (gone.event, gone.stays) == (("1-2", Trouble.NO_CHARGER, message), (None, None))
    assert (arrived.port, arrived.moved_from) == ("3-1", "1-2")
    assert {each.moved_from for each in later} == {None}


def test_a_real_charger_is_never_a_virtual_one_that_has_moved():
    story = Story(f"{CHARGING}, {MOVE}", is_virtual=True)
    story.is_virtual = False
    assert len(story.then(CHARGING).stays) == 2


def test_a_report_that_is_not_yet_believed_has_an_estimate_only_where_it_says_charging():
    story = Story("1s empty, 1s charging 1.25", estimates=True)
    believed, _ = story.now.event.estimates

    def estimates(slots):
        return story.tracker.with_estimates(story.reading(slots)).estimates

    assert estimates("charging 1.45") == (believed, None)
    assert estimates("complete 1.25") == (None, None)
    old, new = estimates("charging 1.45 + charging 1.45")
    assert old.percent < 10 < 60 < new.percent
    assert story.tracker.stays == [story.now.stays[0]]
    story.then("9s unplugged")
    assert estimates("charging 1.45 AAA")[0].percent > 60


def test_the_estimate_starts_anew_with_a_corrected_scale_and_can_be_turned_off():
    story = Story("1s empty, 1s charging 1.25", estimates=True)
    assert story.then("1s charging 1.25").now.event.estimates[0].percent < 10
    story.tracker.mv_per_count *= 1.15
    assert story.then("1s charging 1.25").now.event.estimates[0].percent > 50
    assert Story(CHARGING).now.event.estimates == (None, None)


def test_a_steady_charge_is_not_estimated_anew_for_each_report():
    asked = []
    Story("9s charging 1.25", estimates=True, recall=lambda *_: asked.append(1) or CellPast())
    assert len(asked) == 1
