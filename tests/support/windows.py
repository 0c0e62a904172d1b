"""What the tests need on Windows: to be kept from the user's own things, and to skip a few."""

import os
import sys
from contextlib import contextmanager, suppress
from fnmatch import fnmatchcase

import pytest

from chargemon.desktop.autostart.windows import ROOT_VARIABLE
from chargemon.folders import config_dir

# These cannot even be imported: they are for Debian's package, its desktop and its kernel.
LINUX_ONLY_PATHS = ["packaging", "system", "htcharger/testing/test_run.py"]

# The tests that are skipped, by reason. A name may hold * for any text.
UNIX_ONLY = {
    "needs a Unix shell": [
        "test_programs.py::test_a_closed_pipe_is_no_error",
        "test_readme.py::test_the_commands_for_making_and_testing_a_skin",
    ],
    "needs Unix signals": [
        "test_reading_verbs.py::test_watch_outlasts_a_replug_and_ends_cleanly_on_ctrl_c",
        "test_serve.py::test_a_signal_ends_it_cleanly*",
        "test_serve.py::test_a_standard_error_that_nobody_reads_holds_nothing_up",
    ],
    "needs Unix sockets, named pipes or file modes": [
        "test_channel.py::*[[]unix]",
        "test_channel.py::test_only_the_user_can_read_the_secret*",
        "test_channel.py::test_an_open_folder_is_closed_and_a_link_is_refused",
        "test_packages.py::test_a_pipe_in_place_of_a_file_does_not_hang",
        "test_atomic.py::test_a_link_and_the_mode_are_kept",
    ],
    "only Linux can lack a display, or Qt's libraries": [
        "test_qt_check.py::*",
        "test_doctor.py::test_a_missing_qt_library_is_named_with_its_package",
        "test_skin.py::test_only_the_preview_window_needs_a_display*",
        "test_monitor.py::test_what_cannot_work_is_refused_in_a_line_or_two*There is no display]",
        "test_monitor.py::test_a_skin_in_the_home_of_nobody_known*",
        "test_doctor.py::test_with_no_charger_and_no_display_it_fails_with_remedies",
    ],
    "is about Linux's desktop entries, folders or udev": [
        "test_udev.py::test_install_and_remove",
        "test_autostart.py::test_it_starts_hidden_and_inside_the_virtual_environment",
        "test_autostart.py::test_switched_off_elsewhere*",
        "test_autostart.py::test_an_entry_for_all_users_can_be_switched_off",
        "test_autostart.py::test_a_folder_that_cannot_be_made_is_named",
        "test_options.py::test_a_start_that_cannot_be_set_is_reported_and_not_shown_as_set",
        "test_web_page.py::test_a_frozen_build_gives_the_browser_the_system_s_libraries*",
    ],
    "needs fontconfig, or a stored picture of Qt's own widgets on Linux": [
        "test_screenshots.py::test_a_skin_is_the_same_to_the_pixel_whatever_the_machines_fonts",
        "test_screenshots.py::test_it_looks_as_stored?windows]",
    ],
}

WINE_LACKS = {
    "Wine makes no symbolic links": [
        "test_settings.py::test_a_linked_file_stays_linked_through_damage",
        "test_packages.py::test_a_link_cannot_leave_the_skin*",
    ],
}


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
