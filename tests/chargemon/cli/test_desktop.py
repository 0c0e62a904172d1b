import sys
from pathlib import Path

import pytest

from chargemon.cli.main import main
from chargemon.desktop import menu_entry
from chargemon.desktop.doctor import Grade, check_desktop
from tests.support.commands import ROOT, run

pytestmark = pytest.mark.skipif(not menu_entry.IS_SUPPORTED, reason="only Linux has the entry")


@pytest.fixture(autouse=True)
def for_all_users(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_DIRS", str(tmp_path / "share"))
    return tmp_path / "share/applications/chargemon.desktop"


@pytest.fixture
def desktop(capsys):
    def desktop(action):
        assert main(["desktop", action]) == 0
        return capsys.readouterr().out.strip()

    return desktop


@pytest.mark.needs("desktop-file-validate")
def test_the_entry_is_valid_starts_this_installation_and_goes_whole(desktop, home):
    assert (desktop("status"), desktop("install")) == ("not installed", "installed")
    entry = home / ".local/share/applications/chargemon.desktop"
    checked = run(["desktop-file-validate", entry])
    assert (checked.returncode, checked.stdout) == (0, "")
    lines = entry.read_text("utf-8").splitlines()
    assert all(sys.executable in line for line in lines if "Exec=" in line)
    assert any(line.endswith(" -m chargemon --demo") for line in lines)
    [icon] = [Path(line.removeprefix("Icon=")) for line in lines if line.startswith("Icon=")]
    assert icon.read_bytes() == (ROOT / "packaging/linux/chargemon.svg").read_bytes()
    assert desktop("remove") == desktop("remove") == "not installed"
    assert not [path for path in home.rglob("*") if path.is_file()]


def test_the_entry_of_an_installation_that_is_gone_does_not_count(desktop, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/moved/bin/python")
    assert desktop("install") == "not installed"


def test_a_package_s_entry_counts_and_stays(for_all_users, capsys):
    for_all_users.parent.mkdir(parents=True)
    for_all_users.write_text("[Desktop Entry]\nExec=chargemon\n")
    assert main(["desktop", "remove"]) == 0
    printed = capsys.readouterr()
    assert (printed.out, "for all users" in printed.err) == ("installed\n", True)


def test_a_folder_that_cannot_be_made_is_named(home, capsys):
    (home / ".local").touch()
    assert main(["desktop", "install"]) == 1
    assert f"Cannot install the menu entry: {home}/.local" in capsys.readouterr().err


def test_the_doctor_checks_it(desktop, qapp):
    def finding():
        return next(one for one in check_desktop() if one.check == "menu entry")

    assert finding()[1::2] == (Grade.WARNING, "Run: chargemon desktop install")
    desktop("install")
    assert finding().verdict is Grade.OK
