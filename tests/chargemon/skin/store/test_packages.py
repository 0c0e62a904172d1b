"""A skin's files: the ordinary ones work, and none reaches outside the skin or past a limit."""

import base64
import os
import stat
import unicodedata
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chargemon.skin.format import limits
from chargemon.skin.store.library import load_skin
from htcharger.errors import UserError
from tests.support.fonts import block_font
from tests.support.skins import BLANK, picture, png, svg, with_image, write_skin, write_zip

RED_SQUARE = '<rect width="10" height="10" fill="red"/>'
MANIFEST = with_image("art/red.png")


def embedded(data, kind="png"):
    uri = f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
    return f'<image width="10" height="10" xlink:href="{uri}"/>'


def centre(path):
    return picture(load_skin(path)).pixelColor(50, 50).name()


@pytest.mark.parametrize(
    "files",
    [
        {"skin.toml": MANIFEST, "art/red.png": png()},
        {"My Skin/": "", "My Skin/skin.toml": MANIFEST, "My Skin/art/red.png": png()},
        {
            "mine/skin.toml": MANIFEST,
            "mine/art/red.png": png(),
            "mine/.DS_Store": "junk",
            "__MACOSX/mine/._skin.toml": "junk",
            "__MACOSX/mine/skin.toml": "junk",
        },
        {"mine\\skin.toml": with_image("art\\red.png"), "mine\\art\\red.png": png()},
        {"Skin.TOML": with_image("./Art/Red.png"), "ART/red.PNG": png()},
        {"skin.toml": with_image("é.png"), unicodedata.normalize("NFD", "é.png"): png()},
    ],
    ids=["plain", "top-folder", "macos", "backslashes", "case", "accents"],
)
def test_an_ordinary_zip_works(tmp_path, qapp, files):
    assert centre(write_zip(tmp_path / "skin.zip", files)) == "#ff0000"


def test_a_folder_works_with_backslashes_another_case_or_by_its_manifest(tmp_path, qapp):
    write_skin(tmp_path, with_image("ART\\red.png"), {"art/Red.PNG": png()})
    assert centre(tmp_path) == centre(tmp_path / "skin.toml") == "#ff0000"


def test_a_missing_file_is_named_with_the_nearest(tmp_path):
    with pytest.raises(UserError, match=r'art.image: "art/red.png".*missing.*"art/reed.png"'):
        load_skin(write_skin(tmp_path, MANIFEST, {"art/reed.png": png()}))


@pytest.mark.parametrize("path", ["../red.png", "a/../../red.png", "..\\red.png", "C:/r.png", None])
def test_a_path_cannot_leave_the_skin(tmp_path, path):
    (tmp_path / "red.png").write_bytes(png())
    with pytest.raises(UserError, match="outside the skin"):
        load_skin(write_skin(tmp_path / "skin", with_image(path or tmp_path / "red.png")))


@pytest.mark.parametrize("link", ["art", "art/red.png", "skin.toml"])
def test_a_link_cannot_leave_the_skin(tmp_path, link):
    outside = write_skin(tmp_path / "outside", MANIFEST, {"art/red.png": png()})
    skin = write_skin(tmp_path / "skin", MANIFEST)
    (skin / link).parent.mkdir(exist_ok=True)
    (skin / link).unlink(missing_ok=True)
    (skin / link).symlink_to(outside / link)
    with pytest.raises(UserError, match="a link that leaves the skin"):
        load_skin(skin)


def test_a_pipe_in_place_of_a_file_does_not_hang(tmp_path):
    os.mkfifo(tmp_path / "red.png")
    with pytest.raises(UserError, match="missing"):
        load_skin(write_skin(tmp_path, with_image("red.png")))


def link_entry():
    entry = zipfile.ZipInfo("red.png")
    entry.external_attr = (stat.S_IFLNK | 0o777) << 16
    return entry


@pytest.mark.parametrize(
    ("extra", "reason"),
    [
        ({"../escaped.txt": ""}, "outside the skin"),
        ({"/escaped.txt": ""}, "outside the skin"),
        ({link_entry(): "../red.png"}, "is a link"),
        ({"SKIN.toml": BLANK}, "twice"),
        ({f"{n}.txt": "" for n in range(limits.FILES)}, "limit of 200 files"),
        ({f"{n}/": "" for n in range(10 * limits.FILES)}, "limit of 200 files"),
        ({"zeros.bin": bytes(limits.UNPACKED_BYTES)}, "unpacks to more than the limit"),
    ],
    ids=["dots", "absolute", "link", "twice", "files", "entries", "size"],
)
def test_an_unfit_zip_is_refused(tmp_path, extra, reason):
    with pytest.raises(UserError, match=reason):
        load_skin(write_zip(tmp_path / "skin.zip", {"skin.toml": BLANK, **extra}))
    assert [path.name for path in tmp_path.iterdir()] == ["skin.zip"]


def test_a_zip_at_the_limit_of_files_works(tmp_path):
    files = {"skin.toml": BLANK} | {f"{n}.txt": "" for n in range(limits.FILES - 1)}
    assert load_skin(write_zip(tmp_path / "skin.zip", files)).width == 100


def test_a_zip_that_understates_its_size_is_refused(tmp_path):
    path = write_zip(tmp_path / "skin.zip", {"skin.toml": BLANK + "\n" * 5_000_000})
    true_size = (len(BLANK) + 5_000_000).to_bytes(4, "little")
    path.write_bytes(path.read_bytes().replace(true_size, len(BLANK).to_bytes(4, "little")))
    with pytest.raises(UserError, match="damaged"):
        load_skin(path)


@pytest.mark.slow
@given(st.data())
def test_a_damaged_zip_loads_as_it_was_or_is_refused(tmp_path, data):
    path = write_zip(tmp_path / "skin.zip", {"skin.toml": MANIFEST, "art/red.png": png()})
    whole, damaged = load_skin(path), bytearray(path.read_bytes())
    damaged[data.draw(st.integers(0, len(damaged) - 1))] = data.draw(st.integers(0, 255))
    path.write_bytes(damaged)
    try:
        skin = load_skin(path)
    except UserError:
        return
    assert skin == whole


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (png(claimed_size=(limits.IMAGE_SIDE_PX + 1, 1)), "limit of 4096 a side"),
        (png()[:40], "damaged"),
        (svg(RED_SQUARE), "not a PNG"),
        (b"", "not a PNG"),
    ],
    ids=["huge", "cut", "svg", "empty"],
)
def test_an_unfit_png_is_refused(tmp_path, data, reason):
    with pytest.raises(UserError, match=reason):
        load_skin(write_skin(tmp_path, MANIFEST, {"art/red.png": data}))


def test_images_have_a_limit_in_all(tmp_path):
    art = svg(embedded(png()) + embedded(png(claimed_size=(limits.IMAGE_SIDE_PX,) * 2)))
    with pytest.raises(UserError, match="pixels in all"):
        load_skin(write_skin(tmp_path, with_image("a.svg"), {"a.svg": art}))


def test_a_folder_has_the_same_limit_of_size(tmp_path):
    with pytest.raises(UserError, match="over the limit"):
        load_skin(write_skin(tmp_path, MANIFEST, {"art/red.png": bytes(limits.UNPACKED_BYTES + 1)}))


COPIES_OF_COPIES = '<g id="g0"/>' + "".join(
    f'<g id="g{n + 1}">' + f'<use href="#g{n}"/>' * 10 + "</g>" for n in range(9)
)
UNFIT_SVGS = [
    (svg('<image xlink:href="../red.png"/>'), "outside itself"),
    (svg('<image href="http://127.0.0.1:9/red.png"/>'), "outside itself"),
    (svg('<image href="#/../red.png"/>'), "outside itself"),
    (svg('<use href="other.svg#a"/>'), "outside itself"),
    (svg("<rect style=\"fill: URL( 'other.svg#a')\"/>"), "outside itself"),
    (svg('<style>@import "other.css";</style>'), "outside itself"),
    (svg(embedded(svg(RED_SQUARE).encode(), "svg+xml")), "outside itself"),
    (svg(embedded(svg(RED_SQUARE).encode())), "not a PNG"),
    ('<?xml-stylesheet href="other.css"?>' + svg(""), "outside itself"),
    ('<!DOCTYPE svg [<!ENTITY a SYSTEM "other.txt">]>' + svg("&a;"), "entities"),
    ('<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>' + svg("&b;"), "entities"),
    (f'<!DOCTYPE svg [<!ENTITY a "{"x" * 2000}">]>' + svg("&a;" * 2000), "entities"),
    ('<!DOCTYPE svg [<!ENTITY a "../red.png">]>' + svg('<image href="&a;"/>'), "outside itself"),
    (svg('<filter><feImage href="../red.png"/></filter>'), "outside itself"),
    (svg(embedded(b"\xff\xd8\xff" + bytes(40), "jpeg")), "damaged"),
    (
        svg(
            '<style>.a { filter: url(#f) }</style><filter id="f"><feFlood/></filter>'
            + '<g class="b a"/>' * 201
        ),
        "filter steps",
    ),
    (
        svg(
            f'<marker id="m">{RED_SQUARE * 200}</marker>'
            f'<polyline marker-mid="url(#m)" points="{"1 2 " * 200}"/>'
        ),
        "over the limit",
    ),
    (svg("<script/>"), "may run"),
    (svg('<g id="a"><use href="#a"/></g>'), "over the limit"),
    (svg(COPIES_OF_COPIES), "over the limit"),
    (svg("<g>" * 5000 + "</g>" * 5000), "over the limit"),
    (svg('<filter id="f"><feFlood/></filter>' + '<g filter="url(#f)"/>' * 201), "filter steps"),
    (svg("<g>"), "not valid SVG"),
    ("<html/>", "not an SVG"),
]


@pytest.mark.parametrize(("art", "reason"), UNFIT_SVGS, ids=range(len(UNFIT_SVGS)))
def test_an_unfit_svg_is_refused(tmp_path, art, reason):
    with pytest.raises(UserError, match=reason):
        load_skin(write_skin(tmp_path, with_image("a.svg"), {"a.svg": art}))


@pytest.mark.parametrize(
    "art",
    [
        '<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd">' + svg(RED_SQUARE),
        ('<?xml version="1.0" encoding="UTF-16"?>' + svg(RED_SQUARE)).encode("utf-16"),
        svg(embedded(png())),
        svg(f'<defs><g id="a">{RED_SQUARE}</g></defs><use xlink:href="#a"/>'),
        svg(
            '<style>.a { fill: url(#red) }</style><linearGradient id="red">'
            '<stop stop-color="red"/></linearGradient><rect class="a" width="10" height="10"/>'
        ),
    ],
    ids=["doctype", "utf-16", "embedded", "use", "style-sheet"],
)
def test_an_ordinary_svg_works(tmp_path, qapp, art):
    assert centre(write_skin(tmp_path, with_image("a.svg"), {"a.svg": art})) == "#ff0000"


@pytest.mark.parametrize("data", [b"", b"<html>", block_font("Cut")[:300]], ids=range(3))
def test_a_damaged_font_is_refused(tmp_path, data):
    manifest = (
        BLANK + '[elements]\na = {type = "text", box = [0, 0, 9, 9], text = "a", font = "a.ttf"}'
    )
    with pytest.raises(UserError, match=r'"a\.ttf".*font'):
        load_skin(write_skin(tmp_path, manifest, {"a.ttf": data}))
