from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
import tomlkit
from hypothesis import given
from hypothesis import strategies as st

from htcharger.boards.interface import CellSpec, Setting
from htcharger.boards.parameters import check_setting
from htcharger.boards.registry import BOARD_NAMES, board_class
from htcharger.errors import UserError
from htcharger.scenarios.actions import (
    ACTION_KEYS,
    ALL_KEYS,
    Discharge,
    Insert,
    Remove,
    Replug,
    Vbus,
    action_table,
    parse_action,
)
from htcharger.scenarios.load import MAX_BYTES, MAX_EVENTS, load_scenario, parse_scenario

SAMPLE = Path(__file__).with_name("format-1.toml")
INSERT = {"at": "0s", "do": "insert", "slot": 1, "cell": "nimh-aa"}


def parse(*events, **top):
    return parse_scenario(tomlkit.dumps({"format": 1, **top, "event": events}), "mine.toml")


def refusal(*events, **top):
    with pytest.raises(UserError) as caught:
        parse(*events, **top)
    return str(caught.value)


def test_format_1_still_opens():
    scenario = load_scenario(SAMPLE)
    assert (scenario.board, scenario.seed, scenario.duration_s) == ("ht82a620r", 7, 5400)
    assert scenario.parameters == {"single_ma": 400}
    assert scenario.steps == (
        (0, Insert(1, CellSpec("nimh-aa", 12.5, 1900, False, 1))),
        (90, Discharge(1, True)),
        (300, Vbus(3.5)),
        (360, Replug()),
        (3600, Remove(1)),
    )
    assert scenario.warnings == ()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_saved_on_windows_is_the_same(tmp_path, encoding):
    path = tmp_path / SAMPLE.name
    path.write_text(f"# at 25 °C\n{SAMPLE.read_text()}", encoding=encoding, newline="\r\n")
    assert load_scenario(path) == replace(load_scenario(SAMPLE), path=path)


def test_full_width_letters_and_digits_change_nothing():
    def full_width(text):
        return "".join(chr(ord(char) + 0xFEE0) for char in text)

    assert parse({key: full_width(str(value)) for key, value in INSERT.items()}) == parse(INSERT)


def test_letter_case_and_quoted_numbers_change_nothing():
    typed = {"At": "5 Min", "DO": "Insert", "slot": "1", "cell": "NiMH AA", "charge-pct": "20"}
    assert parse(typed, Board="HT82A620R", Parameters={"Single_mA": 400}) == parse(
        {**INSERT, "at": "5m", "charge_pct": 20}, parameters={"single_ma": 400}
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"cell": "nimh-ab"},
            'key "cell": "nimh-ab" is not a kind of cell. Did you mean "nimh-aa"?',
        ),
        ({"do": "insrt"}, 'key "do": "insrt" is not an action. Did you mean "insert"?'),
        ({"charge": 5}, '"charge" is not a key of an event. Did you mean "charge_pct"?'),
        ({"volts": 5}, '"volts" is not a key of "insert". '),
        ({"slot": 3}, 'key "slot": ht82a620r has no slot 3. Choose from: 1, 2.'),
        ({"slot": 0}, 'key "slot": ht82a620r has no slot 0.'),
        ({"slot": 1.5}, 'key "slot": 1.5 is not a whole number.'),
        ({"slot": True}, 'key "slot": true is not a whole number.'),
        ({"slot": 1}, 'key "slot": Slot 1 already holds a cell.'),
        ({"Slot": 2}, 'key "slot" is given twice.'),
        ({"charge_pct": 101}, 'key "charge_pct": 101 is not a number from 0 to 100.'),
        ({"charge_pct": float("nan")}, 'key "charge_pct": nan is not a number from 0 to 100.'),
        ({"charge_pct": "2,5"}, 'key "charge_pct": "2,5" is not a number from 0 to 100. Write'),
        ({"capacity_mah": 2}, 'key "capacity_mah": 2 is not a number from 10 to 100000.'),
        ({"capacity_mah": 10**400}, 'key "capacity_mah": so large a number is not'),
        ({"reversed": 1}, 'key "reversed": 1 is neither true nor false.'),
        ({"series": 2}, 'key "series": ht82a620r takes only 1 in series, not 2.'),
        ({"cell": "li-ion"}, 'key "cell": ht82a620r holds only AA and AAA cells'),
        ({"at": 90}, 'key "at": 90 is not a time.'),
        ({"duration": "1h"}, 'key "duration" belongs at the top of the file'),
    ],
)
def test_an_error_names_the_file_the_event_and_the_key(change, message):
    second = {**INSERT, "slot": 2, **change}
    assert refusal(INSERT, second).startswith(f"mine.toml: event 2: {message}")


@pytest.mark.parametrize(
    ("event", "message"),
    [
        ({"do": "remove", "slot": 1}, 'key "slot": Slot 1 is empty'),
        ({"do": "remove"}, 'key "slot" is missing. Add, for example, slot = 1.'),
        ({"do": "vbus", "volts": 50}, 'key "volts": 50 is not a number from 0 to 6.'),
        ({"do": "set", "name": "a", "value": 1}, 'key "name": ht82a620r has no input'),
        ({}, 'key "do" is missing.'),
    ],
)
def test_the_other_actions_are_checked(event, message):
    assert refusal({"at": "1m", **event}).startswith(f"mine.toml: event 1: {message}")


@pytest.mark.parametrize(
    ("top", "message"),
    [
        ({"format": 2, "new_key": 1}, 'key "format": 2 is newer than format 1. Upgrade'),
        ({"format": 0}, 'key "format": there is no format 0.'),
        ({"board": "craddle"}, 'key "board": "craddle" is not a board. Did you mean "cradle"?'),
        ({"events": []}, '"events" is not a key of a scenario. Did you mean "event"?'),
        ({"seed": "x"}, 'key "seed": "x" is not a whole number.'),
        ({"duration": "400d"}, 'key "duration": "400d" is over the limit'),
        ({"parameters": 5}, 'key "parameters": 5 is not a table'),
        ({"parameters": {"single_m": 1}}, 'key "parameters": "single_m" is not a parameter of'),
        ({"parameters": {"single_ma": -1}}, 'key "parameters": key "single_ma": -1 is not a'),
    ],
)
def test_the_top_of_the_file_is_checked(top, message):
    assert refusal(**top).startswith(f"mine.toml: {message}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "it is empty"),
        ('[event]\nat = "0s"', "in double brackets"),
        ("event = [1]", "event 1: 1 is not a table"),
        ("duration = 12h", 'Put text in "quotes"'),
    ],
)
def test_slips_in_the_toml_are_explained(text, message):
    with pytest.raises(UserError, match=message):
        parse_scenario(text)


def test_events_play_in_order_of_time_and_odd_timing_is_pointed_out():
    scenario = parse({"at": "2h", "do": "remove", "slot": 1}, INSERT, duration="1h")
    assert [step.at_s for step in scenario.steps] == [0, 7200]
    out_of_order, too_late = scenario.warnings
    assert out_of_order.startswith('mine.toml: event 2: key "at": 0s is earlier')
    assert too_late.startswith('mine.toml: event 1: key "at": 2h is after the duration of 1h')


def test_with_no_duration_it_runs_twelve_hours_past_the_last_event():
    assert parse({**INSERT, "at": "20h"}).duration_s == 32 * 3600


def test_size_limits(tmp_path):
    with pytest.raises(UserError, match="over the limit of 10,000"):
        parse_scenario("[[event]]\n" * (MAX_EVENTS + 1))
    (tmp_path / "big.toml").write_text("#" * (MAX_BYTES + 1))
    with pytest.raises(UserError, match="over the limit"):
        load_scenario(tmp_path / "big.toml")


def test_a_name_is_a_shipped_scenario_first_and_then_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("demo", "mine.toml"):
        Path(name).write_text("seed = 99")
    assert [load_scenario(name).seed for name in ("Demo", "./demo", "mine")] == [1, 99, 99]
    with pytest.raises(UserError, match=r'neither a file nor a shipped.*Did you mean "default"'):
        load_scenario("defalt")
    with pytest.raises(UserError, match=r"Cannot read gone\.toml"):
        load_scenario("gone.toml")


@pytest.mark.parametrize(
    ("setting", "written", "value"),
    [
        (Setting("a", False, ""), "On", True),
        (Setting("a", 1, "", limits=(0, 5)), 2.0, 2),
        (Setting("a", 1.0, ""), 2, 2.0),
        (Setting("a", "low", "", choices=("low", "high")), "HIGH", "high"),
    ],
)
def test_a_setting_gets_the_type_of_its_default(setting, written, value):
    checked = check_setting(setting, written)
    assert (checked, type(checked)) == (value, type(value))


def test_an_action_reads_back_from_its_table_and_from_plain_words():
    board = board_class("ht82a620r")
    for _, action in load_scenario(SAMPLE).steps:
        table = action_table(action)
        assert parse_action(table, board) == action
        assert parse_action({key: str(value) for key, value in table.items()}, board) == action


WORDS = st.sampled_from([*ACTION_KEYS, "nimh-aa", "li-ion", "0s", "5m", "on", 1, 2, 3, 50])
VALUES = (
    WORDS | st.integers() | st.floats() | st.booleans() | st.text() | st.dates() | st.lists(WORDS)
)


@pytest.mark.slow
@given(
    st.sampled_from(BOARD_NAMES),
    st.lists(st.dictionaries(st.sampled_from(["at", *ALL_KEYS]), VALUES, max_size=2), max_size=3),
)
def test_any_values_load_or_are_refused_in_words(board, changes):
    with suppress(UserError):
        scenario = parse(*({**INSERT, **change} for change in changes), board=board)
        assert len(scenario.steps) == len(changes)


@pytest.mark.parametrize(
    "headings", ["[event] [event]", "[[event]] [event]", "[event] [[event]]", "[Event] [Event]"]
)
def test_events_in_single_brackets_are_told_to_double_them(headings):
    text = "".join(f'{heading}\nat = "0s"\ndo = "replug"\n' for heading in headings.split())
    with pytest.raises(UserError, match=r"\[\[event\]\], in double brackets"):
        parse_scenario(text)
