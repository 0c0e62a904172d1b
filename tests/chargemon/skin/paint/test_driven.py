"""Art that follows the reading. Slot 1 charges at 1.34 V and 70 %, with 3:05 left."""

import pytest
from PySide6.QtGui import QColor, QImage

from chargemon.reading import Estimate
from chargemon.skin.authoring.screenshots import png_bytes
from chargemon.skin.paint.frame import compose
from chargemon.skin.paint.painter import SkinPainter
from chargemon.skin.scene import Progress, Scene
from chargemon.skin.store.library import load_skin
from htcharger.errors import UserError
from tests.support.skins import BLANK, picture, scene, svg, texts, write_skin

RED, GREEN, BLUE = "#ff0000", "#00ff00", "#0000ff"
BOX = f'type = "box"\nfill = "{RED}"\n'
WHOLE = "box = [0, 0, 100, 100]\n"
PERCENT = 'value = "percent", range = [0, 100]'


@pytest.fixture
def skin_of(tmp_path, qapp):
    def make(keys, files=(), figures="estimate"):
        manifest = f'figures = "{figures}"\n{BLANK}[elements.e]\nslot = 1\n{keys}'
        return load_skin(write_skin(tmp_path, manifest, files))

    return make


def colors(image, *points):
    found = (image.pixelColor(*point) for point in points)
    return [color.name() if color.alpha() else None for color in found]


def bitmap(*rows):
    image = QImage(len(rows[0]), len(rows), QImage.Format.Format_RGB32)
    for y, row in enumerate(rows):
        for x, color in enumerate(row):
            image.setPixelColor(x, y, QColor(color))
    return png_bytes(image)


def test_a_needle_turns_about_its_pivot_and_rests_with_no_reading(skin_of):
    turn = 'turn = { value = "percent", range = [0, 70, 100], to = [-90, 90, 100] }'
    skin = skin_of(f"{BOX}box = [48, 10, 4, 40]\npivot = [2, 40]\n{turn}")
    points = (85, 50), (50, 15), (15, 50)
    assert colors(picture(skin), *points) == [RED, None, None]
    assert colors(picture(skin, Scene()), *points) == [None, None, RED]
    assert colors(SkinPainter(skin).silhouette(1), *points, (50, 90))[2:] == ["#000000", None]


def test_an_element_moves_and_stops_at_the_end_of_its_range(skin_of):
    down = 'move_y = { value = "volts", range = [1.0, 1.2], to = [0, 20] }'
    skin = skin_of(f"{BOX}box = [0, 0, 2, 2]\nmove_x = {{ {PERCENT}, to = [0, 100] }}\n{down}")
    assert colors(picture(skin), (70, 20), (69, 20), (70, 22)) == [RED, None, None]


@pytest.mark.parametrize(
    ("side", "shown", "hidden"),
    [
        ("left", (69, 50), (70, 50)),
        ("right", (30, 50), (29, 50)),
        ("top", (50, 69), (50, 70)),
        ("bottom", (50, 30), (50, 29)),
    ],
)
def test_an_element_is_revealed_from_a_side(skin_of, side, shown, hidden):
    skin = skin_of(f'{BOX}{WHOLE}reveal_from = "{side}"\nreveal = {{ {PERCENT}, to = [0, 100] }}')
    assert colors(picture(skin), shown, hidden) == [RED, None]
    assert colors(picture(skin, Scene()), shown, (0, 0), (99, 99)) == [None] * 3


@pytest.mark.parametrize(
    "files",
    [
        {"a.png": bitmap([RED, GREEN, BLUE])},
        {"a.png": bitmap([RED], [GREEN], [BLUE])},
        {
            "a.svg": svg(
                "".join(
                    f'<rect x="{x}" width="1" height="1" fill="{color}"/>'
                    for x, color in enumerate([RED, GREEN, BLUE])
                )
            ).replace("0 0 10 10", "0 0 3 1")
        },
    ],
    ids=["row", "column", "svg"],
)
def test_each_frame_has_an_equal_share_and_none_bleeds(skin_of, files):
    keys = f'type = "image"\n{WHOLE}image = "{next(iter(files))}"\nframes = 3\n'
    skin = skin_of(f"{keys}frame = {{ {PERCENT}, to = [1, 3] }}", files)
    for percent, color in {0: RED, 33: RED, 34: GREEN, 66: GREEN, 67: BLUE, 100: BLUE}.items():
        image = picture(skin, scene(estimates=(Estimate(percent, 60), None)))
        assert colors(image, (0, 0), (99, 99)) == [color, color]


def test_a_long_strip_still_fills_its_box_on_a_large_window(skin_of):
    keys = f'type = "image"\n{WHOLE}image = "a.png"\nframes = 360'
    image = picture(skin_of(keys, {"a.png": bitmap([RED] * 360)}), scale=3)
    assert colors(image, (1, 1), (298, 298)) == [RED, RED]


@pytest.mark.parametrize("points", ["[0, 70, 71]", "[0, 70, 71, 100]"])
def test_a_colour_changes_at_its_threshold(skin_of, points):
    to = [RED, GREEN, BLUE]
    skin = skin_of(
        f'type = "box"\n{WHOLE}fill = {{ value = "percent", range = {points}, to = {to} }}'
    )
    scenes = (scene(estimates=(Estimate(percent, 60), None)) for percent in (69, 70, 100))
    assert [colors(picture(skin, shown), (5, 5))[0] for shown in scenes] == to


def test_the_clock_loops_and_blinks(skin_of):
    loop = 'move_x.charging = { value = "clock", range = [0, 0.3], to = [0, 3] }'
    skin = skin_of(f"{BOX}{WHOLE}blink = 1\n{loop}")
    looks = [compose(skin, scene(), clock_s=tick / 10)[0] for tick in range(11)]
    assert [look and look["move_x"] for look in looks] == [0, 1, 2, 0, 1, *[None] * 5, 1]


def test_sprites_come_from_their_cells_and_pixels_stay_square(skin_of):
    keys = 'type = "sprites"\nbox = [0, 0, 100, 10]\ntext = "{percent}a"\nimage = "a.png"\n'
    keys += 'characters = "07A-"\nrows = 2\nalign = "right"\nspacing = 2'
    image = picture(skin_of(keys, {"a.png": bitmap([RED, GREEN], [BLUE, RED])}))
    row = colors(image, *((x, 5) for x in (65, 66, 76, 78, 99)))
    assert row == [None, GREEN, None, RED, BLUE]

    keys = f'type = "image"\n{WHOLE}image = "a.png"\npixelated = true'
    image = picture(skin_of(keys, {"a.png": bitmap([RED, BLUE], [BLUE, RED])}), scale=1.37)
    assert set(colors(image, *((x, 5) for x in range(137)))) == {RED, BLUE}


@pytest.mark.parametrize("pixelated", ["false", "true"])
def test_the_curve_follows_the_history(skin_of, pixelated):
    keys = f'type = "curve"\n{WHOLE}range = [1, 2]\ncolor = "{RED}"\nfill = "{BLUE}"\n'
    skin = skin_of(f"{keys}thickness = 4\npixelated = {pixelated}")
    progress = Progress(curve=((100, 1.0), (110, 1.5), (140, 1.5))), Progress()
    image = picture(skin, scene(progress=progress))
    assert colors(image, (80, 20), (80, 50), (80, 80), (5, 60)) == [None, RED, BLUE, None]
    assert compose(skin, scene()) == (None,)


def test_the_fields_of_the_history_and_both_sets_of_figures(skin_of):
    fields = (
        "{cell}|{elapsed}|{mah}|{time_range}|{estimate_percent}|{charger_percent}|{charger_time}"
    )
    skin = skin_of(f'type = "text"\n{WHOLE}text = "{fields}"')
    known = {
        "estimates": (Estimate(41.9, 7200, (6000, 9000)), None),
        "progress": (Progress(5100, 612.4, "{volts}"), Progress()),
    }
    assert texts(skin, scene(**known)) == ["{volts}|1:25|612|1:40–2:30|41|70|3:05"]
    assert texts(skin, scene("0" * 16, **known)) == []


def test_a_colour_follows_the_systems_mode(skin_of):
    skin = skin_of(f'type = "box"\n{WHOLE}fill = {{ light = "{RED}", dark = "{BLUE}" }}')
    shown = [colors(picture(skin, Scene(dark=dark)), (5, 5)) for dark in (False, True)]
    assert shown == [[RED], [BLUE]]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('turn = { value = "volt", range = [0, 1], to = [0, 1] }', 'Did you mean "volts"'),
        ('turn = { value = "volts", to = [0, 1] }', '"range" is missing'),
        ('turn = { value = "volts", range = [1, 1], to = [0, 1] }', "in rising order"),
        ('turn = { value = "volts", range = [0, nan], to = [0, 1] }', "not a number"),
        ('turn = { value = "volts", range = [0, 1], to = [0, 1, 2] }', "each number.* 2, not 3"),
        (
            'color = { value = "clock", range = [0, 1], to = ["text", "grid"] }',
            "each interval.* 1, not 2",
        ),
        ('color = { value = "volts", range = [0, 1], to = ["txt"] }', 'Did you mean "text"'),
        ('turn = { value = "time_low", range = [0, 1], to = [0, 1] }', 'figures = "estimate"'),
        ("frame = 2", "no frame 2 of 1"),
        ("rotate = 2", 'Did you mean "turn"'),
    ],
)
def test_a_slip_is_named(skin_of, keys, message):
    with pytest.raises(UserError, match=message):
        skin_of(f'type = "image"\n{WHOLE}image = "icon:bad"\n{keys}', figures="charger")
