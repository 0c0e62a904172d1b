"""The pytest fixture `skin_screenshot`, which compares one picture of a skin with a stored one.

Every pytest run loads this module, so it imports nothing that pytest has not. The picture is taken
by `chargemon skin test` in a process of its own, which keeps our Qt apart from the tests' own.
"""

import json
import os
import re
import subprocess
from binascii import crc32
from collections.abc import Callable
from itertools import count
from pathlib import Path

import pytest

from chargemon.installation import own_command


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("chargemon").addoption(
        "--update-skin-screenshots",
        action="store_true",
        help="store the pictures of skin_screenshot as they are now",
    )


@pytest.fixture
def skin_screenshot(
    request: pytest.FixtureRequest, tmp_path_factory: pytest.TempPathFactory
) -> Callable[..., None]:
    """skin_screenshot(SKIN, name=None, **state) fails if SKIN no longer looks as stored.

    SKIN is looked for in the current folder, beside the test's file, and in pytest's root.
    The state has the keys of one in states.toml: report or sample, language, scale, mode and clock.
    Pictures are kept in screenshots/MODULE beside the test's file, by default under its name.
    """
    calls = count(1)

    def compare(skin: str | os.PathLike[str], name: str | None = None, **state: object) -> None:
        __tracebackhide__ = True
        name = name or _picture_name(request.node.nodeid, next(calls))
        states = tmp_path_factory.mktemp("skin_screenshot") / "states.toml"
        keys = (f"{key} = {_toml(value)}" for key, value in state.items())
        states.write_text("\n".join([f"[states.{_toml(name)}]", *keys]), "utf-8")
        folder = request.path.parent / "screenshots" / request.path.stem
        command = [*own_command(), "skin", "test", _find(os.fspath(skin), request), "--json"]
        command += [f"--states={states}", f"--only={name}", f"--pictures={folder}"]
        if request.config.getoption("--update-skin-screenshots"):
            command.append("--update")
        done = subprocess.run(command, capture_output=True, check=False)
        if done.returncode and not done.stdout:
            error = done.stderr.decode(errors="replace").strip()
            pytest.fail(error.replace(f"{states}: ", ""))  # the user never wrote that file
        if done.returncode:
            [result] = json.loads(done.stdout)["states"]
            advice = "\nIf the change is intended, run with --update-skin-screenshots."
            pytest.fail(result["message"] + ("" if result["status"] == "lfs-pointer" else advice))

    return compare


def _find(skin: str, request: pytest.FixtureRequest) -> str:
    """The skin's path, or else its name as it is, for a built-in or installed one."""
    __tracebackhide__ = True
    folders = dict.fromkeys((Path.cwd(), request.path.parent, request.config.rootpath))
    for path in (folder / skin for folder in folders):
        is_skin_folder = any(file.name.lower() == "skin.toml" for file in path.glob("*"))
        if is_skin_folder or (path.suffix and path.is_file()):
            return str(path)
    if Path(skin).name != skin and not Path(skin).exists():
        pytest.fail(f"There is no skin at {skin}, relative to {' or '.join(map(str, folders))}.")
    return skin


def _picture_name(test_id: str, call: int) -> str:
    """A file name for a test. If characters had to be replaced, a checksum keeps it unique."""
    test = test_id.partition("::")[2]
    name = re.sub(r"[^\w.-]+", "-", test).strip("-")[:80]
    if name != test:
        name += f"-{crc32(test.encode()):08x}"
    return name if call == 1 else f"{name}-{call}"


def _toml(value: object) -> str:
    return json.dumps(value.hex() if isinstance(value, bytes) else value, ensure_ascii=False)
