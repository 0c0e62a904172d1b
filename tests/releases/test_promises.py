"""What was written for a release, or stored by it, still works.

Each folder here holds a release's API, files that it stored, and its answers. They never change.
"""

import importlib
import inspect
import json
import pkgutil
import shutil
from pathlib import Path

import pytest

from chargemon.cli.main import PROGRAM as CHARGEMON
from chargemon.folders import config_dir, data_dir
from chargemon.mqtt.config import read_config
from htcharger.cli.main import PROGRAM as VCHARGER
from htcharger.support.old_paths import MOVED
from tests.support.commands import chargemon, vcharger

# An estimate may improve, and a stale record may get its end.
SETTLED_LATER = ("estimates", "ended")


@pytest.fixture(params=["1"])
def release(request):
    return Path(__file__).with_name(request.param)


@pytest.fixture
def api(release):
    return json.loads((release / "api.json").read_bytes())


def test_every_module_still_imports(api):
    for module in api["modules"]:
        assert importlib.import_module(module)


def test_an_old_path_gives_the_very_same_thing():
    for old, new in MOVED.items():
        assert new is None or pkgutil.resolve_name(old) is pkgutil.resolve_name(new), old


def test_every_name_keeps_its_arguments(api):
    for name, before in api["names"].items():
        thing = pkgutil.resolve_name(name)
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
        return {k: old[k] if k in SETTLED_LATER else cut_to(old[k], new[k]) for k in old}
    if isinstance(old, list):
        return [cut_to(*pair) for pair in zip(old, new, strict=True)]
    return new


@pytest.mark.parametrize("with_settings", [False, True])
def test_stored_files_give_the_same_answers(release, with_settings, monkeypatch, capsys):
    expected = json.loads((release / "expected.json").read_bytes())
    for folder in (data_dir(), config_dir()):
        folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(release / "history.sqlite3", data_dir())
    if with_settings:
        shutil.copy(release / "settings.toml", config_dir())
        expected = expected["with_settings"]
    monkeypatch.chdir(release)
    answers = {command: old for command, old in expected.items() if command.endswith("--json")}
    assert answers
    for command, old in answers.items():
        assert CHARGEMON.run(command.split()) == 0
        lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
        assert cut_to(old, lines if command.startswith("watch") else lines[0]) == old, command


def test_skins_and_scenarios_still_open(release, tmp_path):
    skin, picture = release / "skin.zip", tmp_path / "one.png"
    for done in (
        chargemon("skin", "install", skin),
        chargemon("skin", "render", skin, "--report", "16448573093c0000", "-o", picture),
        *(vcharger("simulate", scenario) for scenario in release.glob("scenario*.toml")),
    ):
        assert done.returncode == 0, done.stderr


def test_the_mqtt_settings_still_open(release):
    assert read_config(release / "mqtt.toml").host
