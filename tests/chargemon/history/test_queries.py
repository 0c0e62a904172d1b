"""Searching and sorting records, naming cells, and what the estimate reads from the history."""

import json
from contextlib import nullcontext
from dataclasses import replace
from datetime import timedelta

import pytest

from chargemon.history.cells import (
    CapacityTest,
    Cell,
    all_cells,
    assign,
    best_pairs,
    find_cell,
    save_cell,
)
from chargemon.history.earlier import earlier_charges
from chargemon.history.export import charge_json, json_pieces
from chargemon.history.stages import latest_mah, stages, stages_so_far
from chargemon.history.stays import save_stay, stay_of
from chargemon.tracking.stay import NamedCell
from htcharger.errors import UserError
from htcharger.protocol.report import Size
from tests.support.charges import START
from tests.support.stories import Story

TEST = "72s charging 1.48, 28s complete 1.42, 3600s discharging 1.2, 720s charging 1.0"


def save(store, steps, **options):
    """Return the record of the story's last cell."""
    ids = [save_stay(store, stay, 0) for stay in Story(steps, **options).stays]
    return store.charge(ids[-1])


def test_a_stay_comes_back_from_its_record_as_it_was(store):
    save_cell(store, Cell("A1", None, 1900))
    story = Story(f"9s empty, {TEST}, 100s silent, 200s charging 1.0, named a1 mine")
    for left in ("", "1s unplugged, 9s empty"):
        (stay,) = story.then(left).stays
        back = stay_of(store, store.charge(save_stay(store, stay, store.last_id())))
        cell = NamedCell("A1", 1900, pytest.approx(150, abs=1))
        assert back == stay._replace(key=1, cell=cell, curve=stay.whole_curve(), tally=back.tally)
        assert back.capacity_tests == stay.capacity_tests


def test_a_record_holds_the_stays_sums(store):
    charge = save(store, f"{TEST}, 100s silent, 36.2s charging 1.0")
    assert (charge.charging_s, charge.discharging_s, charge.unwatched_s) == (827.8, 3600, 100.2)
    assert (charge.current_ma, charge.peak_at_s, charge.from_rest) == (500, 3700, False)
    assert charge.capacity_test[:3] == ("counted", None, pytest.approx(150, abs=1))
    assert store.measurements(charge.id) == [(3700, charge.capacity_test.mah)]


def test_a_record_as_json(store):
    story = Story("", is_virtual=True)
    for steps in (TEST, "100s silent, 30s charging 1.0, 9.77s charging 1.01, 9s complete 1.0"):
        story.then(steps)
        story.t_s += 0.07
    charge = store.charge(save_stay(store, story.then("9s empty").stays[0], 0))
    assert charge_json(store, charge, 5, START) == {
        **{"id": 1, "label": "", "cell": None, "port": "1-2", "slot": 1, "size": "AA"},
        **{"outcome": "complete", "simulated": True, "started": "2025-03-01T09:00:00+00:00"},
        **dict.fromkeys(["ended", "last_seen"], "2025-03-01T10:16:08+00:00"),
        **{"duration_s": 4568.6, "charging_s": 831.6, "discharging_s": 3600, "unwatched_s": 100.3},
        **{"end_at_s": 4559.8, "peak_at_s": 4550.1, "peak_count": 207, "peak_volts": 1.035},
        **{"estimated_in_mah": 115.5, "estimated_out_mah": 150, "measured_mah": 150},
        "capacity_test": {"state": "counted", "reason": None},
    }


@pytest.mark.parametrize(("seconds", "outcome"), [(120, "charging"), (121, "interrupted")])
def test_a_charge_that_was_not_seen_for_two_minutes_is_shown_as_interrupted(
    store, seconds, outcome
):
    charge = save(store, "9s charging 1.3")
    assert charge.outcome_at(charge.last_seen.time + timedelta(seconds=seconds)) == outcome
    (exported,) = json.loads("".join(json_pieces(store, [charge], 5)))["charges"]
    assert exported["outcome"] == "interrupted"


def test_a_curve_can_be_read_from_a_given_time_on(store):
    charge = save(store, "9s charging 1.3, 9s complete 1.3")
    times = [[each.t_s for each in store.curve(charge, after_s)] for after_s in (0, 8.8, 9, 17.8)]
    assert times == [[8.8, 9, 17.8], [9, 17.8], [17.8], []]


def test_the_stages_of_a_watched_cell_are_those_of_its_record(store):
    steps = f"720s charging 1.4, {TEST}, 2400s discharging 1.2, 360.2s charging 1.2"
    expected = [("charge", 792, 110), ("discharge", 3600, 150), ("recharge", 720, 100)]
    expected += [("discharge", 2400, 100), ("recharge", 360, 50)]
    for found in (stages(store, save(store, steps)), stages_so_far(Story(steps).stays[0])):
        assert [(kind, round(s), round(mah)) for kind, s, mah in found] == expected
        assert latest_mah(found) == pytest.approx({"charge": 110, "discharge": 100, "recharge": 50})


def test_the_stages_add_up_to_the_records_totals_though_its_curve_is_thinned(store):
    charge = replace(save(store, f"{TEST}, 0.2s charging 1.0"), charging_s=1584, out_mah=300)
    found = [(kind, round(s), round(mah)) for kind, s, mah in stages(store, charge)]
    assert found == [("discharge", 3600, 300), ("recharge", 1440, 100)]


def test_records_are_searched_and_sorted(store):
    save(store, "9s charging 1.3, 9s empty, 9s complete 1.4 AAA, 9s empty, 5s charging 1.3")
    for charge_id, label in enumerate(["b Straße", "C 100%", "a"], 1):
        store.set_label(charge_id, label)
    assign(store, save_cell(store, Cell("Red")), [1, 3])
    found = {text: store.ids(text) for text in ("", "STRASSE", "%", "red", "aaa", "removed", "x")}
    assert list(found.values()) == [[3, 2, 1], [1], [2], [3, 1], [2], [1], []]
    assert store.ids(order="label", descending=False) == [3, 1, 2]
    assert store.ids(order="size") == [2, 3, 1]
    assert store.ids(cell="Red") == [each.id for each in store.of_cell("Red")] == [3, 1]
    assert [each.id for each in store.find([3, 9, 1])] == [3, 1]
    assert [each.id for each in store.newest(2)] == [3, 2]


def test_a_label_is_one_line_of_up_to_200_characters(store):
    charge = save(store, "9s charging 1.3")
    store.set_label(charge.id, f" {'x' * 198}\n\ty ")
    assert store.charge(charge.id).label == f"{'x' * 198} y"
    for label, words in [("x" * 201, "A label has at most 200"), ("\udce9", "A label is plain")]:
        with pytest.raises(UserError, match=words):
            store.set_label(charge.id, label)


@pytest.mark.parametrize("typed", ["set é1", " ＳＥＴ \t É１", "Set\u200b E\u03011\ufe0f"])
def test_names_that_look_the_same_are_one_cell(store, typed):
    save_cell(store, Cell("Set É1"))
    assert find_cell(store, typed).name == "Set É1"
    assert save_cell(store, Cell("SetÉ1")) == "SetÉ1"


def test_of_two_older_names_that_look_the_same_each_is_found_by_its_spelling(store):
    for name in ("Ａ 1", "A 1"):
        store.execute("INSERT INTO cells VALUES (?, NULL, NULL)", [name])
    assert [find_cell(store, typed).name for typed in ("ａ 1", " a  1")] == ["Ａ 1", "A 1"]


def test_a_rating_has_limits_and_a_size_must_fit_the_charges(store):
    for rated_mah in (49, 20_001):
        with pytest.raises(UserError, match="from 50 to 20000 mAh"):
            save_cell(store, Cell("b", None, rated_mah))
    save_cell(store, Cell("C", None, 20_000))
    assign(store, save_cell(store, Cell("b", None, 50)), [save(store, "9s charging 1.3").id])
    with pytest.raises(UserError, match='Charge 1 was of an AA cell, but the size of "b" is AAA'):
        save_cell(store, Cell("b", Size.AAA), "b")
    assert [cell[:5] for cell in all_cells(store)] == [
        ("b", "AA", 50, 1, START),
        ("C", None, 20_000, 0, None),
    ]


def test_a_cell_lists_when_and_where_it_was_measured(store):
    assign(store, save_cell(store, Cell("A1")), [save(store, TEST).id])
    assert find_cell(store, "A1").tests == [(START + timedelta(seconds=3700), 150, 1)]


@pytest.mark.parametrize(("shared_s", "is_refused"), [(5, False), (6, True)])
def test_a_cell_may_seem_to_be_on_two_ports_for_a_moment(store, shared_s, is_refused):
    save(store, "60.2s charging 1.3")
    save(store, f"port 3-1, {60 - shared_s}s silent, 60s charging 1.3")
    save_cell(store, Cell("A1"))
    with pytest.raises(UserError, match="two slots") if is_refused else nullcontext():
        assign(store, "A1", [1, 2])


def measured(mah, size=Size.AA):
    return Cell(str(mah), size, 1000, tests=[CapacityTest(START, each, 1) for each in (5, 9, mah)])


@pytest.mark.parametrize(("mah", "is_worn"), [(794, True), (796, False)])
def test_a_cell_is_worn_only_if_its_health_is_shown_as_under_80_percent(mah, is_worn):
    assert measured(mah).is_worn is is_worn


def test_cells_of_one_size_pair_up_within_ten_percent():
    cells = [*map(measured, (2000, 1000, 1790, 900)), measured(950, Size.AAA), Cell("new", Size.AA)]
    assert best_pairs(cells) == [(measured(900), measured(1000), pytest.approx(10))]


CHARGE = "7200s charging 1.4, 9s complete 1.42, 9s empty"


@pytest.mark.parametrize(
    ("steps", "mah"),
    [
        (CHARGE, 1000),
        (f"600s discharging 1.2, {CHARGE}", 1000),
        (f"600s charging 1.4, 100s silent, {CHARGE}", 1000),
        (f"720s charging 1.4, 36s silent, {CHARGE}", 1105),
        ("61s charging 1.4, 9s complete 1.42", 0),
    ],
)
def test_the_estimate_learns_from_a_charge_since_its_last_break(store, steps, mah):
    assign(store, save_cell(store, Cell("A1")), [save(store, steps).id])
    (earlier,) = earlier_charges(store)
    assert earlier[:5] == ("1-2", False, "AA", "A1", 291)
    ends = [(0, 287), (pytest.approx(mah), 291)] if mah else []
    assert earlier.curve[:1] + earlier.curve[-1:] == ends


@pytest.mark.parametrize(
    "steps",
    [
        "60s charging 1.4, 9s complete 1.42",
        "600s charging 1.4, 9s bad 1.7",
        "600s charging 1.4, 100s silent, 9s complete 1.42",
    ],
)
def test_a_charge_with_no_true_end_teaches_nothing_and_hides_no_older_one(store, steps):
    save(store, f"{CHARGE}, {steps}")
    assert [(each.cell_name, len(each.curve) > 9) for each in earlier_charges(store)] == [
        ("", True)
    ]


def test_only_the_six_newest_charges_of_a_size_have_a_curve(store):
    save(store, ", ".join(["7200s charging 1.4 AAA, 9s complete 1.4 AAA, 9s empty", *[CHARGE] * 7]))
    assert [bool(each.curve) for each in earlier_charges(store)] == [True] * 6 + [False, True]
