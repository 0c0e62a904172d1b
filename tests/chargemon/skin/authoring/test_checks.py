import re

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from chargemon.folders import shipped
from chargemon.skin.authoring.checks.run import check_skin
from chargemon.skin.format.fields import in_english
from chargemon.skin.format.legibility import contrast_ratio
from chargemon.skin.store.library import BUILT_IN, load_skin
from chargemon.ui.history.style import muted
from chargemon.ui.skin.languages import every_language
from tests.support.fonts import block_font
from tests.support.skins import png, svg, write_skin

TEMPLATE = shipped("skins/template/skin.toml").read_text("utf-8")
COMPACT = load_skin("compact")
STATE = 'text = "{state}"\n'
OVER_HIDE = '\n[elements.cover]\ntype = "box"\nbox = [16, 196, 54, 28]\n'
ON_WHITE = '\n[each_slot.note]\ntype = "text"\nbox = [70, 10, 26, 26]\ntext = "i"\n'


@pytest.fixture
def problems(tmp_path, qapp):
    def check(manifest, files=(), **languages):
        skin = load_skin(write_skin(tmp_path, manifest, files))
        found = check_skin(skin, {"en": in_english, **languages})
        return [f"{problem.key}: {problem.message}" for problem in found]

    return check


def changed(old, new):
    assert old in TEMPLATE
    return TEMPLATE.replace(old, new)


@pytest.mark.parametrize("name", [*BUILT_IN, shipped("skins/template")], ids=[*BUILT_IN, "new"])
def test_the_shipped_skins_pass_in_every_language(qapp, name):
    assert check_skin(load_skin(name), every_language()) == []


FAULTS = [
    (
        'format = 1\nextends = "compact"\ncolors.muetd = "#fff"',
        'colors.muetd: nothing uses it. Did you mean "muted"?',
    ),
    (TEMPLATE + "[styles.spare]\nsize = 9", "styles.spare: nothing uses it"),
    (TEMPLATE + OVER_HIDE + 'fill = "panel"', "elements.cover: it covers elements.hide"),
    (
        changed("[76, 196, 54, 28]", "[66, 196, 64, 28]"),
        "elements.skin.box: it lies on elements.hide",
    ),
    (
        changed("[0, 0, 168, 116]", "[0, 0, 190, 116]"),
        "each_slot.panel.box: it is 6 px outside the window's right edge in slot 2",
    ),
    (changed('action = "option"', 'action = "menu"'), "elements: the option button is missing"),
    (
        changed(STATE, STATE + 'unless = "reversed"\n'),
        'each_slot: the state "reversed" shows nothing of its own in slot 1 or 2',
    ),
    (changed(" ({simulated})", ""), "elements: a simulated charger looks like a real one"),
    (changed('"{about}{percent}', '"{percent}'), "figures: the estimate is not marked"),
    (
        changed("[12, 68, 148, 18]", "[12, 68, 120, 18]"),
        'each_slot.state.box: "Alkaline or Bad Battery" would be clipped (bad, en)',
    ),
    (changed("[12, 10, 80, 18]", "[12, 10, 80, 9]"), 'each_slot.title.box: "Battery1" would be'),
    (
        TEMPLATE
        + '[each_slot.d]\ntype = "digits"\nbox = [70, 8, 26, 20]\ntext = "{percent}"\ncount = 2',
        'each_slot.d.count: "100" would be clipped',
    ),
    (
        changed("[96, 10, 60, 18]", "[12, 10, 60, 18]"),
        'each_slot.volts.box: "1.34 V" runs into "Battery1"',
    ),
    (
        changed('hover = { fill = "panel"', 'hover = { color = "grid", fill = "panel"'),
        "elements.hide.color: its contrast is 1.3:1 (hover on elements.hide)",
    ),
    (
        changed('panel = "#ffffff"', 'panel = "#ffffff"\nfocus = "#eee"'),
        "colors.focus: its contrast",
    ),
    (
        changed('fill = "background"', 'fill = "none"'),
        "elements.title.color: its contrast is 1.0:1",
    ),
]


@pytest.mark.parametrize(("manifest", "expected"), FAULTS, ids=[f[1][:30] for f in FAULTS])
def test_a_fault_is_found(problems, manifest, expected):
    assert any(problem.startswith(expected) for problem in problems(manifest))


def test_a_state_is_not_shown_by_something_that_is_covered(problems):
    found = problems(
        TEMPLATE + '[each_slot.lid]\ntype = "box"\nbox = [0, 0, 168, 116]\nfill = "grid"'
    )
    assert any('"complete" shows nothing' in problem for problem in found)


def test_troubles_must_be_told_apart(problems):
    manifest = changed(STATE, STATE + 'when = "live"\n').replace('"{advice}"', '"Ready"')
    assert any('"no-permission" shows nothing' in problem for problem in problems(manifest))


def test_text_clipped_in_one_language_only_is_found(problems):
    def chinese(context, text):
        return "充" * 12 if text == "Discharge" else text

    [problem] = problems(TEMPLATE, zh_TW=chinese)
    assert "(discharging, zh_TW). Make the box 156 wide" in problem


@pytest.mark.parametrize("keys", ['fill = "white 15%"', 'fill = "panel"\nwhen = "offline"'])
def test_a_sheen_or_a_cover_for_one_state_is_no_fault(problems, keys):
    assert problems(TEMPLATE + OVER_HIDE + keys) == []


def test_the_colour_that_is_suggested_passes(problems):
    [problem] = problems(TEMPLATE + ON_WHITE + 'color = "#f0c020"')
    better = re.search(r"It is #f0c020 on #ffffff; (#\w+) would do", problem)[1]
    assert problems(TEMPLATE + ON_WHITE + f'color = "{better}"') == []


def test_the_ratio_is_wcags():
    assert contrast_ratio(0x000000, 0xFFFFFF) == pytest.approx(21)
    assert contrast_ratio(0xFFFFFF, 0x0000FF) == pytest.approx(8.59, abs=0.01)


@pytest.mark.parametrize(
    ("keys", "passes"),
    [
        ('color = "#767676"', True),
        ('color = "#777777"', False),
        ('color = "#949494"\nsize = 24', True),
        ('color = "#959595"\nsize = 24', False),
        ('color = "black 40%"', False),
    ],
)
def test_contrast_is_judged_at_aa_for_the_size(problems, keys, passes):
    found = problems(TEMPLATE + ON_WHITE + keys)
    assert [problem.split(":")[0] for problem in found] == (
        [] if passes else ["each_slot.note.color"]
    )


def test_contrast_is_judged_against_the_image_behind(problems):
    art = '[each_slot.art]\ntype = "image"\nbox = [68, 10, 26, 26]\nimage = "dark.png"'
    [problem] = problems(TEMPLATE + art + ON_WHITE, {"dark.png": png((40, 40, 40, 255))})
    assert problem.startswith("each_slot.note.color: its contrast is 1.0:1")


def test_svg_text_is_reported(problems):
    art = '[elements.art]\ntype = "image"\nbox = [350, 10, 20, 20]\nimage = "a.svg"'
    [problem] = problems(TEMPLATE + art, {"a.svg": svg("<text>a</text>")})
    assert "Convert the text to paths" in problem


def test_the_website_and_chart_buttons_may_be_left_out(problems):
    assert problems(re.sub(r"(?m)^(website|chart) = .*", "", TEMPLATE)) == []


@pytest.mark.parametrize(("weight", "faults"), [("", 0), ("weight = 700", 0), ("weight = 300", 1)])
def test_a_weight_that_a_static_font_lacks_is_reported(problems, weight, faults):
    files = {"a.ttf": block_font("Static", "Bold", 700)}
    found = problems(f'{TEMPLATE}{ON_WHITE}font = "a.ttf"\n{weight}', files)
    assert sum("has the one weight 700" in problem for problem in found) == faults


def test_contrast_is_judged_in_the_dark_mode_too(problems):
    [problem] = problems(TEMPLATE + ON_WHITE + 'color = { dark = "grid" }')
    assert ", dark)" in problem


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ('text = "{volts}"', 'Add "." to the sheet'),
        ('text = "{percent}"', "Make the box 30 wide"),
        ('text = "1"\nmove_x = { value = "volts", range = [1, 2], to = [0, 200] }', "outside"),
    ],
)
def test_sprites_and_what_moves_must_fit(problems, keys, expected):
    sprites = '[each_slot.s]\ntype = "sprites"\nbox = [70, 10, 20, 10]\nimage = "a.svg"\n'
    sheet = svg('<rect width="1" height="1"/>').replace("0 0 10 10", "0 0 10 1")
    [problem] = problems(TEMPLATE + sprites + keys, {"a.svg": sheet})
    assert expected in problem


@given(st.lists(st.integers(0, 0xFFFFFF), min_size=4, max_size=4))
@example([0x3B2412, 0x1C2330, 0x1A66D9, 0xD5D9E0])
def test_the_charts_colours_can_be_read_whatever_the_skins_are(rgbs):
    names = ("background", "text", "slot1", "grid")
    own = {name: f"#{rgb:06x}ff" for name, rgb in zip(names, rgbs, strict=True)}
    palette = COMPACT._replace(colors={**COMPACT.colors, **own}).palette

    def ratio(color):
        return contrast_ratio(int(color[1:], 16), int(palette.background[1:], 16))

    assert min(map(ratio, (palette.text, muted(palette), palette.slot1, palette.slot2))) >= 4.5
    assert min(map(ratio, palette.states.values())) >= 3
    assert 1.1 <= ratio(palette.grid) <= 4
