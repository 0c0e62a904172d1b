"""What was written for a release, or stored by it, still works.

Each folder here holds a release's API, files that it stored, and its answers. They never change.
"""

import importlib
import inspect
import json
import pkgutil
import shutil
from enum import EnumType
from pathlib import Path

import pytest

from chargemon.cli.main import PROGRAM as CHARGEMON
from chargemon.folders import config_dir, data_dir
from chargemon.mqtt.config import read_config
from htcharger.cli.main import PROGRAM as VCHARGER
from htcharger.support.old_paths import MOVED
from tests.support.commands import chargemon, vcharger

# An estimate may improve, a stale record may get its end, and the last two describe the machine.
MAY_CHANGE = ("estimates", "ended", "renderer", "picture")
RELEASES = Path(__file__).parent


def stored(release, name):
    return json.loads((RELEASES / release / name).read_bytes())


@pytest.fixture(params=["1", "2"])
def api(request):
    return stored(request.param, "api.json")


def test_every_module_of_release_1_still_imports():
    """Later releases promise only the modules that docs/api.md names."""
    for module in stored("1", "api.json")["modules"]:
        assert importlib.import_module(module)


def test_every_fixture_is_still_offered(request):
    plugin = request.config.pluginmanager.get_plugin("vcharger")
    for name in stored("2", "api.json")["fixtures"]:
        assert hasattr(plugin, name)


def test_an_old_path_gives_the_very_same_thing():
    for old, new in MOVED.items():
        assert new is None or pkgutil.resolve_name(old) is pkgutil.resolve_name(new), old


def test_every_name_keeps_its_arguments(api):
    for name, before in api["names"].items():
        thing = pkgutil.resolve_name(name)
        if isinstance(thing, EnumType):
            continue  # its arguments are Python's own, and differ from one Python to the next
        now = inspect.signature(thing).parameters if before else ()
        assert [argument for argument in now if argument in before] == before, name


def test_every_command_keeps_its_flags(api, capsys):
    for command, flags in api["flags"].items():
        program, *words = command.split()
        with pytest.raises(SystemExit, match="0"):
            {"chargemon": CHARGEMON, "vcharger": VCHARGER}[program].run([*words, "--help"])
        text = capsys.readouterr().out
        assert [flag for flag in flags if flag not in text] == [], command


def cut_to(old, new):
    """`new`, less the keys that it has gained since `old`."""
    if isinstance(old, dict):
        return {k: old[k] if k in MAY_CHANGE else cut_to(old[k], new[k]) for k in old}
    if isinstance(old, list):
        return [cut_to(*pair) for pair in zip(old, new, strict=True)]
    return new


def lay_out(release, folder, *, with_settings):
    """Put a release's files where a user has them."""
    shutil.copytree(RELEASES / release, folder, dirs_exist_ok=True)
    for own in (data_dir(), config_dir()):
        own.mkdir(parents=True, exist_ok=True)
    shutil.copy(folder / "history.sqlite3", data_dir())
    if with_settings:
        shutil.copy(folder / "settings.toml", config_dir())


def printed_json(words, capsys):
    assert CHARGEMON.run(words) == 0
    printed = capsys.readouterr()
    assert "settings.toml" not in printed.err
    return [json.loads(line) for line in printed.out.splitlines()]


@pytest.mark.parametrize("with_settings", [False, True])
def test_the_files_of_release_1_give_the_same_answers(with_settings, tmp_path, monkeypatch, capsys):
    lay_out("1", tmp_path, with_settings=with_settings)
    monkeypatch.chdir(tmp_path)
    expected = stored("1", "expected.json")
    if with_settings:
        expected = expected["with_settings"]
    answers = {command: old for command, old in expected.items() if command.endswith("--json")}
    assert answers
    for command, old in answers.items():
        lines = printed_json(command.split(), capsys)
        assert cut_to(old, lines if command.startswith("watch") else lines[0]) == old, command


def test_the_files_of_release_2_give_the_same_answers(tmp_path, monkeypatch, capsys, qapp):
    lay_out("2", tmp_path, with_settings=True)
    monkeypatch.chdir(tmp_path)
    expected = stored("2", "expected.json")
    answers = {command: old for command, old in expected.items() if command.endswith("--json")}
    assert answers
    for command, old in answers.items():
        assert cut_to(old, printed_json(command.split()[1:], capsys)) == old, command


@pytest.mark.slow
@pytest.mark.parametrize("release", ["1", "2"])
def test_skins_and_scenarios_still_open(release, tmp_path):
    skin, picture = RELEASES / release / "skin.zip", tmp_path / "one.png"
    for done in (
        chargemon("skin", "install", skin),
        chargemon("skin", "render", skin, "--report", "16448573093c0000", "-o", picture),
        *(vcharger("simulate", scenario) for scenario in skin.parent.glob("scenario*.toml")),
    ):
        assert done.returncode == 0, done.stderr


def test_the_mqtt_settings_still_open():
    assert read_config(RELEASES / "1/mqtt.toml").host
