"""Debian 12 for arm64, which 64-bit Raspberry Pi OS 12 is built from, under qemu-user."""

import os
import sys

import pytest
from PySide6.QtGui import QImage

from chargemon.desktop.qt_check import BASE_LIBRARIES
from chargemon.skin.authoring.screenshots import is_alike
from tests.packaging.installed import check_recording, succeed
from tests.support.commands import CHARGEMON, ROOT

pytestmark = [pytest.mark.needs("qemu-aarch64", "apt-get", "dpkg-deb"), pytest.mark.timeout(1800)]

PACKAGES = ("python3-venv", "libstdc++6", *BASE_LIBRARIES.values())
KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"
# Taken before the tests get an empty home: pip may find its index through the real one.
USERS_ENVIRONMENT = dict(os.environ)


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    """The packages are only unpacked, and apt keeps its lists apart from this machine's."""
    folder = tmp_path_factory.mktemp("arm64")
    listing = ["apt-get", "indextargets", "--format", "$(REPO_URI)", "Codename: bookworm"]
    mirror = succeed(*listing, "Label: Debian").split()[0]
    (folder / "sources.list").write_text(f"deb [signed-by={KEYRING}] {mirror} bookworm main\n")
    for name in ("lists/partial", "archives/partial", "no-parts"):
        (folder / name).mkdir(parents=True)
    options = {
        "APT::Architecture": "arm64",
        "APT::Architectures": "arm64",
        "Dir::Cache": folder,
        "Dir::Etc::SourceList": folder / "sources.list",
        "Dir::Etc::SourceParts": folder / "no-parts",
        "Dir::State::Lists": folder / "lists",
        "Dir::State::status": os.devnull,
        "Debug::NoLocking": 1,
    }
    apt = ["apt-get", *(f"-o{name}={value}" for name, value in options.items())]
    succeed(*apt, "update")
    succeed(*apt, "install", "--yes", "--download-only", "--no-install-recommends", *PACKAGES)
    for package in folder.glob("archives/*.deb"):
        succeed("dpkg-deb", "--extract", package, folder / "root")
    return folder / "root"


def install(system, project, folder):
    """Debian's own pip chooses the dependencies. Returns the command `chargemon`."""
    qemu = ["qemu-aarch64", "-L", system]
    succeed(sys.executable, "-P", "-m", "build", "--wheel", "-n", "--outdir", folder, project)
    succeed(*qemu, system / "usr/bin/python3", "-m", "venv", "--without-pip", folder / "venv")
    python = [*qemu, folder / "venv/bin/python"]
    assert succeed(*python, "-c", "import platform; print(platform.machine())") == "aarch64\n"
    [pip] = system.glob("usr/share/python-wheels/pip-*.whl")
    words = ["install", "--no-compile", "--only-binary=:all:", *folder.glob("*.whl")]
    succeed(*python, pip / "pip", *words, env=USERS_ENVIRONMENT, timeout=1500)
    return [*python, folder / "venv/bin/chargemon"]


def test_the_headless_installation_records(system, tmp_path, virtual_charger):
    check_recording(install(system, ROOT / "packaging/headless", tmp_path), virtual_charger)


def test_the_full_installation_draws_what_this_one_does(system, tmp_path):
    there, here = tmp_path / "there.png", tmp_path / "here.png"
    render = ["skin", "render", "classic", "--report", "16448573093c0000", "-o"]
    succeed(*install(system, ROOT, tmp_path), *render, there)
    succeed(*CHARGEMON, *render, here)
    assert is_alike(QImage(str(here)), QImage(str(there)))
