import pytest
from platformdirs import PlatformDirs

from chargemon.cli.main import main
from chargemon.folders import config_dir, data_dir, log_dir
from chargemon.settings import Settings, saved_settings


@pytest.mark.parametrize("value", [None, "", "/somewhere/else"])
def test_the_folders_are_the_platforms_usual_ones(monkeypatch, value):
    for kind in ("CONFIG", "DATA", "STATE"):
        monkeypatch.delenv(f"XDG_{kind}_HOME")
        if value is not None:
            monkeypatch.setenv(f"XDG_{kind}_HOME", value)
    usual = PlatformDirs("chargemon", appauthor=False)
    assert config_dir() == usual.user_config_path
    assert data_dir() == usual.user_data_path
    assert log_dir() == usual.user_log_path


@pytest.fixture
def homeless(monkeypatch):
    def no_account(uid):
        raise KeyError(uid)

    monkeypatch.setattr(pytest.importorskip("pwd"), "getpwuid", no_account)
    for name in ("HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"):
        monkeypatch.delenv(name)


@pytest.mark.parametrize("words", ["", "history list", "autostart on", "desktop install"])
def test_with_no_home_a_verb_that_needs_one_says_so(homeless, capsys, words):
    assert main(words.split()) == 1
    assert "Set HOME" in capsys.readouterr().err


def test_with_no_home_the_settings_are_the_defaults(homeless, capsys):
    assert (saved_settings(), capsys.readouterr().err) == (Settings(), "")


@pytest.mark.parametrize("words", ["decode 16448573093c0000", "skin list"])
def test_with_no_home_the_other_verbs_work(homeless, capsys, words):
    assert (main(words.split()), capsys.readouterr().err) == (0, "")
