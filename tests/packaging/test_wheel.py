import configparser
import shutil
import sys
import tarfile
import zipfile

import pytest

from tests.packaging.installed import check_commands, succeed
from tests.support.commands import ROOT
from tests.system.desktop import needs_desktop
from tests.system.test_demo import follow_demo

pytestmark = [pytest.mark.xdist_group("wheel"), pytest.mark.timeout(900)]


@pytest.fixture(scope="module")
def dist(tmp_path_factory, offline_pip):
    """`build` makes the wheel from the source archive, so this proves both complete."""
    folder = tmp_path_factory.mktemp("dist")
    succeed(sys.executable, "-P", "-m", "build", "--outdir", folder, ROOT, env=offline_pip)
    return folder


def only(folder, pattern):
    (path,) = folder.glob(pattern)
    return path


def test_the_wheel_has_the_data_and_nothing_stray(dist):
    with zipfile.ZipFile(only(dist, "*.whl")) as wheel:
        names = set(wheel.namelist())
        entry_points = configparser.ConfigParser()
        (listing,) = (name for name in names if name.endswith("entry_points.txt"))
        entry_points.read_string(wheel.read(listing).decode())
    assert names >= {
        "chargemon/py.typed",
        "htcharger/py.typed",
        "chargemon/skins/classic/skin.toml",
        "chargemon/skins/skin.schema.json",
        "chargemon/translations/chargemon_zh_TW.qm",
        "chargemon/packaging/linux/70-chargemon.rules",
        "htcharger/scenarios/shipped/demo.toml",
    }
    assert {name.split("/")[0].split("-")[0] for name in names} == {"chargemon", "htcharger"}
    assert list(entry_points["gui_scripts"]) == ["chargemon-gui"]


@needs_desktop
@pytest.mark.needs("git")
@pytest.mark.parametrize(
    ("installer", "origin"),
    [("pip", "archive"), ("pip", "git"), ("pipx", "wheel"), ("pipx", "git")],
)
def test_an_installation_runs_the_demo(
    installer, origin, dist, offline_pip, tmp_path, desktop, qapp
):
    archive = only(dist, "*.tar.gz")
    if origin == "git":
        what = f"git+{commit(archive, tmp_path / 'clone').as_uri()}"
    else:
        what = archive if origin == "archive" else only(dist, "*.whl")
    home = tmp_path / "installed"
    if installer == "pip":
        succeed(sys.executable, "-m", "venv", home)
        succeed(home / "bin/pip", "install", what, env=offline_pip)
    else:
        folders = {f"PIPX_{name.upper()}_DIR": str(home / name) for name in ("bin", "man")}
        environment = (
            offline_pip | folders | {"PIPX_HOME": str(home), "PIPX_DEFAULT_BACKEND": "pip"}
        )
        succeed(sys.executable, "-m", "pipx", "install", what, env=environment, cwd=tmp_path)
    check_commands(home / "bin", tmp_path)
    follow_demo(desktop, command=[home / "bin/chargemon"])
    shutil.rmtree(home)  # a third of a gigabyte


def commit(archive, folder):
    with tarfile.open(archive) as tar:
        tar.extractall(folder, filter="data")
    tree = only(folder, "*")
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
        succeed("git", *words, cwd=tree)
    return tree
