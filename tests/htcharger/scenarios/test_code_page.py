import pytest

from htcharger.scenarios.load import load_scenario


@pytest.fixture
def load(tmp_path):
    def load(line, encoding):
        (tmp_path / "mine.toml").write_text(f'{line}\nduration = "1m"\n', encoding=encoding)
        return load_scenario(tmp_path / "mine.toml")

    return load


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("两节电池", "gbk"),
        ("兩節電池", "big5"),
        ("成功", "big5"),
        ("2 AA 电池", "gbk"),
        ("Две батареи", "cp1251"),
    ],
)
def test_a_description_in_another_script_is_left_out_with_a_warning(load, text, encoding):
    scenario = load(f'description = "{text}"', encoding)
    assert (scenario.description, scenario.duration_s) == ("", 60)
    assert "left out. Save it as UTF-8" in scenario.warnings[0]


@pytest.mark.parametrize("text", ["Größe bei 25 °C", "“Été”", "½"])
def test_a_western_description_is_kept_and_the_guess_is_named(load, text):
    scenario = load(f'description = "{text}"', "cp1252")
    assert scenario.description == text
    assert "Windows-1252. Save it as UTF-8" in scenario.warnings[0]


@pytest.mark.parametrize(
    ("line", "encoding"), [("# 两节电池", "gbk"), ('description = "两节电池"', "utf-8")]
)
def test_a_comment_or_unicode_needs_no_warning(load, line, encoding):
    assert load(line, encoding).warnings == ()
