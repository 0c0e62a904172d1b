"""The wheel, the bundle and the Debian package in a chroot of Debian 13. It needs root."""

import json
import re
import shutil
import subprocess
import sys
import tomllib

import pytest

from tests.packaging.installed import succeed
from tests.platforms.debian13 import NEEDS, debian13_root
from tests.support.commands import ROOT, run, wait_for
from tests.system.desktop import desktop, needs_desktop  # noqa: F401
from tests.system.screen_reading import panel_states

pytestmark = [pytest.mark.needs(*NEEDS, "unshare", "ip"), pytest.mark.timeout(3600)]

PACKAGES = ["python3-venv", "umockdev", "udev", "util-linux", "dpkg", "diffutils", "tar", "grep"]
CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"
PROGRAMS = {"wheel": "/opt/venv/bin", "bundle": "/opt/chargemon", "deb": "/usr/bin"}
# The screen and the session bus are reached through /tmp. There is no network but loopback.
ENTER = """
set -e; root=$1; project=$2; shift 2
ip link set lo up
mkdir -p "$root$project"
mount -t proc proc "$root/proc"
for folder in /dev /tmp "$project"; do mount --rbind "$folder" "$root$folder"; done
exec chroot "$root" env --chdir="$project" "$@"
"""


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    succeed(sys.executable, ROOT / "packaging/deb.py", "--outdir", folder, timeout=1800)
    succeed(sys.executable, "-P", "-m", "build", "--wheel", "--outdir", folder, ROOT)
    return folder


@pytest.fixture(scope="module")
def debian13(dist, tmp_path_factory):
    """The words that run a command there, with one installation's programs first on the PATH."""
    (package,), (wheel,) = dist.glob("*.deb"), dist.glob("*.whl")
    # apt fails here if Debian 13 lacks one of the package's dependencies.
    depends = re.sub(r" \(.*?\)", "", succeed("dpkg-deb", "--field", package, "Depends"))
    clean = debian13_root("packages", [*PACKAGES, *depends.strip().split(", ")])
    succeed("cp", "--archive", clean, root := tmp_path_factory.mktemp("debian13") / "root")
    # What the packages' setup scripts would have made.
    (root / "var/lib/dpkg/status").touch()
    shutil.copy(CERTIFICATES, f"{root}{CERTIFICATES}")  # pip needs them even offline
    (root / "etc/machine-id").write_text(f"{1:032}\n")

    def enter(installation="wheel"):
        path = f"PATH={PROGRAMS[installation]}:/usr/bin:/usr/sbin"
        return ["unshare", "--mount", "--net", "sh", "-c", ENTER, "sh", root, ROOT, path]

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    tools = [n for n in project["optional-dependencies"]["test"] if n.startswith(("pytest", "hyp"))]
    download = ["download", "--python-version=3.13", "--only-binary=:all:", "--dest", dist / "pip"]
    succeed(sys.executable, "-m", "pip", *download, wheel, *tools)
    succeed(*enter(), "python3", "-m", "venv", "/opt/venv")
    succeed(*enter(), "pip", "install", "--no-index", "--find-links", dist / "pip", wheel, *tools)
    succeed("cp", "--archive", dist / "chargemon", root / "opt")
    succeed(*enter(), "dpkg", "--install", "--force-depends", package)  # dpkg knows of no others
    return enter


@pytest.mark.needs("lintian")
def test_lintian_accepts_the_archive_and_finds_a_changelog(dist):
    checks = ["--tags=malformed-deb-archive,no-changelog,syntax-error-in-debian-changelog"]
    assert succeed("lintian", *checks, *dist.glob("*.deb"), timeout=1800) == ""


@pytest.mark.parametrize("installation", PROGRAMS)
def test_run_gives_a_charger_and_prints_nothing_of_its_own(debian13, installation):
    script = "vcharger ctl replug; chargemon status --json"
    done = run([*debian13(installation), "vcharger", "run", "--", "sh", "-c", script])
    assert (done.returncode, done.stderr) == (0, "")
    assert [slot["state"] for slot in json.loads(done.stdout)["slots"]] == ["charging"] * 2


@needs_desktop
@pytest.mark.parametrize("installation", PROGRAMS)
def test_the_window_follows_a_charger_through_a_replug(debian13, installation, desktop, qapp):  # noqa: F811
    script = "chargemon & while read -r action; do vcharger ctl $action; done; wait $!"
    command = [*debian13(installation), "vcharger", "run", "--", "sh", "-c", script]
    monitor = desktop.start(*command, stdin=subprocess.PIPE, stderr=subprocess.PIPE)

    def wait_until_charging():
        window = desktop.window()
        wait_for(lambda: panel_states(desktop, window) == ("charging",) * 2, "both cells")
        return window

    window = wait_until_charging()
    print("unplug", file=monitor.stdin, flush=True)
    wait_for(lambda: "charging" not in panel_states(desktop, window), "the unplug")
    print("plug", file=monitor.stdin, flush=True)
    desktop.press(wait_until_charging(), "ctrl+q")
    assert (monitor.communicate(timeout=60)[1], monitor.returncode) == ("", 0)


def test_the_tests_of_run_and_of_the_fixtures_pass_with_its_python_and_umockdev(debian13):
    words = ["pytest", "-p", "no:cacheprovider", "tests/htcharger/testing"]
    succeed(*debian13(), "PYTHONDONTWRITEBYTECODE=1", "python", "-m", *words)


def test_udev_calls_the_node_initialised(debian13):
    script = "udevadm trigger --dry-run --verbose --initialized-match --subsystem-match=hidraw"
    found = succeed(*debian13(), "vcharger", "run", "--", *script.split())
    assert "/hidraw/hidraw" in found
