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
    assert zipfile.ZipFile(io.BytesIO(data)).namelist() == ["skin.toml", "art/Red.png", "LICENSE"]
    os.utime(folder / "skin.toml", (0, 0))
    assert sharing.pack(folder) == data
    (tmp_path / "mine.zip").write_bytes(data)
    assert picture(load_skin(tmp_path / "mine.zip")) == picture(load_skin(folder))


NOTICES = [
    *("fonts/DSEG-LICENSE.txt", "art/lucide-LICENSE", "licenses/inter.txt", "art/LICENSES/a/b.png"),
    *("fonts/Inter-OFL-1.1.txt", "LICENSE.MIT", "COPYING.LESSER", "docs/CREDITS.rst", "授權.txt"),
    *("art/red.png.license", "Third Party Notices.html", "CC-BY-4.0.txt", "legal/font.txt"),
]


def test_every_notice_is_packed_and_installed_and_the_rest_is_listed(tmp_path, qapp):
    others = ["art/copyright.svg", "commit.txt", "drafts/a.psd"]
    many = [f"{folder}/{n}/LICENSE" for folder in (".git", "node_modules") for n in range(6)]
    files = {"art/red.png": png()} | dict.fromkeys([*NOTICES, *others, *many], "text")
    folder = write_skin(tmp_path / "mine", with_image("art/red.png"), files)
    data = sharing.pack(folder)
    assert sharing.left_out(folder, data) == [".git/", *others, "node_modules/ (6 files)"]
    (tmp_path / "mine.zip").write_bytes(data)
    sharing.install(tmp_path / "mine.zip")
    installed = zipfile.ZipFile(io.BytesIO(library_files()["mine.zip"])).namelist()
    assert set(installed) == {"skin.toml", "art/red.png", *NOTICES}


def test_an_icon_from_a_package_manager_brings_its_licence(tmp_path, qapp):
    icon, licence = "node_modules/set/icons/a.png", "node_modules/set/LICENSE"
    data = sharing.pack(write_skin(tmp_path, with_image(icon), {icon: png(), licence: "ISC"}))
    assert licence in zipfile.ZipFile(io.BytesIO(data)).namelist()


def test_a_lone_manifest_among_downloads_installs_without_their_notices(tmp_path):
    write_skin(tmp_path, named("Owl"), {f"project{n}/LICENSE": "MIT" for n in range(201)})
    sharing.install(tmp_path / "skin.toml")
    assert zipfile.ZipFile(io.BytesIO(library_files()["owl.zip"])).namelist() == ["skin.toml"]


def test_a_manifest_in_a_code_page_is_packed_as_everyone_can_read_it(tmp_path):
    folder = write_skin(tmp_path, named("Grün").encode("cp1252"))
    packed = zipfile.ZipFile(io.BytesIO(sharing.pack(folder)))
    assert packed.read("skin.toml").decode() == named("Grün")


def windows_zip(path, files, code_page):
    """zipfile writes only UTF-8, so each name is put in afterwards, over one of its length."""
    names = {name: name.encode(code_page) for name in files}
    stand_ins = {name: f"#{n}".ljust(len(names[name]), "#") for n, name in enumerate(files)}
    data = write_zip(path, {stand_ins[name]: files[name] for name in files}).read_bytes()
    for name in files:
        data = data.replace(stand_ins[name].encode(), names[name])
    path.write_bytes(data)
    return path


@pytest.mark.parametrize(
    ("code_page", "top", "image", "notice"),
    [
        ("gbk", "皮肤/", "图片/背景.png", "许可.txt"),
        ("gbk", "", "图.png", "README.txt"),  # these bytes are also valid UTF-8
        ("big5", "外觀/", "圖片/背景.png", "授權.txt"),
        ("big5", "成功/", "蓋子.png", "許可.txt"),  # each has a backslash for its second byte
        ("big5", "", "plain.png", "授權.txt"),
        ("cp932", "", "表示.png", "README.txt"),
        ("cp850", "", "grün ø.png", "README.txt"),
    ],
)
def test_a_zip_from_windows_installs_in_any_code_page(
    tmp_path, qapp, code_page, top, image, notice
):
    manifest = with_image(image).encode() + f"# {image}".encode(code_page)
    files = {"skin.toml": manifest, image: png(), notice: "text"}
    in_folder = {top + name: data for name, data in files.items()}
    sharing.install(windows_zip(tmp_path / "mine.zip", in_folder, code_page))
    assert picture(load_skin("mine")).pixelColor(50, 50).name() == "#ff0000"
    assert zipfile.ZipFile(io.BytesIO(library_files()["mine.zip"])).namelist() == list(files)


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
    with pytest.raises(UserError, match="cannot be used"):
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
        ("heir", "the dark mode of draft"),
        ("draft", "only copy"),
        ("..", "No skin called"),
    ],
)
def test_remove_refuses(tmp_path, name, reason):
    sharing.install(write_skin(tmp_path, named("Owl")))
    sharing.install(write_skin(tmp_path, named("Heir", 'extends = "owl"')))
    write_skin(library.installed_dir() / "draft", named("Draft", 'in_dark_mode = "Heir"'))
    with pytest.raises(UserError, match=reason):
        sharing.remove(name)
    assert list(library.installed_skins()) == ["draft", "heir", "owl"]
