"""Debian 13's packages, unpacked into a folder for a chroot. Nothing is installed on this machine.

It needs root on Debian 12, and uses the same mirror. No package's own setup script is run, so a
caller makes the caches and the files in /etc that its programs need.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

from tests.support.commands import ROOT

NEEDS = ("apt-get", "dpkg-deb", "tar", "chroot")
_BASE = ("base-files", "bash", "dash", "coreutils", "libc-bin")
_KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"
_LEFT_OUT = [f"--exclude=./usr/share/{name}" for name in ("doc", "help", "locale", "man")]


def debian13_root(name, packages):
    """A root with `packages` and all that they depend on. It is kept in .venv/debian13/NAME."""
    folder = ROOT / ".venv/debian13" / name
    root, unpacked = folder / "root", folder / "packages"
    wanted = sorted({*_BASE, *packages})
    if not unpacked.exists() or unpacked.read_text().split() != wanted:
        shutil.rmtree(folder, ignore_errors=True)
        for merged in ("bin", "sbin", "lib", "lib64"):
            (root / "usr" / merged).mkdir(parents=True)
            (root / merged).symlink_to(f"usr/{merged}")
        with tempfile.TemporaryDirectory(dir=folder) as downloads:
            for package in _download(wanted, Path(downloads)):
                _unpack(package, root)
        subprocess.run(["chroot", root, "ldconfig"], check=True)
        unpacked.write_text("\n".join(wanted))
    return root


def _download(packages, folder):
    """apt is given a state of its own, in which nothing is installed yet."""
    for part in ("lists/partial", "archives/partial", "no-sources"):
        (folder / part).mkdir(parents=True)
    (folder / "status").touch()
    (folder / "sources.list").write_text(f"deb [signed-by={_KEYRING}] {_mirror()} trixie main\n")
    options = {
        "Dir::State::Lists": folder / "lists",
        "Dir::State::status": folder / "status",
        "Dir::Cache": folder,
        "Dir::Etc::SourceList": folder / "sources.list",
        "Dir::Etc::SourceParts": folder / "no-sources",
        "Debug::NoLocking": 1,
        "APT::Sandbox::User": "root",  # its own user may not enter this folder
    }
    apt = ["apt-get", "-qq", *(f"-o{key}={value}" for key, value in options.items())]
    subprocess.run([*apt, "update"], check=True)
    install = ["install", "--yes", "--download-only", "--no-install-recommends"]
    subprocess.run([*apt, *install, *packages], check=True)
    return sorted(folder.glob("archives/*.deb"))


def _mirror():
    ask = ["apt-get", "indextargets", "--format", "$(REPO_URI)", "Codename: bookworm"]
    mirrors = subprocess.check_output(ask, text=True).split()
    assert mirrors, "apt knows no mirror of Debian 12: run apt-get update"
    return mirrors[0]


def _unpack(package, root):
    with subprocess.Popen(["dpkg-deb", "--fsys-tarfile", package], stdout=subprocess.PIPE) as files:
        tar = ["tar", "--extract", "--keep-directory-symlink", *_LEFT_OUT, "--directory", root]
        subprocess.run(tar, stdin=files.stdout, check=True)
    assert files.returncode == 0, f"{package.name} is damaged"
