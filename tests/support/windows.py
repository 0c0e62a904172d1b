"""What the tests need on Windows: to be kept from the user's own things, and to skip a few."""

import os
import sys
from contextlib import contextmanager, suppress
from fnmatch import fnmatchcase

import pytest

from chargemon.desktop.autostart.windows import ROOT_VARIABLE
from chargemon.folders import config_dir
from tests.support.windows_skips import UNIX_ONLY, WINE_LACKS


@contextmanager
def isolate_windows(home, monkeypatch):
    """Windows finds its folders without HOME, and keeps the start at login in the registry."""
    root = rf"Software\chargemon-tests-{os.getpid()}"
    monkeypatch.setenv(ROOT_VARIABLE, root)
    if sys.platform != "win32":
        yield
        return
    monkeypatch.setenv("USERPROFILE", str(home))
    monkeypatch.setenv("WIN_PD_OVERRIDE_LOCAL_APPDATA", str(home / "AppData/Local"))
    if not config_dir().is_relative_to(home):
        pytest.exit("This platformdirs would let the tests write to your own folders. Upgrade it.")
    yield
    _delete_key(root)


def _delete_key(path):
    import winreg

    with suppress(FileNotFoundError):
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, path) as key:
            children = [winreg.EnumKey(key, n) for n in range(winreg.QueryInfoKey(key)[0])]
        for child in children:
            _delete_key(rf"{path}\{child}")
        winreg.DeleteKey(winreg.HKEY_CURRENT_USER, path)


def skip_what_cannot_run(test_id):
    import ctypes

    is_wine = hasattr(ctypes.windll.ntdll, "wine_get_version")
    for reason, patterns in (UNIX_ONLY | (WINE_LACKS if is_wine else {})).items():
        if any(fnmatchcase(test_id, f"*/{pattern}") for pattern in patterns):
            pytest.skip(reason)
