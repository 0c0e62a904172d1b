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

    def read(version, value, spell=str, encoding="utf-8"):
        path = tmp_path / "skin.toml"
        path.write_text(spell(f"format = {version}\n{key} = ") + value, encoding)
        return reader(path)

    return read


def test_keys_may_be_in_capitals(read):
    assert read("1", "300", str.upper) == 300


def test_numbers_may_be_in_quotes(read):
    assert read('"1"', '"300"') == 300


@pytest.mark.parametrize(
    ("comment", "encoding"),
    [
        ("Jörg's", "cp1252"),
        ("成功", "big5"),
        ("两节电池", "gbk"),
        ("表示", "cp932"),
        ("Да", "cp1251"),
    ],
)
def test_a_comment_may_be_in_a_code_page(read, comment, encoding, capsys):
    assert read(f"1 # {comment}", f"300 # {comment}", encoding=encoding) == 300
    assert not capsys.readouterr().err


def test_western_text_is_read_with_a_warning_and_other_text_is_refused(tmp_path, capsys):
    path = tmp_path / "mqtt.toml"
    path.write_text('broker = "127.0.0.1"\nmachine = "Büro #2"', "cp1252")
    assert read_config(path).machine == "Büro #2"
    assert "line 2 is not Unicode, so its text was read as Windows-1252" in capsys.readouterr().err
    path.write_text('broker = "127.0.0.1"\nmachine = "書房"', "big5")
    with pytest.raises(UserError, match="line 2 is not Unicode text"):
        read_config(path)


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
