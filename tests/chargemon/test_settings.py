import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chargemon import settings
from chargemon.settings import MAX_BYTES, Settings, SettingsStore, read_settings
from htcharger.support.code_page import decode_toml
from tests.support.commands import run

SAMPLE = Path(__file__).parent / "samples/settings-1.toml"
SAMPLE_SETTINGS = Settings(
    "dark", False, True, True, 150, "zh_TW", 4.9, (-120, 64), "1-2", {"1-2": "書桌"}
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "settings.toml"


def opened(path, base=None):
    problems = []
    return SettingsStore(path, problems.append, base), problems


def test_format_1_still_opens():
    assert read_settings(SAMPLE) == SAMPLE_SETTINGS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_notepad_reads_the_same(path, encoding):
    text = SAMPLE.read_text("utf-8").replace("zh_TW", "zh-tw").replace("skin", "Skin")
    path.write_text(text, encoding, newline="\r\n")
    assert read_settings(path) == SAMPLE_SETTINGS


def test_no_file_gives_the_defaults_and_makes_none(path):
    store, problems = opened(path)
    assert (store.current, problems, path.exists()) == (Settings(), [], False)


def test_every_setting_survives_a_restart(tmp_path):
    path = tmp_path / "new folder/settings.toml"
    opened(path)[0].save(**SAMPLE_SETTINGS._asdict())
    assert opened(path)[0].current == SAMPLE_SETTINGS


def test_one_line_declares_a_new_setting(path):
    source = Path(settings.__file__).read_text("utf-8")
    last = "    animations: bool = True\n"
    module = {"__name__": "settings"}
    exec(source.replace(last, f"{last}    beep: bool = False\n"), module)
    module["SettingsStore"](path, pytest.fail).save(beep=True)
    assert module["SettingsStore"](path, pytest.fail).current.beep


@pytest.mark.slow
@given(st.dictionaries(st.text().map("1-{}".format), st.text(), max_size=3))
def test_any_name_survives(path, names):
    opened(path)[0].save(charger_names=names)
    assert read_settings(path).charger_names == names


def test_an_override_is_not_saved(path):
    store, _ = opened(path)
    store.override(skin="dark")
    store.save(size_pct=200)
    assert (store.current.skin, read_settings(path)) == ("dark", Settings(size_pct=200))


def test_a_save_keeps_an_edit_made_meanwhile(path):
    store, _ = opened(path)
    path.write_text("keep_awake = true")
    store.save(size_pct=200)
    assert read_settings(path) == Settings(size_pct=200, keep_awake=True)


@pytest.mark.parametrize(
    "content",
    [b"skin = ", b"\0" * 200, b"\xff\xfa\xfb", b'format = "one"', b"#" * (MAX_BYTES + 1)],
    ids=["cut off", "zeros", "not text", "format", "huge"],
)
def test_a_damaged_file_is_kept_aside_and_reported_once(path, content):
    for number in (1, 2):
        path.write_bytes(content)
        store, [problem] = opened(path)
        kept = path.with_name(f"settings.toml.damaged-{number}")
        assert (store.current, kept.read_bytes()) == (Settings(), content)
        assert str(kept) in problem
        assert opened(path)[1] == []


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("mv_per_count = nan", '"mv_per_count": nan is not a number from 0.1 to 100'),
        ("mv_per_count = true", '"mv_per_count": true is not a number'),
        ("size_pct = 1e9", "is not a whole number from 50 to 400"),
        ("position = [1, 99999999999]", '"position": 99999999999 is not a whole number'),
        ('notifications = "never"', '"notifications": "never" is neither true nor false'),
        ('language = "fr"', "Choose from: system, en, zh_TW, zh_CN"),
        ("charger_names = {a = 1}", '"charger_names": 1 is not text'),
        ("keep_awoke = true", 'Did you mean "keep_awake"?'),
    ],
)
def test_a_wrong_value_costs_only_itself(path, line, fault):
    path.write_text(f'skin = "dark"\n{line}')
    store, [problem] = opened(path)
    assert fault in problem
    assert store.current == read_settings(path) == Settings(skin="dark")
    assert path.read_text() == f'skin = "dark"\n{line}'


COMMENTED = """# Mine
Skin = "dark"  # at night
size_pct = 150

[charger_names]  # by port
"1-2" = "Desk"  # left
"1-3" = "Shed"
"""


def test_a_save_keeps_comments_spelling_and_order(path):
    path.write_text(COMMENTED)
    opened(path)[0].save(skin="light", keep_awake=True, charger_names={"1-2": "Attic"})
    assert path.read_text() == (
        COMMENTED.replace("dark", "light")
        .replace("150\n", "150\nformat = 1\nkeep_awake = true\n")
        .replace("Desk", "Attic")
        .replace('"1-3" = "Shed"\n', "")
    )


@pytest.mark.parametrize("names", [{}, {"b": "B"}, {"a": "1", "b": "2"}])
@pytest.mark.parametrize(
    "text",
    [
        'charger_names = {a = "A"}',
        'charger_names.a = "A"\nskin = "x"\ncharger_names.c = "C"\nsize_pct = 60',
        'charger_names.a = "A"\nsize_pct = 60',
        '[Charger_Names]\na = "A"',
        "charger_names = 3\nsize_pct = 60\nkeep_awake = 1",
        "[keep_awake]\nx = 1",
    ],
)
def test_a_save_holds_however_the_file_is_laid_out(path, text, names):
    path.write_text(text)
    store, _ = opened(path)
    store.save(charger_names=names)
    store.save(keep_awake=True)
    assert read_settings(path) == store.current


@pytest.mark.parametrize(
    ("good", "slip"),
    [('"dark"', "dark"), ("names]", "names"), ("# Mine", "size_pct = 150"), (COMMENTED, "\0")],
    ids=["quotes", "heading", "twice", "everything"],
)
def test_a_slip_made_while_it_runs_costs_no_good_value(path, good, slip):
    path.write_text(COMMENTED)
    store, problems = opened(path)
    path.write_text(COMMENTED.replace(good, slip))
    store.save(keep_awake=True)
    assert "damaged-1" in problems[0]
    restarted, problems = opened(path)
    assert (restarted.current, problems) == (store.current, [])


def test_a_slip_found_at_the_start_costs_only_its_line(path):
    path.write_text(COMMENTED.replace("150", "150 %"))
    assert opened(path)[0].current == Settings("dark", charger_names={"1-2": "Desk", "1-3": "Shed"})
    assert "# at night" in path.read_text()


def test_every_line_that_a_repair_removes_is_shown_once(path):
    slips = ["skin = dark", "always_on_top = True", "mv_per_count = 4,9", "[names", 'a = "A"']
    path.write_text("\r\n".join(["keep_awake = true", *slips, "# mine", ""]))
    store, [problem] = opened(path)
    assert [problem.count(slip) for slip in slips] == [1] * len(slips)
    assert "keep_awake" not in problem
    assert store.current == Settings(keep_awake=True)


@pytest.mark.parametrize("line", ["always_on_top = true", 'Language = "en"'])
def test_a_setting_added_under_the_names_is_told_where_to_go(path, line):
    path.write_text(COMMENTED + line)
    store, [problem] = opened(path)
    assert f'Move "{line.split()[0]}" above the line [charger_names]' in problem
    assert store.current.charger_names == {"1-2": "Desk", "1-3": "Shed"}


@pytest.mark.parametrize(("text", "at_start"), [(COMMENTED, 0), (COMMENTED + "slip", 1)])
def test_a_read_only_file_is_never_replaced(path, text, at_start):
    path.write_text(text)
    path.chmod(0o444)
    store, problems = opened(path)
    assert (store.current.skin, len(problems)) == ("dark", at_start)
    store.save(skin="light")
    assert "is read-only" in problems[-1]
    assert (path.read_text(), list(path.parent.iterdir())) == (text, [path])


def test_reading_alone_warns_and_changes_nothing(path, capsys):
    path.write_text("mv_per_count = 4,9")
    assert read_settings(path) == Settings()
    assert "Write decimals with a point" in capsys.readouterr().err
    assert list(path.parent.iterdir()) == [path]


def test_a_newer_format_is_left_untouched(path):
    path.write_text('format = 2\nskin = "dark"')
    store, problems = opened(path)
    store.save(size_pct=200)
    assert store.current == Settings(size_pct=200)
    assert path.read_text() == 'format = 2\nskin = "dark"'
    assert "Upgrade chargemon" in problems[0]


def test_a_choice_holds_when_it_cannot_be_saved(tmp_path):
    (tmp_path / "a file").touch()
    store, problems = opened(tmp_path / "a file/settings.toml")
    store.save(skin="dark")
    assert store.current.skin == "dark"
    assert "for this run only" in problems[0]


def test_a_crash_during_the_write_leaves_the_old_settings(path):
    opened(path)[0].save(skin="dark")
    crash = (
        "import os, pathlib, sys; from chargemon.settings import SettingsStore\n"
        "os.fsync = lambda _: os._exit(9)\n"
        "SettingsStore(pathlib.Path(sys.argv[1]), print).save(skin='light')"
    )
    assert run([sys.executable, "-c", crash, path]).returncode == 9
    store, problems = opened(path)
    assert (store.current.skin, problems) == ("dark", [])


def test_a_linked_file_stays_linked_through_damage(path, tmp_path):
    (tmp_path / "dotfiles.toml").write_text("[")
    path.symlink_to(tmp_path / "dotfiles.toml")
    opened(path)[0].save(skin="dark")
    assert path.is_symlink()
    assert read_settings(tmp_path / "dotfiles.toml").skin == "dark"


def test_a_file_in_a_code_page_keeps_its_values_through_a_save(path):
    path.write_bytes(old := '# für\nsize_pct = 150\ncharger_names.1-2 = "Büro"\n'.encode("cp1252"))
    problems = []
    SettingsStore(path, problems.append).save(skin="dark")
    assert read_settings(path) == Settings("dark", size_pct=150, charger_names={"1-2": "Büro"})
    assert "# für" in path.read_text("utf-8")
    assert path.with_name("settings.toml.code-page-1").read_bytes() == old
    assert ["line 3 is not Unicode" in problem for problem in problems] == [True]


def test_one_stray_letter_in_utf_8_spoils_no_other_text(path):
    path.write_bytes('charger_names.1-2 = "書桌" # f'.encode() + b"\xfcr\r\n")
    assert read_settings(path).charger_names == {"1-2": "書桌"}


def test_text_in_an_unknown_code_page_costs_only_its_own_line(path):
    path.write_bytes(old := '[charger_names]\n1-2 = "成功"\n1-3 = "Desk"\n'.encode("big5"))
    problems = []
    assert SettingsStore(path, problems.append).current.charger_names == {"1-3": "Desk"}
    assert "line 2 is not Unicode" in problems[0]
    assert path.with_name("settings.toml.damaged-1").read_bytes() == old


def test_windows_reads_text_in_its_own_code_page(monkeypatch):
    monkeypatch.setattr("sys.platform", "win32")
    monkeypatch.setattr("locale.getencoding", lambda: "cp950")
    assert decode_toml('skin = "成功"'.encode("big5"), "settings.toml").text == 'skin = "成功"\n'
