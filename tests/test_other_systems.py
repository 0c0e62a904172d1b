"""The logic that Windows and macOS need, run on any system. tests/platforms has it under Wine."""

import errno
import io
import os
import subprocess
import sys
from contextlib import nullcontext
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from chargemon.cli.main import main as chargemon_main
from chargemon.desktop.autostart.windows import RunKey
from chargemon.folders import config_dir
from chargemon.skin.paint.fonts import font_files
from chargemon.skin.store import library, sharing
from chargemon.sources.hid import HidSource
from chargemon.sources.interface import ChargerError
from chargemon.ui.charger_list import short_port
from htcharger.cli.main import main as vcharger_main
from htcharger.support.terminal import command_line
from htcharger.usb import beat
from tests.support.commands import CHARGEMON, HID_MODULE, chargemon
from tests.support.skins import write_skin


def skin_named(name, folder):
    return write_skin(folder, f'format = 1\nname = "{name}"\nextends = "dark"\n')


@pytest.mark.slow
@pytest.mark.parametrize("code_page", ["cp1252", "cp950"])
def test_redirected_output_is_utf_8_under_any_code_page(code_page, tmp_path):
    sharing.install(skin_named("电池 café", tmp_path))
    environment = os.environ | {"PYTHONIOENCODING": code_page}
    for words in (["skin", "list"], ["skin", "remove", "电池 cafés"]):
        done = subprocess.run([*CHARGEMON, *words], capture_output=True, env=environment)
        assert "电池-café" in (done.stdout + done.stderr).decode()


class ClosedWindowsPipe(io.FileIO):
    def write(self, data):
        if not self.closed and os.path.sameopenfile(self.fileno(), self.pipe):
            raise OSError(errno.EINVAL, "Invalid argument")
        return super().write(data)


@pytest.mark.parametrize(
    ("main", "words", "status"),
    [
        (chargemon_main, "decode 16448573093c0000", 0),
        (chargemon_main, "decode wrong 16448573093c0000", 1),
        (vcharger_main, "simulate default --csv -", 0),
    ],
)
def test_windows_calls_a_closed_pipe_an_invalid_argument(
    main, words, status, tmp_path, capsys, monkeypatch
):
    main(words.split())  # loads the verb while the system is still the true one
    with ClosedWindowsPipe(tmp_path / "pipe", "w") as raw, monkeypatch.context() as patch:
        raw.pipe = os.dup(raw.fileno())
        patch.setattr(sys, "stdout", io.TextIOWrapper(raw))
        patch.setattr(sys, "platform", "win32")
        assert main(words.split()) == status
        os.close(raw.pipe)
    assert "Invalid argument" not in capsys.readouterr().err


@pytest.mark.parametrize(
    ("word", "for_sh", "for_cmd"),
    [
        ("owl", "owl", "owl"),
        ("my owl", "'my owl'", '"my owl"'),
        (r"skins\owl", r"'skins\owl'", r"skins\owl"),
        ("a&b", "'a&b'", '"a&b"'),
        ("paho-mqtt>=2.1", "'paho-mqtt>=2.1'", '"paho-mqtt>=2.1"'),
        ("my owl\\", "'my owl\\'", '"my owl\\\\"'),
    ],
)
def test_a_suggested_command_is_quoted_for_the_system_s_shell(word, for_sh, for_cmd, monkeypatch):
    for system, quoted in {"linux": for_sh, "win32": for_cmd}.items():
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", system)
            assert command_line("open", word) == f"open {quoted}"


@pytest.mark.parametrize("title", ["Aux", "NUL", "con", "PRN", "COM1", "lpt9", "com²"])
def test_a_skin_may_have_the_name_of_a_windows_device(title, tmp_path):
    name = sharing.install(skin_named(title, tmp_path))
    assert name == title.lower()
    assert [path.stem for path in library.installed_dir().iterdir()] == [f"{name}-"]
    assert library.load_skin(title).name == name
    assert sharing.remove(title) == name


def test_a_pack_has_the_same_bytes_on_every_system(tmp_path, monkeypatch):
    folder, packs = skin_named("Owl", tmp_path), {sharing.pack(skin_named("Owl", tmp_path / "a"))}
    for system in ("linux", "win32"):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", system)
            packs.add(sharing.pack(folder))
    assert len(packs) == 1


def test_on_windows_a_charger_is_called_by_the_part_of_its_path_that_is_its_own():
    guid = "{4d1e55b2-f16f-11cf-88cb-001111000030}"
    for instance in ("7&1a2b3c4d&0&0000", "8&5e6f&0&0000"):
        assert short_port(rf"\\?\HID#VID_04D9&PID_8070#{instance}#{guid}") == instance


class MacHidapi:
    """Each plug-in has a new path, and another program holds every charger."""

    def __init__(self):
        self.numbers = []

    def enumerate(self, vendor_id, product_id):
        return [{"path": b"DevSrvsID:%d" % number} for number in self.numbers]

    def device(self):
        return SimpleNamespace(open_path=os.stat)

    def version_str(self):
        return "0.15"


@pytest.fixture
def mac(monkeypatch):
    monkeypatch.setitem(sys.modules, HID_MODULE, hidapi := MacHidapi())
    monkeypatch.setattr("chargemon.sources.hid.sys", SimpleNamespace(platform="darwin"))
    clock = SimpleNamespace(monotonic=iter(range(1000)).__next__)
    monkeypatch.setattr("chargemon.sources.hid.time", clock)
    return hidapi


def test_on_macos_a_lone_charger_keeps_its_key_through_a_replug_and_beside_a_second(mac):
    source = HidSource()
    for mac.numbers, ports in [
        ([1], ["usb"]),
        ([2], ["usb"]),
        ([2, 3], ["DevSrvsID:3", "usb"]),
        ([3], ["DevSrvsID:3"]),
        ([4, 5], ["DevSrvsID:4", "DevSrvsID:5"]),
    ]:
        assert [charger.port for charger in source.find()] == ports


def test_on_macos_status_beside_the_monitor_says_that_opens_are_exclusive(mac):
    mac.numbers = [1]
    source = HidSource()
    with pytest.raises(ChargerError, match=r"macOS lets only one program .* the monitor"):
        source.open(source.find()[0])


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        "",
        'print "Python 2"',
        "unicode",
        "raise OSError('no library')",
        "raise SystemExit",
        "device = enumerate = None",
    ],
)
def test_any_wrong_hid_module_is_a_finding_that_names_its_file(text, tmp_path):
    (module := tmp_path / f"{HID_MODULE}.py").write_text(text)
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "QT_QPA_PLATFORM": "offscreen"}
    done = chargemon("doctor", env=environment)
    assert (done.returncode, done.stderr) == (1, "")
    assert f"failed   hidapi        Another package's {HID_MODULE} module" in done.stdout
    assert f"hides hidapi's: {module}" in done.stdout
    assert "--force-reinstall hidapi" in done.stdout


def test_windows_s_fonts_are_those_in_its_folder_and_those_in_the_registry(tmp_path):
    (folder := tmp_path / "Fonts").mkdir()
    for name in ("arial.ttf", "msyh.TTC", "vgasys.fon"):
        (folder / name).touch()
    winreg = SimpleNamespace(
        HKEY_LOCAL_MACHINE=["arial.ttf"],
        HKEY_CURRENT_USER=[str(tmp_path / "mine.otf")],
        OpenKey=lambda root, path: nullcontext(root),
        QueryInfoKey=lambda key: (0, len(key), 0),
        EnumValue=lambda key, index: ("A font", key[index], 1),
    )
    names = [file.name for file in font_files(folder, winreg)]
    assert names == ["arial.ttf", "msyh.TTC", "mine.otf"]


def test_the_tests_are_kept_from_the_real_folders_and_the_real_run_key(home):
    assert config_dir().is_relative_to(home)
    winreg = MagicMock()
    RunKey(winreg).enable(["chargemon"])
    for call in (winreg.CreateKey, winreg.OpenKey):
        assert call.call_args.args[1].startswith(r"Software\chargemon-tests")


def test_a_clock_that_moves_in_steps_as_windows_s_does_gives_no_beat_twice(monkeypatch):
    for step in range(20_000, 20_100):
        now_s = step / 5
        monkeypatch.setattr(beat, "time", SimpleNamespace(monotonic=now_s.__float__))
        assert beat.next_beat_s() == pytest.approx(now_s + 0.2, abs=1e-6)
