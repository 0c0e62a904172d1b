"""chargemon-headless, installed away from the checkout."""

import json
import shutil
import sys
import sysconfig
from pathlib import Path

import pytest

from chargemon.cli.main import PROGRAM
from tests.packaging.installed import check_recording, pip_install, succeed
from tests.support.commands import ROOT, run

pytestmark = [pytest.mark.all_only, pytest.mark.timeout(900)]

FOLDER = ROOT / "packaging/headless"
ADVICE = "pip uninstall chargemon-headless && "


@pytest.fixture(scope="module")
def programs(tmp_path_factory, offline_pip):
    """`build` makes the wheel from the source archive, so this proves both complete."""
    folder = tmp_path_factory.mktemp("headless")
    succeed(sys.executable, "-P", "-m", "build", "--no-isolation", "--outdir", folder, FOLDER)
    return pip_install(folder / "installed", offline_pip, *folder.glob("*.whl"), "pytest")


@pytest.fixture(autouse=True)
def _away_from_the_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_wheel_records_a_charge(programs, virtual_charger):
    check_recording([programs / "chargemon"], virtual_charger)


@pytest.mark.needs("git")
def test_a_git_url_gives_a_small_installation_that_records(tmp_path, offline_pip, virtual_charger):
    repository = tmp_path / "chargemon.git"
    succeed("git", "init", "--bare", repository)
    git = ["git", f"--git-dir={repository}", f"--work-tree={ROOT}"]
    succeed(*git, "add", ".", cwd=ROOT)
    succeed(*git, "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-mT")
    url = f"git+{repository.as_uri()}#subdirectory=packaging/headless"
    programs = pip_install(tmp_path / "installed", offline_pip, url)
    files = [path for path in programs.parent.rglob("*") if not path.is_symlink()]
    assert sum(path.stat().st_size for path in files) < 60e6
    assert not {"PySide6", "numpy", "skins"} & {path.name for path in files}
    check_recording([programs / "chargemon"], virtual_charger)


def test_every_verb_loads(programs):
    verbs = ", ".join(f"chargemon.cli.{verb}" for verb in PROGRAM.verbs)
    succeed(programs / "python", "-c", f"import {verbs}, chargemon.mqtt.publisher")


def test_what_draws_nothing_works(programs):
    chargemon = programs / "chargemon"
    assert (
        succeed(chargemon, "udev", "show")
        == (ROOT / "packaging/linux/70-chargemon.rules").read_text()
    )
    assert succeed(chargemon, "skin", "list") == ""
    succeed(chargemon, "skin", "pack", ROOT / "skins/template", "-o", "mine.zip")
    succeed(programs / "vcharger", "simulate", "demo", "--plot", "demo.svg")
    assert "<svg" in Path("demo.svg").read_text("utf-8")


def test_the_demo_plays_in_the_terminal_even_on_a_desktop(programs):
    done = run([programs / "chargemon", "--demo", "--speed", 10_000])
    assert done.returncode == 0, done.stderr
    assert "chargemon-headless has no window" in done.stderr
    assert "complete" in done.stdout.splitlines()[-1].lower()


@pytest.mark.parametrize(
    "words",
    [
        [],
        ["bench"],
        ["autostart", "on"],
        ["desktop", "install"],
        ["skin", "new", "mine"],
        ["skin", "preview", "dark"],
        ["skin", "install", ROOT / "tests/releases/1/skin.zip"],  # it holds a PNG
        ["skin", "install", ROOT / "tests/releases/2/skin.zip"],  # it holds a JPEG
        ["skin", "pack", "dark", "-o", "dark.zip"],
    ],
)
def test_what_needs_the_window_says_what_to_install(programs, words):
    done = run([programs / "chargemon", *words])
    assert (done.returncode, ADVICE in done.stderr) == (1, True), done.stderr


def test_the_fixtures_work(programs, tmp_path):
    (tmp_path / "test_mine.py").write_text(
        "import hid\ndef test_it(virtual_hid):\n    assert len(hid.enumerate()) == 1\n"
    )
    assert "1 passed" in succeed(programs / "pytest")


def test_the_doctor_does_not_miss_qt_but_notices_both(
    programs, tmp_path, monkeypatch, virtual_charger
):
    def troubles():
        found = succeed(programs / "chargemon", "doctor", "--json", "--source", virtual_charger.url)
        return {one["check"] for one in json.loads(found)["findings"] if one["verdict"] != "ok"}

    assert troubles() <= {"reports"}  # a busy machine may miss the rate
    [full] = Path(sysconfig.get_path("purelib")).glob("chargemon-*.dist-info")
    shutil.copytree(full, tmp_path / full.name)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert "installation" in troubles()
