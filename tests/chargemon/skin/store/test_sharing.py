import errno
import io
import os
import shutil
import zipfile

import pytest

from chargemon.folders import shipped
from chargemon.skin.store import library, sharing
from chargemon.skin.store.library import load_skin
from htcharger.errors import UserError
from tests.support.skins import picture, png, with_image, write_skin, write_zip


def named(name, rest='extends = "dark"'):
    return f'format = 1\nname = "{name}"\n{rest}\n'


def library_files():
    return {path.name: path.read_bytes() for path in library.installed_dir().iterdir()}


def test_a_pack_holds_what_is_used_and_the_licences_and_nothing_else(tmp_path, qapp):
    files = {"art/Red.png": png(), "art/draft.png": png(), "LICENSE": "MIT", "notes.txt": "private"}
    folder = write_skin(tmp_path / "mine", with_image("art/red.png"), files)
    data = sharing.pack(folder)
    assert zipfile.ZipFile(io.BytesIO(data)).namelist() == ["skin.toml", "art/red.png", "license"]
    os.utime(folder / "skin.toml", (0, 0))
    assert sharing.pack(folder) == data
    (tmp_path / "mine.zip").write_bytes(data)
    assert picture(load_skin(tmp_path / "mine.zip")) == picture(load_skin(folder))


def test_a_skin_is_installed_under_its_own_name_replaced_and_removed(tmp_path):
    download = write_zip(tmp_path / "owl (1).zip", {"skin.toml": named("Night Owl")})
    assert sharing.install(download) == "night-owl"
    sharing.install(write_skin(tmp_path / "newer", named("Night Owl", 'extends = "compact"')))
    download.unlink()
    assert library.skin_names() == [*library.BUILT_IN, "night-owl"]
    assert load_skin("Night Owl").height == load_skin("compact").height
    assert sharing.remove("Night Owl") == "night-owl"
    assert library_files() == {}


def test_a_name_cannot_lead_out_of_the_library(tmp_path):
    sharing.install(write_skin(tmp_path, named("../../Up")))
    assert list(library_files()) == ["up.zip"]


def test_a_copy_of_a_built_in_skin_never_replaces_it(tmp_path):
    assert sharing.install(shutil.copytree(shipped("skins/dark"), tmp_path / "darker")) == "darker"
    with pytest.raises(UserError, match="not free"):
        sharing.install(shipped("skins/dark"))


@pytest.mark.parametrize("rest", ["size = 3", 'extends = "owl"', 'extends = "heir"'])
def test_a_failed_install_leaves_the_old_skin_whole(tmp_path, rest):
    sharing.install(write_skin(tmp_path, named("Owl")))
    sharing.install(write_skin(tmp_path, named("Heir", 'extends = "owl"')))
    before = library_files()
    with pytest.raises(UserError):
        sharing.install(write_skin(tmp_path, named("Owl", rest)))
    assert library_files() == before


def test_a_full_disk_leaves_the_old_skin_whole(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    sharing.install(write_skin(tmp_path, named("Owl")))
    before = library_files()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(UserError, match="No space left"):
        sharing.install(write_skin(tmp_path, named("Owl", 'extends = "light"')))
    assert library_files() == before


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("classic", "built in"),
        ("owel", 'Did you mean "owl"'),
        ("owl", "extended by heir"),
        ("draft", "only copy"),
        ("..", "No skin called"),
    ],
)
def test_remove_refuses(tmp_path, name, reason):
    sharing.install(write_skin(tmp_path, named("Owl")))
    sharing.install(write_skin(tmp_path, named("Heir", 'extends = "owl"')))
    write_skin(library.installed_dir() / "draft", named("Draft"))
    with pytest.raises(UserError, match=reason):
        sharing.remove(name)
    assert list(library.installed_skins()) == ["draft", "heir", "owl"]
