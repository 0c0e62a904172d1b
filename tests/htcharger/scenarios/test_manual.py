"""docs/scenarios.md, against what the program does."""

import json
import re

import pytest

from htcharger.cells.kinds import KINDS
from htcharger.cli.main import main
from htcharger.outputs.text import COLUMNS
from htcharger.scenarios.actions import ACTION_KEYS, ALL_KEYS
from htcharger.scenarios.load import load_scenario, shipped_names
from tests.support.commands import ROOT

PAGE = (ROOT / "docs/scenarios.md").read_text(encoding="utf-8")


def block(start):
    return re.search(f"```{re.escape(start)}\n(.*?)```", PAGE, re.DOTALL)[1]


def without_figures(text):
    return re.sub(r"\d+(\.\d+)?", "0", text)


@pytest.fixture
def simulate(tmp_path, capsys):
    (path := tmp_path / "mine.toml").write_text(block("toml"))

    def run(*options):
        assert main(["simulate", str(path), *options]) == 0
        return capsys.readouterr().out

    return run


def test_the_example_prints_the_timeline_shown(simulate):
    shown = block("\n$ vcharger simulate mine.toml")
    assert without_figures(simulate()) == without_figures(shown)


def test_the_example_prints_the_json_shown(simulate):
    shown = json.dumps(json.loads(block("json")))
    assert without_figures(simulate("--json").strip()) == without_figures(shown)


def test_the_page_names_every_scenario_action_key_kind_and_column():
    ours = [name for name in shipped_names() if load_scenario(name).board == "ht82a620r"]
    words = [*ours, *ACTION_KEYS, *ALL_KEYS, *KINDS, *COLUMNS]
    assert [word for word in words if f"`{word}`" not in PAGE] == []
