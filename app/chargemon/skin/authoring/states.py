"""The states that a skin is pictured in: ours, and the author's own from states.toml."""

import re
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from chargemon.formats.hex_report import parse_hex_report
from chargemon.settings import LANGUAGES
from chargemon.skin.authoring.samples import SAMPLES
from chargemon.skin.format import limits
from chargemon.skin.format.package import STATES_FILE, Package
from chargemon.skin.scene import Scene
from htcharger.errors import UserError
from htcharger.protocol.report import State, decode
from htcharger.support.code_page import decode_whole_toml
from htcharger.support.tables import Table, about, check_number, check_text, check_word, shown
from htcharger.support.toml_file import check_format, parse_toml

FORMAT = 1
BUTTON_SAMPLE = "hover-pressed-focus"
SCALE_LIMITS = (0.25, 4)
MODES = ("light", "dark")
_KEYS = ("report", "sample", "language", "scale", "mode", "clock")


class Pose(NamedTuple):
    """All that decides a picture, but for the skin."""

    scene: Scene
    language: str = "en"
    scale: float = 1.0
    clock_s: float = 0.0
    touches_buttons: bool = False


STANDARD = {
    **{str(name): Pose(scene) for name, scene in SAMPLES.items()},
    BUTTON_SAMPLE: Pose(SAMPLES[State.CHARGING], touches_buttons=True),
}


def own_states(package: Package) -> dict[str, Pose]:
    data = package.read(STATES_FILE, limits.MANIFEST_BYTES)
    name = str(package.path / STATES_FILE)
    return {} if data is None else parse_states(decode_whole_toml(data, name), name)


def parse_states(text: str, file_name: str) -> dict[str, Pose]:
    document = parse_toml(text, file_name)
    with about(file_name):
        with about('key "format"'):
            check_format(document, FORMAT)
        top = Table(
            document, ("format", "states"), "a key here, where each heading is [states.NAME]"
        )
        states = top.optional("states", lambda value: value, {})
        if not isinstance(states, Mapping):
            raise UserError("give each state a heading of its own: [states.NAME].")
        if len(states) > limits.OWN_STATES:
            raise UserError(f"it has more than the limit of {limits.OWN_STATES} states.")
        poses: dict[str, Pose] = {}
        for name, table in states.items():
            with about(f"state {shown(name)}"):
                if not re.fullmatch(r"\w[\w .@+-]{0,99}", name):
                    raise UserError("its name is its picture's. Use letters, digits and hyphens.")
                if name.casefold() in (*STANDARD, *map(str.casefold, poses)):
                    raise UserError("another state has that name. Choose a new one.")
                poses[name] = _read_pose(Table(table, _KEYS, "a key of a state"))
        return poses


def _read_pose(table: Table) -> Pose:
    def word(key: str, words: tuple[str, ...], default: str) -> str:
        return table.optional(key, partial(check_word, words=words, what=f"a {key}"), default)

    if "report" in table and "sample" in table:
        raise UserError("it has both a report and a sample. Keep one.")
    scene = table.optional(
        "report",
        lambda value: Scene(decode(parse_hex_report(check_text(value)))),
        SAMPLES[word("sample", tuple(SAMPLES), State.CHARGING)],
    )
    return Pose(
        scene._replace(dark=word("mode", MODES, "light") == "dark"),
        word("language", tuple(LANGUAGES), "en"),
        table.optional("scale", partial(check_number, limits=SCALE_LIMITS), 1.0),
        table.optional("clock", partial(check_number, limits=(0, 3600)), 0.0),
    )
