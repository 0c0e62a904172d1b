"""The scenes that `skin check` tries. There are many more than the preview shows."""

from datetime import time
from functools import lru_cache
from itertools import product

from chargemon.formats import notes
from chargemon.formats.phrases import RoundedTime
from chargemon.reading import Estimate, Trouble
from chargemon.skin.authoring.sample_states import SAMPLES, cell, scene_of
from chargemon.skin.format.model import Skin
from chargemon.skin.paint.frame import Frame, compose, follows_mode
from chargemon.skin.paint.painter import SkinPainter
from chargemon.skin.scene import Progress, Scene
from chargemon.tracking.capacity import Reason
from htcharger.protocol.report import LONGEST_REMAINING_MIN, Size, SlotFields, State


def typical(state: State, size: Size | None = Size.AA) -> SlotFields:
    """A slot whose figures are the same in every state, so that only the state differs."""
    return SlotFields() if state is State.EMPTY else cell(state, size, 1.30, 50, 60)


def _trials() -> dict[str, Scene]:
    trials = dict(SAMPLES)
    for first, second in product(State, State):
        trials[f"{first} + {second}"] = scene_of(typical(first, Size.AAA), typical(second))
    for percent, minutes in ((0, LONGEST_REMAINING_MIN), (100, 10 * 60 + 44)):
        slot = cell(State.CHARGING, Size.AAA, 1.44, percent, minutes)
        estimate = Estimate(percent, minutes * 60, (minutes * 57, minutes * 70))
        progress = Progress(minutes * 60, 2888, "Torch 2")
        trials[f"charging at {percent} %"] = scene_of(slot, slot)
        trials[f"estimated at {percent} %"] = scene_of(slot, slot, estimate, estimate)._replace(
            progress=(progress, progress)
        )
    for name, state, note in (
        ("rough", State.CHARGING, notes.ready(time(20, 40), is_rough=True)),
        ("under test", State.DISCHARGING, notes.under_test(2888, time(20, 40))),
        ("no test", State.DISCHARGING, notes.no_test(Reason.NOT_FULL)),
        ("tested", State.CHARGING, notes.measured(2088, 68, is_worn=True)),
    ):
        progress = Progress(
            note=note, time_left=RoundedTime(3600, 0, 7200, is_rough=name == "rough")
        )
        guess = Estimate(50, 3600) if state is State.CHARGING else None
        scene = scene_of(typical(state), typical(state), guess, guess)
        trials[name] = scene._replace(progress=(progress, progress))
    for state in (State.STOPPED, State.EMPTY, State.COMPLETE):
        trials[f"latched + {state}"] = scene_of(typical(state), typical(state))._replace(
            latched=True
        )
    charging, bad = typical(State.CHARGING), typical(State.BAD)
    trials["estimated + bad"] = scene_of(charging, bad, Estimate(50, 3600))
    for trouble in Trouble:
        trials[f"simulated + {trouble}"] = Scene(trouble=trouble, simulated=True)
    return trials


TRIALS = _trials()


def trials_for(skin: Skin) -> dict[str, Scene]:
    """The scenes by name. They include dark mode if the skin has a condition on it."""
    if not follows_mode(skin):
        return TRIALS
    return TRIALS | {f"{name}, dark": scene._replace(dark=True) for name, scene in TRIALS.items()}


@lru_cache(maxsize=1)
def trial_frames(painter: SkinPainter) -> dict[str, Frame]:
    """The frame of each scene, in English. Several checks need them, and composing is slow."""
    return {name: compose(painter.skin, scene) for name, scene in trials_for(painter.skin).items()}
