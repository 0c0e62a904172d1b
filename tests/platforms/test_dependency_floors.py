"""The oldest release of each dependency that pyproject.toml allows, under our own tests."""

import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from tests.support.commands import ROOT, run

pytestmark = pytest.mark.timeout(900)

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
NEEDED = [Requirement(line) for line in (*PROJECT["dependencies"], *EXTRAS["mqtt"])]
TEST_TOOLS = ("pytest", "hypothesis", "jsonschema", "fonttools", "noto-cjk")
TESTS_THAT_USE = {
    "dpkt": ["chargemon/sources"],
    "fontpkg-inter": ["chargemon/skin/paint/test_painter.py"],
    "hidapi": ["chargemon/cli/test_doctor.py"],
    "jeepney": ["system/test_desktop.py", "-k", "notified or awake"],
    "numpy": ["chargemon/ui/history/test_history_tab.py"],
    "paho-mqtt": ["chargemon/mqtt"],
    "platformdirs": ["chargemon/test_folders.py", "chargemon/cli/test_desktop.py"],
    "pyqtgraph": ["chargemon/ui/history/test_chart.py"],
    "PySide6-Essentials": ["chargemon/ui/monitor", "chargemon/ui/dialogs", "chargemon/ui/tray"],
    "resvg-py": ["chargemon/skin/paint/test_svg.py"],
    "tomlkit": ["chargemon/test_settings.py"],
    "usbip": ["htcharger/usb/test_server.py"],
}


def floor(requirement):
    [version] = [part.version for part in requirement.specifier if part.operator in (">=", "==")]
    return f"{requirement.name}=={version}"


def applies(requirement):
    return requirement.marker is None or requirement.marker.evaluate()


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    folder = tmp_path_factory.mktemp("floors")
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    python = folder / "bin/python"
    floors = map(floor, filter(applies, NEEDED))
    tools = [line for line in EXTRAS["test"] if line.startswith(TEST_TOOLS)]
    subprocess.run([python, "-m", "pip", "install", "-q", "-e", ROOT, *floors, *tools], check=True)
    return python


@pytest.mark.parametrize("name", [each.name for each in NEEDED if applies(each)])
def test_the_floor_is_high_enough(python, name):
    command = [python, "-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider"]
    done = run([*command, *TESTS_THAT_USE[name]], cwd=ROOT / "tests", timeout=600)
    assert done.returncode == 0, done.stdout[-4000:]
