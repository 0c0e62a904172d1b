import re
from operator import attrgetter

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from chargemon.folders import shipped
from chargemon.skin.authoring.checks.completeness import states_not_shown
from chargemon.skin.authoring.checks.contrast import weak_contrast
from chargemon.skin.authoring.checks.files import font_problems
from chargemon.skin.authoring.checks.keys import ignored_keys, numbers_never_given, unreached_ranges
from chargemon.skin.authoring.checks.layout import clipped_text, covered_elements, outside_window
from chargemon.skin.authoring.checks.run import check_skin
from chargemon.skin.authoring.checks.visibility import out_of_sight
from chargemon.skin.format.fields import in_english
from chargemon.skin.format.legibility import contrast_ratio
from chargemon.skin.paint.painter import SkinPainter
from chargemon.skin.store import sharing
from chargemon.skin.store.library import load_skin
from chargemon.ui.history.style import muted
from chargemon.ui.skin.preview import every_language
from tests.support.fonts import block_font
from tests.support.skins import OWN_LOOKS, TEMPLATE, png, svg, write_skin

COMPACT = load_skin("compact")
STATE = 'text = "{state}"\n'
OVER_HIDE = '\n[elements.cover]\ntype = "box"\nbox = [16, 196, 54, 28]\n'
ON_WHITE = '\n[each_slot.note]\ntype = "text"\nbox = [70, 10, 26, 26]\ntext = "i"\n'


def every_check(skin):
    return check_skin(skin, {"en": in_english})


def painted(check, *arguments):
    return lambda skin: check(SkinPainter(skin, system_fallback=False), *arguments)


CONTRAST, STATES_DIFFER = painted(weak_contrast), painted(states_not_shown)
CLIPPED = painted(clipped_text, {"en": in_english})


@pytest.fixture
def problems(tmp_path, qapp):
    """Every check takes a while, so a test of one check's details names that one."""

    def find(manifest, check=every_check, files=()):
        skin = load_skin(write_skin(tmp_path, manifest, files))
        return [f"{problem.key}: {problem.message}" for problem in check(skin)]

    return find


def changed(old, new):
    assert old in TEMPLATE
    return TEMPLATE.replace(old, new)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*OWN_LOOKS, shipped("skins/template")], ids=[*OWN_LOOKS, "new"])
def test_the_shipped_skins_pass_in_every_language(qapp, name):
    assert check_skin(load_skin(name), every_language()) == []


FAULTS = [
    (TEMPLATE + "[styles.spare]\nsize = 9", "styles.spare: nothing uses it"),
    (TEMPLATE + OVER_HIDE + 'fill = "panel"', "elements.cover: it covers elements.hide"),
    (
        changed("[76, 196, 54, 28]", "[66, 196, 64, 28]"),
        "elements.skin.box: it overlaps elements.hide",
    ),
    (
        changed("[0, 0, 168, 116]", "[0, 0, 190, 116]"),
        "each_slot.panel.box: it is 6 px outside the window's right edge in slot 2",
    ),
    (changed('action = "option"', 'action = "menu"'), "elements: the option button is missing"),
    (
        changed(STATE, STATE + 'unless = "reversed"\n'),
        'each_slot: the state "reversed" looks like another state in slot 1 or 2',
    ),
    (
        changed("[12, 68, 148, 18]", "[12, 68, 120, 18]"),
        'each_slot.state.box: "Alkaline or Bad Battery" would be clipped (bad, en)',
    ),
    (
        changed("[96, 10, 60, 18]", "[12, 10, 60, 18]"),
        'each_slot.volts.box: "1.34 V" overlaps "Battery1"',
    ),
    (
        changed('hover = { fill = "panel"', 'hover = { color = "grid", fill = "panel"'),
        "elements.hide.color: its contrast is 1.3:1 (hover on elements.hide)",
    ),
]
FURTHER_FAULTS = [
    (
        attrgetter("unused"),
        'format = 1\nextends = "compact"\ncolors.muetd = "#fff"',
        'colors.muetd: nothing uses it. Did you mean "muted"?',
    ),
    (
        STATES_DIFFER,
        changed(" ({simulated})", ""),
        "elements: a simulated charger looks like a real one",
    ),
    (
        STATES_DIFFER,
        changed('"{about}{percent}', '"{percent}'),
        "figures: the estimate is not marked",
    ),
    (
        CLIPPED,
        changed("[12, 10, 80, 18]", "[12, 10, 80, 9]"),
        'each_slot.title.box: "Battery1" would be',
    ),
    (
        CLIPPED,
        TEMPLATE
        + '[each_slot.d]\ntype = "digits"\nbox = [70, 8, 26, 20]\ntext = "{percent}"\ncount = 2',
        'each_slot.d.count: "100" would be clipped',
    ),
    (
        CONTRAST,
        changed('panel = "#ffffff"', 'panel = "#ffffff"\nfocus = "#eee"'),
        "colors.focus: its contrast",
    ),
    (
        CONTRAST,
        changed('fill = "background"', 'fill = "none"'),
        "elements.title.color: its contrast is 1.0:1",
    ),
]


@pytest.mark.slow
@pytest.mark.parametrize(("manifest", "expected"), FAULTS, ids=[f[1][:30] for f in FAULTS])
def test_a_fault_is_found(problems, manifest, expected):
    assert any(problem.startswith(expected) for problem in problems(manifest))


@pytest.mark.parametrize(
    ("check", "manifest", "expected"), FURTHER_FAULTS, ids=[f[2][:30] for f in FURTHER_FAULTS]
)
def test_a_check_finds_each_kind_of_its_fault(problems, check, manifest, expected):
    assert any(problem.startswith(expected) for problem in problems(manifest, check))


def test_a_state_is_not_shown_by_something_that_is_covered(problems):
    found = problems(
        TEMPLATE + '[each_slot.lid]\ntype = "box"\nbox = [0, 0, 168, 116]\nfill = "grid"',
        STATES_DIFFER,
    )
    assert any('"complete" looks like another' in problem for problem in found)


def test_troubles_must_be_told_apart(problems):
    manifest = changed(STATE, STATE + 'when = "live"\n').replace('"{advice}"', '"Ready"')
    assert any(
        '"no-permission" looks like another' in problem
        for problem in problems(manifest, STATES_DIFFER)
    )


def test_text_clipped_in_one_language_only_is_found(problems):
    def chinese(context, text):
        return "充" * 12 if text == "Discharge" else text

    [problem] = problems(TEMPLATE, painted(clipped_text, {"en": in_english, "zh_TW": chinese}))
    assert "(discharging, zh_TW). Make the box 156 wide" in problem


@pytest.mark.parametrize("keys", ['fill = "white 15%"', 'fill = "panel"\nwhen = "offline"'])
def test_a_sheen_or_a_cover_for_one_state_is_no_fault(problems, keys):
    assert problems(TEMPLATE + OVER_HIDE + keys, painted(covered_elements)) == []


@pytest.mark.slow
def test_the_colour_that_is_suggested_passes(problems):
    [problem] = problems(TEMPLATE + ON_WHITE + 'color = "#f0c020"', CONTRAST)
    better = re.search(r"Change #f0c020 to (#\w+), which is readable on #ffffff", problem)[1]
    assert problems(TEMPLATE + ON_WHITE + f'color = "{better}"', CONTRAST) == []


@pytest.mark.slow
def test_one_round_of_advice_mends_every_state_colour_of_a_dark_skin(problems):
    dark = changed('panel = "#ffffff"', 'panel = "#10202c"')
    about_state = [each for each in problems(dark, CONTRAST) if each.startswith("each_slot.state")]
    lines = re.findall(r'Set (\w+ = "#\w+") under \[colors\]', "".join(about_state))
    assert len(lines) == len(about_state) == 5
    mended = dark.replace("[styles.key]", "\n".join([*lines, "[styles.key]"]))
    assert not any(each.startswith("each_slot.state") for each in problems(mended, CONTRAST))


def test_the_ratio_is_wcags():
    assert contrast_ratio(0x000000, 0xFFFFFF) == pytest.approx(21)
    assert contrast_ratio(0xFFFFFF, 0x0000FF) == pytest.approx(8.59, abs=0.01)


@pytest.mark.slow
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
    found = problems(TEMPLATE + ON_WHITE + keys, CONTRAST)
    assert [problem.split(":")[0] for problem in found] == (
        [] if passes else ["each_slot.note.color"]
    )


def test_contrast_is_judged_against_the_image_behind(problems):
    art = '[each_slot.art]\ntype = "image"\nbox = [68, 10, 26, 26]\nimage = "dark.png"'
    [problem] = problems(TEMPLATE + art + ON_WHITE, CONTRAST, {"dark.png": png((40, 40, 40, 255))})
    assert problem.startswith("each_slot.note.color: its contrast is 1.0:1")


def test_svg_text_is_reported(problems):
    art = '[elements.art]\ntype = "image"\nbox = [350, 10, 20, 20]\nimage = "a.svg"'
    [problem] = problems(TEMPLATE + art, files={"a.svg": svg("<text>a</text>")})
    assert "Convert the text to paths" in problem


@pytest.mark.slow
def test_the_website_and_chart_buttons_may_be_left_out(problems):
    assert problems(re.sub(r"(?m)^(website|chart) = .*", "", TEMPLATE)) == []


@pytest.mark.slow
def test_a_weight_that_a_static_font_lacks_is_reported(problems):
    manifest = f'{TEMPLATE}{ON_WHITE}font = "a.ttf"\n'
    files = {"a.ttf": block_font("Static", "Bold", 700)}
    for weight in ("", "weight = 700"):
        assert problems(manifest + weight, font_problems, files) == []
    found = problems(manifest + "weight = 300", files=files)
    assert sum("has only the weight 700" in problem for problem in found) == 1


@pytest.mark.slow
def test_contrast_is_judged_in_the_dark_mode_too(problems):
    [problem] = problems(TEMPLATE + ON_WHITE + 'color = { dark = "grid" }', CONTRAST)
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
    check = outside_window if expected == "outside" else CLIPPED
    [problem] = problems(TEMPLATE + sprites + keys, check, {"a.svg": sheet})
    assert expected in problem


@pytest.fixture
def findings(tmp_path, qapp):
    """Each finding as its key and its name."""

    def find(manifest, check=every_check):
        skin = load_skin(write_skin(tmp_path, manifest, {"clear.png": png((0, 0, 0, 0))}))
        return list(dict.fromkeys(f"{finding.key} {finding.name}" for finding in check(skin)))

    return find


def sight_and_ranges(skin):
    return [*out_of_sight(SkinPainter(skin)), *unreached_ranges(skin), *numbers_never_given(skin)]


GHOST = changed(
    "[each_slot.volts]",
    '[each_slot.ghost]\ntype = "text"\nbox = [96, 10, 60, 18]\ntext = "8.88 V"\nalign = "right"\n'
    'color = "text 8%"\nKEYS\n[each_slot.volts]',
)
HIDE = 'hide = { style = "key", action = "hide",'
GAUGE = 'shape = "battery"\nradius = 6'


def needle(keys):
    return (
        f'{TEMPLATE}[each_slot.needle]\ntype = "box"\nbox = [82, 4, 4, 30]\nfill = "#f00"\n{keys}'
    )


def turning(value, span, to="[-40, 40]"):
    return f'turn = {{ value = "{value}", range = {span}, to = {to} }}\n'


@pytest.mark.slow
def test_faint_digits_behind_the_real_ones_pass_as_decoration(findings):
    faults = ["each_slot.volts.box overlap", "each_slot.ghost.color contrast"]
    assert findings(GHOST.replace("KEYS", "")) == faults
    assert findings(GHOST.replace("KEYS", "decoration = true")) == []


@pytest.mark.slow
def test_decoration_may_hide_nothing_and_tells_no_state(findings):
    cover = f'{TEMPLATE}{OVER_HIDE}fill = "panel"\ndecoration = true'
    assert findings(cover) == ["elements.cover covered"]
    assert "each_slot None" in findings(changed(STATE, STATE + "decoration = true\n"))


@pytest.mark.slow
def test_an_acceptance_is_for_one_finding_on_one_element(findings):
    manifest = GHOST.replace("KEYS", 'accept = "Contrast"') + ON_WHITE + 'color = "grid"'
    assert findings(manifest) == ["each_slot.volts.box overlap", "each_slot.note.color contrast"]
    assert findings(GHOST.replace("KEYS", 'accept = ["contrast", "overlap"]')) == []


@pytest.mark.slow
def test_a_focus_ring_on_glass_is_accepted_on_its_button(problems):
    glass = changed('fill = "background"', 'fill = "background 50%"')
    found = problems(glass.replace(HIDE, HIDE + ' accept = "focus-ring",'))
    rings = " ".join(problem for problem in found if problem.startswith("colors.focus"))
    assert "elements.skin" in rings
    assert "elements.hide" not in rings


@pytest.mark.slow
def test_an_acceptance_that_no_longer_applies_is_reported(problems):
    assert problems(GHOST.replace("KEYS", 'accept = ["contrast", "overlap", "clipped"]')) == [
        'each_slot.ghost.accept: there is no "clipped" problem to accept. Remove it.'
    ]


@pytest.mark.slow
def test_an_acceptance_in_a_style_is_needed_if_one_element_needs_it(findings):
    manifest = changed("[styles.key]", '[styles.key]\naccept = "contrast"')
    assert findings(manifest) == ["styles.key.accept None"]
    assert findings(manifest.replace(HIDE, HIDE + ' color = "white",')) == []


def test_what_a_skin_inherits_is_not_its_fault(findings, tmp_path):
    parent = changed(GAUGE, GAUGE + '\naccept = "contrast"\nsweep = 90')
    sharing.install(write_skin(tmp_path / "parent", parent))
    assert findings('format = 1\nextends = "template"\neach_slot.gauge.shape = "ring"') == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("manifest", "expected"),
    [
        (changed(HIDE, HIDE + ' text = "", fill = "none",'), "elements.hide invisible"),
        (changed(HIDE, HIDE + ' text = " ", fill = "background",'), "elements.hide invisible"),
        (changed(HIDE, HIDE + ' image = "clear.png", fill = "none",'), "elements.hide invisible"),
        (needle("opacity = 0"), "each_slot.needle invisible"),
        (needle('when = "bad"\nunless = ["bad", "empty"]'), "each_slot.needle invisible"),
        (changed(GAUGE, "segments = 50\ngap = 9"), "each_slot.gauge invisible"),
        (needle("turn = 90\npivot = [900, 0]"), "each_slot.needle invisible"),
        (
            needle(turning("percent", [0, 100]) + "pivot = [2, 900]"),
            "each_slot.needle.turn outside",
        ),
        (needle("turn.bad = 180\npivot = [2, -90]"), "each_slot.needle.turn outside"),
        (
            needle(turning("percent", [0, 100], [0, -180]) + "pivot = [92, 30]\nslot = 1"),
            "each_slot.needle.turn covered",
        ),
        (needle(turning("volts", [900, 1500])), "each_slot.needle.turn range"),
        (needle(turning("volts", [3, 4.2])), "each_slot.needle.turn range"),
        (needle(turning("volts", [0, 100])), "each_slot.needle.turn range"),
        (needle(turning("percent", [0, 1])), "each_slot.needle.turn range"),
        (needle(turning("time", [0, 36000])), "each_slot.needle.turn range"),
        (
            needle(turning("percent", [0, 100]) + 'when = "discharging"'),
            "each_slot.needle.turn range",
        ),
        (
            needle('border = { value = "volts", range = [0, 1100, 1600], to = ["text", "grid"] }'),
            "each_slot.needle.border range",
        ),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_what_would_not_be_seen_or_would_not_move_is_found(findings, manifest, expected):
    assert findings(manifest, sight_and_ranges) == [expected]


@pytest.mark.slow
def test_a_needle_that_leaves_the_window_in_both_slots_is_reported_once(problems):
    [problem] = problems(needle(turning("percent", [0, 100]) + "pivot = [2, 400]"))
    assert '"pivot"' in problem


@pytest.mark.slow
def test_the_whole_check_has_each_of_those(findings):
    manifest = needle(turning("volts", [3, 4]) + "gradient = 'right'")
    assert findings(manifest.replace(HIDE, HIDE + ' text = "", fill = "none",')) == [
        "each_slot.needle.gradient ignored-key",
        "each_slot.needle.turn range",
        "elements.hide invisible",
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        turning("volts", [0, 3]) + "pivot = [2, 60]",
        turning("mah", [0, 3000]) + 'when = "bad"',
        'opacity = { value = "clock", range = [0, 5, 5.1, 5.2, 9], to = [0, 0, 100, 0, 0] }',
        'border = { value = "volts", range = [0, 1.1, 99], to = ["text", "grid"] }',
    ],
    ids=["far-pivot", "history", "flash", "open-end"],
)
def test_fair_ways_to_move_pass(findings, keys):
    assert findings(needle(keys), sight_and_ranges) == []


@pytest.mark.parametrize(
    ("manifest", "key"),
    [
        (changed(GAUGE, 'shape = "ring"\ndirection = "up"'), "each_slot.gauge.direction"),
        (changed(GAUGE, 'shape = "ring"\nradius = 6'), "each_slot.gauge.radius"),
        (changed(GAUGE, "sweep = 270"), "each_slot.gauge.sweep"),
        (changed(GAUGE, "thickness = 4"), "each_slot.gauge.thickness"),
        (changed(GAUGE, 'color = "text"'), "each_slot.gauge.color"),
        (changed(GAUGE, "gap = 4"), "each_slot.gauge.gap"),
        (needle("pivot = [2, 2]"), "each_slot.needle.pivot"),
        (needle('reveal_from = "top"'), "each_slot.needle.reveal_from"),
        (needle('gradient = "right"'), "each_slot.needle.gradient"),
        (needle("border_width = 2"), "each_slot.needle.border_width"),
        (TEMPLATE + ON_WHITE + "min_size = 20", "each_slot.note.min_size"),
        (TEMPLATE + ON_WHITE + "translate = true", "each_slot.note.translate"),
        (changed(HIDE, HIDE + " image_size = 9,"), "elements.hide.image_size"),
        (changed(HIDE, HIDE + ' image = "clear.png", weight = 700,'), "elements.hide.weight"),
        (changed(HIDE, HIDE + ' image = "clear.png", color = "text",'), "elements.hide.color"),
        (
            changed(HIDE, HIDE + ' image = "icon:hide", pixelated = true,'),
            "elements.hide.pixelated",
        ),
        (changed("[styles.key]", '[styles.key]\nwhen = "live"'), "styles.key.when"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_a_key_that_does_nothing_is_reported(findings, manifest, key):
    assert findings(manifest, ignored_keys) == [f"{key} ignored-key"]


@pytest.mark.slow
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
