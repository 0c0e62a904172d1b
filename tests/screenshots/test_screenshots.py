"""Compares the real widgets with the pictures in stored/.

After a change that is meant: UPDATE_SCREENSHOTS=1 pytest tests/screenshots, then look at each one.
"""

import os
import sys
from pathlib import Path

import pytest
from PySide6.QtGui import QImage

from chargemon.skin.authoring import screenshots
from chargemon.skin.authoring.sheet import arrange
from tests.screenshots.capture import GROUPS, SCENES, SHOTS, grab, monitor
from tests.support.commands import ROOT, chargemon, run
from tests.support.fonts import block_font
from tests.support.skins import OWN_LOOKS, scene, write_skin

STORED = Path(__file__).with_name("stored")
STRANGE_SETTINGS = """
<dir>{folder}</dir><cachedir>{folder}/cache</cachedir>
<alias binding="strong"><family>Inter</family><prefer><family>Blocks</family></prefer></alias>
<match target="font">
  <edit name="antialias"><bool>false</bool></edit>
  <edit name="hintstyle"><const>hintfull</const></edit>
  <edit name="autohint"><bool>true</bool></edit>
  <edit name="rgba"><const>bgr</const></edit>
  <edit name="embolden"><bool>true</bool></edit>
</match>
"""


def with_fontconfig(folder, settings=""):
    (folder / "fonts.conf").write_text(f"<fontconfig>{settings}</fontconfig>")
    return {**os.environ, "TZ": "UTC", "FONTCONFIG_FILE": str(folder / "fonts.conf")}


@pytest.fixture
def no_fonts(tmp_path_factory):
    """No font and no font setting of this machine. What is drawn comes from pinned packages."""
    return with_fontconfig(tmp_path_factory.mktemp("no-fonts"))


@pytest.fixture
def strange_fonts(tmp_path_factory):
    """A machine whose fonts are all solid blocks, even those that call themselves Inter."""
    folder = tmp_path_factory.mktemp("strange-fonts")
    for family, style, weight in [
        ("Blocks", "Regular", 400),
        ("Inter", "Regular", 400),
        ("Inter", "Bold", 700),
    ]:
        (folder / f"{family}-{style}.ttf").write_bytes(block_font(family, style, weight))
    return with_fontconfig(folder, STRANGE_SETTINGS.format(folder=folder))


def capture(names, folder, env):
    command = [sys.executable, "-m", "tests.screenshots.capture", folder, *names]
    result = run(command, cwd=ROOT, env=env, timeout=300)
    assert result.returncode == 0, result.stderr
    return {name: QImage(str(folder / f"{name}.png")) for name in names}


@pytest.mark.slow
@pytest.mark.parametrize("group", GROUPS)
def test_it_looks_as_stored(qapp, tmp_path, no_fonts, group):
    pictures = capture(GROUPS[group], tmp_path, no_fonts)
    if os.environ.get("UPDATE_SCREENSHOTS"):
        screenshots.update(pictures, STORED)
    assert screenshots.compare(pictures, STORED) == {}


def test_every_stored_picture_is_in_use():
    assert {path.stem for path in STORED.glob("*.png")} == set(SHOTS)


@pytest.mark.slow
def test_a_skin_is_the_same_to_the_pixel_whatever_the_machines_fonts(
    tmp_path, no_fonts, strange_fonts
):
    strange, plain = (capture(["light", "dialogs"], tmp_path, e) for e in (strange_fonts, no_fonts))
    assert strange["light"] == plain["light"]
    # The control: Qt's own text, which the other tests shield from such settings, does change.
    assert strange["dialogs"] != plain["dialogs"]


@pytest.mark.slow
def test_an_authors_pictures_hold_on_a_machine_with_other_fonts(tmp_path, no_fonts, strange_fonts):
    skin = write_skin(tmp_path, 'format = 1\nextends = "compact"\nelements.title.text = "電池 A"')
    assert chargemon("skin", "test", skin, "--update", env=no_fonts).returncode == 0
    result = chargemon("skin", "test", skin, env=strange_fonts)
    assert result.returncode == 0, result.stdout


@pytest.mark.slow
@pytest.mark.parametrize("name", OWN_LOOKS)
def test_one_changed_digit_fails_the_comparison(qapp, name):
    """1.38 V against 1.39 V, in one picture of a whole sheet: in classic, a single segment."""
    window, shots = monitor(name, scene()), []
    for slot in ("1646c573", "16474573", "1646c573"):
        window.set_scene(scene(f"{slot}00000000"))
        shots.append(grab(window))
    stored, changed, same = (
        arrange({**dict.fromkeys(SCENES, shots[0]), "volts": shot}) for shot in shots
    )
    assert screenshots.is_alike(stored, same)
    assert not screenshots.is_alike(stored, changed)


@pytest.mark.parametrize(
    ("pixels", "levels", "passes"),
    [
        *((40_000, 2, True), (40_000, 3, False)),
        *((400, 16, True), (401, 16, False)),
        *((2, 64, True), (3, 17, False), (1, 65, False)),
    ],
)
def test_rounding_passes_and_anything_more_fails(qapp, tmp_path, pixels, levels, passes):
    image = QImage(200, 200, QImage.Format.Format_RGB32)
    image.fill(0xFF808080)
    screenshots.update({"shot": image}, tmp_path)
    for index in range(pixels):
        image.setPixel(*divmod(index, 200), 0xFF808080 + levels)
    assert (screenshots.compare({"shot": image}, tmp_path) == {}) == passes
    assert QImage(str(tmp_path / "diff/shot.png")).isNull() == passes
