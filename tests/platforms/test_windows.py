"""The Windows installer and the installed programs, under Wine. The first run takes 2.5 GB."""

import json
import shutil
import subprocess
import sys

import pytest
from PySide6.QtGui import QImage

from chargemon.skin.store import sharing
from htcharger import __version__
from tests.packaging.installed import check_licences
from tests.platforms.wine import NEEDS, PIPES, QUIET, running_wine
from tests.support.commands import ROOT, wait_for
from tests.support.fonts import block_font
from tests.support.skins import BLANK, write_skin
from tests.system.desktop import desktop, needs_desktop  # noqa: F401
from tests.system.screen_reading import NO_READING, panel_states

pytestmark = [pytest.mark.needs(*NEEDS, "makensis", "xdotool"), pytest.mark.timeout(3600)]

CURRENT = r"HKCU\Software\Microsoft\Windows\CurrentVersion"
RESOURCES = """
import json, pefile, sys
program = pefile.PE(sys.argv[1])
texts = program.FileInfo[0][0].StringTable[0].entries
icons = next(kind for kind in program.DIRECTORY_ENTRY_RESOURCE.entries if kind.id == 3)
found = {name.decode(): text.decode() for name, text in texts.items()}
print(json.dumps(found | {"icons": len(icons.directory.entries)}))
"""


@pytest.fixture(scope="module")
def wine():
    with running_wine() as session:
        yield session


@pytest.fixture(scope="module")
def setup(wine):
    wine.run(r"C:\python\python.exe", "packaging/dev.py", "bundle")
    dist = wine.project / "dist"
    build = [sys.executable, ROOT / "packaging/installer.py", "--bundle", dist / "chargemon"]
    subprocess.run([*build, "--outdir", dist], check=True)
    return dist / f"chargemon-{__version__}-setup.exe"


class Installation:
    def __init__(self, wine):
        self.wine = wine
        user = next(wine.drive.glob("users/*/AppData/Local")).parent
        self.folder = user / "Local/Programs/chargemon"
        self.data = user / "Local/chargemon"
        self.shortcut = user / "Roaming/Microsoft/Windows/Start Menu/Programs/chargemon.lnk"

    def chargemon(self, *words, **options):
        return self.wine.run(self.folder / "chargemon.exe", *words, **options)

    def remove(self):
        self.wine.run(self.folder / "uninstall.exe", "/S")
        # It hands over to a copy of itself, and returns at once.
        wait_for(lambda: not (self.folder / "uninstall.exe").exists(), "the uninstaller", 120)


@pytest.fixture(scope="module")
def installed(wine, setup):
    installation = Installation(wine)
    shutil.rmtree(installation.data, ignore_errors=True)
    wine.run(setup, "/S")
    yield installation
    shutil.rmtree(installation.data, ignore_errors=True)


def test_the_programs_have_an_icon_and_a_version(wine, setup, installed):
    programs = [f"{name}.exe" for name in ("chargemon", "chargemon-gui", "vcharger", "uninstall")]
    for program in (setup, *(installed.folder / name for name in programs)):
        found = json.loads(wine.run("python", "-c", RESOURCES, f"Z:{program}"))
        assert (found["ProductName"], found["ProductVersion"]) == ("chargemon", __version__)
        assert found["icons"] == 6


def test_every_bundled_library_has_its_licence(installed):
    check_licences(installed.folder)


def test_the_commands_run_and_print_utf_8(wine, installed):
    assert "1.34 V" in installed.chargemon("decode", "16448573093c0000")
    assert "complete" in wine.run(installed.folder / "vcharger.exe", "simulate", "default").lower()
    assert "No charger" in installed.chargemon("status", status=1)
    assert '"电池 café"' in installed.chargemon("skin", "remove", "电池 café", status=1)


def test_a_skin_called_aux_is_packed_as_on_linux_and_installed(installed, tmp_path):
    folder = write_skin(tmp_path / "skin", 'format = 1\nname = "Aux"\nextends = "dark"\n')
    installed.chargemon("skin", "pack", f"Z:{folder}", "-o", f"Z:{tmp_path}/packed.zip")
    assert (tmp_path / "packed.zip").read_bytes() == sharing.pack(folder)
    installed.chargemon("skin", "install", f"Z:{tmp_path}/packed.zip")
    assert "\naux " in installed.chargemon("skin", "list")


def test_a_rendered_skin_takes_chinese_from_the_system_s_fonts(wine, installed, tmp_path):
    manifest = BLANK + '[elements.word]\ntype = "text"\ntext = "電"\nbox = [0, 0, 100, 100]\n'
    manifest += 'size = 80\ncolor = "#ff0000"\n'
    folder, font = write_skin(tmp_path / "skin", manifest), wine.drive / "windows/Fonts/msyh.ttc"
    font.write_bytes(block_font("Microsoft YaHei"))
    options = ["--report", "0" * 16, "-o", f"Z:{tmp_path}/skin.png"]
    try:
        installed.chargemon("skin", "render", f"Z:{folder}", *options)
    finally:
        font.unlink()
    image = QImage(str(tmp_path / "skin.png"))
    red = sum(image.pixel(x, y) == 0xFFFF0000 for x in range(100) for y in range(100))
    assert red > 3500, "the font's solid block is 72 by 56 pixels"


@needs_desktop
@pytest.mark.needs("umockdev-wrapper")
class TestWindowsHid:
    @pytest.fixture
    def ctl(self, wine, installed, desktop):  # noqa: F811
        with wine.with_charger(installed.folder, desktop.env["DISPLAY"]) as ctl:
            self.wait_for_status(installed, "Charging")
            yield ctl

    @staticmethod
    def wait_for_status(installed, words):
        wait_for(lambda: words in installed.chargemon("status", status=None), words, 120)

    def test_list_and_status(self, installed, ctl):
        for _ in range(2):
            assert "vid_04d9&pid_e001" in installed.chargemon("list").lower()
            status = json.loads(installed.chargemon("status", "--json"))
            assert [slot["state"] for slot in status["slots"]] == ["charging", "charging"]
            ctl("unplug")
            self.wait_for_status(installed, "No charger")
            ctl("plug")
            self.wait_for_status(installed, "Charging")

    def test_record_goes_on_after_a_replug(self, wine, installed, ctl):
        def outcomes():
            listed = installed.chargemon("history", "list", "--json")
            return [charge["outcome"] for charge in json.loads(listed)]

        wine.start(installed.folder / "chargemon.exe", "record", **PIPES)
        wait_for(lambda: len(outcomes()) == 2, "a record of each cell", 120)
        ctl("unplug")
        self.wait_for_status(installed, "No charger")
        ctl("plug")
        self.wait_for_status(installed, "Charging")
        ctl("advance", "8h")
        wait_for(lambda: outcomes().count("complete") == 2, "both charges to be complete", 120)

    def test_the_window_follows_a_replug(self, wine, installed, ctl, desktop, qapp):  # noqa: F811
        wine.start(installed.folder / "chargemon-gui.exe", **QUIET)
        window, *_ = wait_for(desktop.windows, "the window", 120)
        for action, state in (("plug", "charging"), ("unplug", NO_READING), ("plug", "charging")):
            ctl(action)
            wait_for(lambda s=state: panel_states(desktop, window) == (s, s), state, 60)


def test_the_start_menu_opens_the_monitor_which_holds_off_an_upgrade(wine, setup, installed):
    wine.start("start", "/unix", installed.shortcut, **QUIET).wait()
    search = ["xdotool", "search", "--onlyvisible", "--name", "^chargemon"]
    try:
        wait_for(lambda: not subprocess.call(search, env=wine.environment), "the window", 120)
        wine.run(setup, "/S", status=2)
    finally:
        wine.run("taskkill", "/f", "/im", "chargemon-gui.exe")
    (stale := installed.folder / "_internal/old.dll").touch()
    wine.run(setup, "/S")
    assert not stale.exists()


def test_removing_it_takes_autostart_away_and_leaves_the_user_s_files(wine, installed):
    installed.chargemon("autostart", "on")
    assert "chargemon-gui.exe" in wine.run("reg", "query", rf"{CURRENT}\Run", "/v", "chargemon")
    assert __version__ in wine.run("reg", "query", rf"{CURRENT}\Uninstall\chargemon")
    installed.data.mkdir(exist_ok=True)
    for folder in (installed.data, installed.folder):
        (folder / "mine.txt").touch()
    installed.remove()
    assert [path.name for path in installed.folder.iterdir()] == ["mine.txt"]
    assert (installed.data / "mine.txt").exists()
    assert not installed.shortcut.exists()
    wine.run("reg", "query", rf"{CURRENT}\Run", "/v", "chargemon", status=1)
    wine.run("reg", "query", rf"{CURRENT}\Uninstall\chargemon", status=1)


def test_the_suite_passes_and_leaves_the_user_s_folders_and_registry_alone(wine):
    def traces():
        folders = wine.drive.glob("users/*/AppData/*/*charge*")
        files = {path for folder in folders for path in [folder, *folder.rglob("*")]}
        registry = wine.run("reg", "query", r"HKCU\Software", "/s").splitlines()
        return files, [line for line in registry if "chargemon" in line]

    before = traces()
    wine.run(r"C:\python\python.exe", "packaging/dev.py", "test")
    assert traces() == before
