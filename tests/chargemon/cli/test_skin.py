import json
import os
import shlex
from pathlib import Path

import pytest
from PySide6.QtGui import QImage

from chargemon.cli.main import main
from chargemon.skin.authoring.sample_states import SAMPLES
from chargemon.skin.paint.frame import compose
from chargemon.skin.paint.painter import SkinPainter
from chargemon.skin.store.library import BUILT_IN, installed_dir, load_skin
from tests.support.commands import chargemon
from tests.support.skins import (
    BLANK,
    CHARGING_AND_DISCHARGING,
    TEMPLATE,
    picture,
    png,
    with_image,
    write_skin,
)

RED = 'format = 1\nextends = "compact"\n[colors]\nbackground = "#330f14"\n'
RENDER = f"render dark --report {CHARGING_AND_DISCHARGING}"


@pytest.fixture
def skin(qapp, capsys, tmp_path, monkeypatch):
    """Runs `chargemon skin` in an empty folder, and returns its output or else its errors."""
    monkeypatch.chdir(tmp_path)

    def run(words, status=0):
        try:
            returned = main(["skin", *words.split()])
        except SystemExit as stop:
            returned = stop.code
        output, errors = capsys.readouterr()
        assert returned == status, output + errors
        return (output or errors).replace(f"{os.sep}skin.toml", "/skin.toml")

    return run


def read(path):
    return QImage(path).convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)


def test_new_names_the_skin_after_its_folder_and_puts_the_schema_beside_it(skin):
    assert shlex.split(skin("new skins/Zoë's").splitlines()[-1])[-2:] == ["preview", "skins/Zoë's"]
    assert load_skin("skins/Zoë's").title == "Zoë's"
    assert Path("skins/Zoë's/skin.schema.json").read_text("utf-8") == skin("schema")


def test_new_overwrites_nothing(skin):
    write_skin(Path("red"), RED)
    assert "already exists" in skin("new red", 1)
    assert Path("red/skin.toml").read_text() == RED


@pytest.mark.slow
def test_new_can_start_from_another_skins_colours(skin):
    skin("new red --extends Compact")
    assert picture(load_skin("./red")) == picture(load_skin("compact"))
    assert 'sheen = "#173c46"' in Path("red/skin.toml").read_text()
    assert json.loads(skin("check red --json")) == []
    assert "Install ./red" in skin("new other --extends ./red", 1)
    assert not Path("other").exists()


def test_check_gives_the_file_the_key_and_the_fix(skin):
    write_skin(Path("red"), RED + "[elements.title]\nsise = 9")
    problem = {
        "file": "red/skin.toml",
        "key": "elements.title.sise",
        "message": 'unknown key. Did you mean "size"?',
    }
    assert skin("check red", 1) == ": ".join(problem.values()) + "\n"
    assert json.loads(skin("check red --json", 1)) == [{**problem, "name": None, "elements": []}]


@pytest.mark.slow
def test_check_names_a_finding_so_that_it_can_be_accepted(skin):
    faint = TEMPLATE + 'color = "grid"\n'
    write_skin(Path("red"), faint)
    assert skin("check red", 1).endswith(" [contrast]\n")
    [finding] = json.loads(skin("check red --json", 1))
    assert (finding["name"], finding["elements"]) == ("contrast", ["each_slot.figures"])
    write_skin(Path("red"), faint + 'accept = "contrast"')
    assert skin("check red") == "No problems found.\n"
    write_skin(Path("red"), faint + 'accept = "contrst"')
    assert 'Did you mean "contrast"?' in skin("check red", 1)


def test_check_reports_bad_toml_as_json_too(skin):
    write_skin(Path("red"), RED.replace('"#330f14"', "#330f14"))
    assert "line 4" in skin("check red", 1)
    [problem] = json.loads(skin("check red --json", 1))
    assert "line 4" in problem["message"]


@pytest.mark.parametrize("verb", ["check red", "pack red -o red.zip", "preview red -o red.png"])
def test_the_folder_being_edited_wins_over_its_installed_copy(skin, verb):
    write_skin(Path("red"), RED)
    skin("install red")
    write_skin(Path("red"), RED + "[colours]")
    assert "red/skin.toml: colours: unknown key" in skin(verb, 1)


def test_a_folder_that_is_no_skin_does_not_hide_a_built_in_one(skin):
    Path("dark").mkdir()
    assert "Wrote" in skin(f"{RENDER} -o dark/now.png")


@pytest.mark.slow
def test_list_shows_what_is_installed_and_what_is_broken(skin):
    write_skin(Path("red"), 'description = "Warm\\u001b[2J"\n' + RED)
    skin("pack red -o red.zip")
    skin("install red.zip")
    (installed_dir() / "torn.zip").write_text("not a zip")
    assert skin("list").splitlines()[-2:] == [
        "red       installed  Warm [2J",
        "torn      installed  broken: run 'chargemon skin check torn'",
    ]
    rows = json.loads(skin("list --json"))
    assert [row["name"] for row in rows] == [*BUILT_IN, "red", "torn"]
    assert rows[-2] == {
        "name": "red",
        "built_in": False,
        "description": "Warm\x1b[2J",
        "author": "",
        "error": None,
        "path": str(installed_dir() / "red.zip"),
    }
    skin("remove torn")
    skin("remove Red")
    assert len(skin("list").splitlines()) == len(BUILT_IN)


@pytest.mark.slow
def test_render_draws_the_report_at_a_scale_and_in_a_language(skin):
    skin(f"{RENDER} -o en.png --scale 2")
    assert read("en.png") == picture(load_skin("dark"), scale=2)
    skin(f"{RENDER} -o zh.png --scale 2 --language zh_TW")
    assert read("zh.png") != read("en.png")


@pytest.mark.slow
@pytest.mark.parametrize("platform", ["xcb", "wayland"])
def test_only_the_preview_window_needs_a_display(tmp_path, monkeypatch, platform):
    monkeypatch.setenv("QT_QPA_PLATFORM", platform)
    assert chargemon("skin", *RENDER.split(), "-o", tmp_path / "dark.png").returncode == 0
    result = chargemon("skin", "preview", "dark")
    assert result.returncode == 1
    assert "-o FILE.png" in result.stderr


def test_preview_writes_a_sheet_with_room_for_every_state(skin):
    skin("preview compact -o sheet.png")
    sheet, compact = QImage("sheet.png"), load_skin("compact")
    assert (sheet.width() // compact.width) * (sheet.height() // compact.height) > len(SAMPLES)


@pytest.mark.slow
def test_test_fails_on_the_states_that_changed_with_a_diff_for_each(skin):
    write_skin(Path("red"), RED)
    assert "--update" in skin("test red", 1)
    skin("test red --update")
    assert skin("test red") == f"{len(SAMPLES) + 1} passed, 0 failed\n"

    write_skin(Path("red"), RED + 'complete = "#ffffff"')
    assert "2 failed" in skin("test red", 1)
    diffs = Path("red/screenshots/diff")
    assert {path.name for path in diffs.iterdir()} == {"complete.png", "simulated.png"}
    assert skin("test red --update").endswith(": complete, simulated.\n")
    assert not any(diffs.iterdir())

    Path("red/screenshots/bad.png").unlink()
    Path("red/screenshots/empty.png").write_text("torn")
    output = skin("test red", 1)
    assert "bad.png is missing" in output
    assert "empty.png is damaged" in output


def test_test_names_the_pictures_of_no_state_and_update_removes_only_its_own(skin):
    dot = BLANK + '[elements.a]\ntype = "box"\nbox = [0, 0, 9, 9]\nfill = "#f00"'
    write_skin(Path("dot"), dot, {"states.toml": "[states.old]"})
    skin("test dot --update")
    Path("other.toml").write_text("[states.other]")
    assert "old" not in skin("test dot --states other.toml --update")
    assert "other.png" in skin("test dot --update")
    old, art, diff = (Path("dot/screenshots", n) for n in ("old.png", "art.png", "diff/old.png"))
    write_skin(Path("dot"), dot, {"screenshots/diff/old.png": png()})
    Path("dot/states.toml").unlink()

    assert f"{old} belongs to no state" in skin("test dot")
    assert json.loads(skin("test dot --strict --json", 1))["unused"] == [str(old)]
    skin("test dot --update --only bad")
    assert old.exists()
    art.write_bytes(png())
    output = skin("test dot --update")
    assert f"Removed {old}" in output
    assert f"Kept {art}" in output
    assert [path.exists() for path in (old, diff, art)] == [False, False, True]
    art.unlink()
    skin("test dot --strict")


LFS_POINTER = f"version https://git-lfs.github.com/spec/v1\noid sha256:{'0' * 64}\nsize 9\n"


def test_a_git_lfs_pointer_is_called_one(skin, capsys):
    write_skin(Path("red"), RED, {"screenshots/bad.png": LFS_POINTER})
    assert main(["skin", "test", "red", "--only", "bad"]) == 1
    said = "".join(capsys.readouterr())
    assert "bad.png is a Git LFS pointer" in said
    assert "--update" not in said
    write_skin(Path("red"), with_image("a.png"), {"a.png": LFS_POINTER, "a.zip": LFS_POINTER})
    assert "git lfs pull" in skin("check red", 1)
    assert "git lfs pull" in skin("install red/a.zip", 1)


def test_pack_lists_what_it_leaves_out(skin):
    write_skin(Path("red"), RED, {"DSEG-LICENSE.txt": "OFL", "draft.svg": ""})
    assert skin("pack red -o red.zip").splitlines()[2:] == ["  draft.svg"]


def test_test_never_writes_into_a_built_in_skin(skin):
    skin("test compact --update --only charging")
    assert Path("compact-screenshots/charging.png").is_file()
    assert "1 passed" in skin("test compact --only charging")
    write_skin(Path("red"), RED)
    assert "pixels differ" in skin("test red --pictures compact-screenshots --only charging", 1)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("", 2, "ACTION"),
        ("check clasic", 1, 'Did you mean "classic"?'),
        ("check gone.zip", 1, "no skin at gone.zip"),
        ("check .", 1, "has no skin.toml"),
        ("preview gone.zip", 1, "no skin at gone.zip"),
        ("render dark --report 1644 -o a.png", 1, "A report has 16"),
        (f"{RENDER} -o a.jpg", 2, "-o a.png"),
        (f"{RENDER} -o nowhere/a.png", 1, "No such file"),
        (f"{RENDER} -o a.png --scale 40", 2, "from 0.25 to 4"),
        ("pack dark -o skin.toml", 2, "-o skin.zip"),
        ("install gone.zip", 1, "no skin at gone.zip"),
        ("remove classic", 1, "built in"),
    ],
)
def test_bad_input_gets_its_cause_and_writes_nothing(skin, words, status, message):
    assert message in skin(words, status)
    assert not any(Path().iterdir())


STATES = f"""format = 1
[states.night]
Report = "{CHARGING_AND_DISCHARGING}"
mode = "Dark"
scale = 2
[states."繁體"]
sample = "bad"
language = "zh-tw"
"""


@pytest.mark.slow
def test_test_takes_the_authors_own_states_and_reports_as_json_and_as_a_page(skin):
    manifest = 'format = 1\nname = "<i>"\nextends = "compact"\nin_dark_mode = "dark"\n'
    write_skin(Path("red"), manifest)
    skin("test red --update")
    write_skin(
        Path("red"), manifest + 'colors.complete = "#fff"', {"states.toml": STATES.encode("utf-16")}
    )
    result = json.loads(skin("test red --json --html page.html", 1))
    failed = {s["name"]: s["status"] for s in result["states"] if s["status"] != "passed"}
    assert failed == {"complete": "changed", "simulated": "changed", "night": "new", "繁體": "new"}
    assert (result["passed"], result["failed"]) == (len(SAMPLES) - 1, 4)
    assert all(Path(s["diff"]).is_file() for s in result["states"] if s["status"] == "changed")
    page = Path("page.html").read_text("utf-8")
    assert "<i>" not in page
    assert page.count('alt="Difference"') == 2
    assert page.count("src=") == page.count('src="data:image/png')

    assert skin("test red --update --only night").endswith(": night.\n")
    assert read("red/screenshots/night.png") == picture(load_skin("dark"), scale=2)
    skin("pack red -o red.zip")
    assert "1 passed" in skin("test red.zip --only night --pictures red/screenshots")


@pytest.mark.parametrize(
    ("states", "message"),
    [
        ("format = 2", "Upgrade chargemon"),
        ('[states."../a"]', "Use letters"),
        ("[states.Charging]", "another state has that name"),
        ('[states.a]\nreport = "16"', 'state "a": key "report"'),
        ("[states.a]\nscale = 40", "from 0.25 to 4"),
        ("[night]", "[states.NAME]"),
    ],
)
def test_a_slip_in_the_states_is_named(skin, states, message):
    write_skin(Path("red"), RED, {"states.toml": states})
    assert message in skin("test red --update", 1)
    assert not Path("red/screenshots").exists()


def test_test_says_when_the_renderer_is_the_cause(skin):
    art = (Path(__file__).parents[1] / "skin/paint/exports/ai_clip.svg").read_text()
    write_skin(Path("red"), with_image("a.svg"), {"a.svg": art})
    as_release_1 = SkinPainter(load_skin("./red"), svg_by_qt=True)
    stored = as_release_1.render(compose(as_release_1.skin, SAMPLES["bad"]))
    Path("red/screenshots").mkdir()
    stored.save("red/screenshots/bad.png")
    assert "The renderer is the cause" in skin("test red --only bad", 1)
    stored.setText("Renderer", "Qt 6.0.0")
    stored.save("red/screenshots/bad.png")
    assert "it was Qt 6.0.0" in skin("test red --only bad", 1)

    skin("test red --update --only bad")
    Path("red/a.svg").write_text(art.replace("#e33", "#000"))
    assert "renderer" not in skin("test red --only bad", 1)


def test_a_failed_new_leaves_nothing_to_block_the_next_try(skin):
    resource = pytest.importorskip("resource")
    limit = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limit[1]))
    try:
        refusal = skin("new skins/red", 1)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limit)
    assert "too large" in refusal
    assert not any(Path().iterdir())
    skin("new skins/red")
