"""A scene for each thing that a skin must show, made from reports as a charger sends them."""

from chargemon.reading import Estimate, Trouble
from chargemon.skin.scene import Scene
from htcharger.protocol.report import MV_PER_COUNT, Size, SlotFields, State, decode, encode


def cell(
    state: State, size: Size | None, volts: float, percent: int = 0, remaining_min: int = 0
) -> SlotFields:
    return SlotFields(state, size, round(volts * 1000 / MV_PER_COUNT), percent // 10, remaining_min)


def scene_of(first: SlotFields, second: SlotFields, *estimates: Estimate | None) -> Scene:
    padded = (*estimates, None, None)
    return Scene(decode(encode(first, second)), (padded[0], padded[1]))


def _both(state: State, first_volts: float, second_volts: float) -> Scene:
    return scene_of(cell(state, Size.AA, first_volts), cell(state, Size.AAA, second_volts))


_CHARGING = cell(State.CHARGING, Size.AA, 1.34, 70, 185)
_ESTIMATE = Estimate(64, 172 * 60)

SAMPLES: dict[str, Scene] = {
    State.CHARGING: scene_of(
        _CHARGING, cell(State.CHARGING, Size.AAA, 1.28, 30, 146), _ESTIMATE, Estimate(27, 158 * 60)
    ),
    State.DISCHARGING: _both(State.DISCHARGING, 1.17, 0.95),
    State.COMPLETE: _both(State.COMPLETE, 1.46, 1.44),
    State.EMPTY: scene_of(SlotFields(), SlotFields()),
    State.REVERSED: _both(State.REVERSED, 0, 0),
    State.BAD: _both(State.BAD, 1.62, 1.58),
    State.STOPPED: _both(State.STOPPED, 1.29, 1.31),
    "one-fault": scene_of(cell(State.STOPPED, Size.AA, 1.35), cell(State.BAD, Size.AA, 1.62)),
    "no-estimate": scene_of(cell(State.CHARGING, None, 1.41, 100, 12), SlotFields()),
    "simulated": scene_of(_CHARGING, cell(State.COMPLETE, Size.AAA, 1.44), _ESTIMATE)._replace(
        simulated=True
    ),
    **{trouble: Scene(trouble=trouble) for trouble in Trouble},
}
