"""SVG as design tools export it. exports/*.png are Chromium 156's pictures of them, on white."""

from pathlib import Path

import numpy as np
import pytest
from PySide6.QtGui import QColor, QImage, QPainter

from chargemon.skin.authoring.checks.files import undrawn_art
from chargemon.skin.store.library import load_skin
from tests.support.skins import picture, svg, with_image, write_skin

EXPORTS = sorted(Path(__file__).with_name("exports").glob("*.svg"))
SQUARE = '<rect width="10" height="10" '


@pytest.fixture
def skin_of(tmp_path, qapp):
    return lambda art, name="a.svg": load_skin(write_skin(tmp_path, with_image(name), {name: art}))


def on_white(image):
    page = QImage(image.size(), QImage.Format.Format_RGB32)
    page.fill(QColor("white"))
    with QPainter(page) as painter:
        painter.drawImage(0, 0, image)
    return np.frombuffer(page.constBits(), np.uint8).astype(int)


@pytest.mark.parametrize("path", EXPORTS, ids=lambda path: path.stem)
def test_an_export_is_drawn_as_a_browser_draws_it(skin_of, path):
    skin = skin_of(path.read_bytes())
    distance = np.abs(on_white(picture(skin)) - on_white(QImage(str(path.with_suffix(".png")))))
    assert (distance > 32).mean() < 0.02  # edges and fine noise are sampled differently
    assert list(undrawn_art(skin)) == []


@pytest.mark.parametrize(
    "body",
    [
        SQUARE + 'style="fill:#F00;fill:color(display-p3 1 0 0);fill-opacity:1"/>',
        SQUARE + 'fill="rgb(255 0 0 / 100%)"/>',
        SQUARE + 'fill="hsl(0deg 100% 50%)"/>',
        SQUARE + 'style="FILL:RED"/>',
        '<rect width="2" height="2" fill="red" style="transform:translate(4px,4px)"/>',
        '<switch><foreignObject requiredExtensions="http://ns.adobe.com/AdobeIllustrator/10.0/">'
        '<i:pgfRef xmlns:i="a:b" xlink:href="#pgf"/></foreignObject>'
        f'{SQUARE} fill="red"/></switch>',
        '<filter id="f"><feFlood flood-opacity="0" result="BackgroundImageFix"/>'
        '<feBlend in="SourceGraphic" in2="BackgroundImageFix"/></filter>'
        f'{SQUARE} fill="red" filter="url(#f)"/>',
    ],
    ids=["wide-gamut", "slash", "degrees", "capitals", "pixels", "illustrator", "figma-shadow"],
)
def test_what_tools_and_people_write_is_drawn_without_complaint(skin_of, body):
    skin = skin_of(svg(body))
    assert picture(skin).pixelColor(50, 50).name() == "#ff0000"
    assert list(undrawn_art(skin)) == []


@pytest.mark.parametrize("name", ["BG:1", "Layer:BG:1", "rebeccapurple", "A-B:c"])
@pytest.mark.parametrize(
    "use",
    [
        SQUARE + 'fill="url(#NAME)"/>',
        SQUARE + 'style="FILL:url(#NAME)"/>',
        "<style>.rebeccapurple { FILL: url(#NAME) }</style>" + SQUARE + 'class="rebeccapurple"/>',
        f'<linearGradient id="b" href="#NAME"/>{SQUARE} fill="url(#b)"/>',
    ],
    ids=["attribute", "style", "sheet", "link"],
)
def test_an_id_or_a_class_that_looks_like_css_is_left_as_it_is(skin_of, name, use):
    gradient = '<linearGradient id="NAME"><stop stop-color="red"/></linearGradient>'
    skin = skin_of(svg((gradient + use).replace("NAME", name)))
    assert picture(skin).pixelColor(50, 50).name() == "#ff0000"
    assert list(undrawn_art(skin)) == []


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("", "draws nothing"),
        ("<foreignObject/>", "<foreignObject>"),
        ("<meshgradient/>", "mesh gradient"),
        (SQUARE + "><animate/></rect>", "an animation"),
        (SQUARE + 'style="fill:var(--a)"/>', '"var("'),
        (SQUARE + 'fill="oklch(1 0 0)"/>', '"oklch("'),
        (SQUARE + 'fill="url(#gone)"/>', '"#gone"'),
        (
            '<pattern id="p" width="1e6" height="1e6" patternUnits="userSpaceOnUse">'
            f'{SQUARE}/></pattern>{SQUARE} fill="url(#p)"/>',
            "<pattern> that is too large",
        ),
        (
            f'<pattern id="p" width="1" height="1">{SQUARE}/></pattern>'
            '<g fill="url(#p)"><rect width="1e6" height="1e6"/></g>',
            "<pattern> that is too large",
        ),
        (
            f'<filter id="f"><feMorphology radius="900"/></filter>{SQUARE} filter="url(#f)"/>',
            "<feMorphology> that is too large",
        ),
    ],
)
def test_what_cannot_be_drawn_is_named(skin_of, body, named):
    [problem] = undrawn_art(skin_of(svg(body)))
    assert named in problem.message


def test_a_small_view_box_keeps_its_shape(skin_of):
    image = picture(skin_of('<svg viewBox="0 0 1.5 0.3"><rect width="2" height="1"/></svg>'))
    assert [image.pixelColor(99, y).alpha() for y in (39, 40, 59, 60)] == [0, 255, 255, 0]


def test_a_jpeg_is_art(skin_of, tmp_path):
    photo = QImage(8, 8, QImage.Format.Format_RGB32)
    photo.fill(QColor("#808080"))
    photo.save(str(tmp_path / "photo.jpg"))
    skin = skin_of((tmp_path / "photo.jpg").read_bytes(), "a.JPEG")
    assert picture(skin).pixelColor(50, 50).name() == "#808080"
