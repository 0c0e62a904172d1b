import pytest
from platformdirs import PlatformDirs

from chargemon.folders import config_dir, data_dir, log_dir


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
