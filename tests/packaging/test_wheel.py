import configparser
import shutil
import sys
import tarfile
import zipfile

import pytest

from tests.packaging.installed import check_commands, pip_install, succeed
from tests.support.commands import ROOT
from tests.system.desktop import needs_desktop
from tests.system.test_demo import follow_demo

pytestmark = [pytest.mark.all_only, pytest.mark.timeout(900)]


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


def pip_from_git(dist, home, environment):
    with tarfile.open(only(dist, "*.tar.gz")) as tar:
        tar.extractall(home.with_name("clone"), filter="data")
    tree = only(home.with_name("clone"), "*")
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
        succeed("git", *words, cwd=tree)
    pip_install(home, environment, f"git+{tree.as_uri()}")


def pipx_from_the_wheel(dist, home, environment):
    folders = {f"PIPX_{name.upper()}_DIR": str(home / name) for name in ("bin", "man")}
    environment = environment | folders | {"PIPX_HOME": str(home), "PIPX_DEFAULT_BACKEND": "pip"}
    wheel = only(dist, "*.whl")
    succeed(sys.executable, "-m", "pipx", "install", wheel, env=environment, cwd=home.parent)


@needs_desktop
@pytest.mark.needs("git")
@pytest.mark.parametrize("install", [pip_from_git, pipx_from_the_wheel])
def test_an_installation_runs_the_demo(install, dist, offline_pip, tmp_path, desktop, qapp):
    home = tmp_path / "installed"
    install(dist, home, offline_pip)
    check_commands(home / "bin", tmp_path)
    follow_demo(desktop, command=[home / "bin/chargemon"])
    shutil.rmtree(home)  # a third of a gigabyte
