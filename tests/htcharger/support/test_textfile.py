import pytest

from htcharger.errors import UserError
from htcharger.support.textfile import read_text
from htcharger.support.toml_file import parse_toml


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_as_editors_save_it(tmp_path, encoding, newline):
    (tmp_path / "f").write_bytes(f"é 電{newline}2{newline}".encode(encoding))
    assert read_text(tmp_path / "f", 100) == "é 電\n2\n"


def test_a_code_page_is_not_guessed_unless_allowed(tmp_path):
    (tmp_path / "f").write_bytes("1\n°C".encode("cp1252"))
    with pytest.raises(UserError, match=r"line 2 .* UTF-8"):
        read_text(tmp_path / "f", 100)
    assert read_text(tmp_path / "f", 100, fallback="cp1252") == "1\n°C"


def test_the_limit(tmp_path):
    (tmp_path / "f").write_text("12345")
    assert read_text(tmp_path / "f", 5) == "12345"
    with pytest.raises(UserError, match="limit of 4 bytes"):
        read_text(tmp_path / "f", 4)


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("volts = 3,5", "with a point"),
        ("cell = “nimh”", "straight quotes"),
        ("on = True", "lower case"),
        ("at = 5m", '"quotes"'),
        (r'art = "art\lcd.png"', "backslash"),
        ("\xa0width = 380", "plain space"),
        ("width = 380px", "no unit"),
        ("[window]", "Rename it, or move its keys"),
        ("```", "Markdown"),
    ],
)
def test_a_toml_slip_gets_its_line_and_its_fix(line, hint):
    with pytest.raises(UserError) as caught:
        parse_toml(f"[window]\n{line}\n", "mine.toml")
    assert all(part in str(caught.value) for part in ("mine.toml", "line 2", hint, line))


def test_endless_nesting_is_refused():
    with pytest.raises(UserError, match="nested"):
        parse_toml("a = " + "[" * 50_000, "deep.toml")
