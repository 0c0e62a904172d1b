import sys

import pytest

from tests.support.commands import run
from tests.support.skins import BLANK, write_skin

pytestmark = pytest.mark.slow

SKIN = BLANK + '[each_slot.a]\ntype = "box"\nbox = [0, 0, 9, 9]\nfill = { dark = "#f00" }'
TESTS = """
import sys

def test_dark(skin_screenshot):
    skin_screenshot("my skin", report="16448573093c0000", mode="dark", scale=2)
    assert "PySide6" not in sys.modules

def test_slip(skin_screenshot):
    skin_screenshot("my skin", mood="dark")
"""
CHANGED = """
def test_changed(skin_screenshot):
    skin_screenshot("changed", "test_dark", report="16448573093c0000", mode="dark", scale=2)
"""


@pytest.fixture
def run_pytest(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    command = [sys.executable, "-m", "pytest", "-p", "chargemon.skin.authoring.pytest_plugin"]
    return lambda *words: run([*command, *words], cwd=tmp_path).stdout


def test_the_fixture_finds_a_skin_beside_the_test_and_in_the_root(tmp_path, run_pytest):
    tests = """
def test_found(skin_screenshot):
    skin_screenshot("beside")
    skin_screenshot(".")

def test_lost(skin_screenshot):
    skin_screenshot("./gone")
"""
    files = {"pytest.ini": "", "tests/beside/skin.toml": SKIN, "tests/test_mine.py": tests}
    write_skin(tmp_path / "project", SKIN, files)
    output = run_pytest("project/tests", "--update-skin-screenshots")
    assert "1 failed, 1 passed" in output
    assert f"no skin at ./gone, relative to {tmp_path} or " in output


def test_the_fixture_stores_one_picture_and_fails_when_it_changes(tmp_path, run_pytest):
    write_skin(tmp_path / "my skin", SKIN)
    (tmp_path / "test_mine.py").write_text(TESTS)
    output = run_pytest("--update-skin-screenshots")
    assert "1 failed, 1 passed" in output
    assert 'Did you mean "mode"?' in output
    assert "states.toml" not in output
    assert [path.name for path in tmp_path.glob("screenshots/test_mine/*")] == ["test_dark.png"]

    write_skin(tmp_path / "changed", SKIN.replace("#f00", "#00f"))
    (tmp_path / "test_mine.py").write_text(TESTS + CHANGED)
    output = run_pytest("-k", "not slip")
    assert "1 failed, 1 passed" in output
    assert "648 pixels differ" in output
