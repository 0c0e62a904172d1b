"""`vcharger boards`, and docs/boards.md, tell what the boards really take."""

import json
import re

import pytest

from htcharger.boards.registry import BOARD_NAMES, board_class
from htcharger.cli.main import main
from htcharger.scenarios.load import parse_scenario, shipped_names
from tests.support.board_docs import HEADING, rows
from tests.support.commands import ROOT


@pytest.fixture
def boards(capsys):
    def boards(*words, status=0):
        assert main(["boards", *words]) == status
        return capsys.readouterr()

    return boards


def test_the_json_has_every_board_and_the_documented_keys(boards):
    listed = json.loads(boards("--json").out)
    assert tuple(each["name"] for each in listed) == BOARD_NAMES
    assert [each["has_report"] for each in listed] == [True, True, True, False, False]
    assert list(listed[1]) == [
        *("name", "title", "slots", "cells", "series", "has_discharge", "has_report"),
        *("supply", "inputs", "parameters"),
    ]
    assert listed[1]["parameters"][0] == {
        "name": "present_volts",
        "default": 0.3,
        "meaning": "a slot above this holds a cell",
        "by_holtek": True,
        "limits": [0.1, 2],
        "choices": [],
    }


@pytest.mark.parametrize("name", BOARD_NAMES)
def test_the_listed_defaults_can_be_pasted_into_a_scenario(boards, name):
    text = boards(name.upper()).out
    assert text.startswith(f"{name}: ")
    assert text in boards().out
    pairs = re.findall(r'^    (\w+) +("[^"]*"|\S+) +(Holtek|ours)\b', text.split("table:")[1], re.M)
    lines = [f"{key} = {value}" for key, value, _ in pairs]
    scenario = parse_scenario("\n".join([f'board = "{name}"', "[parameters]", *lines]))
    settings = board_class(name).parameters
    assert scenario.parameters == {each.name: each.default for each in settings}
    assert [source == "Holtek" for *_, source in pairs] == [each.by_holtek for each in settings]


def test_a_misspelt_board_gets_the_nearest_name(boards):
    assert 'Did you mean "ht46r52a"?' in boards("ht46r52", status=1).err


@pytest.mark.parametrize("name", BOARD_NAMES[1:])
def test_the_manual_has_the_boards_table_and_its_scenarios(name):
    page = (ROOT / "docs/boards.md").read_text(encoding="utf-8")
    section = page.split(f"\n## `{name}`")[1].split("\n## ")[0]
    table = section.split(HEADING)[1].split("\n\n")[0].splitlines()
    assert [row for row in table if row.startswith("| `")] == list(rows(board_class(name)))
    named = set(re.findall(rf"`({name}-[\w-]+)`", section))
    assert named == {each for each in shipped_names() if each.startswith(name)}
