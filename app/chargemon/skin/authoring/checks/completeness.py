"""Checks that a skin has the required buttons, and looks different in every state."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from PySide6.QtGui import QImage

from chargemon.reading import Estimate, Trouble
from chargemon.skin.authoring.checks.finding import Finding
from chargemon.skin.authoring.checks.trials import typical
from chargemon.skin.authoring.sample_states import scene_of
from chargemon.skin.format.model import Skin
from chargemon.skin.paint.frame import Frame, compose
from chargemon.skin.paint.painter import SkinPainter
from chargemon.skin.scene import Action, Scene
from htcharger.protocol.report import State

_REQUIRED_ACTIONS = (Action.HIDE, Action.SKIN, Action.OPTION)
"""The menu has the others, and a right click opens it."""


class _Shot(NamedTuple):
    frame: Frame
    image: QImage

    def adds_to(self, other: "_Shot") -> bool:
        """Whether it shows something that the other does not. Showing less does not count."""
        looks = zip(self.frame, other.frame, strict=True)
        return any(look and look != theirs for look, theirs in looks) and self.image != other.image


def missing_buttons(skin: Skin) -> Iterator[Finding]:
    present = {element.values["action"] for element in skin.elements if element.type == "button"}
    for action in _REQUIRED_ACTIONS:
        if action not in present:
            fix = f'Add one with type = "button" and action = "{action}".'
            yield Finding(skin.file, "elements", f"the {action} button is missing. {fix}")


def states_not_shown(painter: SkinPainter) -> Iterator[Finding]:
    skin = painter.skin

    def shoot(scene: Scene) -> _Shot:
        frame = compose(skin, scene)
        looks = zip(skin.elements, frame, strict=True)
        telling = tuple(None if element.is_decoration else look for element, look in looks)
        return _Shot(telling, painter.render(frame))

    empty, charging = typical(State.EMPTY), typical(State.CHARGING)
    unshown = {
        1: _unshown({state: shoot(scene_of(typical(state), empty)) for state in State}),
        2: _unshown({state: shoot(scene_of(empty, typical(state))) for state in State}),
    }
    for state in State:
        if slots := [str(slot) for slot, states in unshown.items() if state in states]:
            yield Finding(
                skin.file,
                "each_slot",
                f'the state "{state}" looks like another state in slot {" or ".join(slots)}. '
                f'Add a text with "{{state}}", or an element with when = "{state}".',
            )

    offline: dict[str, _Shot] = {trouble: shoot(Scene(trouble=trouble)) for trouble in Trouble}
    for trouble in _unshown(offline):
        yield Finding(
            skin.file,
            "elements",
            f'the state "{trouble}" looks like another state. '
            f'Add a text with "{{trouble}}", or an element with when = "{trouble}".',
        )

    scene = scene_of(charging, charging)
    plain = shoot(scene)
    if not shoot(scene._replace(simulated=True)).adds_to(plain):
        message = 'a simulated charger looks like a real one. Add a text with "{simulated}".'
        yield Finding(skin.file, "elements", message)
    assert scene.slots
    same_figures = Estimate(scene.slots[0].percent or 0, charging.remaining_min * 60)
    estimated = shoot(scene._replace(estimates=(same_figures, same_figures)))
    if skin.shows_estimate and not estimated.adds_to(plain):
        message = 'the estimate is not marked as one. Put "{estimated}" or "{about}" in a text.'
        yield Finding(skin.file, "figures", message)


def _unshown(shots: Mapping[str, _Shot]) -> list[str]:
    return [
        name
        for name, shot in shots.items()
        if not all(shot.adds_to(other) for other in shots.values() if other is not shot)
    ]
