"""Does what docs/skins.md says."""

import re
import shlex
import shutil
import subprocess
from contextlib import ExitStack

import pytest

from chargemon.cli.main import main
from chargemon.skin.authoring import screenshots
from chargemon.skin.authoring.checks.run import check_skin
from chargemon.skin.store.library import BUILT_IN, load_skin
from chargemon.ui.skin.preview import every_language
from tests.screenshots import gallery
from tests.support.commands import CHARGEMON
from tests.support.skin_docs import (
    PAGE,
    REFERENCE,
    follow_edit,
    listings,
    page_with_current_reference,
)
from tests.support.skins import picture, write_skin


@pytest.mark.slow
@pytest.mark.parametrize(
    ("heading", "name"), [("Tutorial", "sunset"), ("A needle meter", "needle")]
)
def test_a_tutorials_steps_give_the_skin_in_its_picture(
    qapp, tmp_path, monkeypatch, capsys, heading, name
):
    monkeypatch.chdir(tmp_path)
    previews = []
    with ExitStack() as running:
        for language, listing in listings(heading):
            if language != "console":
                follow_edit(tmp_path / name, language, listing)
                continue
            for line, output in re.findall(r"^\$ chargemon (.*)\n((?:[^$].*\n)*)", listing, re.M):
                words = shlex.split(line)
                if words[-1] == "&":
                    command = [*CHARGEMON, *words[:-1]]
                    preview = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE)
                    previews.append(running.enter_context(preview))
                    running.callback(preview.kill)
                    continue
                status, said = main(words), capsys.readouterr()
                assert status == ("WCAG" in output), said
                assert said.out.replace("\\", "/") == output or not output
        for preview in previews:
            assert preview.poll() is None
            preview.terminate()
            assert b"Traceback" not in preview.communicate(timeout=60)[1]

    made = load_skin(name if name == "sunset" else tmp_path / name)  # the first one is installed
    assert picture(made) == picture(gallery.tutorial_skin(heading))


@pytest.mark.slow
def test_the_other_examples_pass_the_checks(qapp, tmp_path):
    [(_, five_lines)] = listings("Recolour another skin")
    [(_, face)] = listings("How a skin is put together")
    assert len(five_lines.splitlines()) == 5
    skin = load_skin(write_skin(tmp_path, five_lines + face))
    assert check_skin(skin, every_language()) == []


@pytest.mark.slow
def test_the_pictures_are_of_todays_skins(qapp, tmp_path):
    shutil.copytree(gallery.IMAGES, tmp_path, dirs_exist_ok=True)
    assert screenshots.compare(gallery.pictures(), tmp_path) == {}, gallery.__doc__
    for skin in map(load_skin, BUILT_IN):
        assert f"{skin.name}/skin.toml) | {skin.width} × {skin.height} |" in PAGE.read_text("utf-8")


def test_the_reference_is_the_definitions():
    is_current = REFERENCE.read_text("utf-8") == page_with_current_reference()
    assert is_current, "Run: python -m tests.support.skin_docs"
