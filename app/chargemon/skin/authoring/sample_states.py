"""The states that the preview and `skin test` draw: the standard ones, and those in states.toml."""

import math
import re
from collections.abc import Mapping
from datetime import time
from functools import partial
from typing import NamedTuple

from chargemon.formats import notes
from chargemon.formats.hex_report import parse_hex_report
from chargemon.reading import Estimate, Trouble
from chargemon.settings import LANGUAGES
from chargemon.skin.format import limits
from chargemon.skin.format.package import STATES_FILE, Package
from chargemon.skin.scene import Progress, Scene
from htcharger.errors import UserError
from htcharger.protocol.report import MV_PER_COUNT, Size, SlotFields, State, decode, encode
from htcharger.support.code_page import decode_whole_toml
from htcharger.support.tables import Table, about, check_number, check_text, check_word, shown
from htcharger.support.toml_file import check_format, parse_toml

FORMAT = 1
BUTTON_SAMPLE = "hover-pressed-focus"
SCALE_LIMITS = (0.25, 4)
MODES = ("light", "dark")
_KEYS = ("report", "sample", "language", "scale", "mode", "clock")


def cell(
    state: State, size: Size | None, volts: float, percent: int = 0, remaining_min: int = 0
) -> SlotFields:
    return SlotFields(state, size, round(volts * 1000 / MV_PER_COUNT), percent // 10, remaining_min)


def scene_of(first: SlotFields, second: SlotFields, *estimates: Estimate | None) -> Scene:
    padded = (*estimates, None, None)
    return Scene(decode(encode(first, second)), (padded[0], padded[1]))


def charge_volts(share: float) -> float:
    """The shape of a NiMH charge, with its quick start, its plateau and its hump."""
    hump = math.exp(-(((share - 0.9) / 0.14) ** 2))
    return 1.36 + 0.06 * share - 0.1 * math.exp(-share * 14) + 0.06 * hump


def _progress(minutes: int, mah: int, name: str, done: float, *, falls: bool = False) -> Progress:
    shares = [step / 60 for step in range(61)]
    volts = [charge_volts(0.7 * (1 - share) if falls else done * share) for share in shares]
    curve = tuple((share * minutes * 60, v) for share, v in zip(shares, volts, strict=True))
    return Progress(minutes * 60, mah, name, curve)


def _both(state: State, first_volts: float, second_volts: float) -> Scene:
    return scene_of(cell(state, Size.AA, first_volts), cell(state, Size.AAA, second_volts))


_CHARGING = cell(State.CHARGING, Size.AA, 1.34, 70, 185)
_ESTIMATE = Estimate(64, 172 * 60, (150 * 60, 200 * 60))
UNDER_WAY = _progress(305, 1270, "Torch 1", 0.64)._replace(note=notes.ready(time(18, 40)))
FULL = _progress(214, 860, "", 1)._replace(note=notes.finished(7200))
_DRAINED = (
    _progress(96, 410, "Torch 1", 1, falls=True)._replace(note=notes.under_test(410, time(6, 30))),
    _progress(171, 690, "", 1, falls=True),
)
_WORN = notes.measured(1148, 60, is_worn=True)

SAMPLES: dict[str, Scene] = {
    State.CHARGING: scene_of(
        _CHARGING,
        cell(State.CHARGING, Size.AAA, 1.28, 30, 146),
        _ESTIMATE,
        Estimate(27, 158 * 60, (125 * 60, 195 * 60)),
    )._replace(progress=(UNDER_WAY, _progress(58, 230, "", 0.27))),
    State.DISCHARGING: _both(State.DISCHARGING, 1.17, 0.95)._replace(progress=_DRAINED),
    State.COMPLETE: _both(State.COMPLETE, 1.46, 1.44)._replace(
        progress=(_progress(477, 1990, "Torch 1", 1)._replace(note=_WORN), FULL)
    ),
    State.EMPTY: scene_of(SlotFields(), SlotFields()),
    State.REVERSED: _both(State.REVERSED, 0, 0),
    State.BAD: _both(State.BAD, 1.62, 1.58),
    State.STOPPED: _both(State.STOPPED, 1.29, 1.31),
    "one-fault": scene_of(cell(State.STOPPED, Size.AA, 1.35), cell(State.BAD, Size.AA, 1.62)),
    "no-estimate": scene_of(cell(State.CHARGING, None, 1.41, 100, 12), SlotFields()),
    "simulated": scene_of(_CHARGING, cell(State.COMPLETE, Size.AAA, 1.44), _ESTIMATE)._replace(
        simulated=True, progress=(UNDER_WAY, FULL)
    ),
    **{trouble: Scene(trouble=trouble) for trouble in Trouble},
}


class SkinState(NamedTuple):
    """Everything that decides a picture, apart from the skin."""

    scene: Scene
    language: str = "en"
    scale: float = 1.0
    clock_s: float = 0.0
    touches_buttons: bool = False


STANDARD = {
    **{str(name): SkinState(scene) for name, scene in SAMPLES.items()},
    BUTTON_SAMPLE: SkinState(SAMPLES[State.CHARGING], touches_buttons=True),
}


def own_states(package: Package) -> dict[str, SkinState]:
    data = package.read(STATES_FILE, limits.MANIFEST_BYTES)
    name = str(package.path / STATES_FILE)
    return {} if data is None else parse_states(decode_whole_toml(data, name), name)


def parse_states(text: str, file_name: str) -> dict[str, SkinState]:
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
        parsed: dict[str, SkinState] = {}
        for name, table in states.items():
            with about(f"state {shown(name)}"):
                if not re.fullmatch(r"\w[\w .@+-]{0,99}", name):
                    raise UserError(
                        "the name is also a file name. Use letters, digits and hyphens."
                    )
                if name.casefold() in (*STANDARD, *map(str.casefold, parsed)):
                    raise UserError("another state has that name. Choose a new one.")
                parsed[name] = _read_state(Table(table, _KEYS, "a key of a state"))
        return parsed


def _read_state(table: Table) -> SkinState:
    def word(key: str, words: tuple[str, ...], default: str) -> str:
        return table.optional(key, partial(check_word, words=words, what=f"a {key}"), default)

    if "report" in table and "sample" in table:
        raise UserError("it has both a report and a sample. Keep one.")
    scene = table.optional(
        "report",
        lambda value: Scene(decode(parse_hex_report(check_text(value)))),
        SAMPLES[word("sample", tuple(SAMPLES), State.CHARGING)],
    )
    return SkinState(
        scene._replace(dark=word("mode", MODES, "light") == "dark"),
        word("language", tuple(LANGUAGES), "en"),
        table.optional("scale", partial(check_number, limits=SCALE_LIMITS), 1.0),
        table.optional("clock", partial(check_number, limits=(0, 3600)), 0.0),
    )
