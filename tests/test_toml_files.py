"""Every TOML file that users write is read by the same rules."""

import pytest

from chargemon.mqtt.config import read_config
from chargemon.settings import SettingsStore
from chargemon.skin.store.library import load_skin
from htcharger.errors import UserError
from htcharger.scenarios.load import load_scenario


def size_in_settings(path):
    def refuse(problem):
        raise UserError(problem)

    return SettingsStore(path, refuse).current.size_pct


READERS = {
    "settings": ("size_pct", size_in_settings),
    "mqtt": ("interval_s", lambda path: read_config(path, "mqtt://127.0.0.1").interval_s),
    "scenario": ("seed", lambda path: load_scenario(path).seed),
    "skin": ('extends = "dark"\nwindow.width', lambda path: load_skin(path).width),
}


@pytest.fixture(params=READERS)
def read(request, tmp_path):
    key, reader = READERS[request.param]

    def read(version, value, spell=str):
        path = tmp_path / "skin.toml"
        path.write_text(spell(f"format = {version}\n{key} = ") + value)
        return reader(path)

    return read


def test_keys_may_be_in_capitals(read):
    assert read("1", "300", str.upper) == 300


def test_numbers_may_be_in_quotes(read):
    assert read('"1"', '"300"') == 300


@pytest.mark.parametrize(
    ("version", "remedy"),
    [("true", "Write format = 1"), ("0", "Write format = 1"), ("2", "Upgrade chargemon")],
)
def test_a_wrong_format_is_refused(read, version, remedy):
    with pytest.raises(UserError, match=remedy):
        read(version, "300")


def test_a_very_long_dotted_key_is_refused_before_it_is_parsed(read):
    with pytest.raises(UserError, match="over 32 parts"):
        read("1", "300\n" + "a." * 2000 + "b = 1")
