"""The layers of docs/architecture.md, checked on the source and on running commands."""

import ast
import sys
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

import pytest

from htcharger import VirtualCharger
from tests.support.commands import ROOT, run

QT = ("PySide6", "shiboken6")
CLOCKS_AND_IO = ("time", "datetime", "socket", "threading", "asyncio", "subprocess", "usbip")


def within(module, packages):
    return any(module == package or module.startswith(f"{package}.") for package in packages)


def imports_of(module, source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from ((module, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            yield from ((module, f"{node.module}.{alias.name}") for alias in node.names)


SOURCES = {
    ".".join(path.relative_to(top).with_suffix("").parts): path.read_bytes()
    for top in (ROOT / "app", ROOT / "device")
    for path in top.rglob("*.py")
}
IMPORTS = sorted({pair for module in SOURCES for pair in imports_of(module, SOURCES[module])})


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
        ("chargemon.sources", ("chargemon.desktop",)),
        ("chargemon.desktop", ("chargemon.ui",)),
        ("htcharger.support", ("htcharger.protocol", "htcharger.cells", "htcharger.boards")),
        ("chargemon.history", ("chargemon.ui", "chargemon.skin")),
        (
            "chargemon.tracking",
            ("time", "threading", "socket", "pathlib", "os", "chargemon.history"),
        ),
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
        (QT, ("ui", "skin", "desktop", "cli")),
        (("pyqtgraph",), ("ui.history.plot",)),
        (("numpy",), ("ui.history.trace", "skin.authoring.screenshots")),
        (("sqlite3",), ("history",)),
    ],
)
def test_a_library_stays_in_its_place(libraries, allowed):
    users = {module for module, name in IMPORTS if within(name, libraries)}
    assert users
    assert {user for user in users if not within(user.removeprefix("chargemon."), allowed)} == set()


def cycle_among(imports):
    """A ring of neighbours, be they modules or packages, that import one another."""
    needs = defaultdict(set)
    for module, name in imports:
        ours, theirs = module.split("."), name.split(".")
        if ours[-1] == "__init__":
            continue  # it only re-exports
        for depth, (own, other) in enumerate(zip(ours, theirs, strict=False), 1):
            if own != other:
                needs[".".join(ours[:depth])].add(".".join(theirs[:depth]))
                break
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        return set(error.args[1])
    return set()


def test_no_two_packages_or_modules_import_each_other():
    assert cycle_among(IMPORTS) == set()


def test_a_cycle_would_be_found():
    slip = imports_of("chargemon.skin.format.model", "from chargemon.skin.store import folder")
    assert {"chargemon.skin.format", "chargemon.skin.store"} <= cycle_among([*IMPORTS, *slip])


# Whatever is in boards/ and is not named here counts as firmware, so a new file does too.
NOT_FIRMWARE = (
    *("base", "registry", "board", "circuit", "pack", "phone"),
    *("advice", "holder", "microcontroller", "power"),
)


def firmware_that_sees_hardware(imports):
    def is_hardware(name):
        parts = name.split(".")
        in_boards = within(name, ["htcharger.boards"]) and set(parts[2:4]) & set(NOT_FIRMWARE)
        return in_boards or within(name, ["htcharger.cells"])

    return [
        (module, name)
        for module, name in imports
        if within(module, ["htcharger.boards"]) and not is_hardware(module) and is_hardware(name)
    ]


def test_firmware_never_sees_a_cell():
    assert firmware_that_sees_hardware(IMPORTS) == []


@pytest.mark.parametrize("module", ["ht82a620r.firmware", "parts.firmware", "new.rule"])
@pytest.mark.parametrize(
    "line",
    [
        "from htcharger.cells.cell import Cell",
        "from htcharger.boards.parts.holder import Holder",
        "import htcharger.boards.ht82a620r.circuit",
    ],
)
def test_firmware_that_saw_a_cell_would_be_found(module, line):
    assert firmware_that_sees_hardware(imports_of(f"htcharger.boards.{module}", line))


@pytest.mark.parametrize("words", ["decode 16448573093c0000", "status", "watch --count 1"])
def test_terminal_verbs_never_load_qt(words):
    with VirtualCharger() as charger:
        source = [] if words.startswith("decode") else ["--source", charger.url]
        done = run([sys.executable, "-X", "importtime", "-m", "chargemon", *words.split(), *source])
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "Battery1" in done.stdout
    assert "htcharger.protocol.report" in loaded
    assert not loaded & {*QT, "numpy"}


def test_no_font_tag_is_made_in_the_way_that_the_oldest_pyside_lacks():
    """Use `font_tag`. Only the platform tests run that PySide6."""
    sources = (ROOT / "app").rglob("*.py")
    assert [path.name for path in sources if b"QFont.Tag(" in path.read_bytes()] == []
