import sys

from tests.support.commands import run
from tests.support.skins import BLANK, write_skin

SKIN = BLANK + '[each_slot.a]\ntype = "box"\nbox = [0, 0, 9, 9]\nfill = { dark = "#f00" }'
TESTS = """
import sys

def test_dark(skin_screenshot):
    skin_screenshot("my skin", report="16448573093c0000", mode="dark", scale=2)
    assert "PySide6" not in sys.modules

def test_slip(skin_screenshot):
    skin_screenshot("my skin", mood="dark")
"""


def test_the_fixture_stores_one_picture_and_fails_when_it_changes(tmp_path, monkeypatch):
    def pytest(*words):
        plugin = "chargemon.skin.authoring.pytest_plugin"
        return run([sys.executable, "-m", "pytest", "-p", plugin, *words], cwd=tmp_path).stdout

    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    write_skin(tmp_path / "my skin", SKIN)
    (tmp_path / "test_mine.py").write_text(TESTS)
    output = pytest("--update-skin-screenshots")
    assert "1 failed, 1 passed" in output
    assert 'Did you mean "mode"?' in output
    assert [path.name for path in tmp_path.glob("screenshots/test_mine/*")] == ["test_dark.png"]
    assert "1 passed" in pytest("-k", "dark")
    write_skin(tmp_path / "my skin", SKIN.replace("#f00", "#00f"))
    assert "648 pixels differ" in pytest("-k", "dark")
