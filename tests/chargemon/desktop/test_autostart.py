import json
import plistlib
import shlex
import sys
from contextlib import nullcontext

import pytest

from chargemon.cli.main import main
from chargemon.desktop import autostart
from chargemon.desktop.autostart.macos import LaunchAgent
from chargemon.desktop.autostart.windows import RunKey
from chargemon.desktop.autostart.xdg import DesktopEntry
from tests.support.commands import run, wait_for


@pytest.fixture
def entry(home):
    return home / ".config/autostart/chargemon.desktop"


def test_the_verb(entry, capsys):
    for action in ("status", "on", "status", "off", "off", "status"):
        assert main(["autostart", action]) == 0
    assert capsys.readouterr().out.split() == ["off", "on", "on", "off", "off", "off"]
    assert not entry.exists()


def test_it_starts_hidden_and_inside_the_virtual_environment(entry):
    autostart.set_enabled(True)
    (line,) = (line for line in entry.read_text().splitlines() if line.startswith("Exec="))
    assert sys.executable in line
    assert line.endswith("-m chargemon --window hide")


@pytest.mark.parametrize("line", ["Hidden=true", "X-GNOME-Autostart-enabled = false"])
def test_switched_off_elsewhere(entry, line):
    autostart.set_enabled(True)
    entry.write_text(f"{entry.read_text()}{line}\n")
    assert not autostart.is_enabled()
    autostart.set_enabled(True)
    assert autostart.is_enabled()


def test_an_entry_whose_program_is_gone_is_off(tmp_path):
    DesktopEntry().enable([str(tmp_path / "moved")])
    assert not autostart.is_enabled()


def test_an_entry_for_all_users_can_be_switched_off(entry, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_DIRS", str(tmp_path))
    autostart.set_enabled(True)
    entry.parent.rename(tmp_path / "autostart")
    assert autostart.is_enabled()
    autostart.set_enabled(False)
    assert not autostart.is_enabled()


def test_a_folder_that_cannot_be_made_is_named(home, capsys):
    (home / ".config").write_text("")
    assert main(["autostart", "on"]) == 1
    assert ".config/autostart" in capsys.readouterr().err


@pytest.mark.needs("gio", "desktop-file-validate")
@pytest.mark.parametrize("folder", ["my apps", 'l\'été "x" 電', "a\\b $HOME `id`", "100%f a=b"])
def test_glib_starts_it_from_an_awkward_path(entry, tmp_path, folder):
    program, heard = tmp_path / folder / "monitor", tmp_path / "heard"
    program.parent.mkdir()
    script = f"import json, sys; open({str(heard)!r}, 'w').write(json.dumps(sys.argv[1:]))"
    # A #! line cannot name an interpreter whose path has a space.
    program.write_text(f'#!/bin/sh\nexec {shlex.join([sys.executable, "-c", script])} "$0" "$@"\n')
    program.chmod(0o755)
    command = [str(program), "--skin", f"{folder} %u"]
    DesktopEntry().enable(command)
    assert autostart.is_enabled()
    validation = run(["desktop-file-validate", entry])
    assert (validation.returncode, validation.stdout) == (0, "")
    assert run(["gio", "launch", entry]).returncode == 0
    assert json.loads(wait_for(lambda: heard.exists() and heard.read_text(), "a start")) == command


class FakeWinreg:
    HKEY_CURRENT_USER, KEY_READ, KEY_SET_VALUE, REG_SZ = range(4)

    def __init__(self):
        self.keys = {}

    def CreateKey(self, root, path):
        return nullcontext(self.keys.setdefault(path.partition("CurrentVersion\\")[2], {}))

    def OpenKey(self, root, path, reserved, access):
        if path.partition("CurrentVersion\\")[2] not in self.keys:
            raise FileNotFoundError
        return self.CreateKey(root, path)

    def SetValueEx(self, key, name, reserved, kind, value):
        key[name] = value

    def QueryValueEx(self, key, name):
        if name not in key:
            raise FileNotFoundError
        return key[name], None

    def DeleteValue(self, key, name):
        self.QueryValueEx(key, name)
        del key[name]


def test_windows_run_key():
    registry = FakeWinreg()
    entry = RunKey(registry)
    entry.disable()
    assert not entry.is_enabled()
    command = [r"C:\Users\José M\pythonw.exe", "--window", "hide"]
    entry.enable(command)
    assert registry.keys["Run"] == {"chargemon": r'"C:\Users\José M\pythonw.exe" --window hide'}
    for first_byte, enabled in [(2, True), (6, True), (3, False)]:
        registry.keys[r"Explorer\StartupApproved\Run"] = {"chargemon": bytes([first_byte, 0, 0])}
        assert entry.is_enabled() == enabled
    entry.enable(command)
    assert entry.is_enabled()
    entry.disable()
    assert not entry.is_enabled()


def test_macos_launch_agent(home):
    agent, path = LaunchAgent(), home / "Library/LaunchAgents/chargemon.plist"
    command = ["/Users/José/a & b/python", "--window", "hide"]
    agent.enable(command)
    written = plistlib.loads(path.read_bytes())
    assert written == {"Label": "chargemon", "ProgramArguments": command, "RunAtLoad": True}
    assert agent.is_enabled()
    for changed in (plistlib.dumps(written | {"Disabled": True}), b"<?xml version='1.0'?><pl"):
        path.write_bytes(changed)
        assert not agent.is_enabled()
    agent.disable()
    assert not path.exists()
