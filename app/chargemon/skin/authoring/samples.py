"""A scene for each thing that a skin must show, made from reports as a charger sends them."""

import math
from datetime import time

from chargemon.formats import notes
from chargemon.reading import Estimate, Trouble
from chargemon.skin.scene import Progress, Scene
from htcharger.protocol.report import MV_PER_COUNT, Size, SlotFields, State, decode, encode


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
