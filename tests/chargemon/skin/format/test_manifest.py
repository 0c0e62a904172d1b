import codecs
import json
import tomllib
from pathlib import Path

import jsonschema
import pytest
import tomlkit
from hypothesis import given, settings
from hypothesis import strategies as st

from chargemon.folders import shipped
from chargemon.skin.authoring import schema
from chargemon.skin.format import definition, limits
from chargemon.skin.format.problem import SkinError
from chargemon.skin.store import library
from chargemon.skin.store.library import load_or_fall_back, load_skin
from htcharger.errors import UserError
from htcharger.protocol.report import State
from tests.support.skins import BLANK, picture, scene, texts, write_skin

TEXT = BLANK + '[elements.label]\ntype = "text"\nbox = [0, 0, 100, 20]\ntext = "Hello"\n'
MISTAKES = [
    (TEXT + 'colour = "text"', "elements.label.colour", 'Did you mean "color"?'),
    (TEXT + 'color = "txet"', "elements.label.color", 'Did you mean "text"?'),
    (TEXT + 'color = "#12345"', "elements.label.color", 'such as "#1a73e8"'),
    (TEXT + 'color = "slot"', "elements.label.color", "[each_slot]"),
    (TEXT + 'color = { chraging = "text" }', "elements.label.color", '"charging"?'),
    (TEXT + 'when = "complte"', "elements.label.when", '"complete"?'),
    (TEXT + 'style = "big"', "elements.label.style", "not under [styles]"),
    (TEXT + "size = nan", "elements.label.size", "a number from 4 to 400"),
    (TEXT + "size = inf", "elements.label.size", "a number from 4 to 400"),
    (TEXT + "size = true", "elements.label.size", "a number from 4 to 400"),
    (TEXT + 'size = "12px"', "elements.label.size", "a number from 4 to 400"),
    (TEXT + f"size = 0x{'f' * 5000}", "elements.label.size", "a number from 4 to 400"),
    (TEXT.replace("Hello", "{vlots}"), "elements.label.text", '"volts"?'),
    (TEXT.replace("Hello", "{volts}"), "elements.label.text", "needs a slot"),
    (TEXT.replace("Hello", "{charger.__class__}"), "elements.label.text", "is not a field"),
    (TEXT.replace('"text"\nbox', '"txt"\nbox'), "elements.label.type", '"text"?'),
    (TEXT.replace("100, 20]", "100]"), "elements.label.box", "four numbers"),
    (TEXT.replace('text = "Hello"', ""), "elements.label.text", "missing"),
    (TEXT + 'style = "a"\n[styles.a]\nsize = 1', "styles.a.size", "a number from 4"),
    (TEXT + "[styles.unused]\nsiez = 9", "styles.unused.siez", '"size"?'),
    (TEXT + '[colors]\ntext = "red"', "colors.text", 'such as "#1a73e8"'),
    (TEXT + "[colours]", "colours", '"colors"?'),
    (TEXT + "font_size = 9", "elements.label.font_size", '"size"?'),
    (TEXT + 'wrap = "maybe"', "elements.label.wrap", "true or false"),
    (TEXT + 'when = "empty, bad"', "elements.label.when", "Write a list"),
    (TEXT.replace("Hello", "{charger"), "elements.label.text", "stray brace"),
    (TEXT + 'author = "Me"', "elements.label.author", "top of the file"),
    (TEXT + '[colors]\nname = "Red"', "colors.name", "top of the file"),
    ('format = 1\nextends = "dark"\nelements.titel.size = 9', "elements.titel", '"title"?'),
    (BLANK.replace("width = 100", "width = 99999"), "window.width", "to 1200"),
    (BLANK.replace("format = 1", ""), "format", "Write format = 1"),
    (BLANK.replace("format = 1", "format = 2"), "format", "Upgrade chargemon"),
    (BLANK + '[[elements]]\ntype = "box"', "elements", "[elements.NAME]"),
    (BLANK + '[elements.g]\ntype = "gauge"\nbox = [0, 0, 9, 9]', "elements.g", "needs a slot"),
    ('format = 1\nextends = "clasic"', "extends", '"classic"?'),
    ('format = 1\nextends = "../other"', "extends", "built-in or installed"),
]


@pytest.mark.parametrize(("manifest", "key", "fix"), MISTAKES, ids=range(len(MISTAKES)))
def test_a_mistake_is_reported_with_its_file_key_and_fix(tmp_path, manifest, key, fix):
    with pytest.raises(SkinError) as caught:
        load_skin(write_skin(tmp_path, manifest))
    [problem] = caught.value.problems
    assert (problem.file, problem.key) == (str(tmp_path / "skin.toml"), key)
    assert fix in problem.message


def test_every_mistake_is_reported_at_once(tmp_path):
    with pytest.raises(SkinError) as caught:
        load_skin(write_skin(tmp_path, TEXT + "size = 0\nweight = 5\nalgin = 1"))
    assert len(caught.value.problems) == 3


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + TEXT.encode(),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.encode("utf-16"),
        TEXT.replace('"text"', '"Text"').encode(),
    ],
    ids=["bom", "crlf", "utf-16", "capital"],
)
def test_a_manifest_reads_the_same_however_it_was_saved(tmp_path, saved):
    clean = load_skin(write_skin(tmp_path, TEXT))
    assert load_skin(write_skin(tmp_path, saved)) == clean


def test_five_lines_recolour_another_skin(tmp_path, qapp):
    manifest = (
        'format = 1\nextends = "light"\n[colors]\nbackground = "#fed"\ncharging = "#a0008c"\n'
    )
    skin, light = load_skin(write_skin(tmp_path / "plum", manifest)), load_skin("light")
    assert (skin.title, skin.description) == ("plum", "")
    assert (skin.palette.background, skin.palette.states[State.CHARGING]) == ("#ffeedd", "#a0008c")
    assert texts(skin, scene()) == texts(light, scene())
    assert picture(skin).pixelColor(250, 60).name() == "#ffeedd"


def test_an_inherited_element_can_be_changed_removed_or_replaced(tmp_path):
    manifest = """format = 1
    extends = "classic"
    elements.hide.text = "Away"
    each_slot.hours_label.visible = false
    elements.case = { type = "text", box = [0, 0, 50, 20], text = "No case" }
    """
    shown = texts(load_skin(write_skin(tmp_path, manifest)), scene())
    assert shown[0] == "No case"
    assert "Away" in shown
    assert not {"Hide", "HOUR"} & set(shown)


def install_by_hand(name, parent):
    return write_skin(library.installed_dir() / name, f'format = 1\nextends = "{parent}"\n')


def test_an_element_that_had_its_type_from_a_style_can_be_replaced(tmp_path):
    hours = '[each_slot.hours]\ntype = "text"\nbox = [17, 155, 33, 22]\ntext = "{hours} h"'
    skin = load_skin(write_skin(tmp_path, f'format = 1\nextends = "classic"\n{hours}'))
    assert "3 h" in texts(skin, scene())


def test_a_loop_through_extends_is_refused():
    install_by_hand("a", "b")
    install_by_hand("b", "A")
    with pytest.raises(SkinError, match="a extends b extends A, in a loop"):
        load_skin("a")


def test_a_chain_of_extends_has_a_limit():
    for depth in range(1, limits.EXTENDS_DEPTH + 2):
        install_by_hand(f"s{depth}", f"s{depth - 1}" if depth > 1 else "dark")
    assert load_skin(f"s{limits.EXTENDS_DEPTH}").width == load_skin("dark").width
    with pytest.raises(SkinError, match="longer than the limit"):
        load_skin(f"s{limits.EXTENDS_DEPTH + 1}")


def test_a_mistake_in_the_extended_skin_names_that_file(tmp_path):
    parent = write_skin(library.installed_dir() / "parent", TEXT + "size = 0")
    with pytest.raises(SkinError) as caught:
        load_skin(write_skin(tmp_path, 'format = 1\nextends = "parent"'))
    assert caught.value.problems[0].file == str(parent / "skin.toml")


@pytest.mark.parametrize("name", ["drak", "", "no/such", "x" * 5000, "nul\0.zip"], ids=range(5))
def test_a_skin_that_cannot_be_found_falls_back_to_classic(name):
    skin, message = load_or_fall_back(name)
    assert skin.name == "classic"
    assert "Showing the classic skin" in message


def test_a_broken_skin_falls_back_with_the_reason(tmp_path):
    skin, message = load_or_fall_back(write_skin(tmp_path, TEXT + "size = 12,5"))
    assert skin.name == "classic"
    assert "Write decimals with a point" in message
    assert load_or_fall_back("Dark") == (load_skin("dark"), None)


ANY_VALUE = st.recursive(
    st.booleans()
    | st.integers(-5, 400)
    | st.floats()
    | st.text(max_size=5)
    | st.sampled_from(["state", "icon:state", "{percent}", "ring", "up", "text 5%", "fault"]),
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.dictionaries(st.sampled_from(["default", "charging", "fill", "x"]), inner)
    ),
    max_leaves=5,
)


@pytest.mark.slow
@settings(max_examples=200)
@given(st.data(), st.sampled_from(list(definition.TYPES)), ANY_VALUE)
def test_any_value_is_either_refused_or_painted(tmp_path, qapp, data, element_type, value):
    keys = definition.TYPES[element_type].keys
    needed = {"text": "{volts}", "image": "icon:skin", "action": "hide", "slot": 1}
    element = {"type": element_type, "box": [5, 5, 40, 20]}
    element |= {key: needed[key] for key in needed if key in keys}
    element[data.draw(st.sampled_from([*keys, "type", "box", "style", "hover"]))] = value
    try:
        skin = load_skin(write_skin(tmp_path, BLANK + tomlkit.dumps({"elements": {"e": element}})))
    except UserError as error:
        message = str(error)
    else:
        assert picture(skin).pixelColor(80, 80).alpha() == 0 or skin.elements[0].box.width > 40
        return
    assert "elements.e" in message


def test_a_format_1_skin_still_loads(qapp):
    skin = load_skin(Path(__file__).with_name("format-1"))
    assert texts(skin, scene()) == ["Hide", "Charging", "1.34", "Discharge", "1.17"]
    assert picture(skin).pixelColor(100, 2).name() == "#102030"


def test_the_shipped_schema_is_the_definitions():
    is_current = shipped(f"skins/{schema.FILE_NAME}").read_text("utf-8") == schema.schema_json()
    assert is_current, "Run: chargemon skin schema > skins/skin.schema.json"


@pytest.fixture(scope="module")
def validator():
    document = json.loads(schema.schema_json())
    jsonschema.Draft7Validator.check_schema(document)
    return jsonschema.Draft7Validator(document)


@pytest.mark.parametrize("name", [*library.BUILT_IN, "template"])
def test_the_schema_accepts_the_shipped_skins(validator, name):
    validator.validate(tomllib.loads(shipped(f"skins/{name}/skin.toml").read_text("utf-8")))


@pytest.mark.parametrize(
    "line", ['colour = "text"', "size = 1", 'when = "ful"', "segments = 3", 'color.x = "text"']
)
def test_the_schema_refuses_what_the_loader_does(validator, line):
    assert validator.is_valid(tomllib.loads(TEXT))
    assert not validator.is_valid(tomllib.loads(TEXT + line))


@pytest.mark.parametrize(
    ("key", "advice"),
    [('direction = "anticlockwise"', "reverse = true"), ("mirror = true", '"horizontal"')],
)
def test_a_wrong_guess_at_a_way_to_draw_gets_the_right_one(tmp_path, key, advice):
    gauge = f'{BLANK}[each_slot.a]\ntype = "gauge"\nbox = [0, 0, 9, 9]\n{key}'
    with pytest.raises(UserError, match=advice):
        load_skin(write_skin(tmp_path, gauge))
