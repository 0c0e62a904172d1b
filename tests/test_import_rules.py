"""The layers of docs/architecture.md, checked on the source and on running commands."""

import ast
import sys

import pytest

from htcharger import VirtualCharger
from tests.support.commands import ROOT, run

QT = ("PySide6", "shiboken6")
CLOCKS_AND_IO = ("time", "datetime", "socket", "threading", "asyncio", "subprocess", "usbip")


def within(module, packages):
    return any(module == package or module.startswith(f"{package}.") for package in packages)


def all_imports():
    for top in (ROOT / "app", ROOT / "device"):
        for path in top.rglob("*.py"):
            module = ".".join(path.relative_to(top).with_suffix("").parts)
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Import):
                    yield from ((module, alias.name) for alias in node.names)
                elif isinstance(node, ast.ImportFrom):
                    assert node.level == 0, f"{module} has a relative import"
                    yield from ((module, f"{node.module}.{alias.name}") for alias in node.names)


IMPORTS = sorted(set(all_imports()))


@pytest.mark.parametrize(
    ("layer", "forbidden"),
    [
        ("htcharger", ("chargemon", *QT)),
        ("htcharger.protocol", (*CLOCKS_AND_IO, "os", "pathlib", "htcharger.boards")),
        ("htcharger.cells", (*CLOCKS_AND_IO, "htcharger.usb")),
        ("htcharger.boards", (*CLOCKS_AND_IO, "htcharger.usb", "htcharger.scenarios")),
        ("htcharger.scenarios", (*CLOCKS_AND_IO, "htcharger.usb")),
        ("htcharger.simulation", (*CLOCKS_AND_IO, "htcharger.usb")),
        ("chargemon.sources", ("chargemon.ui", "chargemon.skin", "chargemon.history")),
        ("chargemon.history", ("chargemon.ui", "chargemon.skin")),
        ("chargemon.estimate", (*CLOCKS_AND_IO, "htcharger.cells")),
    ],
)
def test_a_layer_does_not_reach_up_or_out(layer, forbidden):
    imports = [(module, name) for module, name in IMPORTS if within(module, [layer])]
    assert imports
    assert [pair for pair in imports if within(pair[1], forbidden)] == []


@pytest.mark.parametrize(
    ("libraries", "allowed"),
    [
        (QT, ("ui", "skin", "desktop", "doctor", "cli")),
        (("pyqtgraph",), ("ui.history.plot",)),
        (("numpy",), ("ui.history.trace", "skin.screenshots")),
        (("sqlite3",), ("history",)),
    ],
)
def test_a_library_stays_in_its_place(libraries, allowed):
    users = {module for module, name in IMPORTS if within(name, libraries)}
    assert users
    assert {user for user in users if not within(user.removeprefix("chargemon."), allowed)} == set()


def test_firmware_never_sees_a_cell():
    firmware = [pair for pair in IMPORTS if "firmware" in pair[0].split(".")]
    assert firmware
    assert [pair for pair in firmware if {"cells", "circuit"} & set(pair[1].split("."))] == []


@pytest.mark.parametrize("words", ["decode 16448573093c0000", "status", "watch --count 1"])
def test_terminal_verbs_never_load_qt(words):
    with VirtualCharger() as charger:
        source = [] if words.startswith("decode") else ["--source", charger.url]
        done = run([sys.executable, "-X", "importtime", "-m", "chargemon", *words.split(), *source])
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "Battery1" in done.stdout
    assert "htcharger.protocol.report" in loaded
    assert not loaded & {*QT, "numpy"}
