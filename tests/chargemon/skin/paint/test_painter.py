import math

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QTransform

from chargemon.skin.paint.frame import compose
from chargemon.skin.paint.painter import SkinPainter
from chargemon.skin.store.library import load_skin
from tests.support.fonts import block_font
from tests.support.skins import BLANK, picture, png, scene, svg, write_skin

WHOLE = "box = [0, 0, 100, 100]"


@pytest.fixture
def skin_of(tmp_path, qapp):
    def make(*elements, files=()):
        lines = [f"e{number} = {{ {keys} }}" for number, keys in enumerate(elements)]
        return load_skin(write_skin(tmp_path, "\n".join([BLANK, "[elements]", *lines]), files))

    return make


def color_at(image, x, y):
    color = image.pixelColor(x, y)
    return color.name() if color.alpha() else None


def layout_of(skin):
    return SkinPainter(skin).lay_out(skin.elements[0], compose(skin, scene())[0])


# The top, upper right, lower right, bottom, lower left, upper left and middle segments.
SEGMENT_POINTS = [(30, 5), (55, 28), (55, 72), (30, 95), (5, 72), (5, 28), (30, 50)]
SEGMENT_CODES = [0x7E, 0x30, 0x6D, 0x79, 0x33, 0x5B, 0x5F, 0x70, 0x7F, 0x7B]


@pytest.mark.parametrize(
    ("text", "code"), [*zip("0123456789", SEGMENT_CODES, strict=True), ("42", 0x01)]
)
def test_each_digit_lights_its_segments_and_an_overflow_shows_a_dash(skin_of, text, code):
    keys = f'type = "digits", box = [0, 0, 60, 100], count = 1, slant = 0, text = "{text}"'
    image = picture(skin_of(keys))
    lit = "".join("1" if color_at(image, *point) else "0" for point in SEGMENT_POINTS)
    assert int(lit, 2) == code


@pytest.mark.parametrize(
    ("keys", "filled", "unfilled"),
    [
        ('shape = "bar"', (68, 50), (72, 50)),
        ('direction = "up"', (50, 32), (50, 28)),
        ("segments = 10", (65, 50), (75, 50)),
        ('shape = "ring", thickness = 10', (30, 90), (10, 30)),
        ('value = "volts"', (75, 50), (79, 50)),
    ],
)
def test_a_gauge_fills_to_70_percent_or_1_34_volts(skin_of, keys, filled, unfilled):
    colors = 'fill = "#f00", track = "#00f"'
    image = picture(skin_of(f'type = "gauge", slot = 1, {WHOLE}, {colors}, {keys}'))
    assert (color_at(image, *filled), color_at(image, *unfilled)) == ("#ff0000", "#0000ff")


def test_an_image_is_chosen_by_state_and_an_svg_takes_the_colour(skin_of):
    choices = '{ charging = "red.png", complete = "any.svg" }'
    skin = skin_of(
        f'type = "image", slot = 1, {WHOLE}, color = "#0f0", image = {choices}',
        files={
            "red.png": png(),
            "any.svg": svg('<rect width="10" height="10" fill="currentColor"/>'),
        },
    )
    reports = ("16448573", "824b00a0", "00000000")
    colors = [color_at(picture(skin, scene(report * 2)), 50, 50) for report in reports]
    assert colors == ["#ff0000", "#00ff00", None]


def test_static_art_stays_in_front_of_what_changes(skin_of):
    image = picture(
        skin_of(
            f'type = "box", {WHOLE}, fill = {{ charging = "#f00" }}',
            'type = "box", box = [0, 0, 50, 100], fill = "#00f"',
        )
    )
    assert (color_at(image, 25, 50), color_at(image, 75, 50)) == ("#0000ff", "#ff0000")


def test_edges_stay_sharp_at_a_larger_scale(skin_of):
    image = picture(skin_of('type = "box", box = [10, 10, 10, 10], fill = "#f00"'), scale=3)
    assert (color_at(image, 29, 45), color_at(image, 30, 45)) == (None, "#ff0000")


def test_each_font_file_is_used_even_within_one_family(skin_of):
    fonts = {"a.ttf": block_font("Two", width=500), "b.ttf": block_font("Two", "Bold", 700, 1000)}
    for file, width in (("a.ttf", 20), ("b.ttf", 40), ("a.ttf", 20)):
        keys = f'type = "text", {WHOLE}, text = "iiii", size = 10, font = "{file}"'
        assert layout_of(skin_of(keys, files=fonts)).width == pytest.approx(width, abs=0.1)


def test_a_long_text_wraps_shrinks_or_ends_inside_its_box(skin_of):
    keys = f'type = "text", {WHOLE}, text = "Alkaline or Bad Battery"'
    assert layout_of(skin_of(f"{keys}, wrap = true")).lines == ["Alkaline or Bad", "Battery"]
    shrunk = layout_of(skin_of(f"{keys}, min_size = 6"))
    assert shrunk.fits
    assert 8 < shrunk.size < 10
    cut = layout_of(skin_of(keys))
    assert not cut.fits
    assert QRectF(0, 0, 100, 100).contains(cut.outline("left").boundingRect())


@pytest.mark.parametrize("lines", [["請先取出電", "池，再插上"], ["取出，", "再重新插拔"]])
def test_chinese_wraps_after_a_comma_if_it_can_and_never_before_one(skin_of, lines):
    keys = f'type = "text", {WHOLE}, text = "{"".join(lines)}", size = 16, wrap = true'
    assert layout_of(skin_of(keys)).lines == lines


GAUGE = f'type = "gauge", slot = 1, {WHOLE}, fill = "#f00", track = "#00f"'


def around_the_ring(image, degrees):
    """The colour on a ring 10 thick, so far clockwise from the top."""
    angle = math.radians(degrees)
    return color_at(image, int(50 + 45 * math.sin(angle)), int(50 - 45 * math.cos(angle)))


@pytest.mark.parametrize(
    ("keys", "start", "pitch"),
    [("", 0, 90), (", reverse = true", 0, -90), (", sweep = 180", -90, 46)],
)
def test_a_ring_lights_whole_segments_with_gaps_between(skin_of, keys, start, pitch):
    image = picture(
        skin_of(f'{GAUGE}, shape = "ring", thickness = 10, segments = 4, gap = 6{keys}')
    )
    blocks = [around_the_ring(image, start + pitch * (n + 0.85)) for n in range(4)]
    assert blocks == ["#ff0000"] * 3 + ["#0000ff"]
    assert [around_the_ring(image, start + pitch * n) for n in (1, 2, 3)] == [None] * 3


@pytest.mark.parametrize(
    "keys", ['shape = "bar"', 'shape = "battery"', 'direction = "up"', 'shape = "ring"']
)
def test_a_reversed_gauge_fills_from_the_other_end(skin_of, keys):
    usual, other = (picture(skin_of(f"{GAUGE}, {keys}, reverse = {r}")) for r in ("false", "true"))
    assert share_unlike(other, usual) > 0.01
    assert share_unlike(other, flipped(usual, "vertical" if "up" in keys else "horizontal")) == 0


def flipped(image, mirror):
    across, down = (-1 if mirror in (way, "both") else 1 for way in ("horizontal", "vertical"))
    return image.transformed(QTransform.fromScale(across, down))


def share_unlike(first, second):
    levels = [np.frombuffer(image.constBits(), np.uint8).astype(int) for image in (first, second)]
    return (np.abs(levels[0] - levels[1]) > 100).mean()


CORNER = {"a.svg": svg('<rect width="3" height="6"/>')}


@pytest.mark.parametrize("mirror", ["horizontal", "vertical", "both"])
@pytest.mark.parametrize(
    "keys",
    [
        'type = "image", image = "a.svg"',
        'type = "image", image = "a.svg", turn = 30, pivot = [20, 60], move_x = 9, reveal = 20',
        'type = "text", text = "Fg", size = 60',
        'type = "button", action = "hide", size = 40',
    ],
    ids=["image", "moved", "text", "button"],
)
def test_any_element_can_be_mirrored_with_all_that_it_does(skin_of, keys, mirror):
    usual = picture(skin_of(f"{keys}, {WHOLE}", files=CORNER))
    mirrored = picture(skin_of(f'{keys}, {WHOLE}, mirror.charging = "{mirror}"', files=CORNER))
    assert share_unlike(mirrored, usual) > 0.005
    assert share_unlike(mirrored, flipped(usual, mirror)) < 0.0005


@pytest.mark.parametrize(("keys", "x"), [("", 55), (", move_x = 30", 20)])
def test_the_windows_shape_has_room_for_what_is_mirrored(skin_of, keys, x):
    image = 'type = "image", image = "a.svg", box = [40, 0, 20, 20], mirror.charging = "horizontal"'
    skin = skin_of(image + keys, files=CORNER)
    assert color_at(SkinPainter(skin).silhouette(1), x, 5)
