"""What the built-in skins say, for reports worked out from Holtek's table."""

import re
from datetime import time

import pytest

from chargemon.formats import notes
from chargemon.formats.phrases import RoundedTime
from chargemon.reading import Estimate, Trouble
from chargemon.skin.authoring.checks.trials import TRIALS
from chargemon.skin.authoring.sample_states import SAMPLES, UNDER_WAY
from chargemon.skin.format.fields import in_english
from chargemon.skin.paint.frame import UNTOUCHED, Composer, compose, is_static
from chargemon.skin.scene import Progress, Scene
from chargemon.skin.store.library import BUILT_IN, load_skin
from chargemon.ui.skin.picker import BUILT_IN_TEXTS
from tests.support.skins import BLANK, scene, texts, write_skin

ESTIMATES = (Estimate(41.9, 254 * 60), None)
FRAME = ["Battery1", "HOUR", "MIN"]


def in_capitals(context, text):
    """A language of our own. Like any, it leaves placeholders and addresses alone."""
    return re.sub(r"(?<![{.])\b[A-Za-z]+\b(?!\.)", lambda word: word[0].upper(), text)


def panel(shown, **options):
    skin = load_skin("classic")
    looks = zip(skin.elements, compose(skin, shown, **options), strict=True)
    return sorted(look["text"] for e, look in looks if e.slot == 1 and look and look.get("text"))


@pytest.mark.parametrize(
    ("slot", "expected"),
    [
        ("00000000", ["No Battery", "---"]),
        ("16448573", ["Charging", "AA", "1.34", "V", "70", "%", "3", "05"]),
        ("093c0000", ["Discharge", "AAA", "1.17", "V"]),
        ("824b00a0", ["Charge complete", "AA"]),
        ("42000000", ["Bat Reverse", "AA"]),
        ("22530000", ["Alkaline or Bad Battery", "AA"]),
        ("02420000", ["Not charging", "AA", "1.29", "V"]),
    ],
)
def test_classic_shows_holteks_texts_and_figures_in_every_language(slot, expected):
    shown = scene(slot + "00000000")
    assert panel(shown) == panel(shown, translate=in_capitals) == sorted(FRAME + expected)


def test_classic_marks_the_estimate():
    shown = scene("1644857300000000", estimates=(Estimate(41, 3720), None))
    ours = ["41", "%", "1", "02", "≈", "estimated"]
    assert panel(shown) == sorted([*FRAME, "Charging", "AA", "1.34", "V", *ours])


def test_classic_gives_the_name_and_the_note_unless_the_user_chose_the_chargers_own():
    known = Progress(cell_name="A2", note=notes.finished(7300)), Progress()
    shown, unknown = scene("8249000000000000", progress=known), scene("8249000000000000")
    assert {"Battery1 · A2", "Finished 2 h ago"} < {*panel(shown)}
    classic = load_skin("classic")
    assert compose(classic, shown._replace(is_plain=True)) == compose(classic, unknown)


def test_a_skin_can_still_quote_the_charger_beside_the_estimate(qapp, tmp_path):
    line = 'format = 1\nextends = "classic"\neach_slot.charger_says.text = "{charger_says}"'
    shown = scene("1644857300000000", estimates=(Estimate(41, 3720), None))
    assert "Charger says 70 %, 3:05 left" in texts(load_skin(write_skin(tmp_path, line)), shown)


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_built_in_skin_shows_a_running_test_and_marks_a_rough_figure(qapp, name):
    rough = Progress(time_left=RoundedTime(3600, 0, 7200, is_rough=True))
    known = rough, Progress(note=notes.under_test(1012.4, time(6, 30)))
    shown = texts(load_skin(name), scene(estimates=(Estimate(41, 3720), None), progress=known))
    assert "Test: 1,012 mAh, ends about 06:30" in shown
    assert any("rough" in text for text in shown)


def test_classic_has_holteks_buttons_and_translates_only_our_advice():
    shown = texts(load_skin("classic"), Scene(), translate=in_capitals)
    assert {"Hide", "Skin", "Option", "holtek.com.cn", "PLUG THE CHARGER INTO A USB PORT"} < {
        *shown
    }


@pytest.mark.parametrize("name", BUILT_IN[1:])
def test_the_other_skins_show_our_estimate_marked_and_translated(name):
    skin = load_skin(name)
    estimated = " ".join(texts(skin, scene(estimates=ESTIMATES), translate=in_capitals))
    assert all(part in estimated for part in ("41", "4:14 LEFT", "ESTIMATED", "CHARGING"))
    assert "3:05" not in estimated
    own = " ".join(texts(skin, scene()))
    assert all(part in own for part in ("70", "3:05 left"))
    assert not re.search("estimated|≈", own)


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.parametrize(
    ("trouble", "words"),
    [
        (Trouble.NO_CHARGER, "No charger"),
        (Trouble.NO_PERMISSION, "No permission"),
        (Trouble.SILENT, "No reports"),
    ],
)
def test_with_no_reading_a_skin_says_why_and_shows_no_figures(name, trouble, words):
    skin = load_skin(name)
    offline = Scene(estimates=ESTIMATES, trouble=trouble, simulated=True)
    shown = texts(skin, offline)
    assert {words, "Simulated"} <= set(shown)
    assert not re.search(r"(?<!Battery)\d", " ".join(shown))
    assert not any(look.get("level") for look in compose(skin, offline) if look)


def test_an_empty_slot_shows_nothing_of_the_last_cell(tmp_path):
    manifest = f"""{BLANK}[each_slot]
    name = {{ type = "text", box = [0, 0, 9, 9], text = "{{cell}}" }}
    time = {{ type = "text", box = [0, 0, 9, 9], text = "{{elapsed}}" }}
    mah = {{ type = "text", box = [0, 0, 9, 9], text = "{{mah}}" }}
    curve = {{ type = "curve", box = [0, 0, 9, 9] }}
    """
    skin = load_skin(write_skin(tmp_path, manifest))
    frame = compose(skin, scene("1644857300000000", progress=(UNDER_WAY, UNDER_WAY)))
    assert [look is not None for look in frame] == [True] * 4 + [False] * 4


def test_a_chargers_name_is_never_read_as_a_field():
    assert "{volts} <b>" in texts(load_skin("light"), scene(charger_name="{volts} <b>"))


@pytest.mark.parametrize("name", BUILT_IN)
def test_what_is_cached_as_static_never_changes(name):
    skin = load_skin(name)
    frames = [compose(skin, shown, in_capitals) for shown in SAMPLES.values()]
    static = [index for index, element in enumerate(skin.elements) if is_static(element)]
    assert static
    assert all(frame[i] == compose(skin, Scene())[i] for i in static for frame in frames[::3])


def test_a_frame_owes_nothing_to_the_one_before():
    skin = load_skin("dark")
    composer = Composer(skin)
    for shown in TRIALS.values():
        assert composer.compose(shown, in_english, UNTOUCHED) == compose(skin, shown)


def test_the_built_in_names_and_descriptions_are_marked_for_translation():
    skins = map(load_skin, BUILT_IN)
    assert [text for s in skins for text in (s.title, s.description)] == list(BUILT_IN_TEXTS)
