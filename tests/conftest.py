import os
import shutil
import sys
from collections import Counter

import pytest
from hypothesis import HealthCheck, settings

from tests.support.windows import LINUX_ONLY_PATHS, isolate_windows, skip_what_cannot_run

os.environ["QT_QPA_PLATFORM"] = "offscreen"
# Before Qt starts, since it and the C library then keep the language that they find.
for name in [name for name in os.environ if name.startswith(("LC_", "LANG"))]:
    del os.environ[name]
os.environ["LANG"] = "C.UTF-8"
os.environ["PATH"] += f"{os.pathsep}/usr/sbin{os.pathsep}/sbin"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

SLOW_MARKS = {"slow", "needs"}
LONGEST = ("system", "packaging")

# These need gigabytes of other software. `dev.py test --platforms` names the folder.
collect_ignore = ["platforms"]
if sys.platform == "win32":
    collect_ignore += LINUX_ONLY_PATHS


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run every test, and fail on a skip")
    parser.addoption("--quick", action="store_true", help="leave out the slow tests")


def pytest_collection_modifyitems(config, items):
    left_out = set() if config.getoption("--all") else {"all_only"}
    if config.getoption("--quick"):
        left_out |= SLOW_MARKS
    config.hook.pytest_deselected(items=[item for item in items if _has_mark(item, left_out)])
    items[:] = [item for item in items if not _has_mark(item, left_out)]
    if hasattr(config, "workerinput"):
        _start_with_the_longest_files(items)


def _has_mark(item, names):
    return any(mark.name in names for mark in item.iter_markers())


def _start_with_the_longest_files(items):
    """Each of xdist's workers takes a file at a time, so a long one must not come last."""
    slow_tests = Counter(item.path for item in items if _has_mark(item, SLOW_MARKS))
    items.sort(key=lambda item: (item.path.parent.name not in LONGEST, -slow_tests[item.path]))


def pytest_runtest_setup(item):
    if sys.platform == "win32":
        skip_what_cannot_run(item.nodeid)
    programs = [program for mark in item.iter_markers("needs") for program in mark.args]
    if missing := [program for program in programs if not shutil.which(program)]:
        pytest.skip(f"not installed: {', '.join(missing)}")


def _fail_if_skipped(report, config):
    if report.skipped and config.getoption("--all"):
        report.outcome = "failed"
        report.longrepr = f"--all allows no skip. {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _fail_if_skipped((yield), item.config)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _fail_if_skipped((yield), collector.config)


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """An empty home folder, and no way to reach the user's own desktop."""
    home = tmp_path_factory.mktemp("home")
    (home / "run").mkdir(mode=0o700)
    monkeypatch.setenv("HOME", str(home))
    for name, folder in {
        "CONFIG_HOME": ".config",
        "DATA_HOME": ".local/share",
        "STATE_HOME": ".local/state",
        "CACHE_HOME": ".cache",
        "RUNTIME_DIR": "run",
    }.items():
        monkeypatch.setenv(f"XDG_{name}", str(home / folder))
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    for bus in ("SESSION", "SYSTEM"):
        monkeypatch.setenv(f"DBUS_{bus}_BUS_ADDRESS", f"unix:path={home}/no-bus")
    with isolate_windows(home, monkeypatch):
        yield home
